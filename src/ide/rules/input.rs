//! The input that decides how large a leak gets, for the rules of retention, monads and recursion.

use super::notes::note;
use crate::analysis::leaks::Severity;
use crate::analysis::retention::{Input, InputSize};
use crate::ide::finding::Note;
use crate::ir::Site;
use crate::project::Db;

/// A leak is a warning only where its input has no bound.
pub fn severity(input: Option<Input>) -> Severity {
    match input {
        Some(Input { size: InputSize::Unbounded, .. }) => Severity::Warning,
        Some(Input { size: InputSize::File, .. }) | None => Severity::Hint,
    }
}

/// Points to what decides the size of a leak at `leak`, unless that is the same place.
pub fn input_note(db: &Db, input: Option<Input>, leak: Site) -> Option<Note> {
    let Input { site, size } = input?;
    if site == leak {
        return None;
    }
    match size {
        InputSize::File => note(db, site, "as long as this file, which is read lazily"),
        InputSize::Unbounded => note(db, site, "this decides how far it grows"),
    }
}
