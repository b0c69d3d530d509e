//! Why a parameter is strict, or why it is not.
//!
//! The demand analysis decides which it is. This module finds places in the code that explain the
//! answer, from the demands that the analysis has recorded for each term.
//!
//! | File | What it finds |
//! | --- | --- |
//! | `forcing` | For a strict parameter, the chain of uses that ends in its being forced |
//! | `skipping` | For any other, a path on which it is not known to be forced |
//! | `condition`, `obstacle` | The branches that such a path takes, and what delays the use on it |
//! | `proof` | Whether such a path certainly leaves the parameter unevaluated |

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
