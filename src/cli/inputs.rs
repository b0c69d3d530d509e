//! The files that a command is given: loading them, naming them, and working through them.

use std::cmp::Reverse;
use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::{env, io};

use rayon::prelude::*;
use rowan::TextSize;

use super::output::{self, Progress};
use crate::ide;
use crate::project::{Config, Db, File};
use crate::workspace::{Database, Problem, Workspace, is_source};

/// The workspace of one command.
pub struct Inputs {
    /// Never freed: the process is about to end, and that is quicker.
    pub workspace: ManuallyDrop<Workspace>,
    pub names: Names,
    /// Whether whnf failed on some file.
    failed: AtomicBool,
}

/// Writes paths as the user did.
pub struct Names {
    /// Each argument as it is on disk, and as it was written.
    given: Vec<(PathBuf, PathBuf)>,
    current_dir: PathBuf,
}

/// A place as people count it: from 1, and in characters.
#[derive(Clone, Copy)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Inputs {
    pub fn load(paths: &[PathBuf]) -> Result<Self, String> {
        let mut given = Vec::new();
        for path in paths {
            let real = locate(path).map_err(|error| format!("{}: {error}", path.display()))?;
            given.push((real, path.clone()));
        }
        let mut workspace = Workspace::new();
        workspace.change_scope(|scope| {
            scope.whole = true;
            for (real, _) in &given {
                if real.is_dir() {
                    scope.folders.push(real.clone());
                } else {
                    scope.files.insert(real.clone());
                }
            }
        });
        let current_dir = env::current_dir().and_then(|it| it.canonicalize()).unwrap_or_default();
        let names = Names { given, current_dir };
        let inputs = Self { workspace: ManuallyDrop::new(workspace), names, failed: false.into() };
        inputs.report_problems()?;
        Ok(inputs)
    }

    pub fn db(&self) -> &Db {
        self.workspace.db()
    }

    /// Does `work` on each of the given files, on all cores. The results keep the files' order.
    pub fn each_file<T: Send>(&self, work: impl Fn(&Db, File) -> T + Sync) -> Vec<(File, T)> {
        let files = self.workspace.wanted_files();
        let progress = Progress::of_files();
        let done = AtomicU64::new(0);
        let attempt = |db: &mut Database, (position, file): (usize, File)| {
            let result = catch_panic(|| work(db, file));
            progress.show(done.fetch_add(1, Ordering::Relaxed) + 1, files.len() as u64);
            (position, result)
        };
        // The largest go first, so that the threads end together.
        let mut queue: Vec<_> = files.iter().copied().enumerate().collect();
        queue.sort_by_key(|(_, file)| Reverse(file.text(self.db()).len()));
        let mut attempts: Vec<_> =
            queue.into_iter().par_bridge().map_init(self.snapshots(), attempt).collect();
        attempts.sort_by_key(|(position, _)| *position);
        drop(progress);
        let attempts = attempts.into_iter().map(|(position, result)| (files[position], result));
        self.report_faults(attempts.collect())
    }

    /// Gives a function that makes a snapshot of the database, which any thread may call.
    pub fn snapshots(&self) -> impl Fn() -> Database + Send + Sync + use<> {
        // Each thread needs a handle of its own, and the one to clone from is not `Sync`.
        let shared = Mutex::new(self.workspace.db().clone());
        move || shared.lock().expect("cloning does not panic").clone()
    }

    /// Prints an error for each file on which whnf panicked, and gives the results of the others.
    pub fn report_faults<T>(&self, attempts: Vec<(File, Option<T>)>) -> Vec<(File, T)> {
        let mut results = Vec::new();
        for (file, result) in attempts {
            match result {
                Some(result) => results.push((file, result)),
                None => {
                    let name = self.name(file);
                    output::error(&format!("{name}: skipped after a fault in whnf"));
                    self.failed.store(true, Ordering::Relaxed);
                }
            }
        }
        results
    }

    /// An error if some file has had no answer.
    pub fn check_complete(&self) -> Result<(), String> {
        if self.failed.load(Ordering::Relaxed) {
            Err("the output is incomplete".into())
        } else {
            Ok(())
        }
    }

    pub fn name(&self, file: File) -> String {
        self.names.of(file.path(self.db()))
    }

    /// A problem with a file that the user named, or with the configuration, is an error. Any other
    /// is printed as a warning.
    fn report_problems(&self) -> Result<(), String> {
        for problem @ Problem { path, .. } in self.workspace.problems() {
            let text = problem.describe(&self.names.of(path));
            let is_given = self.names.given.iter().any(|(real, _)| real == path);
            if is_given || path.ends_with(Config::FILE_NAME) {
                return Err(text);
            }
            output::warning(&text);
        }
        if self.workspace.wanted_files().is_empty() {
            output::warning("found no .hs, .lhs or .hsc file");
        }
        Ok(())
    }
}

impl Names {
    /// `path` by way of the argument that leads to it, or else relative to the current folder.
    pub fn of(&self, path: &Path) -> String {
        let name = match self.through_argument(path) {
            Some(name) => name,
            None => path.strip_prefix(&self.current_dir).unwrap_or(path).to_owned(),
        };
        name.strip_prefix(".").unwrap_or(&name).display().to_string()
    }

    fn through_argument(&self, path: &Path) -> Option<PathBuf> {
        for (real, written) in &self.given {
            if path == real {
                return Some(written.clone());
            }
            if let Ok(rest) = path.strip_prefix(real) {
                return Some(written.join(rest));
            }
        }
        None
    }
}

impl Position {
    pub fn of(db: &Db, file: File, offset: TextSize) -> Self {
        let (line, column) = ide::line_and_column(db, file, offset);
        Self { line, column }
    }
}

/// `None` if `work` panics, which by then has printed its message.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// The absolute path of an argument. A link to a file is not resolved, since the file belongs to
/// the package that the link is in.
fn locate(path: &Path) -> io::Result<PathBuf> {
    if path.metadata()?.is_dir() {
        return path.canonicalize();
    }
    let Some(name) = path.file_name() else { return path.canonicalize() };
    if !is_source(path) {
        return Err(io::Error::other("not a folder, a .hs file or a .lhs file"));
    }
    Ok(std::path::absolute(path)?.with_file_name("").canonicalize()?.join(name))
}
