//! What is known of modules without source.

mod demand;
mod facts;

pub use demand::*;
pub use facts::*;
