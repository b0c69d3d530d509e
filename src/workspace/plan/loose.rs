//! Files that no package claims. Their imports are followed one by one, so that a lone file in a
//! huge folder costs no walk.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Owner, PlannedComponent, Planner, closeness, module_root};
use crate::project::{ComponentKind, Dependency, Description, Header, Mistake, Package, Settings};
use crate::syntax::Name;
use crate::workspace::disk::GENERATOR_INPUTS;

impl Planner<'_> {
    /// Plans the component of a file with no package, and queues the files that it imports.
    pub(super) fn add_loose(&mut self, path: &Path, header: &Header) -> Owner {
        let root = module_root(path, header.module);
        let (owner, mut component) = match &header.script {
            Some(script) => (Owner::Script { path: path.to_owned() }, self.script(path, script)),
            None => {
                let owner = Owner::Loose { root: root.to_owned() };
                let component = self.plan.components.remove(&owner).unwrap_or_default();
                (owner, component)
            }
        };
        component.folder = root.to_owned();
        component.include_dirs = vec![root.to_owned()];

        // The outermost folder of the scope that the file is in.
        let folder = self.scope.folders.iter().filter(|folder| root.starts_with(folder)).min();
        // Unless all of its folder is loaded, a module may have importers that whnf has not seen.
        let is_all_seen =
            self.scope.whole && folder.is_some_and(|it| !self.walk_project(it).gave_up);
        if !is_all_seen && header.module != "Main" {
            component.exposed.push(header.module);
        }
        if root.has_root() {
            self.add_unread_near(path, if is_all_seen { folder } else { None });
            for &module in header.imports.iter().chain([&header.module]) {
                if module != "Main" && !component.modules.contains_key(&module) {
                    self.add_import(&mut component, path, module, folder);
                }
            }
        }
        self.plan.components.insert(owner.clone(), component);
        owner
    }

    /// The component that the comment at the top of a script describes.
    fn script(&mut self, path: &Path, header: &str) -> PlannedComponent {
        let read = Description::of_script(header).and_then(|it| it.configure(&Settings::default()));
        let package = match read {
            Ok(package) => package,
            Err(Mistake { message, .. }) => {
                let message = format!("{message}, so nothing is claimed about this script");
                self.report(path, Mistake { line: 1, message });
                Package::unreadable("script".into())
            }
        };
        let target = &package.targets[0];
        let mut component = PlannedComponent::of_target(target, path);
        for requirement in target.requirements.iter().flatten() {
            component.add_links(target, requirement.library, None);
            let dependency =
                Dependency { package: requirement.library, range: requirement.range.clone() };
            component.dependencies.packages.get_or_insert_default().push(dependency);
        }
        component
    }

    /// Notes the boot files and grammars beside `path`, and all of them in a folder that is `loaded`.
    fn add_unread_near(&mut self, path: &Path, loaded: Option<&PathBuf>) {
        let unread = match loaded {
            Some(folder) if self.searched.insert(folder.clone()) => {
                self.walk_project(folder).unread.clone()
            }
            _ => self.disk.unread_in(path.parent().unwrap_or(path)),
        };
        self.unread.entry(None).or_default().extend(unread);
    }

    /// Finds the file for an import in the file at `path`, which may be in a `folder` of the scope.
    fn add_import(
        &mut self,
        component: &mut PlannedComponent,
        path: &Path,
        module: Name,
        folder: Option<&PathBuf>,
    ) {
        let root = component.folder.clone();
        let stem = root.join(module.split('.').collect::<PathBuf>());
        if GENERATOR_INPUTS.iter().any(|it| self.is_on_disk(&root, &stem.with_extension(it))) {
            component.unknown_modules.push(module);
            return;
        }
        let found = self
            .find_by_path(&root, &stem, module)
            .or_else(|| self.find_in_package_around(path, module))
            .or_else(|| self.find_by_header(folder?, &root, module));
        if let Some(found) = found {
            self.pending.push(found.clone());
            component.modules.insert(module, found);
        }
    }

    /// The source file at `stem`, with any extension, that declares `module`.
    fn find_by_path(&mut self, root: &Path, stem: &Path, module: Name) -> Option<PathBuf> {
        for extension in ["hsc", "hs", "lhs"] {
            let path = stem.with_extension(extension);
            let exists = self.scope.buffers.contains_key(&path) || self.is_on_disk(root, &path);
            if exists && self.read(&path).is_some_and(|source| source.header.module == module) {
                return Some(path);
            }
        }
        None
    }

    /// Goes down from `root` a folder at a time, so that no missing path has to be watched.
    fn is_on_disk(&mut self, root: &Path, path: &Path) -> bool {
        let mut folder = root.to_owned();
        for part in path.iter().skip(root.iter().count()) {
            if !part.to_str().is_some_and(|name| self.disk.has(&folder, name)) {
                return false;
            }
            folder.push(part);
        }
        true
    }

    /// Examples and scripts inside a package can import its libraries.
    fn find_in_package_around(&mut self, path: &Path, module: Name) -> Option<PathBuf> {
        let package = self.package_around(path)?;
        let targets = package.targets.iter().zip(&package.roots);
        let libraries =
            targets.filter(|(it, _)| it.kind == ComponentKind::Library && it.exposes(module));
        let mut roots = libraries.flat_map(|(_, roots)| roots);
        roots.find_map(|folder| self.root(folder).modules.get(&module).cloned())
    }

    /// The file in `folder` that declares `module` and is nearest to `root`, if only one is.
    fn find_by_header(&mut self, folder: &Path, root: &Path, module: Name) -> Option<PathBuf> {
        if !self.known.declared_modules.contains_key(folder) {
            let index = self.index_headers(folder);
            self.known.declared_modules.insert(folder.to_owned(), index);
        }
        let candidates = self.known.declared_modules[folder].get(&module)?;
        let best = candidates.iter().map(|path| closeness(path, root)).max()?;
        let mut nearest = candidates.iter().filter(|path| closeness(path, root) == best);
        match (nearest.next(), nearest.next()) {
            (Some(only), None) => Some(only.clone()),
            _ => None,
        }
    }

    /// The files under `folder` that are in no package, by the module that they declare.
    fn index_headers(&mut self, folder: &Path) -> FxHashMap<Name, Vec<PathBuf>> {
        let mut index = FxHashMap::<_, Vec<_>>::default();
        let walk = self.walk_project(folder);
        for path in self.with_buffers(&walk, folder) {
            if self.place_of(&path).package.is_none()
                && let Some(source) = self.read(&path)
            {
                index.entry(source.header.module).or_default().push(path);
            }
        }
        index
    }
}
