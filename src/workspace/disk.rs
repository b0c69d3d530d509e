//! All access to a project's files. Reads are remembered, with stamps that show when they go stale.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use rustc_hash::FxHashMap;

use super::walk::{Reach, Walk};
use crate::project::{Config, Header, Package, encoding};

/// The largest file that whnf reads, in bytes.
const MAX_FILE_SIZE: usize = 8 << 20;

/// A file written this recently could be written again without a change to its stamp.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// What has been read so far. A clone is cheap.
#[derive(Clone, Default)]
pub struct Disk {
    files: FxHashMap<PathBuf, (Stamp, Reading<Source>)>,
    folders: FxHashMap<PathBuf, (Stamp, Reading<[FolderItem]>)>,
    /// Files whose contents another layer reads, and of which only a change matters here.
    watched: FxHashMap<PathBuf, Stamp>,
    /// Derived from `files` and `folders`.
    pub(super) walks: FxHashMap<(PathBuf, Reach), Arc<Walk>>,
}

/// What was read, or why it could not be.
type Reading<T> = Result<Arc<T>, String>;

/// The decoded contents of a file.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Source {
    pub text: String,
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
        remembered(&mut self.files, path, read_file)
    }

    /// In the order of their names.
    pub(super) fn list(&mut self, folder: &Path) -> Reading<[FolderItem]> {
        remembered(&mut self.folders, folder, list_folder)
    }

    /// Whether `folder` holds something called `name`, of the kinds that [`Self::list`] gives.
    pub(super) fn has(&mut self, folder: &Path, name: &str) -> bool {
        let entries = self.list(folder).unwrap_or_default();
        entries.binary_search_by(|entry| entry.name.as_str().cmp(name)).is_ok()
    }

    /// Reads `paths` again, and says whether any has changed.
    pub(super) fn reread(&mut self, paths: &[PathBuf]) -> bool {
        let mut changed = false;
        for path in paths {
            if let Some((_, before)) = self.files.remove(path) {
                changed |= self.read(path) != before;
            }
            if let Some((_, before)) = self.folders.remove(path) {
                changed |= self.list(path) != before;
            }
        }
        if changed {
            self.walks.clear();
            self.files.retain(|_, (stamp, _)| stamp.metadata.is_some());
        }
        changed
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
        Self::new(path, text.len(), || encoding::unix_lines(text).into_owned())
    }

    fn new(path: &Path, size: usize, decode: impl FnOnce() -> String) -> Self {
        let refusal = (size > MAX_FILE_SIZE).then(|| {
            format!(
                "This file is larger than whnf's limit of {} MiB, so it is not read",
                MAX_FILE_SIZE >> 20
            )
        });
        let text = if refusal.is_some() { String::new() } else { decode() };
        let literate = path.extension().is_some_and(|extension| extension == "lhs");
        Self { header: Header::scan(&text, literate), text, refusal }
    }
}

pub fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "hs" || extension == "lhs")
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

/// Writes `bytes` beside the file at `path`, with its permissions, and returns the step that puts
/// them in its place. Until that step, and if it fails, the file is as it was.
pub fn replace_file(
    path: &Path,
    bytes: &[u8],
) -> io::Result<impl FnOnce() -> io::Result<()> + use<>> {
    let target = path.canonicalize()?;
    let permissions = target.metadata()?.permissions();
    if permissions.readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let mut draft = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
    draft.write_all(bytes)?;
    draft.as_file().set_permissions(permissions)?;
    draft.as_file().sync_all()?;
    let draft = draft.into_temp_path();
    Ok(move || draft.persist(target).map_err(|failure| failure.error))
}

/// The state of a file or folder at the time when it was read.
#[derive(Clone, PartialEq, Eq)]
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

/// Tells a file from one that was moved over it, or written and given its old time back.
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

/// The reading of `path` in `memory`, which `read` makes the first time.
fn remembered<T: ?Sized>(
    memory: &mut FxHashMap<PathBuf, (Stamp, Reading<T>)>,
    path: &Path,
    read: fn(&Path) -> io::Result<Arc<T>>,
) -> Reading<T> {
    if let Some((_, reading)) = memory.get(path) {
        return reading.clone();
    }
    // The stamp comes first, so that a write during the read shows as a change.
    let stamp = Stamp::of(path);
    let reading = read(path).map_err(|error| format!("cannot be read: {error}"));
    memory.insert(path.to_owned(), (stamp, reading.clone()));
    reading
}

fn read_file(path: &Path) -> io::Result<Arc<Source>> {
    let metadata = fs::metadata(path)?;
    // Opening a named pipe would wait for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    let limit = MAX_FILE_SIZE as u64 + 1;
    let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize + 1);
    fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(Arc::new(Source::new(path, bytes.len(), || encoding::decode(&bytes))))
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
    is_source(Path::new(file_name))
        || Package::is_description(file_name)
        || [Config::FILE_NAME, "cabal.project", "stack.yaml", ".gitignore", ".git"]
            .contains(&file_name)
}
