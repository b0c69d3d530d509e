//! The imports of a file that whnf knows nothing about, and where they probably come from.

use super::{Origin, imports};
use crate::names::library;
use crate::project::{Db, Dependencies, File, package_of};
use crate::syntax::Name;
use crate::vocabulary::Module;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnknownImport {
    pub module: Name,
    /// The dependency that likely holds it, if there is a reason to pick one.
    pub package: Option<Name>,
}

/// Words of module names that say nothing about a package.
#[rustfmt::skip]
const COMMON_WORDS: &[&str] = &[
    "data", "control", "monad", "text", "system", "test", "network", "internal", "types", "class",
    "language", "haskell", "base", "core", "io", "utils", "extra",
];

/// When a package is guessed from a module's name, each letter that the two share counts for it,
/// and each word of the package's name that the module lacks counts against it.
const SCORE_PER_LETTER: usize = 4;
const PENALTY_PER_WORD: usize = 9;

/// In the order of the file. Modules that the project's own tools write are left out, since no index
/// would help with those.
#[salsa::tracked(returns(deref))]
pub fn unknown_imports(db: &dyn salsa::Database, file: File) -> Vec<UnknownImport> {
    let dependencies = file.component(db).dependencies(db);
    let mut unknown = Vec::new();
    for import in imports(db, Module::Source(file).key(db)) {
        let Origin::Unknown { package, module } = import.origin else { continue };
        let package = package.map(package_of).or_else(|| likely_package(db, dependencies, module));
        let found = UnknownImport { module, package };
        if !module.starts_with("Paths_") && !unknown.contains(&found) {
            unknown.push(found);
        }
    }
    unknown
}

fn likely_package(db: &Db, dependencies: &Dependencies, module: Name) -> Option<Name> {
    let known = library(db).packages_with(module);
    let Some(listed) = &dependencies.packages else { return known.first().copied() };
    let listed = listed.iter().map(|dependency| package_of(dependency.package));
    listed
        .clone()
        .find(|package| known.contains(package))
        .or_else(|| closest_by_name(listed, module))
}

/// The package whose name is best spelled out by the module's, as `http-client` is by
/// `Network.HTTP.Client`.
fn closest_by_name(packages: impl Iterator<Item = Name>, module: Name) -> Option<Name> {
    let spelling = module.to_lowercase().replace('.', "");
    let mut best = None;
    let mut best_score = 0;
    for package in packages {
        let name = package.to_lowercase();
        let (found, missing): (Vec<&str>, Vec<&str>) =
            name.split('-').partition(|word| spelling.contains(word.trim_end_matches('s')));
        let telling = found.iter().filter(|word| word.len() > 2 && !COMMON_WORDS.contains(word));
        let letters: usize = telling.map(|word| word.len()).sum();
        let score = (SCORE_PER_LETTER * letters).saturating_sub(PENALTY_PER_WORD * missing.len());
        if score > best_score {
            best = Some(package);
            best_score = score;
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_is_guessed_only_from_a_telling_name() {
        let packages = ["base", "text", "http-client", "http-client-tls", "lens-aeson", "aeson"];
        for (module, expected) in [
            ("Network.HTTP.Client.Internal", Some("http-client")),
            ("Network.HTTP.Client.TLS", Some("http-client-tls")),
            ("Data.Aeson.Types", Some("aeson")),
            ("Data.Aeson.Lens", Some("lens-aeson")),
            ("Text.Pandoc", None),
        ] {
            let found = closest_by_name(packages.into_iter().map(Name::from), module.into());
            assert_eq!(found.as_ref().map(Name::as_str), expected, "{module}");
        }
    }
}
