//! Why a parameter is strict, or why it is not.
//!
//! The demand analysis has the verdict. This finds the evidence, in the record that it leaves.

mod forcing;
mod skipping;

pub use forcing::{How, Step, forcing_chain};
pub use skipping::{Condition, Escape, Obstacle, Subject, Test, escape};
