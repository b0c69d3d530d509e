//! Facts in notation and in plain words.

mod demands;
mod notation;
mod reasons;

pub use demands::{depth, fields, verdict};
pub use reasons::{chain, condition, escape};

use super::{Inline, Line};
use crate::syntax::Name;

pub fn code(text: impl ToString) -> Inline {
    Inline::Code(text.to_string())
}

pub fn text(text: impl ToString) -> Inline {
    Inline::Text(text.to_string())
}

/// `template`, with each `{}` replaced by the next of `parts`.
pub fn phrase<const N: usize>(template: &str, parts: [Line; N]) -> Line {
    let mut parts = parts.into_iter();
    let piece = |prose: &str| {
        (!prose.is_empty()).then(|| text(prose)).into_iter().chain(parts.next().unwrap_or_default())
    };
    template.split("{}").flat_map(piece).collect()
}

/// `a`, `b` and `c`
pub fn listed(items: impl IntoIterator<Item = Line>, conjunction: &str) -> Line {
    let items: Vec<_> = items.into_iter().collect();
    let last = items.len().saturating_sub(1);
    let separated = |(index, item): (usize, Line)| match index {
        0 => item,
        _ if index == last => phrase(&format!(" {conjunction} {{}}"), [item]),
        _ => phrase(", {}", [item]),
    };
    items.into_iter().enumerate().flat_map(separated).collect()
}

/// What to call the arguments of a function.
#[derive(Clone, Default)]
pub struct Arguments(pub Vec<Option<Name>>);

impl Arguments {
    pub fn name(&self, position: usize) -> Option<Name> {
        self.0.get(position).copied().flatten()
    }

    pub fn mention(&self, position: usize) -> Line {
        vec![self.name(position).map_or_else(|| text(format!("argument {}", position + 1)), code)]
    }
}

/// A name as it is written before its arguments.
pub fn prefix(name: Name) -> String {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || "_([".contains(first));
    if is_word { name.to_string() } else { format!("({name})") }
}

/// For a message, which has no markup but backticks.
pub fn flat(line: &Line) -> String {
    let piece = |inline: &Inline| match inline {
        Inline::Code(code) => format!("`{code}`"),
        Inline::Text(text) | Inline::Link { text, .. } => text.clone(),
    };
    line.iter().map(piece).collect()
}
