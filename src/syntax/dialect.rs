//! The variety of Haskell that a file is written in.

use super::Name;

/// What a package says about how its files are to be read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Languages and extensions in order, as written: `GHC2021`, `Strict`, `NoImplicitPrelude`.
    pub extensions: Vec<Name>,
    /// Macros from the command line, as `("DEBUG", "1")`.
    pub defines: Vec<(String, String)>,
    pub literate: bool,
}

/// The extensions in force in one file: its language's, its package's and its own, with all that
/// they imply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    enabled: Vec<Name>,
}

impl Extensions {
    /// Whether `extension`, spelled without `No`, is on.
    pub fn has(&self, extension: &str) -> bool {
        self.enabled.iter().any(|name| name.as_str() == extension)
    }
}
