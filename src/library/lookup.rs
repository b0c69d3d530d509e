//! Finds the library module that an import means.
//!
//! Note [Packages and versions]
//! A name does not identify a module. `Data.Graph` is that of containers only for a component that
//! depends on containers, and `pick a b` may force `b` in one version of its package and not in the
//! next. So facts apply only if the component lists their package, and may be built with their
//! version. The core packages are the exception: their facts are those of the laziest version.

use super::manifest::{Manifest, Unit};
use super::{Library, built_in};
use crate::project::Dependencies;
use crate::syntax::{Name, Version, VersionRange};

impl Library {
    /// The key of the module that `import "package" module` means in a component.
    pub fn find(
        &self,
        dependencies: &Dependencies,
        package: Option<Name>,
        module: Name,
    ) -> Option<Name> {
        let index = &self.0;
        let project = dependencies.project.as_ref().and_then(|folder| index.projects.get(folder));
        let importer = Importer { library: self, dependencies, project, package, module };
        project
            .and_then(|manifest| importer.find_indexed(manifest))
            .or_else(|| importer.find_built_in())
            .or_else(|| importer.find_indexed(&index.shared))
            .or_else(|| importer.find_in_plain_index())
    }

    /// The packages that are known to expose a module called `module`, at whatever version.
    pub fn packages_with(&self, module: Name) -> Vec<Name> {
        let manifests = self.0.projects.values().chain([built_in::manifest(), &self.0.shared]);
        let offers = manifests.flat_map(|manifest| manifest.offers(module));
        let mut packages: Vec<Name> = offers.map(|(unit, _)| unit.package).collect();
        packages.sort();
        packages.dedup();
        packages
    }
}

/// One import, and the component that has it.
struct Importer<'a> {
    library: &'a Library,
    dependencies: &'a Dependencies,
    /// The index of the component's project.
    project: Option<&'a Manifest>,
    package: Option<Name>,
    module: Name,
}

/// What is known of which build of a package a component uses.
enum Build<'a> {
    /// The build plan or the project's index names it.
    Exactly {
        id: &'a str,
        version: &'a Version,
        is_fork: bool,
    },
    Within(&'a VersionRange),
    /// The file belongs to no package.
    Any,
}

impl Importer<'_> {
    fn find_indexed(&self, manifest: &Manifest) -> Option<Name> {
        let is_used = |unit: &Unit| match self.build_of(unit.package) {
            Some(Build::Exactly { id, .. }) => id == unit.id,
            Some(Build::Within(range)) => range.contains(&unit.version),
            Some(Build::Any) => true,
            None => false,
        };
        // A replacement whose archive is damaged must not be answered from the built-in version.
        let is_loaded = |unit: &Unit, key| !unit.replaces_built_in || self.library.0.has(key);
        let mut keys = Vec::new();
        for (unit, key) in manifest.offers(self.module) {
            if is_used(unit) && is_loaded(unit, key) && self.library.interface(key).is_some() {
                keys.push(key);
            }
        }
        only_key(&keys)
    }

    fn find_built_in(&self) -> Option<Name> {
        let mut keys = Vec::new();
        for (unit, key) in built_in::manifest().offers(self.module) {
            let Some(build) = self.build_of(unit.package) else { continue };
            if built_in::is_core(unit.package) {
                return Some(key);
            }
            let replacement = self.library.0.replacements.get(&unit.package);
            let source = match replacement {
                Some(replacement) if self.library.0.has(key) => replacement,
                _ => unit,
            };
            if build.is_close_to(&source.version) {
                keys.push(key);
            }
        }
        only_key(&keys)
    }

    /// This index has no versions, so it serves only while the build is not known either.
    fn find_in_plain_index(&self) -> Option<Name> {
        let interface = self.library.0.plain.interface(self.module)?;
        // The key may have gone to a built-in module of another package since.
        let is_shadowed = self.library.interface(self.module)?.package() != interface.package();
        if !interface.is_exposed() || is_shadowed {
            return None;
        }
        match self.build_of(interface.package())? {
            Build::Exactly { .. } => None,
            Build::Within(_) | Build::Any => Some(self.module),
        }
    }

    /// `None` if the import cannot be from `package`.
    fn build_of(&self, package: Name) -> Option<Build<'_>> {
        // A package import names no library within the package.
        let bare_name = package.split(':').next().unwrap_or_default();
        if self.package.is_some_and(|named| named != package && named != bare_name) {
            return None;
        }
        let Some(listed) = &self.dependencies.packages else { return Some(Build::Any) };
        let range = &listed.iter().find(|dependency| dependency.package == package)?.range;
        if let Some(unit) = self.dependencies.planned(package) {
            let is_fork = unit.is_fork;
            return Some(Build::Exactly { id: &unit.id, version: &unit.version, is_fork });
        }
        let mut indexed = self.project.into_iter().flat_map(Manifest::units);
        Some(match indexed.find(|unit| unit.package == package && range.contains(&unit.version)) {
            Some(unit) => Build::Exactly { id: &unit.id, version: &unit.version, is_fork: false },
            None => Build::Within(range),
        })
    }
}

impl Build<'_> {
    /// Whether the facts of the release `known` may stand for this build. Until the build has been
    /// indexed, a release with the same major version does.
    fn is_close_to(&self, known: &Version) -> bool {
        match self {
            Build::Exactly { is_fork: true, .. } => false,
            Build::Exactly { version, .. } => major(version) == major(known),
            Build::Within(range) => range.contains(known),
            Build::Any => true,
        }
    }
}

/// The first two parts, which a release must change if it breaks its callers.
fn major(version: &Version) -> [u32; 2] {
    [0, 1].map(|position| version.parts().get(position).copied().unwrap_or(0))
}

/// `None` if the import is ambiguous. Two packages may offer the very same module.
fn only_key(keys: &[Name]) -> Option<Name> {
    let (first, others) = keys.split_first()?;
    if others.iter().all(|other| other == first) { Some(*first) } else { None }
}
