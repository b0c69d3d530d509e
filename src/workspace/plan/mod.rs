//! Decides which files are loaded, which component each belongs to, and what its imports mean.
//!
//! Planning is a worklist of files, which starts with those that the scope names and the open ones.
//! For each file it:
//!
//! 1. finds the package that claims it, in [`packages`] and [`projects`];
//! 2. plans its component, in [`components`] or else in [`loose`], which queues more files;
//! 3. finds the files that it includes, in [`headers`].

mod components;
mod headers;
mod loose;
mod packages;
mod projects;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::disk::Source;
use super::walk::{Reach, Walk};
use super::{Disk, Problem, Scope};
use crate::ide::Rule;
use crate::project::{
    ComponentKind, Config, Dependencies, GhcOption, Header, Link, Mistake, Policy, Reexport, Role,
};
use crate::syntax::{Dialect, Name};
use components::Root;
use packages::{LoadedPackage, Packages};
use projects::Project;

/// What the inputs should be, as plain data.
#[derive(Default)]
pub struct Plan {
    /// The files that the scope names.
    pub wanted: BTreeSet<PathBuf>,
    pub files: FxHashMap<PathBuf, PlannedFile>,
    pub components: BTreeMap<Owner, PlannedComponent>,
    pub problems: BTreeSet<Problem>,
}

/// The fields are those of [`crate::project::File`].
pub struct PlannedFile {
    pub source: Arc<Source>,
    pub owner: Owner,
    pub policy: Policy,
    pub role: Role,
    pub own_dialect: Option<Arc<Dialect>>,
    pub has_other_readings: bool,
}

/// The fields are those of [`crate::project::Component`].
#[derive(Default)]
pub struct PlannedComponent {
    pub dialect: Dialect,
    pub modules: Modules,
    pub unknown_modules: Vec<Name>,
    pub exposed: Vec<Name>,
    pub links: Vec<Link<Owner>>,
    pub reexports: Vec<Reexport>,
    pub package: Option<Name>,
    pub name: Option<Name>,
    pub folder: PathBuf,
    pub kind: ComponentKind,
    pub dependencies: Dependencies,
    pub ghc_options: Vec<GhcOption>,
    pub has_conditional_dialect: bool,
    pub unread_texts: Arc<[Arc<str>]>,
    /// Where `#include` looks, after the folder of the file that has it.
    include_dirs: Vec<PathBuf>,
}

/// Identifies a component from one plan to the next.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// A target of the package in `folder`.
    Target { folder: PathBuf, index: usize },
    /// The files that no package claims, and whose module names start at `root`.
    Loose { root: PathBuf },
    /// A file that says in a comment how it is to be built.
    Script { path: PathBuf },
}

type Modules = FxHashMap<Name, PathBuf>;

impl Plan {
    pub fn new(scope: &Scope, disk: &mut Disk) -> Self {
        let mut planner = Planner::new(scope, disk);
        planner.plan.wanted.extend(scope.files.iter().cloned());
        if scope.whole {
            for folder in &scope.folders {
                let walk = planner.walk_project(folder);
                planner.disk.read_all(&walk.sources);
                planner.plan.wanted.extend(walk.sources.iter().cloned());
                planner.plan.problems.extend(walk.problems.iter().cloned());
                planner.linked.extend(walk.linked.iter().cloned());
            }
        }
        planner.pending.extend(planner.plan.wanted.iter().chain(scope.buffers.keys()).cloned());
        while let Some(path) = planner.pending.pop() {
            planner.add_file(path);
        }
        planner.finish()
    }

    /// Walks the repository around each folder that is in no package or project. A file there is
    /// likely to have none either, and its plan must then look for a package that claims it.
    pub fn walk_ahead(scope: &Scope, disk: &mut Disk) {
        let mut planner = Planner::new(scope, disk);
        for folder in &scope.folders {
            let place = planner.place_in(folder);
            let owners = [&place.package, &place.cabal_project, &place.stack_project];
            if let Some(repository) = &place.repository
                && owners.iter().all(|owner| owner.is_none())
            {
                planner.disk.walk(repository, Reach::Packages);
            }
        }
    }
}

impl Owner {
    /// The package's folder, the root of the loose files, or the script's path.
    pub fn place(&self) -> &Path {
        match self {
            Self::Target { folder: place, .. }
            | Self::Loose { root: place }
            | Self::Script { path: place } => place,
        }
    }

    /// The package's folder. All files with no package count as one group.
    fn package_folder(&self) -> Option<PathBuf> {
        match self {
            Self::Target { folder, .. } => Some(folder.clone()),
            Self::Loose { .. } | Self::Script { .. } => None,
        }
    }
}

struct Planner<'a> {
    scope: &'a Scope,
    disk: &'a mut Disk,
    plan: Plan,
    /// Files that are needed, and may not be in the plan yet.
    pending: Vec<PathBuf>,
    /// The files that some other file includes.
    included: FxHashSet<PathBuf>,
    /// The files and folders that can be reached under more than one path.
    linked: FxHashSet<PathBuf>,
    /// The files that are compiled but not analysed, by [`Owner::package_folder`].
    unread: FxHashMap<Option<PathBuf>, BTreeSet<PathBuf>>,
    /// The folders of the scope that have been searched for files to add to `unread`.
    searched: FxHashSet<PathBuf>,
    /// What has been worked out so far, by folder.
    known: Known,
}

/// Memo tables that last for one plan.
#[derive(Default)]
struct Known {
    places: FxHashMap<PathBuf, Rc<Place>>,
    packages: FxHashMap<PathBuf, Option<Rc<LoadedPackage>>>,
    /// The packages that have source outside their folders.
    reaching_outside: BTreeMap<PathBuf, Rc<LoadedPackage>>,
    /// By the folders of the repository, of cabal's project and of Stack's.
    packages_near: FxHashMap<[Option<PathBuf>; 3], Packages>,
    /// By the folder of the repository.
    packages_by_walking: FxHashMap<Option<PathBuf>, Packages>,
    /// The packages all of whose targets have been planned.
    planned_whole: FxHashSet<PathBuf>,
    /// By the path of the project file.
    projects: FxHashMap<PathBuf, Rc<Project>>,
    roots: FxHashMap<PathBuf, Rc<Root>>,
    configs: FxHashMap<PathBuf, Config>,
    /// The files with no package, by the module that they declare.
    declared_modules: FxHashMap<PathBuf, FxHashMap<Name, Vec<PathBuf>>>,
}

/// The nearest folders, from some folder upwards, that hold each kind of thing.
#[derive(Clone, Default)]
struct Place {
    package: Option<PathBuf>,
    cabal_project: Option<PathBuf>,
    stack_project: Option<PathBuf>,
    repository: Option<PathBuf>,
    config: Option<PathBuf>,
}

impl<'a> Planner<'a> {
    fn new(scope: &'a Scope, disk: &'a mut Disk) -> Self {
        Self {
            scope,
            disk,
            plan: Plan::default(),
            pending: Vec::new(),
            included: FxHashSet::default(),
            linked: FxHashSet::default(),
            unread: FxHashMap::default(),
            searched: FxHashSet::default(),
            known: Known::default(),
        }
    }

    fn add_file(&mut self, path: PathBuf) {
        if self.plan.files.contains_key(&path) {
            return;
        }
        let Some(source) = self.read(&path) else { return };
        let claim = self.claim(&path, &source.header);
        let owner = match &claim {
            Some(claim) => self.add_claimed(&path, claim),
            None => self.add_loose(&path, &source.header),
        };
        let mut file = PlannedFile {
            policy: self.policy(&path),
            role: self.role(&path, source.header.module, &owner),
            source,
            owner,
            own_dialect: None,
            has_other_readings: false,
        };
        if let Some(claim) = &claim {
            self.allow_other_targets(&mut file, claim);
        }
        self.add_headers(&path, &mut file);
        self.plan.files.insert(path, file);
    }

    /// Fills in what depends on the whole set of files.
    fn finish(mut self) -> Plan {
        self.add_unread_texts();
        self.mark_unread_modules_unknown();
        self.mark_files_with_other_readings();
        // A file that another includes is not a module by itself, so it is wanted only if named.
        let is_wanted =
            |path: &PathBuf| !self.included.contains(path) || self.scope.files.contains(path);
        self.plan.wanted.retain(is_wanted);
        self.plan
    }

    /// Gives each component the text of its package's files that are compiled but not analysed.
    fn add_unread_texts(&mut self) {
        let mut texts: FxHashMap<Option<PathBuf>, Arc<[Arc<str>]>> = FxHashMap::default();
        for (group, paths) in &self.unread {
            let sources = paths.iter().filter_map(|path| self.disk.read(path).ok());
            texts.insert(group.clone(), sources.map(|source| source.text.clone()).collect());
        }
        for (owner, component) in &mut self.plan.components {
            component.unread_texts =
                texts.get(&owner.package_folder()).cloned().unwrap_or_default();
        }
    }

    /// A module whose file could not be read must be unknown to its importers, and not seem empty.
    fn mark_unread_modules_unknown(&mut self) {
        let files = &self.plan.files;
        for component in self.plan.components.values_mut() {
            component.modules.retain(|module, path| {
                let is_read = files.get(path).is_some_and(|it| it.source.refusal.is_none());
                if !is_read {
                    component.unknown_modules.push(*module);
                }
                is_read
            });
            component.unknown_modules.sort();
            component.unknown_modules.dedup();
        }
    }

    /// Marks the files that are also compiled through an `#include` or a symbolic link.
    fn mark_files_with_other_readings(&mut self) {
        if self.included.is_empty() && self.linked.is_empty() {
            return;
        }
        for (path, file) in &mut self.plan.files {
            file.has_other_readings |= self.included.contains(path)
                || path.ancestors().any(|place| self.linked.contains(place));
        }
    }

    /// What the nearest `whnf.toml` says about the file at `path`.
    fn policy(&mut self, path: &Path) -> Policy {
        let place = self.place_of(path);
        let Some(folder) = &place.config else {
            return Policy { levels: self.scope.levels.clone(), excluded: false };
        };
        if !self.known.configs.contains_key(folder) {
            let codes = Rule::ALL.map(Rule::code);
            let config = self.parse_settings(&folder.join(Config::FILE_NAME), |text| {
                Config::parse(text, &codes)
            });
            self.known.configs.insert(folder.to_owned(), config.unwrap_or_default());
        }
        let relative = path.strip_prefix(folder).unwrap_or(path);
        self.known.configs[folder].policy(relative, &self.scope.levels)
    }

    /// What a file is for, judged by its component's kind and by the names of the folders between
    /// the top of the project and the start of the module's name.
    fn role(&mut self, path: &Path, module: Name, owner: &Owner) -> Role {
        let place = self.place_of(path);
        let given = self.scope.folders.iter().filter(|folder| path.starts_with(folder));
        let candidates = [&place.package, &place.cabal_project, &place.stack_project];
        let outermost = candidates.into_iter().flatten().chain(given).min();
        let top = place.repository.as_ref().or(outermost);
        let folders = top.and_then(|top| module_root(path, module).strip_prefix(top).ok());
        Role::of_place(self.plan.components[owner].kind, folders.unwrap_or(Path::new("")))
    }

    /// Reads and parses a file of settings. If either fails, it notes a problem and gives `None`.
    fn parse_settings<T>(
        &mut self,
        path: &Path,
        parse: impl FnOnce(&str) -> Result<T, Mistake>,
    ) -> Option<T> {
        let source = self.read(path)?;
        if let Some(refusal) = &source.refusal {
            self.plan.problems.insert(Problem::new(path, refusal));
            return None;
        }
        match parse(&source.text) {
            Ok(settings) => Some(settings),
            Err(mistake) => {
                self.report(path, mistake);
                None
            }
        }
    }

    fn report(&mut self, path: &Path, mistake: Mistake) {
        self.plan.problems.insert(Problem::of_mistake(path, mistake));
    }

    /// The editor's text if it has one, and else the disk's. A failure is noted as a problem.
    fn read(&mut self, path: &Path) -> Option<Arc<Source>> {
        if let Some(buffer) = self.scope.buffers.get(path) {
            return Some(buffer.clone());
        }
        match self.disk.read(path) {
            Ok(source) => Some(source),
            Err(why) => {
                self.plan.problems.insert(Problem::new(path, why));
                None
            }
        }
    }

    fn walk_project(&mut self, folder: &Path) -> Arc<Walk> {
        let reach = if self.scope.is_interactive { Reach::Nearby } else { Reach::Project };
        self.disk.walk(folder, reach)
    }

    /// The files that `walk` found under `root`, and those that so far exist only in the editor.
    fn with_buffers(&self, walk: &Walk, root: &Path) -> Vec<PathBuf> {
        let mut paths = walk.sources.clone();
        for path in self.scope.buffers.keys().filter(|path| path.starts_with(root)) {
            if let Err(position) = paths.binary_search(path) {
                paths.insert(position, path.clone());
            }
        }
        paths
    }
}

/// The module that GHC would look for at `path`, if it searched `root`.
fn module_at(root: &Path, path: &Path) -> Option<Name> {
    let relative = path.strip_prefix(root).ok()?.with_extension("");
    let parts: Vec<&str> = relative.iter().map(|part| part.to_str()).collect::<Option<_>>()?;
    if parts.iter().all(|part| Header::is_module_part(part)) {
        Some(parts.join(".").into())
    } else {
        None
    }
}

/// `src` for a module `Data.Tree` in `src/Data/Tree.hs`, and else the file's own folder.
fn module_root(path: &Path, module: Name) -> &Path {
    match path.ancestors().nth(module.split('.').count()) {
        Some(root) if module_at(root, path) == Some(module) => root,
        _ => path.parent().unwrap_or(path),
    }
}

/// How many leading parts two paths share.
fn closeness(one: &Path, other: &Path) -> usize {
    one.iter().zip(other).take_while(|(a, b)| a == b).count()
}
