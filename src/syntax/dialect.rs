//! The variety of Haskell that a file is written in.

use std::collections::BTreeSet;

use super::Extension::{self, *};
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

/// What one word of a `LANGUAGE` pragma or of `default-extensions` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Language(Language),
    On(Extension),
    Off(Extension),
}

/// An edition of Haskell, which is a set of extensions to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Haskell98,
    Haskell2010,
    Ghc2021,
    Ghc2024,
}

/// The extensions in force in one file: its language's, its package's and its own, with all that
/// they imply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    enabled: BTreeSet<Extension>,
}

impl Switch {
    /// `None` if GHC has no such language or extension.
    pub fn parse(word: &str) -> Option<Self> {
        if let Some(language) = Language::from_name(word) {
            return Some(Self::Language(language));
        }
        if let Some(extension) = extension_called(word) {
            return Some(Self::On(extension));
        }
        extension_called(word.strip_prefix("No")?).map(Self::Off)
    }
}

impl Extensions {
    /// Applies `switches` in order, on top of the last language among them, or else of `GHC2021`.
    pub fn new(switches: &[Switch]) -> Self {
        let mut language = Language::Ghc2021;
        for switch in switches {
            if let Switch::Language(named) = switch {
                language = *named;
            }
        }
        let mut extensions = Self { enabled: language.extensions().collect() };
        for switch in switches {
            match *switch {
                Switch::Language(_) => {}
                Switch::On(extension) => extensions.enable(extension),
                Switch::Off(extension) => extensions.disable(extension),
            }
        }
        extensions
    }

    pub fn has(&self, extension: Extension) -> bool {
        self.enabled.contains(&extension)
    }

    fn enable(&mut self, extension: Extension) {
        self.enabled.insert(extension);
        for &implied in implied_by(extension) {
            self.enable(implied);
        }
        match extension {
            RebindableSyntax => self.disable(ImplicitPrelude),
            StandaloneKindSignatures => self.disable(CUSKs),
            _ => {}
        }
    }

    /// As in GHC, switching an extension off leaves on what it implied.
    fn disable(&mut self, extension: Extension) {
        self.enabled.remove(&extension);
    }
}

impl Language {
    fn from_name(name: &str) -> Option<Self> {
        match name {
            "Haskell98" => Some(Self::Haskell98),
            "Haskell2010" => Some(Self::Haskell2010),
            "GHC2021" => Some(Self::Ghc2021),
            "GHC2024" => Some(Self::Ghc2024),
            _ => None,
        }
    }

    fn extensions(self) -> impl Iterator<Item = Extension> {
        let groups: &[&[Extension]] = match self {
            Self::Haskell98 => &[ALWAYS, UNTIL_2010, ONLY_98],
            Self::Haskell2010 => &[ALWAYS, UNTIL_2010, SINCE_2010],
            Self::Ghc2021 => &[ALWAYS, SINCE_2010, SINCE_2021],
            Self::Ghc2024 => &[ALWAYS, SINCE_2010, SINCE_2021, SINCE_2024],
        };
        groups.iter().copied().flatten().copied()
    }
}

const ALWAYS: &[Extension] = &[
    ImplicitPrelude,
    MonomorphismRestriction,
    StarIsType,
    TraditionalRecordSyntax,
    FieldSelectors,
];
const ONLY_98: &[Extension] = &[NPlusKPatterns, NondecreasingIndentation];
const UNTIL_2010: &[Extension] = &[CUSKs, DatatypeContexts, DeepSubsumption];
const SINCE_2010: &[Extension] =
    &[DoAndIfThenElse, EmptyDataDecls, ForeignFunctionInterface, PatternGuards, RelaxedPolyRec];
#[rustfmt::skip]
const SINCE_2021: &[Extension] = &[
    BangPatterns, BinaryLiterals, ConstrainedClassMethods, ConstraintKinds, DeriveDataTypeable,
    DeriveFoldable, DeriveFunctor, DeriveGeneric, DeriveLift, DeriveTraversable, EmptyCase,
    EmptyDataDeriving, ExistentialQuantification, ExplicitForAll, ExplicitNamespaces,
    FlexibleContexts, FlexibleInstances, GADTSyntax, GeneralizedNewtypeDeriving, HexFloatLiterals,
    ImportQualifiedPost, InstanceSigs, KindSignatures, MultiParamTypeClasses, NamedFieldPuns,
    NamedWildCards, NumericUnderscores, PolyKinds, PostfixOperators, RankNTypes,
    ScopedTypeVariables, StandaloneDeriving, StandaloneKindSignatures, TupleSections,
    TypeApplications, TypeOperators, TypeSynonymInstances,
];
#[rustfmt::skip]
const SINCE_2024: &[Extension] = &[
    DataKinds, DerivingStrategies, DisambiguateRecordFields, GADTs, LambdaCase, MonoLocalBinds,
    RoleAnnotations,
];

/// The extensions of `-fglasgow-exts` that matter to whnf.
#[rustfmt::skip]
pub(super) const GLASGOW_EXTS: &[Extension] = &[
    MagicHash, UnboxedTuples, ImplicitParams, RecursiveDo, ScopedTypeVariables, RankNTypes,
    FunctionalDependencies, GeneralizedNewtypeDeriving, ParallelListComp, PostfixOperators,
];

/// Finds an extension by its own name, or by an older one that GHC still accepts.
fn extension_called(name: &str) -> Option<Extension> {
    match name {
        "GeneralisedNewtypeDeriving" => Some(GeneralizedNewtypeDeriving),
        "Rank2Types" | "PolymorphicComponents" => Some(RankNTypes),
        "RecordPuns" => Some(NamedFieldPuns),
        "DoRec" => Some(RecursiveDo),
        "PatternSignatures" => Some(ScopedTypeVariables),
        _ => Extension::from_name(name),
    }
}

/// The extensions that GHC turns on with `extension`.
fn implied_by(extension: Extension) -> &'static [Extension] {
    match extension {
        Strict => &[StrictData],
        GADTs => &[MonoLocalBinds, GADTSyntax],
        TypeFamilies => &[MonoLocalBinds, ExplicitNamespaces, KindSignatures],
        TypeFamilyDependencies => &[TypeFamilies],
        TemplateHaskell => &[TemplateHaskellQuotes],
        RecordWildCards | DuplicateRecordFields => &[DisambiguateRecordFields],
        FunctionalDependencies => &[MultiParamTypeClasses],
        MultiParamTypeClasses => &[ConstrainedClassMethods],
        FlexibleInstances => &[TypeSynonymInstances],
        DeriveTraversable => &[DeriveFunctor, DeriveFoldable],
        DerivingVia => &[DerivingStrategies],
        MonadComprehensions => &[ParallelListComp],
        ImpredicativeTypes => &[RankNTypes],
        TypeOperators => &[ExplicitNamespaces],
        PolyKinds => &[KindSignatures],
        TypeInType => &[DataKinds, PolyKinds],
        UnboxedTuples => &[UnboxedSums],
        UnliftedDatatypes => &[DataKinds, StandaloneKindSignatures],
        RankNTypes | ScopedTypeVariables | ExistentialQuantification => &[ExplicitForAll],
        QuantifiedConstraints | LiberalTypeSynonyms => &[ExplicitForAll],
        _ => &[],
    }
}
