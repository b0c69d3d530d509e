//! Files that no package claims. Their imports are followed one by one, so that a lone file in a
//! huge folder costs no walk.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Owner, Planner, closeness, module_at};
use crate::project::Header;
use crate::syntax::Name;

impl Planner<'_> {
    pub(super) fn add_loose(&mut self, path: &Path, header: &Header) -> Owner {
        let root = module_root(path, header.module);
        let owner = Owner::Loose { root: root.to_owned() };
        let folder = self.scope.folders.iter().filter(|folder| root.starts_with(folder)).min();
        // Unless all of its folder is loaded, a module may have importers that whnf has not seen.
        let is_all_seen =
            self.scope.whole && folder.is_some_and(|it| !self.walk_project(it).gave_up);

        let mut component = self.plan.components.remove(&owner).unwrap_or_default();
        if !is_all_seen && header.module != "Main" {
            component.exposed.push(header.module);
        }
        for &module in header.imports.iter().chain([&header.module]) {
            if module == "Main" || !root.has_root() || component.modules.contains_key(&module) {
                continue;
            }
            let found = (self.by_path(root, module))
                .or_else(|| self.in_package_around(path, module))
                .or_else(|| self.by_header(folder?, root, module));
            self.pending.extend(found.clone());
            component.modules.extend(found.map(|path| (module, path)));
        }
        self.plan.components.insert(owner.clone(), component);
        owner
    }

    fn by_path(&mut self, root: &Path, module: Name) -> Option<PathBuf> {
        let stem = root.join(module.split('.').collect::<PathBuf>());
        ["hs", "lhs"].into_iter().map(|extension| stem.with_extension(extension)).find(|path| {
            let exists = self.scope.buffers.contains_key(path) || self.is_on_disk(root, path);
            exists && self.read(path).is_some_and(|source| source.header.module == module)
        })
    }

    /// Goes down from `root` a folder at a time, so that no missing path has to be watched.
    fn is_on_disk(&mut self, root: &Path, path: &Path) -> bool {
        let mut folder = root.to_owned();
        path.iter().skip(root.iter().count()).all(|part| {
            let exists = part.to_str().is_some_and(|name| self.disk.has(&folder, name));
            folder.push(part);
            exists
        })
    }

    /// Examples and scripts inside a package can import its libraries.
    fn in_package_around(&mut self, path: &Path, module: Name) -> Option<PathBuf> {
        let package = self.package_around(path)?;
        self.exposed_modules(&package, |target| target.exposes(module)).remove(&module)
    }

    /// The file in `folder` that declares `module` and is nearest to `root`, if only one is.
    fn by_header(&mut self, folder: &Path, root: &Path, module: Name) -> Option<PathBuf> {
        if !self.headers.contains_key(folder) {
            let index = self.index_headers(folder);
            self.headers.insert(folder.to_owned(), index);
        }
        let candidates = self.headers[folder].get(&module)?;
        let best = candidates.iter().map(|path| closeness(path, root)).max()?;
        let mut nearest = candidates.iter().filter(|path| closeness(path, root) == best);
        nearest.next().filter(|_| nearest.next().is_none()).cloned()
    }

    fn index_headers(&mut self, folder: &Path) -> FxHashMap<Name, Vec<PathBuf>> {
        let mut index = FxHashMap::<_, Vec<_>>::default();
        let walk = self.walk_project(folder);
        for path in self.with_buffers(&walk, folder) {
            if self.package_around(&path).is_none()
                && let Some(source) = self.read(&path)
            {
                index.entry(source.header.module).or_default().push(path);
            }
        }
        index
    }
}

/// `src` for a module `Data.Tree` in `src/Data/Tree.hs`, and else the file's own folder.
fn module_root(path: &Path, module: Name) -> &Path {
    let root = path.ancestors().nth(module.split('.').count());
    root.filter(|root| module_at(root, path) == Some(module)).or(path.parent()).unwrap_or(path)
}
