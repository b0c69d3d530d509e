//! Adds to the cache what it lacks of some packages, and writes the manifest that lists them.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use rustc_hash::FxHashSet;

use super::describe::describe;
use super::installation::Installation;
use super::naming::{CacheKeys, Naming};
use super::packages::Package;
use super::world::{Installed, World};
use super::{Failure, OnProgress, Summary};
use crate::library::archive::Sections;
use crate::library::built_in;
use crate::library::cache::Cache;
use crate::library::manifest::Unit;
use crate::project::BuildPlan;
use crate::syntax::Name;

pub struct Update<'a> {
    pub installation: &'a Installation,
    /// The packages whose modules are imported.
    pub packages: Vec<&'a Package>,
    /// `None` for an index of whole packages, which serves all projects.
    pub project: Option<Project<'a>>,
}

pub struct Project<'a> {
    pub folder: &'a Path,
    pub plan: Option<&'a BuildPlan>,
    pub imports: &'a BTreeSet<Name>,
}

/// What the cache has of one package.
#[derive(Default)]
struct Cached {
    /// The paths of its archives, without any that are damaged.
    archives: Vec<String>,
    /// The titles of the sections in those archives.
    keys: FxHashSet<Name>,
}

impl Update<'_> {
    pub fn run(&self, on_progress: OnProgress) -> Result<Summary, Failure> {
        let Some(cache) = Cache::of_user() else {
            return Err(Failure::Other("there is no cache folder: set WHNF_CACHE_DIR".into()));
        };
        let cannot_write = |error: io::Error| {
            Failure::Other(format!("cannot write {}: {error}", cache.root().display()))
        };
        // Find out before the slow part whether its result can be kept.
        fs::create_dir_all(cache.root()).map_err(cannot_write)?;
        tempfile::tempfile_in(cache.root()).map_err(cannot_write)?;

        // Read the modules that are needed, and are neither built in nor cached.
        let packages = self.installation.closure(&self.packages);
        let world = World::new(self.installation, &packages);
        let keys = CacheKeys::new(self.installation, &packages, |package| self.is_fork(package));
        let naming = Naming { key: &|module| keys.key(module), core: Some(built_in::shelf()) };
        let known = Known::find(&cache, &keys, &packages);
        let is_known = |module: &Installed| known.has(module);
        let described = describe(&world, &naming, self.roots(&world), &is_known, on_progress)?;

        // Dependencies go first, so that what a cached module mentions is cached too, even if the
        // process is stopped here.
        for package in &packages {
            if let Some(draft) = described.drafts.get(&package.id)
                && !draft.is_empty()
            {
                cache.add_archive(&keys.folder(package), draft).map_err(cannot_write)?;
            }
        }

        // Write the manifest, from what the cache has now.
        let known = Known::find(&cache, &keys, &packages);
        let listed = packages.iter().filter(|package| !package.is_core());
        let units: Vec<Unit> = listed.map(|it| self.unit(it, &world, &naming, &known)).collect();
        if let Some(first) = described.skipped.first()
            && units.iter().all(|unit| unit.modules.is_empty())
        {
            return Err(Failure::Other(format!("no module could be read. The first was {first}")));
        }
        let project = self.project.as_ref().map(|project| project.folder);
        cache.save_manifest(project, &units).map_err(cannot_write)?;

        Ok(Summary {
            modules: described.modules,
            packages: self.packages.iter().filter(|package| !package.is_core()).count(),
            skipped: described.skipped,
            missing: Vec::new(),
        })
    }

    fn is_fork(&self, package: &Package) -> bool {
        let plan = self.project.as_ref().and_then(|project| project.plan);
        plan.and_then(|plan| plan.unit(package.name)).is_some_and(|unit| unit.is_fork)
    }

    /// The modules that are imported.
    fn roots<'w>(&self, world: &'w World) -> Vec<&'w Installed<'w>> {
        let mut roots = Vec::new();
        for (name, module) in self.packages.iter().flat_map(|package| world.exposed_by(package)) {
            if self.project.as_ref().is_none_or(|project| project.imports.contains(&name)) {
                roots.push(module);
            }
        }
        roots
    }

    /// The manifest's entry for `package`.
    fn unit(&self, package: &Package, world: &World, naming: &Naming, known: &Known) -> Unit {
        let mut modules = Vec::new();
        // In the shared index, a package that is only a dependency offers no modules, since it may
        // be an older build of one that was asked for.
        if self.project.is_some() || self.packages.iter().any(|it| it.id == package.id) {
            for (name, module) in world.exposed_by(package) {
                if known.has(module) {
                    modules.push((name, naming.module(module)));
                }
            }
        }
        Unit {
            package: package.name,
            version: package.version.clone(),
            id: package.id.clone(),
            replaces_built_in: known.keys.replaces_built_in(package),
            archives: known.cached[package.id.as_str()].archives.clone(),
            modules: modules.into_iter().collect(),
        }
    }
}

/// The modules that are built in or cached.
struct Known<'a> {
    keys: &'a CacheKeys<'a>,
    /// By the package's id.
    cached: rustc_hash::FxHashMap<&'a str, Cached>,
}

impl<'a> Known<'a> {
    fn find(cache: &Cache, keys: &'a CacheKeys<'a>, packages: &[&'a Package]) -> Known<'a> {
        let cached = packages.iter().map(|it| (&*it.id, Cached::find(cache, &keys.folder(it))));
        Known { keys, cached: cached.collect() }
    }

    fn has(&self, module: &Installed) -> bool {
        self.keys.is_built_in(module)
            || self.cached[module.package.id.as_str()].keys.contains(&self.keys.key(module))
    }
}

impl Cached {
    fn find(cache: &Cache, package_folder: &str) -> Cached {
        let mut cached = Cached::default();
        for path in cache.archives(package_folder) {
            if let Ok(archive) = cache.open_archive(&path)
                && archive.is_whole()
            {
                cached.keys.extend(archive.titles().into_iter().map(Name::from));
                cached.archives.push(path);
            }
        }
        cached
    }
}
