//! The new contents of files, which the workspace sees at once and the disk only at the end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use rowan::TextRange;

use super::write::Replacement;
use crate::cli::inputs::Inputs;
use crate::project::{File, encoding};

/// The files that fixes have changed so far. A clone is cheap, and serves to undo a round.
#[derive(Clone, Default)]
pub struct Drafts(BTreeMap<PathBuf, Draft>);

/// A file's bytes as they were found, and as they are to be.
#[derive(Clone)]
struct Draft {
    original: Rc<[u8]>,
    fixed: Rc<[u8]>,
}

impl Drafts {
    /// Applies `edits` to the draft of `file`, and has the workspace take that as the file's text.
    pub fn edit(
        &mut self,
        inputs: &mut Inputs,
        file: File,
        edits: &[(TextRange, &str)],
    ) -> Result<(), String> {
        let path = file.path(inputs.db()).clone();
        let mut draft = match self.0.remove(&path) {
            Some(draft) => draft,
            None => {
                let bytes: Rc<[u8]> =
                    fs::read(&path).map_err(|it| unwritten(inputs, &path, &it))?.into();
                Draft { original: bytes.clone(), fixed: bytes }
            }
        };
        if encoding::decode(&draft.fixed) != file.text(inputs.db()) {
            return Err(unwritten(inputs, &path, &changed_meanwhile()));
        }
        draft.fixed = encoding::rewrite(&draft.fixed, edits).into();
        inputs.workspace.set_buffer(&path, &encoding::decode(&draft.fixed));
        self.0.insert(path, draft);
        Ok(())
    }

    /// Goes back to an earlier clone.
    pub fn restore(&mut self, inputs: &mut Inputs, earlier: Drafts) {
        for (path, draft) in &self.0 {
            let bytes = earlier.0.get(path).map_or(&draft.original, |it| &it.fixed);
            if *bytes != draft.fixed {
                inputs.workspace.set_buffer(path, &encoding::decode(bytes));
            }
        }
        *self = earlier;
    }

    /// Writes the files, and says how many they were. None is touched until all are ready.
    pub fn save(self, inputs: &Inputs) -> Result<usize, String> {
        let mut replacements = Vec::new();
        for (path, draft) in &self.0 {
            let replacement = draft.prepare(path).map_err(|it| unwritten(inputs, path, &it))?;
            replacements.push((path, replacement));
        }
        for (path, replacement) in replacements {
            replacement.commit().map_err(|error| {
                format!("{}: {error}; only the files before it were fixed", inputs.names.of(path))
            })?;
        }
        Ok(self.0.len())
    }
}

impl Draft {
    fn prepare(&self, path: &Path) -> io::Result<Replacement<'_>> {
        if *fs::read(path)? != *self.original {
            return Err(changed_meanwhile());
        }
        Replacement::prepare(path, &self.original, &self.fixed)
    }
}

fn changed_meanwhile() -> io::Error {
    io::Error::other("the file changed while it was being checked")
}

/// The message for an error that came before any file was written.
fn unwritten(inputs: &Inputs, path: &Path, error: &io::Error) -> String {
    format!("{}: {error}; no file was changed", inputs.names.of(path))
}
