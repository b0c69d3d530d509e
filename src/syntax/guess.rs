//! Extensions that a file needs and does not ask for, as when its package file is out of sight.
//!
//! Most are accepted outright. These change what valid code means, so one is tried only where a
//! declaration with its clue is broken, and kept only if that leaves fewer errors.

use super::source::Source;
use super::{Dialect, Parse, parser};
use crate::syntax::Extension;

/// How many of a file's errors are searched for clues.
const ERRORS_READ: usize = 20;

const CLUES: [(Extension, &[&str]); 8] = [
    (Extension::MagicHash, &["#"]),
    (Extension::UnboxedTuples, &["(#"]),
    (Extension::RecursiveDo, &["mdo", " rec"]),
    (Extension::TemplateHaskell, &["[|", "[d|", "[e|", "[p|", "[t|"]),
    (Extension::QuasiQuotes, &["|]"]),
    (Extension::Arrows, &["proc "]),
    (Extension::ImplicitParams, &["(?", "let ?"]),
    (Extension::LambdaCase, &["\\cases"]),
];

pub fn parse(text: &str, dialect: &Dialect) -> Parse {
    let (mut dialect, mut best) = (dialect.clone(), parser::parse(Source::new(text, dialect)));
    for (extension, clues) in CLUES {
        let mut broken = best
            .errors
            .iter()
            .take(ERRORS_READ)
            .map(|it| declaration_up_to(text, it.range.start().into()));
        if !best.extensions.has(extension)
            && broken.any(|code| clues.iter().any(|clue| code.contains(clue)))
        {
            dialect.extensions.push(extension.name().into());
            let attempt = parser::parse(Source::new(text, &dialect));
            if attempt.errors.len() < best.errors.len() {
                best = attempt;
            } else {
                dialect.extensions.pop();
            }
        }
    }
    best
}

/// From the last line before `offset` that is not indented, to the end of the line of `offset`.
fn declaration_up_to(text: &str, offset: usize) -> &str {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let mut starts = before.rmatch_indices('\n').map(|(at, _)| at + 1);
    let start = starts.find(|at| before[*at..].starts_with(|it: char| !it.is_whitespace()));
    &text[start.unwrap_or(0)..before.len() + after.find('\n').unwrap_or(after.len())]
}
