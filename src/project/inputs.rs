//! The salsa inputs: everything that an answer can depend on.

use std::path::PathBuf;
use std::sync::Arc;

use super::Policy;
use crate::syntax::{Dialect, Name};

/// A Haskell source file, on disk or in an editor.
#[salsa::input(debug)]
pub struct File {
    pub path: PathBuf,
    /// Every line ends in a plain `\n`, however the file is saved.
    #[returns(deref)]
    pub text: String,
    #[returns(copy)]
    pub component: Component,
    /// Which findings to report here.
    #[default]
    pub policy: Policy,
    /// Why the text is empty although the file is not.
    #[default]
    pub refusal: Option<String>,
}

/// Files that are compiled alike: a library, executable or test suite, or a folder with no package.
#[salsa::input(debug)]
pub struct Component {
    pub dialect: Dialect,
    /// The workspace's modules that an import here can name.
    pub modules: Arc<rustc_hash::FxHashMap<Name, File>>,
    /// The modules that code outside the workspace can import.
    pub exposed: Vec<Name>,
}
