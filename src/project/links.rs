//! How the modules of other libraries come into a component: dependencies, mixins and re-exports.

use super::Component;
use crate::syntax::Name;

/// A library of the workspace that a component depends on, or any library that it has a mixin for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link<Local = Component> {
    /// `package`, or `package:library` for a named library.
    pub library: Name,
    /// `None` for a library outside the workspace.
    pub local: Option<Local>,
    pub renaming: Renaming,
}

/// Which modules of a library a mixin brings, and under which names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Renaming {
    All,
    Hiding(Vec<Name>),
    /// The library's name for each module, and the name to import it by.
    Only(Vec<(Name, Name)>),
}

/// One item of `reexported-modules`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reexport {
    pub package: Option<Name>,
    pub original: Name,
    pub name: Name,
}

impl Renaming {
    /// The library's own name for what is imported as `name`. `None` if this brings no such name.
    pub fn original(&self, name: Name) -> Option<Name> {
        match self {
            Self::Hiding(hidden) if hidden.contains(&name) => None,
            Self::All | Self::Hiding(_) => Some(name),
            Self::Only(pairs) => pairs.iter().find(|(_, new)| *new == name).map(|(old, _)| *old),
        }
    }

    /// The names whose meaning it may change.
    pub(super) fn mentioned_names(&self) -> Vec<Name> {
        match self {
            Self::All => Vec::new(),
            Self::Hiding(hidden) => hidden.clone(),
            Self::Only(pairs) => pairs.iter().map(|(_, new)| *new).collect(),
        }
    }
}
