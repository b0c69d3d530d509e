//! Extensions that a file needs and does not ask for, as when its package file is out of sight.
//!
//! Most are accepted outright. These change what valid code means, so one is tried only where a
//! declaration with its clue is broken, and kept only if that leaves fewer errors.

use super::{Dialect, Extension, Parse, readings};

/// How many of a file's errors are searched for clues.
const ERRORS_READ: usize = 20;

/// Each extension, with text that suggests its use.
const CLUES: [(Extension, &[&str]); 9] = [
    (Extension::UnicodeSyntax, &["∷", "→", "←", "⇒", "∀"]),
    (Extension::MagicHash, &["#"]),
    (Extension::UnboxedTuples, &["(#"]),
    (Extension::RecursiveDo, &["mdo", " rec"]),
    (Extension::TemplateHaskell, &["[|", "[d|", "[e|", "[p|", "[t|"]),
    (Extension::QuasiQuotes, &["|]"]),
    (Extension::Arrows, &["proc "]),
    (Extension::ImplicitParams, &["(?", "let ?", "{?"]),
    (Extension::LambdaCase, &["\\cases"]),
];

/// Parses `text`, and parses it again with each extension that might mend one of its errors.
pub fn parse(text: &str, dialect: &Dialect) -> Parse {
    let mut best = readings::parse(text, dialect);
    if best.errors.is_empty() {
        return best;
    }
    let mut dialect = dialect.clone();
    for (extension, clues) in CLUES {
        if best.extensions.has(extension) || !has_clue_near_error(text, &best, clues) {
            continue;
        }
        dialect.extensions.push(extension.name().into());
        let attempt = readings::parse(text, &dialect);
        if attempt.errors.len() < best.errors.len() {
            best = attempt;
        } else {
            dialect.extensions.pop();
        }
    }
    best
}

fn has_clue_near_error(text: &str, parse: &Parse, clues: &[&str]) -> bool {
    parse.errors.iter().take(ERRORS_READ).any(|error| {
        let declaration = declaration_up_to(text, error.range.start().into());
        clues.iter().any(|clue| declaration.contains(clue))
    })
}

/// From the last line before `offset` that is not indented, to the end of the line of `offset`.
fn declaration_up_to(text: &str, offset: usize) -> &str {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let mut starts = before.rmatch_indices('\n').map(|(at, _)| at + 1);
    let start = starts.find(|at| before[*at..].starts_with(|it: char| !it.is_whitespace()));
    &text[start.unwrap_or(0)..before.len() + after.find('\n').unwrap_or(after.len())]
}
