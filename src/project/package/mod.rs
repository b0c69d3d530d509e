//! What a `.cabal` file or a `package.yaml` says about how to read a package's source.

mod cabal;
mod condition;
mod hpack;
mod outline;
#[cfg(test)]
mod tests;

use super::Mistake;
use crate::syntax::{Dialect, Name};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Package {
    pub name: String,
    /// Libraries come first.
    pub targets: Vec<Target>,
}

/// A library, executable, test suite or benchmark.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Target {
    pub kind: TargetKind,
    /// Relative to the package's folder. Never empty.
    pub source_dirs: Vec<String>,
    /// Relative to a source folder.
    pub main_files: Vec<String>,
    /// Empty when the description leaves it to the files that are there.
    pub exposed_modules: Vec<Name>,
    pub other_modules: Vec<Name>,
    /// Each is `package` or `package:library`. `None` if the description does not say.
    pub dependencies: Option<Vec<String>>,
    language: Option<Name>,
    extensions: Vec<Name>,
    options: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum TargetKind {
    Library,
    NamedLibrary(String),
    #[default]
    Program,
}

impl Package {
    pub fn is_description(file_name: &str) -> bool {
        file_name == "package.yaml"
            || file_name.strip_suffix(".cabal").is_some_and(|stem| !stem.is_empty())
    }

    /// Reads the description called `file_name`. What whnf has no use for is not checked.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, Mistake> {
        let mut package =
            if file_name.ends_with(".cabal") { cabal::parse(text)? } else { hpack::parse(text)? };
        package.targets.sort_by(|a, b| a.kind.cmp(&b.kind));
        for target in package.targets.iter_mut().filter(|target| target.source_dirs.is_empty()) {
            target.source_dirs.push(".".into());
        }
        Ok(package)
    }
}

impl Target {
    pub fn dialect(&self) -> Dialect {
        let mut dialect = Dialect::default();
        dialect.extensions.push(self.language.unwrap_or_else(|| "Haskell98".into()));
        dialect.extensions.extend(&self.extensions);
        for option in &self.options {
            let option = option.strip_prefix("-optP").unwrap_or(option);
            if let Some(extension) = option.strip_prefix("-X") {
                dialect.extensions.push(extension.into());
            } else if option == "-cpp" {
                dialect.extensions.push("CPP".into());
            } else if let Some(define) = option.strip_prefix("-D") {
                let (name, value) = define.split_once('=').unwrap_or((define, "1"));
                dialect.defines.push((name.into(), value.into()));
            } else if let Some(undefined) = option.strip_prefix("-U") {
                dialect.defines.retain(|(name, _)| name != undefined);
            }
        }
        dialect
    }

    /// Whether other packages can import `module`, which is in one of the source folders.
    pub fn exposes(&self, module: Name) -> bool {
        match (&self.kind, self.exposed_modules.as_slice()) {
            (TargetKind::Program, _) => false,
            (_, []) => module != "Main" && !self.other_modules.contains(&module),
            (_, exposed) => exposed.contains(&module),
        }
    }

    /// Takes in a field, named and written as in a `.cabal` file.
    fn add_field(&mut self, name: &str, value: &str) {
        let items = || words(value, |c| c == ',' || c.is_whitespace()).into_iter();
        let names = || items().map(|item| Name::from(&item));
        match name {
            "hs-source-dirs" | "hs-source-dir" => self.source_dirs.extend(items()),
            "main-is" => self.main_files.extend(items()),
            "exposed-modules" => self.exposed_modules.extend(names()),
            "other-modules" | "test-module" => self.other_modules.extend(names()),
            "default-language" => self.language = names().next().or(self.language),
            "default-extensions" | "extensions" => self.extensions.extend(names()),
            "ghc-options" | "cpp-options" => self.options.extend(words(value, char::is_whitespace)),
            "build-depends" => self.dependencies.get_or_insert_default().extend(libraries(value)),
            _ => {}
        }
    }
}

/// Splits at separators outside double quotes, and drops the quotes.
fn words(text: &str, is_separator: impl Fn(char) -> bool) -> Vec<String> {
    let (mut words, mut word, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match character {
            '"' => quoted = !quoted,
            '\\' if quoted => word.extend(characters.next()),
            _ if !quoted && is_separator(character) => words.push(std::mem::take(&mut word)),
            _ => word.push(character),
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}

/// The libraries in a list such as `base >= 4, text == {1.2, 2.0}, tools:{one, two}`.
fn libraries(list: &str) -> Vec<String> {
    let is_name_part = |c: char| c.is_alphanumeric() || c == '-' || c == '_';
    let mut in_braces = false;
    let entries = list.split(|c| {
        in_braces = c == '{' || in_braces && c != '}';
        c == ',' && !in_braces
    });
    let mut libraries = Vec::new();
    for entry in entries.map(str::trim).filter(|entry| !entry.is_empty()) {
        let (package, rest) =
            entry.split_at(entry.find(|c| !is_name_part(c)).unwrap_or(entry.len()));
        let Some(parts) = rest.trim_start().strip_prefix(':') else {
            libraries.push(package.to_owned());
            continue;
        };
        let parts = parts.split(['}', '<', '>', '=', '^']).next().unwrap_or_default();
        libraries.extend(
            words(parts, |c| !is_name_part(c))
                .into_iter()
                .map(|part| if part == package { part } else { format!("{package}:{part}") }),
        );
    }
    libraries
}
