//! Keeps the library equal to the cache, and says what the indexer could add to it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use salsa::Durability;

use super::Workspace;
use crate::indexer::Job;
use crate::library::built_in;
use crate::library::cache::Cache;
use crate::project::{Component, Dependencies};
use crate::syntax::Name;

impl Workspace {
    /// A job for each project that imports more than its own modules and GHC's. Running one changes
    /// no job, and costs little once the cache has all that it asks for.
    pub fn index_jobs(&self) -> Vec<Job> {
        let mut jobs = BTreeMap::<&Path, Job>::new();
        // Give each project the modules that its files may import from installed packages.
        for (path, planned) in &self.plan.files {
            let component = self.files[path].component(&self.db);
            let dependencies = component.dependencies(&self.db);
            let Some(folder) = &dependencies.project else { continue };
            let job = jobs.entry(folder).or_insert_with(|| Job {
                folder: folder.clone(),
                plan: dependencies.plan.clone(),
                dependencies: Vec::new(),
                imports: BTreeSet::new(),
            });
            for &module in &planned.source.header.imports {
                // A mixin may give the module of an installed package another name.
                let installed =
                    component.links(&self.db).iter().filter(|link| link.local.is_none());
                let originals = installed.filter_map(|link| link.renaming.original(module));
                let names = originals.chain([module]);
                job.imports.extend(names.filter(|name| self.may_be_indexed(component, *name)));
            }
        }
        // Then give it the packages that its components depend on, other than GHC's own.
        for dependencies in self.all_dependencies() {
            let job = dependencies.project.as_deref().and_then(|folder| jobs.get_mut(folder));
            let Some(job) = job else { continue };
            for dependency in dependencies.packages.iter().flatten() {
                if !built_in::is_core(dependency.package) && !job.dependencies.contains(dependency)
                {
                    job.dependencies.push(dependency.clone());
                }
            }
        }
        jobs.into_values()
            .filter(|it| !it.imports.is_empty() && !it.dependencies.is_empty())
            .collect()
    }

    /// Takes in what has been indexed since the last call.
    pub fn reload_library(&mut self) {
        let Some(cache) = Cache::of_user() else { return };
        // Watching starts first, so that no change goes unseen.
        for path in self.index_paths(&cache) {
            self.disk.watch(&path);
        }
        let library = self.db.library().refreshed(&cache, &self.all_dependencies());
        if library != *self.db.library() {
            self.db.set_library(library, Durability::HIGH);
            self.version += 1;
        }
    }

    /// Whether a change to one of `paths` may be a change to the index.
    pub(super) fn touches_index(&self, paths: &[PathBuf]) -> bool {
        let Some(cache) = Cache::of_user() else { return false };
        self.index_paths(&cache).iter().any(|path| paths.contains(path))
    }

    /// The paths in the cache that change when something is indexed for this workspace.
    fn index_paths(&self, cache: &Cache) -> Vec<PathBuf> {
        let mut projects = BTreeSet::from([None]);
        projects.extend(self.all_dependencies().iter().map(|it| it.project.as_deref()));
        let manifests = projects.into_iter().map(|project| cache.manifest_folder(project));
        manifests.chain([cache.plain_index()]).collect()
    }

    /// The dependencies of each component in the plan.
    fn all_dependencies(&self) -> Vec<&Dependencies> {
        let components = self.plan.components.keys().map(|owner| self.components[owner]);
        components.map(|component| component.dependencies(&self.db)).collect()
    }

    /// Whether an import of `module` is provided neither by the workspace nor by a core package.
    fn may_be_indexed(&self, component: Component, module: Name) -> bool {
        let mut offers = built_in::manifest().offers(module);
        let listed = component.dependencies(&self.db).packages.as_deref().unwrap_or_default();
        let is_listed = |package| listed.iter().any(|dependency| dependency.package == package);
        let is_core = offers.any(|(it, _)| built_in::is_core(it.package) && is_listed(it.package));
        let mut locals = component.links(&self.db).iter().filter_map(|link| link.local);
        let is_in_workspace = component.modules(&self.db).contains_key(&module)
            || component.unknown_modules(&self.db).contains(&module)
            || locals.any(|library| library.exposed(&self.db).contains(&module));
        !is_core && !is_in_workspace
    }
}
