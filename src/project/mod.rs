//! The salsa inputs, and the readers of the files that decide them: package descriptions,
//! `whnf.toml`, and the bytes of a source file.
//!
//! Nothing here touches the disk.

mod build_plan;
mod config;
mod dependencies;
pub mod encoding;
mod header;
mod inputs;
mod links;
mod options;
mod package;
mod parsing;
mod place;

pub use build_plan::{BuildPlan, PlannedUnit};
pub use config::{Config, Level, Levels, Policy};
pub use dependencies::{Dependencies, Dependency};
pub use header::Header;
pub use inputs::{Component, ComponentKind, File, GhcOption, Mode};
pub use links::{Link, Reexport, Renaming};
pub use options::{ghc_options, warnings};
pub use package::{Description, Package, Settings, Target, package_of};
pub use parsing::{parse, parse_as};
pub use place::{Role, has_word, is_mentioned_out_of_sight, role, same_package};

pub type Db = dyn salsa::Database;

/// Something wrong in a file that configures whnf.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mistake {
    /// Counted from 1.
    pub line: usize,
    pub message: String,
}
