//! What is known of modules without source.

mod archive;
mod catalog;
mod demand;
mod entry;
mod facts;
mod generate;
mod instances;
mod interface;
mod knowledge;
mod models;
mod notation;
mod type_ops;

pub use catalog::{Library, index_dir, index_file};
pub use demand::*;
pub use facts::*;
pub use generate::{Generated, Generator, Package, SHOW_IFACE_FLAGS};
pub use interface::Interface;
pub use knowledge::Knowledge;
pub use models::model;

#[cfg(test)]
mod tests;
