//! The reader's choices of how answers are written. They are named as in the editor's settings.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Style {
    pub notation: Notation,
    /// The notation of a hover's second signature.
    pub ghc_notation: GhcNotation,
    pub hints: HintStyle,
    pub thunks: ThunkStyle,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Notation {
    /// `<S,_><L,_>`
    #[default]
    Strictness,
    /// `<S,1*U><L,A>`, as in GHC up to 9.0.
    Classic,
    /// `<1L><A>`, as in GHC 9.6 and later.
    Modern,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum GhcNotation {
    Classic,
    #[default]
    Modern,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ThunkStyle {
    /// Whether the thunk view is on, so that a hover tells of the thunk that it is in.
    pub enabled: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct HintStyle {
    pub enabled: bool,
    pub parameters: bool,
    /// Variables inside patterns.
    pub patterns: bool,
    /// Binders of `let` and `where`.
    pub bindings: bool,
    pub show: Show,
    pub labels: HintLabels,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Show {
    All,
    /// Only the hints that prove something which the source does not show.
    #[default]
    Informative,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum HintLabels {
    #[default]
    Words,
    Notation,
}

impl Default for HintStyle {
    fn default() -> Self {
        Self {
            enabled: true,
            parameters: true,
            patterns: true,
            bindings: true,
            show: Show::default(),
            labels: HintLabels::default(),
        }
    }
}
