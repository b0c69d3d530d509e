//! The variety of Haskell that a file is written in.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::Extension::{self, *};
use super::{Name, Toolchain, literate};

/// What a package says about how its files are to be read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    pub format: Format,
    /// Languages and extensions in order, as written: `GHC2021`, `Strict`, `NoImplicitPrelude`.
    pub extensions: Vec<Name>,
    /// Those of `extensions` that some build may go without.
    pub undecided_extensions: Vec<Name>,
    /// Macros from the command line, as `("DEBUG", "1")`.
    pub defines: Vec<(String, String)>,
    /// The macros that some build may define otherwise than `defines` says.
    pub undecided_defines: Vec<String>,
    /// Whether the build defines more macros, in a way that whnf does not follow.
    pub has_unseen_macros: bool,
    /// The text of the files that `#include` can name, by the name as it is written.
    pub headers: Vec<(String, Arc<str>)>,
    pub toolchain: Arc<Toolchain>,
    /// The arguments of `-pgmL` and `-optL`.
    pub unlit_options: Vec<String>,
    /// Whether a package file that cannot be read, or a preprocessor that whnf does not know, may
    /// give the code any meaning.
    pub is_unknown: bool,
}

/// The kind of a source file, which its name tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Format {
    #[default]
    Plain,
    Literate,
    /// Input for `hsc2hs`.
    Hsc,
}

impl Format {
    /// `None` unless `path` is that of a Haskell source file.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()? {
            "hs" => Some(Self::Plain),
            "lhs" => Some(Self::Literate),
            "hsc" => Some(Self::Hsc),
            _ => None,
        }
    }
}

impl Dialect {
    /// Takes in those of GHC's options that bear on how code is read.
    pub fn add_options<'a>(&mut self, options: impl IntoIterator<Item = &'a str>) {
        // `-optP` passes an option on to the preprocessor, as `-optP -DX` or as `-optP-DX`.
        let options = options.into_iter().filter(|option| *option != "-optP");
        let mut options = options.map(|option| option.strip_prefix("-optP").unwrap_or(option));
        while let Some(option) = options.next() {
            // An argument is attached to its flag, or is the next word.
            let mut argument_of = |flag: &str| match option.strip_prefix(flag)? {
                "" => options.next(),
                attached => Some(attached.trim_start_matches('=')),
            };
            if let Some(extension) = option.strip_prefix("-X") {
                self.extensions.push(extension.into());
            } else if let Some(define) = argument_of("-D") {
                let (name, value) = define.split_once('=').unwrap_or((define, "1"));
                self.defines.push((name.into(), value.into()));
            } else if let Some(undefined) = argument_of("-U") {
                self.defines.retain(|(name, _)| name != undefined);
            } else if let Some(header) = argument_of("-include") {
                self.has_unseen_macros |= !header.ends_with("cabal_macros.h");
            } else if let Some(program) = argument_of("-pgmL") {
                self.unlit_options.push(program.to_owned());
            } else if let Some(selector) = argument_of("-optL") {
                self.unlit_options.push(selector.to_owned());
            } else if option == "-F" {
                // A custom preprocessor may rewrite the file in any way.
                self.is_unknown = true;
            } else if option == "-cpp" {
                self.extensions.push(CPP.name().into());
            } else if option == "-fglasgow-exts" {
                self.extensions.extend(GLASGOW_EXTS.iter().map(|it| Name::from(it.name())));
            }
        }
    }

    /// Widens this dialect to cover `other`, in which the same code may be compiled too.
    pub fn allow(&mut self, other: &Dialect) {
        self.allow_extensions_of(other);
        self.allow_defines_of(other);
        self.has_unseen_macros |= other.has_unseen_macros;
        self.is_unknown |= other.is_unknown;
    }

    /// Takes the extensions of both, and marks as undecided those that either may lack.
    fn allow_extensions_of(&mut self, other: &Dialect) {
        for name in &self.extensions {
            if !other.extensions.contains(name) || other.undecided_extensions.contains(name) {
                self.undecided_extensions.push(*name);
            }
        }
        for name in &other.extensions {
            let is_language = matches!(Switch::parse(name), Some(Switch::Language(_)));
            if !self.extensions.contains(name) && !is_language {
                self.extensions.push(*name);
                self.undecided_extensions.push(*name);
            }
        }
    }

    /// Takes the macros of both, and marks as undecided those that they define differently.
    fn allow_defines_of(&mut self, other: &Dialect) {
        for define in self.defines.iter().chain(&other.defines) {
            if self.defines.contains(define) != other.defines.contains(define) {
                // The name of a macro with parameters ends at their bracket.
                self.undecided_defines.push(define.0.split('(').take(1).collect());
            }
        }
        for define in &other.defines {
            if self.defines.iter().all(|(name, _)| *name != define.0) {
                self.defines.push(define.clone());
            }
        }
        self.undecided_defines.extend_from_slice(&other.undecided_defines);
    }

    /// Which fenced blocks are code, if literate files go through `markdown-unlit`.
    pub(super) fn markdown_selectors(&self) -> Option<Vec<String>> {
        let (programs, mut selectors): (Vec<String>, Vec<String>) =
            self.unlit_options.iter().cloned().partition(|it| it.contains("markdown-unlit"));
        if programs.is_empty() {
            return None;
        }
        if selectors.is_empty() {
            selectors.push(literate::DEFAULT_SELECTOR.to_owned());
        }
        Some(selectors)
    }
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

    /// As [`Self::new`], passing over the names that GHC does not have.
    pub fn named(names: &[Name]) -> Self {
        let switches: Vec<Switch> = names.iter().filter_map(|name| Switch::parse(name)).collect();
        Self::new(&switches)
    }

    /// Whether code that both accept, and parse alike, also runs alike.
    pub fn means_same_as(&self, other: &Self) -> bool {
        CHANGE_MEANING.iter().all(|&extension| self.has(extension) == other.has(extension))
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

/// The extensions that give valid code another meaning.
#[rustfmt::skip]
const CHANGE_MEANING: &[Extension] = &[
    Strict, StrictData, RebindableSyntax, ImplicitPrelude, OverloadedStrings, OverloadedLists,
    ApplicativeDo, MonadComprehensions, ExtendedDefaultRules, MonomorphismRestriction, NumDecimals,
    OverlappingInstances, IncoherentInstances, FieldSelectors, OverloadedRecordDot,
    LexicalNegation,
];

/// The extensions of `-fglasgow-exts` that matter to whnf.
#[rustfmt::skip]
const GLASGOW_EXTS: &[Extension] = &[
    MagicHash, UnboxedTuples, ImplicitParams, RecursiveDo, ScopedTypeVariables, RankNTypes,
    FunctionalDependencies, GeneralizedNewtypeDeriving, ParallelListComp, PostfixOperators,
];

/// Finds an extension by its own name, or by an older one that GHC still accepts.
fn extension_called(name: &str) -> Option<Extension> {
    match name {
        "GeneralisedNewtypeDeriving" => Some(GeneralizedNewtypeDeriving),
        "Rank2Types" | "PolymorphicComponents" => Some(RankNTypes),
        "RecordPuns" => Some(NamedFieldPuns),
        "Generics" => Some(DeriveGeneric),
        "PArr" => Some(ParallelArrays),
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
