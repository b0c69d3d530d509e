//! Text to a lossless tree, and the tree to plain data.

mod dialect;
pub mod surface;

pub use dialect::{Dialect, Extensions};
pub use surface::{Name, NodeId};
