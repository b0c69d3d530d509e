//! Top-level names, and the modules that define them.

use crate::project::File;
use crate::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Module {
    Source(File),
    Library(Name),
}

/// A top-level name, identified by the module that defines it.
///
/// Built-in syntax (`[]`, `:`, `()`, `(,)`, `(#,#)`, `->`) belongs to the module [`BUILT_IN`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol {
    pub module: Module,
    pub name: Name,
}

pub const BUILT_IN: &str = "(built-in)";

/// Whether a tuple is an ordinary one, `(a, b)`, or an unboxed one, `(# a, b #)`.
#[derive(Clone, Copy)]
pub enum Boxity {
    Boxed,
    Unboxed,
}

/// The name of the type and of the constructor of tuples with `size` components.
pub fn tuple_name(size: usize, boxity: Boxity) -> String {
    let commas = ",".repeat(size.saturating_sub(1));
    match (boxity, size) {
        (Boxity::Boxed, _) => format!("({commas})"),
        (Boxity::Unboxed, 1) => "(#_#)".to_owned(),
        (Boxity::Unboxed, _) => format!("(#{commas}#)"),
    }
}

impl Symbol {
    pub fn library(module: &str, name: &str) -> Symbol {
        Symbol { module: Module::Library(module.into()), name: name.into() }
    }

    /// Whether this type constructor is spelled as the primitive, unlifted ones are.
    pub fn is_unlifted(self) -> bool {
        let is_primitive = matches!(self.module, Module::Library(_));
        is_primitive && (self.name.ends_with('#') || self.name.starts_with("(#"))
    }
}
