//! Haskell that stands for the library functions whose signatures say too little.
//!
//! A model is named after the module that defines its names. `docs/library.md` says how to write one.

use crate::syntax::Name;

/// The source of the model of a compiled module.
pub fn model(module: Name) -> Option<&'static str> {
    MODELS.iter().find(|(name, _)| module == *name).map(|(_, source)| *source)
}

macro_rules! embed {
    ($($module:literal,)*) => {
        &[$(($module, include_str!(concat!("models/", $module, ".hs")))),*]
    };
}

const MODELS: &[(&str, &str)] = embed!["Data.Tuple", "GHC.Prim",];
