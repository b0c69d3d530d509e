//! The salsa inputs: files, packages and settings.

mod inputs;

pub use inputs::{Component, File};

pub type Db = dyn salsa::Database;
