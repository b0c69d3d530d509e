//! Facts in notation and in plain words.

mod demands;
mod notation;
mod reasons;
mod thunks;

pub use demands::{already_evaluated, depth, fields, verdict};
pub use reasons::{chain, condition, escape};
pub use thunks::thunk_reason;

use super::{Inline, Line};
use crate::syntax::Name;
use crate::vocabulary::Symbol;

pub fn code(text: impl ToString) -> Inline {
    Inline::Code(text.to_string())
}

pub fn text(text: impl ToString) -> Inline {
    Inline::Text(text.to_string())
}

/// `template`, with each `{}` replaced by the next of `parts`.
pub fn phrase<const N: usize>(template: &str, parts: [Line; N]) -> Line {
    let mut parts = parts.into_iter();
    let mut line = Line::new();
    for prose in template.split("{}") {
        if !prose.is_empty() {
            line.push(text(prose));
        }
        line.extend(parts.next().unwrap_or_default());
    }
    line
}

/// Joins items as prose does: "`a`, `b` and `c`".
pub fn listed(items: impl IntoIterator<Item = Line>, conjunction: &str) -> Line {
    let items: Vec<_> = items.into_iter().collect();
    let count = items.len();
    let mut line = Line::new();
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            let is_last = index + 1 == count;
            line.push(if is_last { text(format!(" {conjunction} ")) } else { text(", ") });
        }
        line.extend(item);
    }
    line
}

/// Such as "`a`, `b` and `c`", as the text of a diagnostic.
pub fn quoted_list(names: impl IntoIterator<Item = impl ToString>) -> String {
    flat(&listed(names.into_iter().map(|name| vec![code(name)]), "and"))
}

/// Whether a constructor is that of a tuple, whose name is its syntax, such as `(,)`.
pub fn is_tuple(constructor: Symbol) -> bool {
    constructor.name.starts_with('(')
}

/// What to call the arguments of a function.
#[derive(Clone, Default)]
pub struct Arguments(pub Vec<Option<Name>>);

impl Arguments {
    pub fn name(&self, position: usize) -> Option<Name> {
        self.0.get(position).copied().flatten()
    }

    /// The argument's name, or else words such as "argument 2".
    pub fn mention(&self, position: usize) -> Line {
        match self.name(position) {
            Some(name) => vec![code(name)],
            None => vec![text(format!("argument {}", position + 1))],
        }
    }
}

/// A name as it is written before its arguments: an operator gets parentheses.
pub fn prefix(name: Name) -> String {
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || "_([".contains(first));
    if is_word { name.to_string() } else { format!("({name})") }
}

/// A line as the text of a diagnostic, which has no markup but backticks.
pub fn flat(line: &Line) -> String {
    let piece = |inline: &Inline| match inline {
        Inline::Code(code) => format!("`{code}`"),
        Inline::Text(text) | Inline::Link { text, .. } => text.clone(),
    };
    line.iter().map(piece).collect()
}
