//! The salsa inputs: everything that an answer can depend on.

use std::path::PathBuf;
use std::sync::Arc;

use crate::syntax::{Dialect, Name};

/// A Haskell source file, on disk or in an editor.
#[salsa::input(debug)]
pub struct File {
    pub path: PathBuf,
    #[returns(deref)]
    pub text: String,
    #[returns(copy)]
    pub component: Component,
}

/// Files that are compiled alike: a library, executable or test suite, or a folder with no package.
#[salsa::input(debug)]
pub struct Component {
    pub dialect: Dialect,
    /// The workspace's modules that an import here can name.
    pub modules: Arc<rustc_hash::FxHashMap<Name, File>>,
    /// The modules that other packages can import.
    pub exposed: Vec<Name>,
}
