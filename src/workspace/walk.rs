//! Finds the source files and the packages under a folder.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::FxHashSet;

use super::disk::{FolderItem, is_unread};
use super::{Disk, Problem, is_source};
use crate::project::{Header, Package};

/// How many folders a bounded walk enters, nearest first.
const MAX_FOLDERS: usize = 5_000;

/// How far below the top of a repository packages are looked for, when no project file lists them.
const PACKAGE_DEPTH: usize = 3;

const BUILD_OUTPUT: &[&str] = &["dist", "dist-newstyle", "_build", "cabal-dev", "node_modules"];

/// Which folders a walk enters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reach {
    /// All but hidden folders, build output and what `.gitignore` names.
    Project,
    /// The same, but only the nearest [`MAX_FOLDERS`] of them.
    Nearby,
    /// The same again, down to [`PACKAGE_DEPTH`], and for their packages alone.
    Packages,
    /// Those that can be part of a module's name. An import finds a module even if git ignores it.
    Modules,
}

#[derive(Default)]
pub struct Walk {
    pub sources: Vec<PathBuf>,
    /// Files with Haskell that whnf does not analyse, such as grammars and boot files.
    pub unread: Vec<PathBuf>,
    /// The files and folders that were met under more than one path, and the links to files.
    pub linked: Vec<PathBuf>,
    /// The folders that hold a package's description.
    pub packages: Vec<PathBuf>,
    pub problems: Vec<Problem>,
    /// Whether the walk stopped at [`MAX_FOLDERS`].
    pub gave_up: bool,
}

impl Disk {
    pub(super) fn walk(&mut self, root: &Path, reach: Reach) -> Arc<Walk> {
        let key = (root.to_owned(), reach);
        if let Some(walk) = self.walks.get(&key) {
            return walk.clone();
        }
        let walker =
            Walker { disk: self, reach, found: Walk::default(), seen: FxHashSet::default() };
        let walk = Arc::new(walker.run(root));
        self.walks.insert(key, walk.clone());
        walk
    }
}

struct Walker<'a> {
    disk: &'a mut Disk,
    reach: Reach,
    found: Walk,
    /// The real paths of what has been visited.
    seen: FxHashSet<PathBuf>,
}

/// A file or folder that is waiting for its visit.
struct Visit {
    path: PathBuf,
    /// With no symbolic link in it.
    real_path: PathBuf,
    is_folder: bool,
    is_link: bool,
    /// 0 for the root of the walk, 1 for what is in that, and so on.
    depth: usize,
    /// The `.gitignore` files that apply, outermost first.
    ignores: Vec<Arc<Gitignore>>,
}

impl Walker<'_> {
    /// Walks breadth first. Symbolic links wait until all else is visited, so that what can be
    /// reached in two ways is found under its own name.
    fn run(mut self, root: &Path) -> Walk {
        let real_path = root.canonicalize().unwrap_or_else(|_| root.to_owned());
        let ignores = self.ignores_above(root);
        let first = Visit {
            path: root.to_owned(),
            real_path,
            is_folder: true,
            is_link: false,
            depth: 0,
            ignores,
        };
        let mut direct = VecDeque::from([first]);
        let mut linked = VecDeque::new();
        let mut folders = 0;
        while let Some(visit) = direct.pop_front().or_else(|| linked.pop_front()) {
            let is_new = self.seen.insert(visit.real_path.clone());
            if !is_new || visit.is_link && !visit.is_folder {
                self.found.linked.extend([visit.path.clone(), visit.real_path.clone()]);
            }
            if !is_new {
                continue;
            }
            if !visit.is_folder && is_source(&visit.path) {
                self.found.sources.push(visit.path);
            } else if !visit.is_folder {
                self.found.unread.push(visit.path);
            } else if folders == MAX_FOLDERS && self.reach != Reach::Project {
                self.found.gave_up = true;
            } else {
                folders += 1;
                for next in self.enter(visit) {
                    if next.is_link {
                        linked.push_back(next);
                    } else {
                        direct.push_back(next);
                    }
                }
            }
        }
        self.found.sources.sort_unstable();
        self.found
    }

    /// Lists a folder, and gives what is to be visited in it.
    fn enter(&mut self, mut folder: Visit) -> Vec<Visit> {
        let entries = self.disk.list(&folder.path).unwrap_or_else(|why| {
            self.found.problems.push(Problem::new(&folder.path, why));
            Arc::default()
        });
        if entries.iter().any(|entry| !entry.is_folder && Package::is_description(&entry.name)) {
            self.found.packages.push(folder.path.clone());
        }
        let mut visits = Vec::new();
        if self.reach == Reach::Packages && folder.depth == PACKAGE_DEPTH {
            return visits;
        }
        folder.ignores.extend(self.ignore_file(&folder.path));
        for item in entries.iter().filter(|item| self.reach.includes(item)) {
            let path = folder.path.join(&item.name);
            if is_ignored(&folder.ignores, &path, item) {
                continue;
            }
            let target = if item.is_link { path.canonicalize().ok() } else { None };
            visits.push(Visit {
                path,
                real_path: target.unwrap_or_else(|| folder.real_path.join(&item.name)),
                is_folder: item.is_folder,
                is_link: item.is_link,
                depth: folder.depth + 1,
                ignores: folder.ignores.clone(),
            });
        }
        visits
    }

    /// The `.gitignore` files between the top of the repository and `root`.
    fn ignores_above(&mut self, root: &Path) -> Vec<Arc<Gitignore>> {
        let depth = root.ancestors().position(|folder| self.disk.has(folder, ".git")).unwrap_or(0);
        let above: Vec<&Path> = root.ancestors().skip(1).take(depth).collect();
        above.into_iter().rev().filter_map(|folder| self.ignore_file(folder)).collect()
    }

    fn ignore_file(&mut self, folder: &Path) -> Option<Arc<Gitignore>> {
        if self.reach == Reach::Modules || !self.disk.has(folder, ".gitignore") {
            return None;
        }
        if let Some(known) = self.disk.ignores.get(folder) {
            return Some(known.clone());
        }
        let mut builder = GitignoreBuilder::new(folder);
        for line in self.disk.read(&folder.join(".gitignore")).ok()?.text.lines() {
            // Git, too, passes over a pattern that it cannot read.
            builder.add_line(None, line).ok();
        }
        let patterns = Arc::new(builder.build().ok()?);
        self.disk.ignores.insert(folder.to_owned(), patterns.clone());
        Some(patterns)
    }
}

/// The innermost `.gitignore` that has a pattern for `path` decides.
fn is_ignored(ignores: &[Arc<Gitignore>], path: &Path, item: &FolderItem) -> bool {
    let mut verdicts = ignores.iter().rev().map(|file| file.matched(path, item.is_folder));
    verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
}

impl Reach {
    /// Whether a walk visits `entry`, unless a `.gitignore` names it.
    fn includes(self, entry: &FolderItem) -> bool {
        let name = entry.name.as_str();
        if name.starts_with('.') {
            return false;
        }
        if !entry.is_folder {
            let path = Path::new(name);
            return self != Self::Packages && (is_source(path) || is_unread(path));
        }
        match self {
            Self::Project | Self::Nearby | Self::Packages => !BUILD_OUTPUT.contains(&name),
            Self::Modules => Header::is_module_part(name),
        }
    }
}
