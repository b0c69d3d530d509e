//! The components of a package, and the libraries of the workspace that they depend on.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Modules, Owner, PlannedComponent, Planner, closeness, folders_around, module_at};
use crate::project::{Package, Target, TargetKind};
use crate::syntax::Name;
use crate::workspace::walk::Reach;
use crate::workspace::{is_source, normalize};

pub struct LoadedPackage {
    folder: PathBuf,
    name: String,
    /// Each with its source folders.
    targets: Vec<(Target, Vec<PathBuf>)>,
}

impl LoadedPackage {
    /// The target that lists the file, or else the one whose source folder fits it best.
    pub fn owner(&self, path: &Path, declared: Name) -> Option<Owner> {
        let mut claims = Vec::new();
        for (index, (target, roots)) in self.targets.iter().enumerate() {
            for root in roots {
                let module = module_at(root, path);
                let lists =
                    |modules: &[Name]| module.is_some_and(|module| modules.contains(&module));
                let is_listed = lists(&target.exposed_modules)
                    || lists(&target.other_modules)
                    || target.main_files.iter().any(|main| normalize(&root.join(main)) == path);
                // The package's own folder also holds `Setup.hs`, examples and scripts.
                let is_inside = path.starts_with(root) && *root != self.folder;
                if is_listed || is_inside || module == Some(declared) {
                    let depth = if is_listed { usize::MAX } else { root.iter().count() };
                    claims.push((Reverse(depth), index));
                }
            }
        }
        let (_, index) = claims.into_iter().min()?;
        Some(Owner::Target { folder: self.folder.clone(), index })
    }

    /// Whether `dependent` can import from `library`, a target of this package.
    fn provides(&self, library: &Target, dependent: &Target, is_own: bool) -> bool {
        let names = match &library.kind {
            TargetKind::Program => return false,
            TargetKind::Library => vec![self.name.clone()],
            TargetKind::NamedLibrary(name) if is_own => {
                vec![format!("{}:{name}", self.name), name.clone()]
            }
            TargetKind::NamedLibrary(name) => vec![format!("{}:{name}", self.name)],
        };
        dependent
            .dependencies
            .as_ref()
            .is_none_or(|wanted| names.iter().any(|name| wanted.contains(name)))
    }
}

impl Planner<'_> {
    /// The package whose description is nearest above `path`.
    pub(super) fn package_around(&mut self, path: &Path) -> Option<Rc<LoadedPackage>> {
        folders_around(path).find_map(|folder| self.package_in(folder))
    }

    /// Plans every target at once, since a fix must see all the callers that a package has.
    pub(super) fn add_package(&mut self, package: &Rc<LoadedPackage>) {
        let owner = |index| Owner::Target { folder: package.folder.clone(), index };
        if package.targets.is_empty() || self.plan.components.contains_key(&owner(0)) {
            return;
        }
        let neighbours = self.neighbours(package);
        for (index, (target, roots)) in package.targets.iter().enumerate() {
            let mut modules = self.modules_in(roots);
            let exposed =
                modules.keys().copied().filter(|module| target.exposes(*module)).collect();
            for neighbour in &neighbours {
                let is_own = Rc::ptr_eq(neighbour, package);
                let wanted = |library: &Target| neighbour.provides(library, target, is_own);
                for (module, path) in self.exposed_modules(neighbour, wanted) {
                    modules.entry(module).or_insert(path);
                }
            }
            self.pending.extend(modules.values().cloned());
            for main in target.main_files.iter().filter(|main| is_source(Path::new(main))) {
                let paths = roots.iter().map(|root| normalize(&root.join(main)));
                self.pending.extend(paths.filter(|path| self.disk.read(path).is_ok()));
            }
            let component = PlannedComponent { dialect: target.dialect(), modules, exposed };
            self.plan.components.insert(owner(index), component);
        }
    }

    /// The modules that the `wanted` libraries of `package` offer.
    pub(super) fn exposed_modules(
        &mut self,
        package: &LoadedPackage,
        wanted: impl Fn(&Target) -> bool,
    ) -> Modules {
        let mut exposed = Modules::new();
        for (target, roots) in package.targets.iter().rev().filter(|(target, _)| wanted(target)) {
            exposed.extend(
                self.modules_in(roots).into_iter().filter(|(name, _)| target.exposes(*name)),
            );
        }
        exposed
    }

    /// Of two files for one module the first wins, as in GHC.
    fn modules_in(&mut self, roots: &[PathBuf]) -> Modules {
        let mut modules = Modules::new();
        for root in roots {
            let walk = self.disk.walk(root, Reach::Modules);
            for path in self.with_buffers(&walk, root) {
                if let Some(module) = module_at(root, &path) {
                    modules.entry(module).or_insert(path);
                }
            }
        }
        modules
    }

    /// The packages that `package` may depend on, nearest first, and so starting with itself.
    fn neighbours(&mut self, package: &LoadedPackage) -> Vec<Rc<LoadedPackage>> {
        let mut is_project = |folder: &&Path| {
            ["cabal.project", "stack.yaml"].iter().any(|it| self.disk.has(folder, it))
        };
        let project = package.folder.ancestors().find(&mut is_project);
        let mut folders = vec![package.folder.clone()];
        for root in self.scope.folders.iter().map(PathBuf::as_path).chain(project) {
            folders.extend(self.walk_project(root).packages.iter().cloned());
        }
        folders.sort_by_cached_key(|folder| {
            (Reverse(closeness(folder, &package.folder)), folder.clone())
        });
        let mut neighbours: Vec<Rc<LoadedPackage>> = Vec::new();
        for neighbour in folders.iter().filter_map(|folder| self.package_in(folder)) {
            if neighbours.iter().all(|nearer| nearer.name != neighbour.name) {
                neighbours.push(neighbour);
            }
        }
        neighbours
    }

    fn package_in(&mut self, folder: &Path) -> Option<Rc<LoadedPackage>> {
        if let Some(known) = self.packages.get(folder) {
            return known.clone();
        }
        let package = self.description_in(folder).map(|Package { name, targets }| {
            let with_roots = |target: Target| {
                let roots = target
                    .source_dirs
                    .iter()
                    .map(|dir| normalize(&folder.join(dir.replace('\\', "/"))));
                let roots = roots.collect();
                (target, roots)
            };
            let targets = targets.into_iter().map(with_roots).collect();
            Rc::new(LoadedPackage { folder: folder.to_owned(), name, targets })
        });
        self.packages.insert(folder.to_owned(), package.clone());
        package
    }

    /// A `.cabal` file wins over `package.yaml`: it has what hpack includes from elsewhere.
    fn description_in(&mut self, folder: &Path) -> Option<Package> {
        let entries = self.disk.list(folder).ok()?;
        let files =
            entries.iter().filter(|entry| !entry.is_folder).map(|entry| entry.name.as_str());
        let name = files
            .filter(|name| Package::is_description(name))
            .min_by_key(|name| !name.ends_with(".cabal"))?;
        self.parse(&folder.join(name), |text| Package::parse(name, text))
    }
}
