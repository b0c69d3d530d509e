//! What is known of modules without source.

mod archive;
mod catalog;
mod demand;
mod entry;
mod facts;
mod generate;
mod instances;
mod interface;
mod notation;

pub use catalog::{Library, index_dir, index_file};
pub use demand::*;
pub use facts::*;
pub use generate::{Generated, Generator, Package, SHOW_IFACE_FLAGS};
pub use interface::Interface;

#[cfg(test)]
mod tests;
