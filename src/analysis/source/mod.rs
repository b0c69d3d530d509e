//! Analyses of the code as it was written, before it is lowered and simplified.

pub mod absence;
pub mod bangs;
pub mod divergence;
mod function;
pub mod known_types;
mod recursion;

pub use function::{Function, Parameter, bound_whole};
pub use recursion::are_mutually_recursive;
