//! What the source shows of why a parameter is absent, and of whether it is there for its type.

mod fate;
mod plain_use;
mod witness;

pub use fate::{Fate, mentions};
pub use plain_use::plainly_used;
pub use witness::{is_witness, may_pick_instance};
