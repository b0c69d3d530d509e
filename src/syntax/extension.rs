//! GHC's language extensions.

macro_rules! extensions {
    ($($name:ident,)*) => {
        /// A language extension, spelled as in a `LANGUAGE` pragma.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[allow(clippy::upper_case_acronyms)]
        pub enum Extension {
            $($name),*
        }

        impl Extension {
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$name => stringify!($name)),*
                }
            }

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)*
                    _ => None,
                }
            }
        }
    };
}

extensions! {
    AllowAmbiguousTypes, AlternativeLayoutRule, AlternativeLayoutRuleTransitional, ApplicativeDo,
    Arrows, AutoDeriveTypeable, BangPatterns, BinaryLiterals, BlockArguments, CApiFFI, CPP, CUSKs,
    ConstrainedClassMethods, ConstraintKinds, DataKinds, DatatypeContexts, DeepSubsumption,
    DefaultSignatures, DeriveAnyClass, DeriveDataTypeable, DeriveFoldable, DeriveFunctor,
    DeriveGeneric, DeriveLift, DeriveTraversable, DerivingStrategies, DerivingVia,
    DisambiguateRecordFields, DoAndIfThenElse, DuplicateRecordFields, EmptyCase, EmptyDataDecls,
    EmptyDataDeriving, ExistentialQuantification, ExplicitForAll, ExplicitLevelImports,
    ExplicitNamespaces, ExtendedDefaultRules, ExtendedLiterals, FieldSelectors, FlexibleContexts,
    FlexibleInstances, ForeignFunctionInterface, FunctionalDependencies, GADTSyntax, GADTs,
    GHCForeignImportPrim, GeneralizedNewtypeDeriving, HexFloatLiterals, ImplicitParams,
    ImplicitPrelude, ImplicitStagePersistence, ImportQualifiedPost, ImpredicativeTypes,
    IncoherentInstances, InstanceSigs, InterruptibleFFI, JavaScriptFFI, KindSignatures, LambdaCase,
    LexicalNegation, LiberalTypeSynonyms, LinearTypes, ListTuplePuns, MagicHash,
    MonadComprehensions, MonadFailDesugaring, MonoLocalBinds, MonoPatBinds, MonomorphismRestriction,
    MultiParamTypeClasses, MultiWayIf, MultilineStrings, NPlusKPatterns, NamedDefaults,
    NamedFieldPuns, NamedWildCards, NegativeLiterals, NondecreasingIndentation, NullaryTypeClasses,
    NumDecimals, NumericUnderscores, OrPatterns, OverlappingInstances, OverloadedLabels,
    OverloadedLists, OverloadedRecordDot, OverloadedRecordUpdate, OverloadedStrings, PackageImports,
    ParallelArrays, ParallelListComp, PartialTypeSignatures, PatternGuards, PatternSynonyms,
    PolyKinds, PostfixOperators, QualifiedDo, QuantifiedConstraints, QuasiQuotes, RankNTypes,
    RebindableSyntax, RecordWildCards, RecursiveDo, RelaxedLayout, RelaxedPolyRec,
    RequiredTypeArguments, RoleAnnotations, Safe, ScopedTypeVariables, StandaloneDeriving,
    StandaloneKindSignatures, StarIsType, StaticPointers, Strict, StrictData, TemplateHaskell,
    TemplateHaskellQuotes, TraditionalRecordSyntax, TransformListComp, Trustworthy, TupleSections,
    TypeAbstractions, TypeApplications, TypeData, TypeFamilies, TypeFamilyDependencies, TypeInType,
    TypeOperators, TypeSynonymInstances, UnboxedSums, UnboxedTuples, UndecidableInstances,
    UndecidableSuperClasses, UnicodeSyntax, UnliftedDatatypes, UnliftedFFITypes, UnliftedNewtypes,
    Unsafe, ViewPatterns,
}
