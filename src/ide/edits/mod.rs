//! Builds a [`Fix`] out of replacements, pragmas and imports.
//!
//! Whatever a fix sets out to do, it gets the same care here: layout is kept valid, text that the
//! parser does not see is left alone, and the result is parsed again to see that the rest of the
//! file still reads as it did.

mod header;
pub mod hidden;
mod layout;
mod reparse;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;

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
    /// Text that the fix was judged safe by, and that no other fix may change at the same time.
    pub relies_on: Vec<(File, TextRange)>,
}

/// From the most cautious to the boldest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    KeepsMeaning,
    /// The program may now fail or loop on a value that it used to leave alone.
    AddsStrictness,
    /// It adds strictness to something that other code relies on, so a person must choose it.
    NeedsReview,
}

type Edit = (TextRange, String);

/// The changes of one fix, while they are being collected. [`Edits::finish`] checks them.
pub struct Edits<'db> {
    db: &'db Db,
    files: Vec<(File, Changes)>,
    relies_on: Vec<(File, TextRange)>,
}

#[derive(Default)]
struct Changes {
    code: Vec<Edit>,
    extensions: Vec<Extension>,
    imports: Vec<String>,
}

impl<'db> Edits<'db> {
    pub fn new(db: &'db Db) -> Self {
        Self { db, files: Vec::new(), relies_on: Vec::new() }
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

    /// See [`Fix::relies_on`].
    pub fn rely_on(&mut self, file: File, range: TextRange) {
        add_once(&mut self.relies_on, (file, range));
    }

    /// `None` if the edits overlap, or cannot be made without changing how other code is read.
    pub fn finish(self, title: impl Into<String>, safety: Safety) -> Option<Fix> {
        let mut edits = Vec::new();
        for (file, changes) in self.files {
            let in_file = changes.into_edits(self.db, file)?;
            edits.extend(in_file.into_iter().map(|(range, text)| (file, range, text)));
        }
        Some(Fix { title: title.into(), safety, edits, relies_on: self.relies_on })
    }

    fn changes(&mut self, file: File) -> &mut Changes {
        let position = match self.files.iter().position(|(known, _)| *known == file) {
            Some(position) => position,
            None => {
                self.files.push((file, Changes::default()));
                self.files.len() - 1
            }
        };
        &mut self.files[position].1
    }
}

impl Changes {
    /// In the order of the file.
    fn into_edits(self, db: &Db, file: File) -> Option<Vec<Edit>> {
        let code = disjoint(self.code)?;
        if code.iter().any(|(range, _)| hidden::is_touched_by(db, file, *range)) {
            return None;
        }
        let indentation = layout::reindent(db, file, &code)?;
        let mut edits = Vec::new();
        for extension in self.extensions {
            edits.push(header::pragma(db, file, extension)?);
        }
        for declaration in self.imports {
            edits.push(header::import(db, file, &declaration)?);
        }
        edits.extend(code);
        edits.extend(indentation);
        edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        let are_disjoint = edits.windows(2).all(|pair| pair[0].0.end() <= pair[1].0.start());
        if are_disjoint && reparse::keeps_the_rest(db, file, &edits) { Some(edits) } else { None }
    }
}

/// The text in `extent` with each of `names` replaced by `new_name`, and its layout kept. The result
/// is not parsed again: one name in place of another cannot change how it reads, and a parse for
/// every function of a file would take too long.
pub fn renamed(
    db: &Db,
    file: File,
    extent: TextRange,
    names: &[TextRange],
    new_name: &str,
) -> Option<String> {
    let mut edits = disjoint(names.iter().map(|range| (*range, new_name.to_owned())).collect())?;
    edits.extend(layout::reindent(db, file, &edits)?);
    edits.sort_by_key(|(range, _)| (range.start(), range.end()));
    if !edits.iter().all(|(range, _)| extent.contains_range(*range)) {
        return None;
    }
    let within = edits.iter().map(|(range, new)| (*range - extent.start(), new.as_str()));
    Some(apply(&file.text(db)[extent], within))
}

/// `text` after `edits`, which are disjoint and in order.
fn apply<'a>(text: &str, edits: impl IntoIterator<Item = (TextRange, &'a str)>) -> String {
    let mut result = String::with_capacity(text.len());
    let mut copied = 0;
    for (range, new) in edits {
        let Range { start, end } = range.into();
        result.push_str(&text[copied..start]);
        result.push_str(new);
        copied = end;
    }
    result + &text[copied..]
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// In the order of the file, without repeats and without edits that lie inside others. `None` if two
/// overlap in part.
fn disjoint(mut edits: Vec<Edit>) -> Option<Vec<Edit>> {
    // At one place, insertions come first, and then the longest replacement.
    edits.sort_by_key(|(range, _)| (range.start(), !range.is_empty(), Reverse(range.end())));
    edits.dedup();
    let mut kept: Vec<Edit> = Vec::new();
    for (range, text) in edits {
        match kept.last() {
            Some((last, _)) if range.start() < last.end() => {
                if !last.contains_range(range) {
                    return None;
                }
            }
            _ => kept.push((range, text)),
        }
    }
    Some(kept)
}

/// The part of its line that comes before `offset`.
pub fn line_before(text: &str, offset: TextSize) -> &str {
    let before = &text[..offset.into()];
    &before[before.rfind('\n').map_or(0, |newline| newline + 1)..]
}

/// Whether the start of a line holds no more than white space and the `>` of literate Haskell.
pub fn is_indentation(start_of_line: &str) -> bool {
    start_of_line.strip_prefix('>').unwrap_or(start_of_line).trim().is_empty()
}
