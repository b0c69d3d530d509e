//! Decides which files are loaded, which component each belongs to, and what its imports mean.

mod loose;
mod packages;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::disk::Source;
use super::walk::{Reach, Walk};
use super::{Disk, Problem, Scope};
use crate::ide::Rule;
use crate::project::{Config, Mistake, Policy};
use crate::syntax::{Dialect, Name};
use packages::LoadedPackage;

/// What the inputs should be, as plain data.
#[derive(Default)]
pub struct Plan {
    /// The files that the scope names.
    pub wanted: BTreeSet<PathBuf>,
    pub files: BTreeMap<PathBuf, PlannedFile>,
    pub components: BTreeMap<Owner, PlannedComponent>,
    pub problems: BTreeSet<Problem>,
}

pub struct PlannedFile {
    pub source: Arc<Source>,
    pub owner: Owner,
    pub policy: Policy,
}

#[derive(Default)]
pub struct PlannedComponent {
    pub dialect: Dialect,
    pub modules: Modules,
    pub exposed: Vec<Name>,
}

/// Identifies a component from one plan to the next.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// A target of the package in `folder`.
    Target { folder: PathBuf, index: usize },
    /// The files that no package claims, and whose module names start at `root`.
    Loose { root: PathBuf },
}

type Modules = BTreeMap<Name, PathBuf>;

impl Plan {
    pub fn new(scope: &Scope, disk: &mut Disk) -> Self {
        let mut planner = Planner {
            scope,
            disk,
            plan: Self::default(),
            pending: Vec::new(),
            packages: FxHashMap::default(),
            configs: FxHashMap::default(),
            headers: FxHashMap::default(),
        };
        planner.plan.wanted.extend(scope.files.iter().cloned());
        for folder in scope.folders.iter().filter(|_| scope.whole) {
            let walk = planner.walk_project(folder);
            planner.plan.wanted.extend(walk.sources.iter().cloned());
            planner.plan.problems.extend(walk.problems.iter().cloned());
        }
        planner.pending.extend(planner.plan.wanted.iter().chain(scope.buffers.keys()).cloned());
        while let Some(path) = planner.pending.pop() {
            planner.add_file(path);
        }
        let mut plan = planner.plan;
        // To its importers a module that was not read is unknown, which is not the same as empty.
        let is_read =
            |path: &PathBuf| plan.files.get(path).is_some_and(|it| it.source.refusal.is_none());
        for component in plan.components.values_mut() {
            component.modules.retain(|_, path| is_read(path));
        }
        plan
    }
}

struct Planner<'a> {
    scope: &'a Scope,
    disk: &'a mut Disk,
    plan: Plan,
    /// Files that are needed, and may not be in the plan yet.
    pending: Vec<PathBuf>,
    /// By folder, as are the next two.
    packages: FxHashMap<PathBuf, Option<Rc<LoadedPackage>>>,
    configs: FxHashMap<PathBuf, Config>,
    /// The files with no package, by the module that they declare.
    headers: FxHashMap<PathBuf, FxHashMap<Name, Vec<PathBuf>>>,
}

impl Planner<'_> {
    fn add_file(&mut self, path: PathBuf) {
        if self.plan.files.contains_key(&path) {
            return;
        }
        let Some(source) = self.read(&path) else { return };
        let package = self.package_around(&path);
        package.iter().for_each(|package| self.add_package(package));
        let claimed =
            package.as_ref().and_then(|package| package.owner(&path, source.header.module));
        let owner = claimed.unwrap_or_else(|| self.add_loose(&path, &source.header));
        let policy = self.policy(&path);
        self.plan.files.insert(path, PlannedFile { source, owner, policy });
    }

    fn policy(&mut self, path: &Path) -> Policy {
        let Some(folder) = folders_around(path).find(|it| self.disk.has(it, Config::FILE_NAME))
        else {
            return Policy { levels: self.scope.levels.clone(), excluded: false };
        };
        if !self.configs.contains_key(folder) {
            let codes = Rule::ALL.map(Rule::code);
            let config =
                self.parse(&folder.join(Config::FILE_NAME), |text| Config::parse(text, &codes));
            self.configs.insert(folder.to_owned(), config.unwrap_or_default());
        }
        self.configs[folder].policy(path.strip_prefix(folder).unwrap_or(path), &self.scope.levels)
    }

    /// Reads a file of settings, and notes what is wrong with it.
    fn parse<T>(
        &mut self,
        path: &Path,
        parse: impl FnOnce(&str) -> Result<T, Mistake>,
    ) -> Option<T> {
        let source = self.read(path)?;
        let problem = match (&source.refusal, parse(&source.text)) {
            (None, Ok(parsed)) => return Some(parsed),
            (None, Err(Mistake { line, message })) => {
                Problem { path: path.to_owned(), line: Some(line), message }
            }
            (Some(refusal), _) => Problem::new(path, refusal),
        };
        self.plan.problems.insert(problem);
        None
    }

    /// The editor's text if it has one, and else the disk's.
    fn read(&mut self, path: &Path) -> Option<Arc<Source>> {
        let reading =
            self.scope.buffers.get(path).cloned().map_or_else(|| self.disk.read(path), Ok);
        reading.map_err(|why| self.plan.problems.insert(Problem::new(path, why))).ok()
    }

    fn walk_project(&mut self, folder: &Path) -> Arc<Walk> {
        let bounded = self.scope.bounded || !self.scope.folders.iter().any(|given| given == folder);
        self.disk.walk(folder, Reach::Project { bounded })
    }

    /// The files that `walk` found under `root`, and those that so far exist only in the editor.
    fn with_buffers(&self, walk: &Walk, root: &Path) -> BTreeSet<PathBuf> {
        let open = self.scope.buffers.keys().filter(|path| path.starts_with(root));
        walk.sources.iter().chain(open).cloned().collect()
    }
}

/// Innermost first. A buffer that was never saved is in none.
fn folders_around(path: &Path) -> impl Iterator<Item = &Path> {
    path.ancestors().skip(1).filter(|folder| folder.has_root())
}

/// The module that GHC would look for at `path`, if it searched `root`.
fn module_at(root: &Path, path: &Path) -> Option<Name> {
    let relative = path.strip_prefix(root).ok()?.with_extension("");
    let parts: Vec<&str> = relative.iter().map(|part| part.to_str()).collect::<Option<_>>()?;
    parts
        .iter()
        .all(|part| crate::project::Header::is_module_part(part))
        .then(|| parts.join(".").into())
}

/// How many leading parts two paths share.
fn closeness(one: &Path, other: &Path) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}
