//! Small questions about resolved source that several of the leak analyses ask.

use crate::names::code::Expr;
use crate::vocabulary::{Module, Symbol};

/// The name in `expr`, if that is a top-level name from a library.
pub fn library_name(expr: &Expr) -> Option<&'static str> {
    match expr {
        Expr::Global(Symbol { module: Module::Library(_), name }) => Some(name.as_str()),
        _ => None,
    }
}
