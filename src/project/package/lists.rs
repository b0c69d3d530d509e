//! The values of Cabal's fields that are lists: words, dependencies, mixins and re-exports.

use crate::project::{Reexport, Renaming};
use crate::syntax::{Name, VersionRange};

/// One library in `build-depends`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirement {
    /// `package`, or `package:library` for a named library.
    pub library: Name,
    pub range: VersionRange,
}

/// One item of `mixins`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mixin {
    /// Spelled as in a [`Requirement`].
    pub library: Name,
    pub renaming: Renaming,
}

/// The items of a list with commas or spaces between them.
pub fn items(text: &str) -> Vec<String> {
    words(text, |c| c == ',' || c.is_whitespace())
}

/// The same, for a list of modules or extensions.
pub fn names(text: &str) -> Vec<Name> {
    items(text).iter().map(Name::from).collect()
}

/// The words of a command line.
pub fn options(text: &str) -> Vec<String> {
    words(text, char::is_whitespace)
}

/// Splits at separators outside double quotes, and drops the quotes.
fn words(text: &str, is_separator: fn(char) -> bool) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut is_quoted = false;
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => word.extend(characters.next()),
            _ if !is_quoted && is_separator(character) => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

/// Splits at the commas outside parentheses and braces.
pub fn comma_separated(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0_usize;
    let parts = list.split(move |character| {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == ',' && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty())
}

/// Splits `text >= 2` after the package's name.
pub fn split_package(text: &str) -> (&str, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    (&text[..text.len() - rest.len()], rest.trim_start())
}

/// Reads `base >= 4, text == {1.2, 2.0}, tools:{one, two}`. A range that cannot be read allows all.
pub fn requirements(list: &str) -> Vec<Requirement> {
    let mut requirements = Vec::new();
    for item in comma_separated(list) {
        let (libraries, range) = split_libraries(item);
        let range = VersionRange::parse(range).unwrap_or_default();
        for library in libraries {
            requirements.push(Requirement { library, range: range.clone() });
        }
    }
    requirements
}

/// The libraries that `text` starts with, as in `tools:{one, two}`, and the text after them.
fn split_libraries(text: &str) -> (Vec<Name>, &str) {
    let (package, rest) = split_package(text);
    let Some(rest) = rest.strip_prefix(':').map(str::trim_start) else {
        return (vec![package.into()], rest);
    };
    let (names, rest) = match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}').unwrap_or((braced, "")),
        None => split_package(rest),
    };
    let spell = |name: String| if name == package { name } else { format!("{package}:{name}") };
    (items(names).into_iter().map(|name| Name::from(&spell(name))).collect(), rest)
}

/// Reads `base hiding (Prelude), relude (Relude as Prelude, Relude.Extra)`.
pub fn mixins(list: &str) -> Vec<Mixin> {
    let mut mixins = Vec::new();
    for item in comma_separated(list) {
        let (libraries, rest) = split_libraries(item);
        let provided = rest.split("requires").next().unwrap_or_default().trim();
        let inside = provided.trim_start_matches("hiding").trim().trim_matches(['(', ')']);
        let renaming = if provided.is_empty() {
            Renaming::All
        } else if provided.starts_with("hiding") {
            Renaming::Hiding(names(inside))
        } else {
            Renaming::Only(comma_separated(inside).map(renamed).collect())
        };
        for library in libraries {
            mixins.push(Mixin { library, renaming: renaming.clone() });
        }
    }
    mixins
}

/// Reads `Data.Map, text:Data.Text as Text`.
pub fn reexports(list: &str) -> Vec<Reexport> {
    let reexport = |item: &str| {
        let (package, item) = match item.split_once(':') {
            Some((package, rest)) => (Some(package.trim().into()), rest),
            None => (None, item),
        };
        let (original, name) = renamed(item);
        Reexport { package, original, name }
    };
    comma_separated(list).map(reexport).collect()
}

/// The old and the new name in `A as B`. A lone `A` keeps its name.
fn renamed(text: &str) -> (Name, Name) {
    let mut words = text.split_whitespace();
    let original = words.next().unwrap_or_default();
    (original.into(), words.last().unwrap_or(original).into())
}
