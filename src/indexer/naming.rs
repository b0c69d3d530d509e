//! The keys that installed modules have in an archive.

use rustc_hash::{FxHashMap, FxHashSet};

use super::installation::Installation;
use super::packages::Package;
use super::world::{Installed, World};
use crate::library::built_in::{self, key_with_suffix};
use crate::library::cache::fingerprint;
use crate::library::shelf::Shelf;
use crate::syntax::Name;
use crate::vocabulary::{BUILT_IN, Module, Symbol};

pub struct Naming<'a> {
    /// Gives the key of any module but those of the core packages, whose keys are their names.
    pub key: &'a dyn Fn(&Installed) -> Name,
    /// The facts of the core packages that symbols must agree with, if this compiler's versions of
    /// them may define a name in another module.
    pub core: Option<&'a Shelf>,
}

impl Naming<'_> {
    pub fn module(&self, module: &Installed) -> Name {
        // A hidden module may share its name with another core package's, as when template-haskell
        // has a copy of a module of filepath. Only one of them can have that name as its key.
        let owns_name = module.is_exposed || module.label == module.name;
        if module.package.is_core() && owns_name { module.name } else { (self.key)(module) }
    }

    /// `symbol`, with the key of its module in place of the label.
    pub fn symbol(&self, world: &World, symbol: Symbol) -> Symbol {
        let Some(home) = world.home(symbol) else { return symbol };
        if let Some(core) = self.core
            && home.package.is_core()
            && let Some(relocated) = core.relocate(home.name, symbol.name)
        {
            return relocated;
        }
        Symbol { module: Module::Library(self.module(home)), ..symbol }
    }

    /// Whether the key that `symbol` gets is that of a module which declares it.
    pub fn is_declared(&self, world: &World, symbol: Symbol) -> bool {
        match (world.home(symbol), self.core) {
            (Some(home), Some(core)) if home.package.is_core() => {
                core.relocate(home.name, symbol.name).is_some()
            }
            (Some(_), _) => true,
            (None, _) => symbol.module == Module::Library(BUILT_IN.into()),
        }
    }
}

/// The keys in the cache. They depend only on the build of a module's package, so that the archives
/// which one project has made serve another.
pub struct CacheKeys<'a> {
    /// The ids of the builds that have a built-in package's name, and other source than a release.
    forks: FxHashSet<&'a str>,
    /// By id.
    fingerprints: FxHashMap<&'a str, String>,
}

impl<'a> CacheKeys<'a> {
    /// Each of `packages` must come after those that it depends on.
    pub fn new(
        installation: &Installation,
        packages: &[&'a Package],
        is_fork: impl Fn(&Package) -> bool,
    ) -> CacheKeys<'a> {
        let mut keys =
            CacheKeys { forks: FxHashSet::default(), fingerprints: FxHashMap::default() };
        for package in packages {
            let mut identity =
                format!("{} {} {}", installation.compiler.version, package.id, package.abi);
            if is_fork(package) && built_in::version(package.name).is_some() {
                keys.forks.insert(&package.id);
                identity += " fork";
            }
            // Its facts mention the keys of its dependencies, so its key must change when theirs
            // do.
            for id in &package.depends {
                identity += keys.fingerprints.get(id.as_str()).map_or("", String::as_str);
            }
            keys.fingerprints.insert(&package.id, fingerprint(identity.as_bytes()));
        }
        keys
    }

    pub fn key(&self, module: &Installed) -> Name {
        let with_fingerprint = || key_with_suffix(module.name, self.fingerprint(module.package));
        self.built_in_key(module).unwrap_or_else(with_fingerprint)
    }

    /// The name of the package's folder in the cache.
    pub fn folder(&self, package: &Package) -> String {
        let name = package.name.replace(|it: char| !it.is_alphanumeric(), "-");
        format!("{name}-{}-{}", package.version, self.fingerprint(package))
    }

    /// Whether there is nothing to learn from reading the module.
    pub fn is_built_in(&self, module: &Installed) -> bool {
        let package = module.package;
        let is_same_version = built_in::version(package.name) == Some(&package.version);
        package.is_core() || is_same_version && self.built_in_key(module).is_some()
    }

    /// See Note [Other versions of built-in packages].
    pub fn replaces_built_in(&self, package: &Package) -> bool {
        let is_other_version =
            built_in::version(package.name).is_some_and(|it| *it != package.version);
        is_other_version && !self.forks.contains(&*package.id)
    }

    fn built_in_key(&self, module: &Installed) -> Option<Name> {
        if self.forks.contains(&*module.package.id) {
            return None;
        }
        built_in::key(module.package.name, module.name)
    }

    fn fingerprint(&self, package: &Package) -> &str {
        &self.fingerprints[package.id.as_str()]
    }
}
