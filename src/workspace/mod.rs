//! Keeps the salsa inputs equal to what is on disk and in the editor.
//!
//! The inputs are a function of the [`Scope`] and the files as they are now, never of the order in
//! which things happened: any change but one to a module's code makes a whole new [`Plan`] from
//! cached reads, and only what differs from the last one is written to the database. So an old
//! workspace answers as a new one.

mod database;
mod disk;
mod indexing;
mod inputs;
mod loading;
mod plan;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::Durability;

pub use database::{Database, STACK_SIZE};
use disk::Source;
pub use disk::{Disk, is_source, normalize};
use inputs::Spares;
pub use loading::Loaded;
use plan::{Owner, Plan};

use crate::project::{Component, File, Levels, Mistake};

/// What whnf is asked about. What these files import is loaded too.
#[derive(Clone, Default)]
pub struct Scope {
    /// Where to look for other packages, and for the modules of files that have no package.
    pub folders: Vec<PathBuf>,
    /// Whether every source file in `folders` is wanted.
    pub whole: bool,
    /// Whether someone waits for the answers in an editor. whnf then gives up on a folder that is far
    /// larger than a project, such as a home folder, and follows only so many calls.
    pub is_interactive: bool,
    pub files: BTreeSet<PathBuf>,
    /// The levels of the rules that `whnf.toml` leaves alone.
    pub levels: Levels,
    /// The text of files that are open in an editor. One that was never saved has a relative path.
    buffers: FxHashMap<PathBuf, Arc<Source>>,
}

/// Something wrong with a file or folder that is not about its Haskell.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Problem {
    pub path: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    pub message: String,
}

pub struct Workspace {
    db: Database,
    disk: Disk,
    scope: Scope,
    plan: Plan,
    plans_made: u64,
    /// The input for each file and component of the plan.
    files: FxHashMap<PathBuf, File>,
    components: FxHashMap<Owner, Component>,
    spares: Spares,
    version: u64,
    /// Whether the change that is under way has written anything.
    has_changed: bool,
    /// See [`Self::freeze`].
    is_frozen: bool,
}

impl Workspace {
    pub fn new() -> Self {
        Self {
            db: Database::default(),
            disk: Disk::default(),
            scope: Scope::default(),
            plan: Plan::default(),
            plans_made: 0,
            files: FxHashMap::default(),
            spares: Spares::default(),
            components: FxHashMap::default(),
            version: 0,
            has_changed: false,
            is_frozen: false,
        }
    }

    pub fn db(&self) -> &Database {
        &self.db
    }

    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Counts the changes that may have altered an answer. One that loads many files counts once.
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn file(&self, path: &Path) -> Option<File> {
        self.files.get(path).copied()
    }

    /// Every file that is loaded, in the order of their paths.
    pub fn files(&self) -> Vec<File> {
        let mut files: Vec<File> = self.files.values().copied().collect();
        files.sort_unstable_by_key(|file| file.path(&self.db));
        files
    }

    /// The files that the scope names, without those that they only import.
    pub fn wanted_files(&self) -> Vec<File> {
        self.plan.wanted.iter().filter_map(|path| self.file(path)).collect()
    }

    /// Whether all of the package that `file` is in has been loaded.
    pub fn holds_importers_of(&self, file: File) -> bool {
        self.plan.files.get(file.path(&self.db)).is_some_and(|planned| {
            let root = planned.owner.place();
            self.scope.whole && self.scope.folders.iter().any(|folder| root.starts_with(folder))
        })
    }

    pub fn problems(&self) -> &BTreeSet<Problem> {
        &self.plan.problems
    }

    pub fn change_scope(&mut self, change: impl FnOnce(&mut Scope)) {
        change(&mut self.scope);
        self.synchronize();
    }

    /// Lets `text` stand for the file at `path` until [`Self::close_buffer`].
    pub fn set_buffer(&mut self, path: &Path, text: &str) {
        let source = Arc::new(Source::of_buffer(path, text));
        let was_open = self.scope.buffers.insert(path.to_owned(), source).is_some();
        let keeps_plan =
            (was_open || self.is_planned_even_if_closed(path)) && self.swap_source(path);
        self.finish_change_of_sources(keeps_plan);
    }

    pub fn close_buffer(&mut self, path: &Path) {
        self.scope.buffers.remove(path);
        let keeps_plan = self.is_planned_even_if_closed(path) && self.swap_source(path);
        self.finish_change_of_sources(keeps_plan);
    }

    /// Reads `paths` again, be they files or folders.
    pub fn reread(&mut self, paths: &[PathBuf]) {
        if self.touches_index(paths) {
            self.reload_library();
        }
        let changed = self.disk.reread(paths);
        let keeps_plan = changed
            .iter()
            .all(|path| self.is_planned_even_if_closed(path) && self.swap_source(path));
        if !keeps_plan {
            self.disk.forget_derived();
        }
        self.finish_change_of_sources(keeps_plan);
    }

    /// Marks every input as final, so that a later change panics. Salsa then need not record what each
    /// result was computed from, which saves memory in a command that edits nothing.
    pub fn freeze(&mut self) {
        self.is_frozen = true;
        let plan = std::mem::take(&mut self.plan);
        self.write_plan(&plan);
        self.plan = plan;
        self.db.set_library(self.db.library().clone(), Durability::NEVER_CHANGE);
    }

    /// Lets salsa drop the results of size-limited queries that were used longest ago. It waits for
    /// every snapshot to go.
    pub fn evict_old_results(&mut self) {
        salsa::Database::trigger_lru_eviction(&mut self.db);
    }

    /// Whether opening or closing the file at `path` changes nothing in the plan but its text.
    fn is_planned_even_if_closed(&self, path: &Path) -> bool {
        self.plan.wanted.contains(path)
            && self.plan.files.get(path).is_some_and(|planned| !planned.has_other_readings)
    }

    /// Gives a planned file the text that the editor or the disk now has. It refuses if the module's
    /// name, imports or includes differ. Most changes leave those alone, and so need no new plan,
    /// which in a repository of hundreds of packages is slow.
    fn swap_source(&mut self, path: &Path) -> bool {
        let buffer = self.scope.buffers.get(path).cloned();
        let Some(source) = buffer.or_else(|| self.disk.read(path).ok()) else { return false };
        let (Some(file), Some(planned)) = (self.file(path), self.plan.files.get_mut(path)) else {
            return false;
        };
        if planned.source.header != source.header || planned.source.refusal != source.refusal {
            return false;
        }
        planned.source = source.clone();
        self.write_source(file, &source, self.text_durability(path));
        true
    }

    fn finish_change_of_sources(&mut self, keeps_plan: bool) {
        if keeps_plan {
            self.finish_change();
        } else {
            self.synchronize();
        }
    }

    fn synchronize(&mut self) {
        let plan = Plan::new(&self.scope, &mut self.disk);
        self.apply_plan(plan);
    }

    /// Writes to the database where `plan` differs from the last one.
    fn apply_plan(&mut self, plan: Plan) {
        self.plans_made += 1;
        self.write_plan(&plan);
        self.has_changed |= plan.problems != self.plan.problems;
        self.plan = plan;
        self.finish_change();
        self.reload_library();
    }

    fn finish_change(&mut self) {
        if std::mem::take(&mut self.has_changed) {
            self.version += 1;
        }
    }
}

impl Problem {
    /// As `FILE:LINE: message`.
    pub fn describe(&self, file_name: &str) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{file_name}{line}: {}", self.message)
    }

    fn of_mistake(path: &Path, Mistake { line, message }: Mistake) -> Self {
        Self { path: path.to_owned(), line: Some(line), message }
    }

    fn new(path: &Path, message: impl ToString) -> Self {
        Self { path: path.to_owned(), line: None, message: message.to_string() }
    }
}
