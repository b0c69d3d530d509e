//! Facts about code, with their causes and without prose.
//!
//! Every analysis reads the [`Core`](crate::ir::Core) of a unit, works under a budget that is
//! counted in steps, and falls back to the answer that claims nothing.

pub mod demand;
mod groups;
