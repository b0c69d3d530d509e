//! Hover, hints, findings, fixes and explanations, as plain data.
//!
//! The server and the terminal ask only through this file. Places are byte ranges in
//! [`File::text`]. Nothing here does I/O or knows a protocol.

mod edits;
mod findings;
#[cfg(test)]
mod fixture;
mod lines;
mod notation;
mod page;
mod places;
mod rules;
mod signatures;
mod style;
mod suppression;

use rowan::{TextRange, TextSize};
use serde::Serialize;

pub use findings::{Finding, findings};
pub use lines::line_index;
pub use page::{Block, Emphasis, Inline, Line, Page};
pub use rules::Rule;
pub use signatures::{ArgumentRow, SignatureRow, signatures};
pub use style::{GhcNotation, HintLabels, HintStyle, Notation, Show, Style};

use crate::project::{Db, File};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub page: Page,
}

/// A label shown in the line, beside a binder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub label: String,
    pub tooltip: Page,
    pub padding: Padding,
}

/// The side of a hint that is set off by a space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Padding {
    Left,
    Right,
}

/// Edits that remove a finding. They are applied together or not at all.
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ArgumentDetail {
    /// `none`, `whnf`, `spine`, or `spine(X)`.
    pub forces: String,
    pub strict_if: Vec<usize>,
    /// `dropped`, `unboxed`, `by-value` or `by-need`.
    pub passed: &'static str,
}

/// The order in which arguments, counted from 1, are evaluated.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct OrderRow {
    /// `None` past the budget.
    pub paths: Option<Vec<Vec<usize>>>,
    pub before: Vec<[usize; 2]>,
    pub one_of: Vec<Vec<usize>>,
}

/// All that whnf can say about one function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub row: SignatureRow,
    pub page: Page,
}

/// Picks the function to explain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject<'a> {
    /// A binding of the file. An operator has no parentheses.
    Named(&'a str),
    /// The function that is named at this place, or else the one defined around it.
    At(TextSize),
}

pub fn hover(_db: &Db, _file: File, _offset: TextSize, _style: &Style) -> Option<Hover> {
    None
}

pub fn hints(_db: &Db, _file: File, _range: TextRange, _style: &Style) -> Vec<Hint> {
    Vec::new()
}

/// Where the variable at `offset` is forced.
pub fn highlights(_db: &Db, _file: File, _offset: TextSize) -> Vec<TextRange> {
    Vec::new()
}

/// The ways to mend a finding in `file`, best first. `files` is the whole workspace.
pub fn fixes(_db: &Db, _files: &[File], _file: File, _finding: &Finding) -> Vec<Fix> {
    Vec::new()
}

pub fn explain(_db: &Db, _file: File, _subject: Subject, _style: &Style) -> Option<Explanation> {
    None
}

/// The name of what [`explain`] would explain at `offset`. Editors ask at every move of the cursor.
pub fn subject_name(_db: &Db, _file: File, _offset: TextSize) -> Option<String> {
    None
}
