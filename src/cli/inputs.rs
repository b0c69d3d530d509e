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

/// How much source a batch of [`Inputs::each_file_evicting`] has for each thread. With less, the
/// threads spend more of their time waiting for the last file of a batch.
const BYTES_PER_THREAD: usize = 120_000;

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

/// A bar that several threads move on.
struct FileProgress {
    bar: Progress,
    done: AtomicU64,
    total: u64,
}

impl FileProgress {
    fn new(files: usize) -> FileProgress {
        let bar = Progress::new("{pos} of {len} files");
        FileProgress { bar, done: AtomicU64::new(0), total: files as u64 }
    }

    fn advance(&self) {
        self.bar.show(self.done.fetch_add(1, Ordering::Relaxed) + 1, self.total);
    }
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
        let attempts = self.attempt(&files, &work, &FileProgress::new(files.len()));
        self.report_faults(attempts)
    }

    /// As [`Self::each_file`], in memory that does not grow with the code that has been analysed.
    /// Results can be evicted only while no thread is at work, so the files are taken in batches.
    pub fn each_file_evicting<T: Send>(
        &mut self,
        work: impl Fn(&Db, File) -> T + Sync,
    ) -> Vec<(File, T)> {
        let files = self.workspace.wanted_files();
        let progress = FileProgress::new(files.len());
        self.read_declarations(&files);
        let mut attempts = Vec::new();
        let mut rest = &files[..];
        while !rest.is_empty() {
            let (batch, later) = rest.split_at(self.batch_length(rest));
            attempts.extend(self.attempt(batch, &work, &progress));
            rest = later;
            if !rest.is_empty() {
                self.workspace.evict_old_results();
            }
        }
        drop(progress);
        self.report_faults(attempts)
    }

    /// Parses `files` on all cores. Otherwise the first file to be analysed would parse all that it
    /// imports on one core, while the others wait for it.
    fn read_declarations(&self, files: &[File]) {
        files.par_iter().for_each_init(self.snapshots(), |db, file| {
            // A fault is reported when the file's turn comes.
            catch_panic(|| ide::read_declarations(db, *file));
        });
    }

    /// How many of `files` make the next batch.
    fn batch_length(&self, files: &[File]) -> usize {
        let threads = rayon::current_num_threads();
        let mut bytes = 0;
        for (count, file) in files.iter().enumerate() {
            if count >= threads && bytes >= BYTES_PER_THREAD * threads {
                return count;
            }
            bytes += file.text(self.db()).len();
        }
        files.len()
    }

    /// Does `work` on `files` in parallel. A file on which whnf panics gets `None`.
    fn attempt<T: Send>(
        &self,
        files: &[File],
        work: &(impl Fn(&Db, File) -> T + Sync),
        progress: &FileProgress,
    ) -> Vec<(File, Option<T>)> {
        let attempt = |db: &mut Database, (position, file): (usize, File)| {
            let result = catch_panic(|| work(db, file));
            progress.advance();
            (position, result)
        };
        // The largest go first, so that the threads end together.
        let mut queue: Vec<_> = files.iter().copied().enumerate().collect();
        queue.sort_by_key(|(_, file)| Reverse(file.text(self.db()).len()));
        let mut attempts: Vec<_> =
            queue.into_iter().par_bridge().map_init(self.snapshots(), attempt).collect();
        attempts.sort_by_key(|(position, _)| *position);
        attempts.into_iter().map(|(position, result)| (files[position], result)).collect()
    }

    /// Gives a function that makes a snapshot of the database, which any thread may call.
    fn snapshots(&self) -> impl Fn() -> Database + Send + Sync + use<> {
        // Each thread needs a handle of its own, and the one to clone from is not `Sync`.
        let shared = Mutex::new(self.workspace.db().clone());
        move || shared.lock().expect("cloning does not panic").clone()
    }

    /// Prints an error for each file on which whnf panicked, and gives the results of the others.
    fn report_faults<T>(&self, attempts: Vec<(File, Option<T>)>) -> Vec<(File, T)> {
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
