//! Facts about code, with their causes and without prose.
//!
//! Most analyses read the [`Core`](crate::ir::Core) of a unit, while `source`, `retention` and parts
//! of `leaks` read resolved bodies. Each works under a budget that is counted in steps, and falls
//! back to the answer that claims nothing.

pub mod boxing;
pub mod budget;
pub mod constructed;
pub mod demand;
pub mod depth;
pub mod groups;
pub mod leaks;
pub mod order;
pub mod retention;
pub mod scopes;
pub mod shown;
pub mod source;
pub mod survey;
pub mod thunks;
pub mod why;
