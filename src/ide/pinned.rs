//! Keeps the findings of a heap profile at their code while the source is edited.
//!
//! A profile describes the source as it was when the program was built. So each finding remembers
//! the text of the definition that it is in. It moves when that text moves, is hidden when the text
//! changes, and is shown again if the change is undone.

use rowan::{TextLen, TextRange, TextSize};

use super::measured::{self, MeasuredLeak};
use super::{Finding, Rule, fixes};
use crate::names::{Def, defs_at, spans};
use crate::project::{Db, File};

/// A finding of a profile, with what it takes to find its places again.
pub struct PinnedLeak {
    /// As it was when the profile was loaded.
    finding: Finding,
    place: Pin,
    /// One for each of the finding's related places.
    related: Vec<Pin>,
    /// The places that its fixes would edit, such as a field in another module.
    edited_by_fixes: Vec<Pin>,
    /// The static finding that it stands in for.
    confirms: Option<(Rule, Pin)>,
}

/// A range, by its position in the text around it.
struct Pin {
    file: File,
    /// `None` outside all definitions, where `text` is the whole lines that hold the range.
    def: Option<Def>,
    text: String,
    /// Where `text` started.
    start: TextSize,
    /// From the start of `text`.
    range: TextRange,
}

/// `findings`, which are the static ones of `file`, with the measured ones that still apply.
pub fn with_measured(
    db: &Db,
    file: File,
    mut findings: Vec<Finding>,
    leaks: &[PinnedLeak],
) -> Vec<Finding> {
    for leak in leaks.iter().filter(|leak| leak.file() == file) {
        let Some(measured) = leak.current(db) else { continue };
        if let Some((rule, pin)) = &leak.confirms {
            let range = pin.current(db);
            findings.retain(|finding| finding.rule != *rule || Some(finding.range) != range);
        }
        findings.push(measured);
    }
    findings.sort_by_key(|finding| finding.range.start());
    findings
}

impl PinnedLeak {
    /// `workspace` is every file that is loaded.
    pub fn new(db: &Db, workspace: &[File], leak: &MeasuredLeak) -> PinnedLeak {
        let MeasuredLeak { file, finding, confirms, .. } = leak;
        let related = finding.related.iter().map(|(file, range, _)| Pin::new(db, *file, *range));
        let mut edited_by_fixes = Vec::new();
        for fix in fixes(db, Some(workspace), *file, finding) {
            for (file, range, _) in fix.edits {
                let pin = Pin::new(db, file, range);
                if !pin.is_in_header() {
                    edited_by_fixes.push(pin);
                }
            }
        }
        PinnedLeak {
            finding: finding.clone(),
            place: Pin::new(db, *file, finding.range),
            related: related.collect(),
            edited_by_fixes,
            confirms: confirms.map(|(rule, range)| (rule, Pin::new(db, *file, range))),
        }
    }

    pub fn file(&self) -> File {
        self.place.file
    }

    /// The finding at its present places. `None` once its code has changed, or it is silenced.
    fn current(&self, db: &Db) -> Option<Finding> {
        if self.edited_by_fixes.iter().any(|pin| pin.current(db).is_none()) {
            return None;
        }
        let mut finding =
            Finding { range: self.place.current(db)?, related: Vec::new(), ..self.finding.clone() };
        for (pin, (file, _, note)) in self.related.iter().zip(&self.finding.related) {
            match pin.current(db) {
                Some(range) => finding.related.push((*file, range, note.clone())),
                // The remedy may point into the code that has changed.
                None => finding.remedy = None,
            }
        }
        measured::configured(db, self.file(), finding)
    }
}

impl Pin {
    fn new(db: &Db, file: File, range: TextRange) -> Pin {
        let source = file.text(db);
        let enclosing = defs_at(db, file, range)
            .filter_map(|def| Some((def, spans(db, def)?.1.whole)))
            .find(|(_, whole)| whole.contains_range(range));
        let (def, around) = match enclosing {
            Some((def, whole)) => (Some(def), whole),
            None => (None, whole_lines(source, range)),
        };
        let start = around.start();
        Pin { file, def, text: source[around].to_owned(), start, range: range - start }
    }

    /// A fix may add a pragma or an import, but a change to those says nothing about the leak.
    fn is_in_header(&self) -> bool {
        let starts = ["{-#", "import ", "module ", "--"];
        self.def.is_none()
            && (self.text.trim().is_empty()
                || starts.iter().any(|start| self.text.starts_with(start)))
    }

    /// `None` if the text around the range is no longer there.
    fn current(&self, db: &Db) -> Option<TextRange> {
        let source = self.file.text(db);
        let around = match self.def {
            Some(def) => spans(db, def)?.1.whole,
            None => self.nearest_copy(source)?,
        };
        if source[around] == self.text { Some(self.range + around.start()) } else { None }
    }

    /// Of the runs of whole lines that read as `text` does, the nearest to where that was.
    fn nearest_copy(&self, source: &str) -> Option<TextRange> {
        source
            .match_indices(&self.text)
            .map(|(at, text)| TextRange::at(TextSize::new(at as u32), text.text_len()))
            .filter(|copy| whole_lines(source, *copy) == *copy)
            .min_by_key(|copy| u32::from(copy.start()).abs_diff(self.start.into()))
    }
}

/// Widens `range` to the start of its first line and the end of its last.
fn whole_lines(source: &str, range: TextRange) -> TextRange {
    let before = source[..range.start().into()].rsplit('\n').next().unwrap_or_default();
    let after = source[range.end().into()..].split('\n').next().unwrap_or_default();
    TextRange::new(range.start() - before.text_len(), range.end() + after.text_len())
}
