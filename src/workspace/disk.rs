//! All access to a project's files. Reads are remembered, with stamps that show when they go stale.

use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use ignore::gitignore::Gitignore;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::walk::{Reach, Walk};
use crate::project::{BuildPlan, Config, Header, Package, Settings, encoding};
use crate::syntax::Format;

/// The largest file that whnf reads, in bytes.
const MAX_FILE_SIZE: usize = 8 << 20;

/// A file written this recently could be written again without a change to its stamp.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// The extensions of the files that Cabal makes modules of with other tools, and of Backpack's
/// signatures.
pub(super) const GENERATOR_INPUTS: &[&str] =
    &["x", "y", "ly", "chs", "cpphs", "gc", "ag", "hsig", "lhsig"];

/// Fewer files than this are not worth reading on several threads.
const MIN_PARALLEL_READS: usize = 64;

/// A cache of the files and folders that have been read. A clone shares their contents.
#[derive(Clone, Default)]
pub struct Disk {
    files: FxHashMap<PathBuf, (Stamp, Reading<Source>)>,
    folders: FxHashMap<PathBuf, (Stamp, Reading<[FolderItem]>)>,
    /// Files whose contents another layer reads, and of which only a change matters here.
    watched: FxHashMap<PathBuf, Stamp>,
    /// Derived from `files` and `folders`.
    pub(super) walks: FxHashMap<(PathBuf, Reach), Arc<Walk>>,
    /// The patterns of each folder's `.gitignore`. Derived from `files`, and slow to compile.
    pub(super) ignores: FxHashMap<PathBuf, Arc<Gitignore>>,
    /// Derived from `files`, by the project's folder.
    build_plans: FxHashMap<PathBuf, Option<Arc<BuildPlan>>>,
    /// See [`Self::without_stamps`].
    skips_stamps: bool,
}

/// What was read, or why it could not be.
type Reading<T> = Result<Arc<T>, String>;

/// The decoded contents of a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Source {
    pub text: Arc<str>,
    pub header: Header,
    /// Why `text` is left empty.
    pub refusal: Option<String>,
}

/// Something in a folder that may matter to whnf.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FolderItem {
    pub name: String,
    pub is_folder: bool,
    pub is_link: bool,
}

impl Disk {
    /// A cache that saves time by taking no stamps of folders, and so cannot tell when they change.
    pub(super) fn without_stamps() -> Self {
        Self { skips_stamps: true, ..Self::default() }
    }

    /// Whether nothing has been read yet.
    pub fn is_empty(&self) -> bool {
        self.files.is_empty() && self.folders.is_empty()
    }

    /// The files and folders that may have changed since they were read.
    pub fn stale_paths(&self) -> Vec<PathBuf> {
        let files = self.files.iter().map(|(path, (stamp, _))| (path, stamp));
        let folders = self.folders.iter().map(|(path, (stamp, _))| (path, stamp));
        let stale = files
            .chain(folders)
            .filter(|(path, stamp)| stamp.is_recent || **stamp != Stamp::of(path));
        let changed =
            self.watched.iter().filter(|(path, stamp)| stamp.metadata != Stamp::of(path).metadata);
        stale.chain(changed).map(|(path, _)| path.clone()).collect()
    }

    /// Counts `path` as stale once it differs from what it is now.
    pub(super) fn watch(&mut self, path: &Path) {
        self.watched.insert(path.to_owned(), Stamp::of(path));
    }

    pub(super) fn read(&mut self, path: &Path) -> Reading<Source> {
        read_cached(&mut self.files, path, || stamped(path, read_file))
    }

    /// Reads many files at once, so that [`Self::read`] has them at hand.
    pub(super) fn read_all(&mut self, paths: &[PathBuf]) {
        let new: Vec<&PathBuf> = paths.iter().filter(|it| !self.files.contains_key(*it)).collect();
        if new.len() >= MIN_PARALLEL_READS {
            let read = |path: &PathBuf| (path.clone(), stamped(path, read_file));
            self.files.extend(new.into_par_iter().map(read).collect::<Vec<_>>());
        }
    }

    /// The text of the file at `relative` from `folder`, if it can be read.
    pub(super) fn text(&mut self, folder: &Path, relative: &Path) -> Option<Arc<str>> {
        let source = self.read(&normalize(&folder.join(relative))).ok()?;
        if source.refusal.is_none() { Some(source.text.clone()) } else { None }
    }

    /// The plan that cabal last made for the project in `folder`. One that cannot be read counts as
    /// none, since cabal may be writing it.
    pub(super) fn build_plan(&mut self, folder: &Path) -> Option<Arc<BuildPlan>> {
        if let Some(known) = self.build_plans.get(folder) {
            return known.clone();
        }
        let text = self.text(folder, Path::new(BuildPlan::PATH));
        let plan = match text.map(|text| BuildPlan::parse(&text)) {
            Some(Ok(plan)) => Some(Arc::new(plan)),
            Some(Err(mistake)) => {
                log::warn!("ignoring the build plan in {}: {}", folder.display(), mistake.message);
                None
            }
            None => None,
        };
        self.build_plans.insert(folder.to_owned(), plan.clone());
        plan
    }

    /// The boot files and generator inputs directly in `folder`. See [`is_unread`].
    pub(super) fn unread_in(&mut self, folder: &Path) -> Vec<PathBuf> {
        let items = self.list(folder).unwrap_or_default();
        let files = items.iter().filter(|item| !item.is_folder && is_unread(Path::new(&item.name)));
        files.map(|item| folder.join(&item.name)).collect()
    }

    /// The subfolders of `folder` and the files in it that matter to whnf, sorted by name.
    pub(super) fn list(&mut self, folder: &Path) -> Reading<[FolderItem]> {
        if self.skips_stamps {
            let unstamped = || (Stamp::default(), list_folder(folder).map_err(unreadable));
            return read_cached(&mut self.folders, folder, unstamped);
        }
        read_cached(&mut self.folders, folder, || stamped(folder, list_folder))
    }

    /// Whether `folder` holds something called `name`, of the kinds that [`Self::list`] gives.
    pub(super) fn has(&mut self, folder: &Path, name: &str) -> bool {
        let entries = self.list(folder).unwrap_or_default();
        entries.binary_search_by(|entry| entry.name.as_str().cmp(name)).is_ok()
    }

    /// Reads `paths` again, and gives those that have changed.
    pub(super) fn reread(&mut self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for path in paths {
            if let Some((_, before)) = self.files.remove(path)
                && self.read(path) != before
            {
                changed.push(path.clone());
            }
            if let Some((_, before)) = self.folders.remove(path)
                && self.list(path) != before
            {
                changed.push(path.clone());
            }
        }
        changed
    }

    /// Forgets what was derived from the readings, and the paths that do not exist. A new plan must
    /// follow, which asks again for those that it needs.
    pub(super) fn forget_derived(&mut self) {
        self.walks.clear();
        self.ignores.clear();
        self.build_plans.clear();
        self.folders.retain(|_, (stamp, _)| stamp.metadata.is_some());
        self.files.retain(|_, (stamp, _)| stamp.metadata.is_some());
    }

    /// Takes in the readings of `other`. Where both have read a path, this one's reading stays.
    pub(super) fn adopt(&mut self, mut other: Self) {
        other.files.extend(self.files.drain());
        other.folders.extend(self.folders.drain());
        self.files = other.files;
        self.folders = other.folders;
    }
}

impl Source {
    pub fn of_buffer(path: &Path, text: &str) -> Self {
        // A buffer that was never saved has no extension, and is Haskell all the same.
        let format = Format::of(path).unwrap_or_default();
        Self::new(Some(format), text.len(), || encoding::unix_lines(text).into_owned())
    }

    /// `format` is `None` for a file that is not a Haskell module.
    fn new(format: Option<Format>, size: usize, decode: impl FnOnce() -> String) -> Self {
        if size > MAX_FILE_SIZE {
            let limit = MAX_FILE_SIZE >> 20;
            let refusal =
                format!("This file is larger than whnf's limit of {limit} MiB, so it is not read");
            return Self {
                text: "".into(),
                header: Header::scan("", Format::default()),
                refusal: Some(refusal),
            };
        }
        let text = decode();
        let header = match format {
            Some(format) => Header::scan(&text, format),
            None => Header::of_included(&text),
        };
        Self { text: text.into(), header, refusal: None }
    }
}

pub fn is_source(path: &Path) -> bool {
    Format::of(path).is_some()
}

/// Whether a tool makes a module of the file.
pub(super) fn is_generator_input(path: &Path) -> bool {
    path.extension().is_some_and(|extension| GENERATOR_INPUTS.iter().any(|it| extension == *it))
}

/// Whether the file has Haskell that is compiled, and that whnf does not analyse.
pub(super) fn is_unread(path: &Path) -> bool {
    is_generator_input(path)
        || path.extension().is_some_and(|it| it == "hs-boot" || it == "lhs-boot")
}

/// Removes `.` and `..` without asking the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => {
                normal.pop();
            }
            _ => normal.push(part),
        }
    }
    normal
}

/// The state of a file or folder at the time when it was read.
#[derive(Clone, Default, PartialEq, Eq)]
struct Stamp {
    /// `None` if nothing is there.
    metadata: Option<Metadata>,
    /// Whether the file was written within [`CLOCK_GRAIN`] of the stamp.
    is_recent: bool,
}

#[derive(Clone, PartialEq, Eq)]
struct Metadata {
    modified: Option<SystemTime>,
    size: u64,
    permissions: fs::Permissions,
    identity: Identity,
}

/// On Unix, the inode and the nanoseconds of its last change. They reveal a file that was replaced
/// by another, or that was written and then given its old modification time back.
type Identity = (u64, i64);

impl Stamp {
    fn of(path: &Path) -> Self {
        let metadata = fs::metadata(path).ok();
        let modified = metadata.as_ref().and_then(|metadata| metadata.modified().ok());
        Self {
            metadata: metadata.map(|it| Metadata {
                modified,
                size: it.len(),
                permissions: it.permissions(),
                identity: identity(&it),
            }),
            is_recent: modified
                .is_some_and(|time| time.elapsed().is_ok_and(|age| age < CLOCK_GRAIN)),
        }
    }
}

#[cfg(unix)]
fn identity(metadata: &fs::Metadata) -> Identity {
    use std::os::unix::fs::MetadataExt;
    (metadata.ino(), metadata.ctime_nsec())
}

#[cfg(not(unix))]
fn identity(_: &fs::Metadata) -> Identity {
    Identity::default()
}

/// The entry for `path` in `memory`. If there is none, it is read and added.
fn read_cached<T: ?Sized>(
    memory: &mut FxHashMap<PathBuf, (Stamp, Reading<T>)>,
    path: &Path,
    read: impl FnOnce() -> (Stamp, Reading<T>),
) -> Reading<T> {
    if let Some((_, reading)) = memory.get(path) {
        return reading.clone();
    }
    let (stamp, reading) = read();
    memory.insert(path.to_owned(), (stamp, reading.clone()));
    reading
}

fn stamped<T: ?Sized>(path: &Path, read: fn(&Path) -> io::Result<Arc<T>>) -> (Stamp, Reading<T>) {
    // The stamp comes first, so that a write during the read shows as a change.
    let stamp = Stamp::of(path);
    (stamp, read(path).map_err(unreadable))
}

fn unreadable(error: io::Error) -> String {
    format!("cannot be read: {error}")
}

fn read_file(path: &Path) -> io::Result<Arc<Source>> {
    let metadata = fs::metadata(path)?;
    // Opening a named pipe would wait for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    // One byte past the limit is enough to show that the file is too large.
    let limit = MAX_FILE_SIZE as u64 + 1;
    let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize + 1);
    fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(Arc::new(Source::new(Format::of(path), bytes.len(), || encoding::decode(&bytes))))
}

fn list_folder(folder: &Path) -> io::Result<Arc<[FolderItem]>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)?.flatten() {
        let (Ok(name), Ok(kind)) = (entry.file_name().into_string(), entry.file_type()) else {
            continue;
        };
        let is_folder = kind.is_dir() || kind.is_symlink() && entry.path().is_dir();
        if is_folder || is_of_interest(&name) {
            entries.push(FolderItem { name, is_folder, is_link: kind.is_symlink() });
        }
    }
    entries.sort_unstable();
    Ok(entries.into())
}

fn is_of_interest(file_name: &str) -> bool {
    let settings =
        [Config::FILE_NAME, Settings::CABAL_FILE, Settings::STACK_FILE, ".gitignore", ".git"];
    is_source(Path::new(file_name))
        || is_unread(Path::new(file_name))
        || Package::is_description(file_name)
        || settings.contains(&file_name)
}
