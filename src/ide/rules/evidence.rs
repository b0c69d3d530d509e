//! What the rules of retention, monads and recursion have in common: the evidence that a leak adds up.

use rowan::TextRange;

use crate::analysis::leaks::Severity;
use crate::analysis::retention::{Extent, Input};
use crate::ide::places;
use crate::ir::Site;
use crate::project::{Db, File};

pub type Note = (File, TextRange, String);

/// A leak is a warning only where its input has no bound.
pub fn severity(input: Option<Input>) -> Severity {
    match input {
        Some(Input { extent: Extent::Unbounded, .. }) => Severity::Warning,
        Some(Input { extent: Extent::File, .. }) | None => Severity::Hint,
    }
}

pub fn note(db: &Db, site: Site, text: impl Into<String>) -> Option<Note> {
    let (file, range) = places::locate(db, site)?;
    Some((file, range, text.into()))
}

/// Points to what decides the size of a leak at `leak`, unless that is the same place.
pub fn input_note(db: &Db, input: Option<Input>, leak: Site) -> Option<Note> {
    let Input { site, extent } = input?;
    match extent {
        _ if site == leak => None,
        Extent::File => note(db, site, "as long as this file, which is read lazily"),
        Extent::Unbounded => note(db, site, "this decides how far it grows"),
    }
}
