//! What each name refers to: items, imports and exports, fixities, scopes and recursive groups.
//!
//! Nothing here holds an offset except [`spans`], so moving text changes no other answer.
//! A name that cannot be resolved is never guessed at: it becomes an unknown value or type.

mod built_in;
pub mod code;
mod cycles;
mod declarations;
mod exporting;
mod fixity;
mod graph;
mod imports;
mod instance_heads;
mod items;
mod keys;
mod optics;
mod print;
mod resolve;
mod source;
#[cfg(test)]
mod tests;
mod tokens;
mod top_level;
mod traversal;
mod type_names;
mod undecided;

pub use built_in::{KNOWN, PRIMITIVES, tuple, unboxed_tuple};
pub use cycles::{import_cycle, imported_files};
pub use declarations::{
    ConstructorRef, calls_c, constructor, declared_type, declares_defaults, synonym_arity,
    type_decl, value, written_kind,
};
pub use exporting::exported;
pub use graph::strongly_connected;
pub use imports::unknown_imports;
pub use instance_heads::{Instance, Methods, instance, instances, takes_constructor};
pub use items::{extensions, is_defined, outline};
pub use keys::{Def, DefKey, ModuleKey, Owner};
pub use optics::{derived_optic, optic_type};
pub use resolve::{body, dependency_order};
pub use source::{definition, defs_at, has_hidden_text, library, spans};
pub use tokens::{QuotedOverlaps, names_unlifted_kind, quoted_overlaps};
pub use top_level::scope;
