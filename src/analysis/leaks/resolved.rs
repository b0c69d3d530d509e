//! Small questions about resolved source that several of the leak analyses ask.

use crate::names::code::{Body, Expr, LocalId, Pat, PatId};
use crate::vocabulary::{Module, Symbol};

/// The name in `expr`, if that is a top-level name from a library.
pub fn library_name(expr: &Expr) -> Option<&'static str> {
    match expr {
        Expr::Global(Symbol { module: Module::Library(_), name }) => Some(name.as_str()),
        _ => None,
    }
}

/// The variables that `pattern` binds.
pub fn pattern_variables(body: &Body, pattern: PatId) -> Vec<LocalId> {
    let mut found = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match &body[pattern] {
            Pat::Wildcard | Pat::Literal(_) => {}
            Pat::Bind(variable, inner) => {
                found.push(*variable);
                pending.extend(inner);
            }
            Pat::Con(_, fields) => pending.extend(fields),
            Pat::Bang(inner) | Pat::Lazy(inner) | Pat::View(_, inner) | Pat::Typed(inner, ..) => {
                pending.push(*inner);
            }
        }
    }
    found
}
