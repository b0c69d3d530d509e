//! What is known of modules without source.

mod archive;
mod catalog;
mod demand;
mod entry;
mod facts;
mod instances;
mod interface;
mod notation;

pub use catalog::{Library, index_dir, index_file};
pub use demand::*;
pub use facts::*;
pub use interface::Interface;
