//! The store of what is known of modules without source: their facts, and models in Haskell.
//!
//! A module goes by a *key*. That is its name, with a suffix if the name alone would not tell it
//! from a module of another package or version. [`Library::find`] gives the key for an import.
//!
//! The public submodules are the formats that the indexer writes.

pub mod archive;
pub mod built_in;
pub mod cache;
mod catalog;
pub mod instances;
pub mod interface;
mod knowledge;
mod lazy_line;
mod lookup;
pub mod manifest;
mod models;
mod name_table;
pub mod notation;
mod plain_archive;
pub mod shelf;

pub use cache::index_dir;
pub use catalog::Library;
pub use interface::Interface;
pub use knowledge::Knowledge;
pub use models::model;

#[cfg(test)]
mod tests;
