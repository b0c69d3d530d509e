//! Builds a [`Fix`] out of replacements, pragmas and imports, and keeps layout valid around them.

mod header;
mod layout;

use rowan::{TextRange, TextSize};

use crate::project::{Db, File};
use crate::syntax::Extension;

/// Edits that are applied together or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub safety: Safety,
    /// Disjoint. Insertions at one place are applied in this order.
    pub edits: Vec<(File, TextRange, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    KeepsMeaning,
    /// The program may now fail or loop on a value that it used to leave alone.
    AddsStrictness,
}

type Edit = (TextRange, String);

pub struct Edits<'db> {
    db: &'db Db,
    files: Vec<(File, Changes)>,
}

#[derive(Default)]
struct Changes {
    code: Vec<Edit>,
    extensions: Vec<Extension>,
    imports: Vec<String>,
}

impl<'db> Edits<'db> {
    pub fn new(db: &'db Db) -> Self {
        Self { db, files: Vec::new() }
    }

    /// A replacement inside another is dropped, since its text is gone.
    pub fn replace(&mut self, file: File, range: TextRange, text: impl Into<String>) {
        self.changes(file).code.push((range, text.into()));
    }

    pub fn insert(&mut self, file: File, offset: TextSize, text: impl Into<String>) {
        self.replace(file, TextRange::empty(offset), text);
    }

    pub fn delete(&mut self, file: File, range: TextRange) {
        self.replace(file, range, "");
    }

    /// Adds a `LANGUAGE` pragma, unless the extension is on for certain.
    pub fn enable(&mut self, file: File, extension: Extension) {
        if !header::is_enabled(self.db, file, extension) {
            add_once(&mut self.changes(file).extensions, extension);
        }
    }

    /// Adds a declaration such as `import Data.List (foldl')` after the other imports.
    pub fn import(&mut self, file: File, declaration: impl Into<String>) {
        add_once(&mut self.changes(file).imports, declaration.into());
    }

    /// `None` if the edits overlap, or cannot be made without changing how the code is read.
    pub fn finish(self, title: impl Into<String>, safety: Safety) -> Option<Fix> {
        let mut edits = Vec::new();
        for (file, changes) in self.files {
            let code = disjoint(changes.code)?;
            let indentation = layout::reindent(self.db, file, &code)?;
            let pragmas = changes.extensions.iter().map(|it| header::pragma(self.db, file, *it));
            let imports = changes.imports.iter().map(|it| header::import(self.db, file, it));
            let mut all: Vec<Edit> = pragmas.chain(imports).collect::<Option<_>>()?;
            all.extend(code.into_iter().chain(indentation));
            all.sort_by_key(|(range, _)| (range.start(), range.end()));
            edits.extend(all.into_iter().map(|(range, text)| (file, range, text)));
        }
        Some(Fix { title: title.into(), safety, edits })
    }

    fn changes(&mut self, file: File) -> &mut Changes {
        let position = self.files.iter().position(|(known, _)| *known == file);
        let position = position.unwrap_or_else(|| {
            self.files.push((file, Changes::default()));
            self.files.len() - 1
        });
        &mut self.files[position].1
    }
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// In the order of the file, without repeats and without edits that lie inside others.
fn disjoint(mut edits: Vec<Edit>) -> Option<Vec<Edit>> {
    edits.sort_by_key(|(range, _)| (range.start(), !range.is_empty(), !u32::from(range.end())));
    edits.dedup();
    let mut kept: Vec<Edit> = Vec::new();
    for edit in edits {
        match kept.last() {
            Some((last, _)) if edit.0.start() < last.end() => {
                last.contains_range(edit.0).then_some(())?;
            }
            _ => kept.push(edit),
        }
    }
    Some(kept)
}

/// The part of its line that comes before `offset`.
fn line_before(text: &str, offset: TextSize) -> &str {
    let before = &text[..offset.into()];
    &before[before.rfind('\n').map_or(0, |newline| newline + 1)..]
}

/// Whether the start of a line holds no more than white space and a bird track.
fn is_indentation(start_of_line: &str) -> bool {
    start_of_line.strip_prefix('>').unwrap_or(start_of_line).trim().is_empty()
}

#[cfg(test)]
mod tests;
