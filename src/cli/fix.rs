//! `whnf check --fix`.
//!
//! Fixes are applied in memory, a round at a time: those that overlap wait for the next round,
//! which also sees the findings that the last one uncovered. Files are written once, at the end,
//! and none is replaced until the new contents of all are safely on disk.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::{fs, io};

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::inputs::Inputs;
use super::output::{self, counted};
use crate::ide::{self, Fix, Safety};
use crate::project::{Db, File, encoding};
use crate::workspace::replace_file;

/// Stops fixes that would undo each other.
const MAX_ROUNDS: usize = 100;

/// A file's bytes as they were found, and as they are to be.
struct Draft {
    original: Vec<u8>,
    fixed: Vec<u8>,
}

/// Applies every fix that is no bolder than `boldest`.
pub fn run(inputs: &mut Inputs, boldest: Safety) -> Result<(), String> {
    let mut drafts = BTreeMap::new();
    let mut applied = 0;
    for _ in 0..MAX_ROUNDS {
        let files = inputs.workspace.files();
        let is_whole = |file: &File| inputs.workspace.holds_importers_of(*file);
        let whole: FxHashSet<File> = files.iter().copied().filter(is_whole).collect();
        let fixes = inputs.each_file(|db, file| {
            best_fixes(db, whole.contains(&file).then_some(&files[..]), file, boldest)
        });
        let mut round = Round::default();
        let count =
            fixes.iter().flat_map(|(_, fixes)| fixes).filter(|fix| round.admit(fix)).count();
        if count == 0 {
            break;
        }
        applied += count;
        for (file, mut edits) in round.edits {
            edits.sort_by_key(|(range, _)| (range.start(), range.end()));
            redraft(inputs, &mut drafts, file, &edits)
                .map_err(|error| unwritten(inputs.name(file), &error))?;
        }
    }
    save(inputs, &drafts)?;
    output::remark(&format!(
        "Applied {} to {}.",
        counted(applied, "fix"),
        counted(drafts.len(), "file")
    ));
    Ok(())
}

fn best_fixes(db: &Db, files: Option<&[File]>, file: File, boldest: Safety) -> Vec<Fix> {
    let is_allowed = |fix: &Fix| {
        fix.safety <= boldest && fix.edits.iter().all(|(file, ..)| !file.policy(db).excluded)
    };
    let best = |finding| ide::fixes(db, files, file, finding).into_iter().find(is_allowed);
    ide::findings(db, file).iter().filter_map(best).collect()
}

/// Edits that can be applied together.
#[derive(Default)]
struct Round<'a> {
    edits: FxHashMap<File, Vec<(TextRange, &'a str)>>,
}

impl<'a> Round<'a> {
    /// Takes `fix` unless it touches an edit of another. Two fixes may share an edit, such as the
    /// insertion of a pragma that both need.
    fn admit(&mut self, fix: &'a Fix) -> bool {
        let mut fresh = Vec::new();
        for (file, range, text) in &fix.edits {
            let (edit, taken) =
                ((*range, text.as_str()), self.edits.get(file).map_or(&[][..], Vec::as_slice));
            if range.is_empty() && taken.contains(&edit) {
                continue;
            } else if taken.iter().any(|(other, _)| other.intersect(*range).is_some()) {
                return false;
            }
            fresh.push((*file, edit));
        }
        fresh.iter().for_each(|(file, edit)| self.edits.entry(*file).or_default().push(*edit));
        !fresh.is_empty()
    }
}

fn redraft(
    inputs: &mut Inputs,
    drafts: &mut BTreeMap<PathBuf, Draft>,
    file: File,
    edits: &[(TextRange, &str)],
) -> io::Result<()> {
    let path = file.path(inputs.db()).clone();
    let mut draft = match drafts.remove(&path) {
        Some(draft) => draft,
        None => fs::read(&path).map(|original| Draft { fixed: original.clone(), original })?,
    };
    if encoding::decode(&draft.fixed) != file.text(inputs.db()) {
        return Err(changed_meanwhile());
    }
    draft.fixed = encoding::rewrite(&draft.fixed, edits);
    inputs.workspace.set_buffer(&path, &encoding::decode(&draft.fixed));
    drafts.insert(path, draft);
    Ok(())
}

fn save(inputs: &Inputs, drafts: &BTreeMap<PathBuf, Draft>) -> Result<(), String> {
    let mut commits = Vec::new();
    for (path, draft) in drafts {
        let staged = fs::read(path).and_then(|now| {
            if now == draft.original {
                replace_file(path, &draft.fixed)
            } else {
                Err(changed_meanwhile())
            }
        });
        commits.push((path, staged.map_err(|error| unwritten(inputs.names.of(path), &error))?));
    }
    commits.into_iter().try_for_each(|(path, commit)| {
        commit().map_err(|error| {
            format!("{}: {error}; only the files before it were fixed", inputs.names.of(path))
        })
    })
}

fn changed_meanwhile() -> io::Error {
    io::Error::other("the file changed while it was being checked")
}

fn unwritten(file_name: String, error: &io::Error) -> String {
    format!("{file_name}: {error}; no file was changed")
}
