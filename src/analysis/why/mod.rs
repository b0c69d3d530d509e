//! Why a parameter is strict, or why it is not.
//!
//! The demand analysis has the verdict. This finds the evidence, in the record that it leaves.

mod condition;
mod forcing;
mod obstacle;
mod proof;
mod skipping;

pub use condition::{Condition, Subject, Test};
pub use forcing::{How, Step, forcing_chain};
pub use obstacle::Obstacle;
pub use proof::shown_lazy;
pub use skipping::{Escape, escape};
