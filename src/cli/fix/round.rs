//! Fixes that can be applied together.

use rowan::{TextLen, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::ide::Fix;
use crate::project::File;

#[derive(Default)]
pub struct Round<'a> {
    /// In the order of each file.
    edits: FxHashMap<File, Vec<(TextRange, &'a str)>>,
    /// The text that the admitted fixes need to stay as it is. See [`Fix::relies_on`].
    relied_on: Vec<(File, TextRange)>,
}

impl<'a> Round<'a> {
    /// Takes `fix`, unless it touches what another edits or relies on, or the other way round. Two
    /// fixes may share an insertion, such as that of a pragma which both need.
    pub fn admit(&mut self, fix: &'a Fix) -> bool {
        if fix.relies_on.iter().any(|(file, range)| self.is_edited(*file, *range)) {
            return false;
        }
        let mut fresh = Vec::new();
        for (file, range, text) in &fix.edits {
            let edit = (*range, text.as_str());
            if range.is_empty() && self.edits_in(*file).contains(&edit) {
                continue;
            }
            if self.is_relied_on(*file, *range) || self.is_edited(*file, *range) {
                return false;
            }
            fresh.push((*file, edit));
        }
        if fresh.is_empty() {
            return false;
        }
        for (file, edit) in fresh {
            let edits = self.edits.entry(file).or_default();
            edits.push(edit);
            edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        }
        self.relied_on.extend(&fix.relies_on);
        true
    }

    pub fn edits(&self) -> impl Iterator<Item = (File, &[(TextRange, &'a str)])> {
        self.edits.iter().map(|(file, edits)| (*file, edits.as_slice()))
    }

    /// Where `range` is after the edits, with any new text that meets it.
    pub fn moved(&self, file: File, range: TextRange) -> TextRange {
        let edits = self.edits_in(file);
        // Widen the range, so that each edit lies wholly before, inside or after it.
        let touching = edits.iter().filter(|(it, _)| it.intersect(range).is_some());
        let range = touching.fold(range, |range, (it, _)| range.cover(*it));
        // Shift each end by the change in length that the edits before it make.
        let shifted = |offset: TextSize, count: usize| {
            let added: TextSize = edits[..count].iter().map(|(_, text)| text.text_len()).sum();
            let removed: TextSize = edits[..count].iter().map(|(it, _)| it.len()).sum();
            offset + added - removed
        };
        let before = edits.partition_point(|(it, _)| it.start() < range.start());
        let until_end = edits.partition_point(|(it, _)| it.end() <= range.end());
        TextRange::new(shifted(range.start(), before), shifted(range.end(), until_end))
    }

    fn edits_in(&self, file: File) -> &[(TextRange, &'a str)] {
        self.edits.get(&file).map_or(&[], Vec::as_slice)
    }

    fn is_relied_on(&self, file: File, range: TextRange) -> bool {
        self.relied_on.iter().any(|(it, other)| *it == file && other.intersect(range).is_some())
    }

    fn is_edited(&self, file: File, range: TextRange) -> bool {
        self.edits_in(file).iter().any(|(other, _)| other.intersect(range).is_some())
    }
}
