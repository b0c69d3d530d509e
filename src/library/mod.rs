//! The store of what is known of modules without source: their facts, and models in Haskell.
//!
//! The public submodules are the archive's format, which the indexer writes.

pub mod archive;
mod catalog;
mod entry;
pub mod instances;
pub mod interface;
mod knowledge;
mod models;
pub mod notation;

pub use catalog::{Library, index_dir, index_file, instances_title};
pub use interface::Interface;
pub use knowledge::Knowledge;
pub use models::model;

#[cfg(test)]
mod tests;
