//! The variety of Haskell that a file is written in.

use std::collections::BTreeSet;

use super::{Extension, Name, scan};

/// What a package says about how its files are to be read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Languages and extensions in order, as written: `GHC2021`, `Strict`, `NoImplicitPrelude`.
    pub extensions: Vec<Name>,
    /// Macros from the command line, as `("DEBUG", "1")`.
    pub defines: Vec<(String, String)>,
    pub literate: bool,
}

/// The extensions in force in one file: its language's, its package's and its own, with all that
/// they imply.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Extensions {
    enabled: BTreeSet<Extension>,
}

impl Extensions {
    /// Applies `switches` in order, on top of the last language among them, or else of `GHC2021`.
    pub fn new<'a>(switches: impl Iterator<Item = &'a str> + Clone) -> Self {
        let language = switches.clone().filter_map(edition).last().unwrap_or(GHC2021);
        let defaults = language.iter().flat_map(|group| group.split_ascii_whitespace());
        let mut extensions = Self { enabled: defaults.filter_map(Extension::from_name).collect() };
        for switch in switches.filter(|switch| edition(switch).is_none()) {
            extensions.apply(switch);
        }
        extensions
    }

    pub fn has(&self, extension: Extension) -> bool {
        self.enabled.contains(&extension)
    }

    /// As in GHC, switching an extension off leaves on what it implied.
    fn apply(&mut self, switch: &str) {
        let negated = switch.strip_prefix("No").filter(|rest| rest.starts_with(char::is_uppercase));
        if let Some(extension) = negated {
            if let Some(extension) = Extension::from_name(canonical(extension)) {
                self.enabled.remove(&extension);
            }
            return;
        }
        let extension = canonical(switch);
        self.enabled.extend(Extension::from_name(extension));
        implied(extension).split_ascii_whitespace().for_each(|switch| self.apply(switch));
    }
}

/// The switches in the `LANGUAGE` and `OPTIONS_GHC` pragmas before the first token of `code`.
pub(super) fn header_switches(code: &str) -> Vec<&str> {
    let mut switches = Vec::new();
    for (name, words) in header_pragmas(code) {
        if name.eq_ignore_ascii_case("LANGUAGE") {
            switches.extend(words);
        } else if is_options(name) {
            switches.extend(words.into_iter().filter_map(|option| match option {
                "-cpp" => Some("CPP"),
                "-fglasgow-exts" => Some("GlasgowExts"),
                _ => option.strip_prefix("-X"),
            }));
        }
    }
    switches
}

/// The macros that `OPTIONS_GHC` pragmas define with `-D`.
pub(super) fn header_defines(code: &str) -> Vec<(String, String)> {
    let options = header_pragmas(code).into_iter().filter(|(name, _)| is_options(name));
    options
        .flat_map(|(_, words)| words)
        .filter_map(|option| option.strip_prefix("-D"))
        .map(|define| define.split_once('=').unwrap_or((define, "1")))
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

fn is_options(pragma: &str) -> bool {
    pragma.eq_ignore_ascii_case("OPTIONS_GHC") || pragma.eq_ignore_ascii_case("OPTIONS")
}

/// The name and the words of each pragma in the header. Lines that start with `#` are passed over.
fn header_pragmas(code: &str) -> Vec<(&str, Vec<&str>)> {
    let mut pragmas = Vec::new();
    let mut rest = code.trim_start();
    while let Some(length) = comment_length(rest) {
        let inside = rest[..length].strip_prefix("{-#").and_then(|text| text.strip_suffix("#-}"));
        if let [name, words @ ..] = pragma_words(inside.unwrap_or_default()).as_slice() {
            pragmas.push((*name, words.to_vec()));
        }
        rest = rest[length..].trim_start();
    }
    pragmas
}

fn pragma_words(mut text: &str) -> Vec<&str> {
    let is_separator = |c: char| c == ',' || c.is_whitespace();
    let mut words = Vec::new();
    loop {
        text = text.trim_start_matches(is_separator);
        if text.is_empty() {
            return words;
        }
        let length = comment_length(text).unwrap_or_else(|| {
            let length = text.find(is_separator).unwrap_or(text.len());
            words.push(&text[..length]);
            length
        });
        text = &text[length..];
    }
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("{-") {
        Some(scan::block_comment(text).unwrap_or(text.len()))
    } else {
        (text.starts_with("--") || text.starts_with('#')).then(|| scan::line(text))
    }
}

/// Groups of extensions, each a list of words.
type Edition = &'static [&'static str];

const GHC2021: Edition = &[ALWAYS, SINCE_2010, SINCE_2021];
const ALWAYS: &str =
    "ImplicitPrelude MonomorphismRestriction StarIsType TraditionalRecordSyntax FieldSelectors";
const SINCE_2010: &str =
    "DoAndIfThenElse EmptyDataDecls ForeignFunctionInterface PatternGuards RelaxedPolyRec";
const UNTIL_2010: &str = "CUSKs DatatypeContexts DeepSubsumption";
const SINCE_2021: &str = "BangPatterns BinaryLiterals ConstrainedClassMethods ConstraintKinds \
    DeriveDataTypeable DeriveFoldable DeriveFunctor DeriveGeneric DeriveLift DeriveTraversable \
    EmptyCase EmptyDataDeriving ExistentialQuantification ExplicitForAll ExplicitNamespaces \
    FlexibleContexts FlexibleInstances GADTSyntax GeneralizedNewtypeDeriving HexFloatLiterals \
    ImportQualifiedPost InstanceSigs KindSignatures MultiParamTypeClasses NamedFieldPuns \
    NamedWildCards NumericUnderscores PolyKinds PostfixOperators RankNTypes ScopedTypeVariables \
    StandaloneDeriving StandaloneKindSignatures TupleSections TypeApplications TypeOperators \
    TypeSynonymInstances";
const SINCE_2024: &str = "DataKinds DerivingStrategies DisambiguateRecordFields GADTs LambdaCase MonoLocalBinds \
    RoleAnnotations";

fn edition(name: &str) -> Option<Edition> {
    Some(match name {
        "Haskell98" => &[ALWAYS, UNTIL_2010, "NPlusKPatterns NondecreasingIndentation"],
        "Haskell2010" => &[ALWAYS, UNTIL_2010, SINCE_2010],
        "GHC2021" => GHC2021,
        "GHC2024" => &[ALWAYS, SINCE_2010, SINCE_2021, SINCE_2024],
        _ => return None,
    })
}

fn canonical(extension: &str) -> &str {
    match extension {
        "GeneralisedNewtypeDeriving" => "GeneralizedNewtypeDeriving",
        "Rank2Types" | "PolymorphicComponents" => "RankNTypes",
        "RecordPuns" => "NamedFieldPuns",
        "DoRec" => "RecursiveDo",
        "PatternSignatures" => "ScopedTypeVariables",
        _ => extension,
    }
}

fn implied(extension: &str) -> &'static str {
    match extension {
        "Strict" => "StrictData",
        "RebindableSyntax" => "NoImplicitPrelude",
        "GADTs" => "MonoLocalBinds GADTSyntax",
        "TypeFamilies" => "MonoLocalBinds ExplicitNamespaces KindSignatures",
        "TypeFamilyDependencies" => "TypeFamilies",
        "TemplateHaskell" => "TemplateHaskellQuotes",
        "RecordWildCards" | "DuplicateRecordFields" => "DisambiguateRecordFields",
        "FunctionalDependencies" => "MultiParamTypeClasses",
        "MultiParamTypeClasses" => "ConstrainedClassMethods",
        "FlexibleInstances" => "TypeSynonymInstances",
        "DeriveTraversable" => "DeriveFunctor DeriveFoldable",
        "DerivingVia" => "DerivingStrategies",
        "MonadComprehensions" => "ParallelListComp",
        "ImpredicativeTypes" => "RankNTypes",
        "TypeOperators" => "ExplicitNamespaces",
        "PolyKinds" => "KindSignatures",
        "TypeInType" => "DataKinds PolyKinds",
        "UnboxedTuples" => "UnboxedSums",
        "UnliftedDatatypes" => "DataKinds StandaloneKindSignatures",
        "StandaloneKindSignatures" => "NoCUSKs",
        "RankNTypes" | "ScopedTypeVariables" | "ExistentialQuantification" => "ExplicitForAll",
        "QuantifiedConstraints" | "LiberalTypeSynonyms" => "ExplicitForAll",
        "GlasgowExts" => {
            "MagicHash UnboxedTuples ImplicitParams RecursiveDo ScopedTypeVariables RankNTypes \
            FunctionalDependencies GeneralizedNewtypeDeriving ParallelListComp PostfixOperators"
        }
        _ => "",
    }
}
