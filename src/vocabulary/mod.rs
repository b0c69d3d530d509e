//! The words that every later layer shares: symbols, types, declarations, demands and signatures.
//!
//! They are plain data, and read the same whether they come from source or from a compiled module.

mod declarations;
mod demand;
mod lattice;
mod print;
mod symbol;
mod types;

pub use declarations::*;
pub use demand::*;
pub use lattice::MAX_DEPTH;
pub use symbol::*;
pub use types::*;
