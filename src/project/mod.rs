//! The salsa inputs, and the readers of the files that decide them: package descriptions,
//! `whnf.toml`, and the bytes of a source file.
//!
//! Nothing here touches the disk.

mod config;
pub mod encoding;
mod header;
mod inputs;
mod package;
mod parsing;

pub use config::{Config, Level, Levels, Policy};
pub use header::Header;
pub use inputs::{Component, File};
pub use package::{Package, Target, TargetKind};

pub use parsing::parse;

pub type Db = dyn salsa::Database;

/// Something wrong in a file that configures whnf.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mistake {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}
