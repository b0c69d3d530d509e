//! Analyses of the code as it was written, before it is lowered and simplified.

pub mod absence;
mod function;

pub use function::{Function, bound_whole};
