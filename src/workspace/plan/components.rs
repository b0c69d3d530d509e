//! Turns the targets of a package into components: their own modules, and their links to others.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::packages::{Claim, LoadedPackage, providers};
use super::{Modules, Owner, PlannedComponent, PlannedFile, Planner, module_at};
use crate::project::{ComponentKind, Dependencies, Dependency, Link, Renaming, Target, package_of};
use crate::syntax::{Name, VersionRange};
use crate::workspace::disk::{is_generator_input, is_source};
use crate::workspace::normalize;
use crate::workspace::walk::Reach;

/// What is in one source folder.
pub struct Root {
    pub modules: Modules,
    /// The modules that a tool such as Alex or Happy writes.
    generated: Vec<Name>,
    /// The input of those tools, and boot files.
    pub unread: Vec<PathBuf>,
}

/// A target in the workspace: its package, and its position among that package's targets.
type LocalTarget = (Rc<LoadedPackage>, usize);

/// Where a dependency comes from.
enum Provider {
    Local(LocalTarget),
    /// The workspace has the package, but whnf cannot tell which of its code is meant.
    Unknown,
    Installed,
}

impl Planner<'_> {
    /// Plans the component of a file. For a file that is asked about, it plans all of its package,
    /// since a fix must see every caller there.
    pub(super) fn add_claimed(&mut self, path: &Path, claim: &Claim) -> Owner {
        let package = &claim.package;
        let mut pending = vec![(package.clone(), claim.index)];
        if !self.known.planned_whole.contains(&package.folder)
            && (self.plan.wanted.contains(path) || self.scope.buffers.contains_key(path))
        {
            self.known.planned_whole.insert(package.folder.clone());
            pending.extend((0..package.targets.len()).map(|index| (package.clone(), index)));
        }
        self.add_targets(pending);
        package.owner(claim.index)
    }

    /// Plans these targets, and the libraries that they need.
    fn add_targets(&mut self, mut pending: Vec<LocalTarget>) {
        while let Some((package, index)) = pending.pop() {
            let owner = package.owner(index);
            if self.plan.components.contains_key(&owner) {
                continue;
            }
            self.plan.problems.extend(package.problems.iter().cloned());
            let target = &package.targets[index];
            let mut component = PlannedComponent::of_target(target, &package.folder);
            component.package = Some(package.name);
            component.include_dirs = include_dirs(&package, target);
            self.add_own_modules(&package, index, &mut component);
            pending.extend(self.add_links(&package, target, &mut component));
            self.plan.components.insert(owner, component);
        }
    }

    /// As in GHC, a module is the target's own if a source folder has it, listed or not, and of two
    /// files for one module the first wins. As in Cabal, a generator's input wins over both.
    fn add_own_modules(
        &mut self,
        package: &LoadedPackage,
        index: usize,
        component: &mut PlannedComponent,
    ) {
        let target = &package.targets[index];
        for folder in &package.roots[index] {
            let root = self.root(folder);
            for (module, path) in &root.modules {
                component.modules.entry(*module).or_insert_with(|| path.clone());
            }
            component.unknown_modules.extend(&root.generated);
            let unread = self.unread.entry(Some(package.folder.clone())).or_default();
            unread.extend(root.unread.iter().cloned());
            for main in target.main_files.iter().map(|main| normalize(&folder.join(main))) {
                if is_source(&main) && self.disk.read(&main).is_ok() {
                    self.pending.push(main);
                }
            }
        }
        // A module is unknown if only some builds have its folder, or if it is listed with no file.
        for folder in &target.undecided_dirs {
            component.unknown_modules.extend(self.root(&package.path(folder)).modules.keys());
        }
        let listed = target.exposed_modules.iter().chain(&target.other_modules);
        component.unknown_modules.extend(listed.filter(|it| !component.modules.contains_key(it)));

        let all = component.modules.keys().chain(&component.unknown_modules);
        component.exposed = all.copied().filter(|module| target.exposes(*module)).collect();
        component.exposed.sort();
        component.exposed.dedup();

        self.queue_files_of(component);
    }

    /// Reads the component's files that are not in the plan yet, and makes them pending.
    fn queue_files_of(&mut self, component: &PlannedComponent) {
        let mut paths: Vec<PathBuf> = component.modules.values().cloned().collect();
        paths.retain(|path| !self.plan.files.contains_key(path));
        paths.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
        self.disk.read_all(&paths);
        self.pending.extend(paths);
    }

    /// What is in the source folder `folder`. It is walked once for each plan.
    pub(super) fn root(&mut self, folder: &Path) -> Rc<Root> {
        if let Some(known) = self.known.roots.get(folder) {
            return known.clone();
        }
        let walk = self.disk.walk(folder, Reach::Modules);
        self.linked.extend(walk.linked.iter().cloned());
        let mut modules = Modules::default();
        for path in self.with_buffers(&walk, folder) {
            let Some(module) = module_at(folder, &path) else { continue };
            // Beside a `.hsc` file, a `.hs` file is what was made of it.
            let is_input = path.extension().is_some_and(|extension| extension == "hsc");
            if is_input || !modules.contains_key(&module) {
                modules.insert(module, path);
            }
        }
        let inputs = walk.unread.iter().filter(|path| is_generator_input(path));
        let generated = inputs.filter_map(|path| module_at(folder, path)).collect();
        let root = Rc::new(Root { modules, generated, unread: walk.unread.clone() });
        self.known.roots.insert(folder.to_owned(), root.clone());
        root
    }

    /// Sorts the dependencies of `target` into links and installed packages, and gives the libraries
    /// of the workspace among them.
    fn add_links(
        &mut self,
        package: &Rc<LoadedPackage>,
        target: &Target,
        component: &mut PlannedComponent,
    ) -> Vec<LocalTarget> {
        let neighbours = self.neighbours(package);
        let requirements: Vec<(Name, VersionRange)> = match &target.requirements {
            Some(listed) => listed.iter().map(|it| (it.library, it.range.clone())).collect(),
            None => every_library(package, &neighbours, target),
        };
        let mut installed = Vec::new();
        let mut locals = Vec::new();
        for (library, range) in requirements {
            match provider(package, &neighbours, library, &range) {
                Provider::Local((other, index)) => {
                    component.add_links(target, library, Some(other.owner(index)));
                    component.include_dirs.extend(include_dirs(&other, &other.targets[index]));
                    if let Some(version) = other.version.clone() {
                        let toolchain = Arc::make_mut(&mut component.dialect.toolchain);
                        toolchain.packages.insert(other.name, VersionRange::exactly(version));
                    }
                    locals.push((other, index));
                }
                Provider::Unknown => {}
                Provider::Installed => {
                    component.add_links(target, library, None);
                    installed.push(Dependency { package: library, range });
                }
            }
        }
        component.dependencies = Dependencies {
            packages: if target.requirements.is_some() { Some(installed) } else { None },
            plan: package.project.settings.plan.clone(),
            project: Some(package.project.folder.clone()),
        };
        locals
    }

    /// Widens the dialect of a file to cover the other targets that compile it. If an import means
    /// another module in one of them, the dialect becomes unknown.
    pub(super) fn allow_other_targets(&mut self, file: &mut PlannedFile, claim: &Claim) {
        let package = &claim.package;
        let own = &package.targets[claim.index];
        for &index in &claim.others {
            let other = &package.targets[index];
            let imports_differ = file.source.header.imports.iter().any(|&module| {
                let here = self.own_file(package, claim.index, module);
                let there = self.own_file(package, index, module);
                let files_differ = here.is_some() && there.is_some() && here != there;
                files_differ || renamed_by(own, module) != renamed_by(other, module)
            });
            let settings_differ = own.dialect.extensions != other.dialect.extensions
                || own.dialect.defines != other.dialect.defines;
            if imports_differ || settings_differ {
                let mut dialect = self.dialect_of(file).clone();
                dialect.allow(&other.dialect);
                dialect.is_unknown |= imports_differ;
                file.own_dialect = Some(Arc::new(dialect));
                file.has_other_readings = true;
            }
        }
    }

    /// The file that a target's own source folders have for `module`.
    fn own_file(&mut self, package: &LoadedPackage, index: usize, module: Name) -> Option<PathBuf> {
        package.roots[index]
            .iter()
            .find_map(|folder| self.root(folder).modules.get(&module).cloned())
    }
}

impl PlannedComponent {
    /// A component with the fields that need nothing but the target. It has no modules or links
    /// yet.
    pub(super) fn of_target(target: &Target, folder: &Path) -> Self {
        Self {
            dialect: target.dialect.clone(),
            unknown_modules: target.unknown_modules.clone(),
            reexports: target.reexports.clone(),
            name: if target.name.is_empty() { None } else { Some(target.name.as_str().into()) },
            folder: folder.to_owned(),
            kind: target.kind,
            ghc_options: target.ghc_options.clone(),
            has_conditional_dialect: target.has_conditional_dialect,
            ..Self::default()
        }
    }

    /// Adds a link for each mixin of `library`. With none, only a local library needs a link.
    pub(super) fn add_links(&mut self, target: &Target, library: Name, local: Option<Owner>) {
        // A package may name its own library with or without its own name.
        let short = |name: Name| name.as_str().rsplit(':').next();
        let mixins = target.mixins.iter().filter(|mixin| short(mixin.library) == short(library));
        let mut renamings: Vec<Renaming> = mixins.map(|mixin| mixin.renaming.clone()).collect();
        if renamings.is_empty() && local.is_some() {
            renamings.push(Renaming::All);
        }
        for renaming in renamings {
            self.links.push(Link { library, local: local.clone(), renaming });
        }
    }
}

/// Finds where the `library` that `package` depends on comes from.
fn provider(
    package: &Rc<LoadedPackage>,
    neighbours: &[Rc<LoadedPackage>],
    library: Name,
    bounds: &VersionRange,
) -> Provider {
    // Before Cabal 3.4, a package names its own libraries without its own name.
    if let Some(index) = package.library(&library) {
        return Provider::Local((package.clone(), index));
    }
    let candidates = match package_of(library) {
        name if name == package.name => vec![package.clone()],
        name => providers(package, neighbours, name, bounds),
    };
    let name = library.split_once(':').map_or("", |(_, name)| name);
    match candidates.as_slice() {
        [] => Provider::Installed,
        [only] => match only.library(name) {
            Some(index) => Provider::Local((only.clone(), index)),
            None => Provider::Unknown,
        },
        _ => Provider::Unknown,
    }
}

/// What a target with no `build-depends` is taken to depend on.
fn every_library(
    package: &LoadedPackage,
    neighbours: &[Rc<LoadedPackage>],
    target: &Target,
) -> Vec<(Name, VersionRange)> {
    let mut names: Vec<Name> =
        neighbours.iter().map(|it| it.name).filter(|it| *it != package.name).collect();
    for own in package.targets.iter().filter(|it| it.kind == ComponentKind::Library) {
        if own.name != target.name || target.kind != ComponentKind::Library {
            names.push(if own.name.is_empty() { package.name } else { own.name.as_str().into() });
        }
    }
    names.sort();
    names.dedup();
    names.into_iter().map(|name| (name, VersionRange::any())).collect()
}

/// The library and the module that a mixin of `target` gives the name `module` to.
fn renamed_by(target: &Target, module: Name) -> Option<(Name, Name)> {
    target.mixins.iter().find_map(|mixin| match mixin.renaming.original(module) {
        Some(original) if original != module => Some((mixin.library, original)),
        _ => None,
    })
}

/// Cabal runs the preprocessor in the package's folder, so that is searched too.
fn include_dirs(package: &LoadedPackage, target: &Target) -> Vec<PathBuf> {
    let mut dirs: Vec<PathBuf> = target.include_dirs.iter().map(|dir| package.path(dir)).collect();
    dirs.push(package.folder.clone());
    dirs
}
