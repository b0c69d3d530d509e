//! The salsa inputs: everything that an answer can depend on.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Dependencies, Link, Policy, Reexport, Role};
use crate::syntax::{Dialect, Name};

/// What the answers are for.
#[salsa::input(singleton)]
pub struct Mode {
    /// Whether someone waits for each in an editor, so that a quick answer beats a complete one.
    #[returns(copy)]
    pub is_interactive: bool,
}

/// A Haskell source file, on disk or in an editor.
#[salsa::input(debug)]
pub struct File {
    pub path: PathBuf,
    /// Every line ends in a plain `\n`, however the file is saved.
    #[returns(deref)]
    pub text: Arc<str>,
    #[returns(copy)]
    pub component: Component,
    /// Which findings to report here.
    #[default]
    pub policy: Policy,
    /// Why the file was not read, such as its size. `text` is then empty.
    #[default]
    pub refusal: Option<String>,
    /// Replaces the component's dialect, if the file includes headers or a second component
    /// compiles it with other settings.
    #[default]
    pub own_dialect: Option<Arc<Dialect>>,
    /// What its component and its folders say it is for. [`super::role`] also reads the text.
    #[default]
    #[returns(copy)]
    pub role_by_place: Role,
    /// Whether the same bytes are also compiled in another way: by a component with other
    /// settings, or through a link.
    #[default]
    #[returns(copy)]
    pub has_other_readings: bool,
}

/// Files that are compiled alike: a library, executable or test suite, or a folder with no package.
#[salsa::input(debug)]
pub struct Component {
    pub dialect: Dialect,
    /// Its own modules. With no package, the workspace's modules that an import here can name.
    pub modules: Arc<rustc_hash::FxHashMap<Name, File>>,
    /// The modules that code outside the workspace can import.
    pub exposed: Vec<Name>,
    /// Its own modules that whnf cannot read, such as those that a tool writes. These win over
    /// `modules`, and over any dependency's of the same name.
    #[default]
    pub unknown_modules: Vec<Name>,
    #[default]
    pub links: Vec<Link>,
    #[default]
    pub reexports: Vec<Reexport>,
    /// The name of its stanza. `None` for a package's main library, and for files with no package.
    #[default]
    #[returns(copy)]
    pub name: Option<Name>,
    /// `None` for files that no package claims.
    #[default]
    #[returns(copy)]
    pub package: Option<Name>,
    /// The package's folder, or with no package the folder that module names start from.
    #[default]
    pub folder: PathBuf,
    #[default]
    #[returns(copy)]
    pub kind: ComponentKind,
    #[default]
    pub dependencies: Dependencies,
    /// From the package and the project, in order.
    #[default]
    pub ghc_options: Vec<GhcOption>,
    /// Whether some flag or condition of the package file changes the extensions.
    #[default]
    #[returns(copy)]
    pub has_conditional_dialect: bool,
    /// The text of files that may be compiled with its package, and that whnf does not analyse:
    /// headers, boot files, grammars and the like.
    #[default]
    pub unread_texts: Arc<[Arc<str>]>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ComponentKind {
    Library,
    #[default]
    Executable,
    Test,
    Benchmark,
}

/// One word of `ghc-options`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GhcOption {
    pub text: String,
    /// Whether a flag or another condition of the package file can leave it out.
    pub is_conditional: bool,
}
