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

const MODELS: &[(&str, &str)] = embed![
    "Control.Applicative",
    "Control.Arrow",
    "Control.Category",
    "Control.Concurrent.MVar",
    "Control.Concurrent.STM.TVar",
    "Control.DeepSeq",
    "Control.Exception.Base",
    "Control.Monad",
    "Control.Monad.Cont.Class",
    "Control.Monad.Error.Class",
    "Control.Monad.Fail",
    "Control.Monad.IO.Class",
    "Control.Monad.Reader.Class",
    "Control.Monad.State.Class",
    "Control.Monad.Trans.Cont",
    "Control.Monad.Trans.Except",
    "Control.Monad.Trans.Maybe",
    "Control.Monad.Trans.RWS.Lazy",
    "Control.Monad.Trans.RWS.Strict",
    "Control.Monad.Trans.Reader",
    "Control.Monad.Trans.State.Lazy",
    "Control.Monad.Trans.State.Strict",
    "Control.Monad.Trans.Writer.Lazy",
    "Control.Monad.Trans.Writer.Strict",
    "Control.Monad.Writer.Class",
    "Data.Bifunctor",
    "Data.Bits",
    "Data.Bool",
    "Data.Either",
    "Data.Foldable",
    "Data.Function",
    "Data.Functor",
    "Data.Functor.Compose",
    "Data.Functor.Const",
    "Data.Functor.Identity",
    "Data.Functor.Utils",
    "Data.IORef",
    "Data.IntMap.Internal",
    "Data.IntMap.Strict.Internal",
    "Data.Map.Internal",
    "Data.Map.Strict.Internal",
    "Data.Maybe",
    "Data.Monoid",
    "Data.OldList",
    "Data.Ord",
    "Data.STRef",
    "Data.Semigroup",
    "Data.Semigroup.Internal",
    "Data.Set.Internal",
    "Data.String",
    "Data.Traversable",
    "Data.Tuple",
    "Debug.Trace",
    "GHC.Base",
    "GHC.Classes",
    "GHC.Conc.Sync",
    "GHC.Enum",
    "GHC.IO",
    "GHC.IO.Unsafe",
    "GHC.IORef",
    "GHC.Ix",
    "GHC.List",
    "GHC.MVar",
    "GHC.Magic",
    "GHC.Num",
    "GHC.Prim",
    "GHC.Real",
    "GHC.ST",
    "GHC.STRef",
    "GHC.Show",
];
