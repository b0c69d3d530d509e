//! The folder where the index is kept.
//!
//! Each installed package has a folder of archives, which all projects share. Each project has a
//! folder of manifests, of which the newest counts. Files are added and never replaced, so readers
//! need no lock and no writer disturbs another.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{SystemTime, UNIX_EPOCH};
use std::{env, fs, process};

use super::archive::{Archive, Draft, Sections, damaged};
use super::built_in;
use super::manifest::{Manifest, Unit, read_units, write_units};

/// Goes up whenever the indexer would make other facts of the same interface.
const FORMAT: u32 = 2;

const EXTENSION: &str = "whnf";

/// `WHNF_CACHE_DIR`, or `whnf` in the user's cache folder.
pub fn index_dir() -> Option<PathBuf> {
    let path_in = |variable| env::var_os(variable).filter(|it| !it.is_empty()).map(PathBuf::from);
    if let Some(folder) = path_in("WHNF_CACHE_DIR") {
        return Some(folder);
    }
    let caches = path_in("XDG_CACHE_HOME")
        .filter(|folder| folder.is_absolute())
        .or_else(|| path_in("LOCALAPPDATA"))
        .or_else(|| Some(path_in("HOME")?.join(".cache")))?;
    Some(caches.join("whnf"))
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn new(folder: PathBuf) -> Cache {
        Cache { folder }
    }

    pub fn of_user() -> Option<Cache> {
        index_dir().map(Cache::new)
    }

    /// An index refers to the built-in modules by their keys, so each built-in archive has its own.
    pub fn root(&self) -> PathBuf {
        static BUILT_IN: LazyLock<String> = LazyLock::new(|| fingerprint(&built_in::ARCHIVE_START));
        self.folder.join(format!("index-{FORMAT}-{}", *BUILT_IN))
    }

    /// The index that the first release wrote.
    pub fn plain_index(&self) -> PathBuf {
        self.folder.join("index-1.txt")
    }

    /// The folder of a project's manifests, or for `None`, of those that serve all projects.
    pub fn manifest_folder(&self, project: Option<&Path>) -> PathBuf {
        let Some(project) = project else { return self.root().join("shared") };
        let project = project.canonicalize().unwrap_or_else(|_| project.to_owned());
        self.root().join("projects").join(fingerprint(project.as_os_str().as_encoded_bytes()))
    }

    pub fn newest_manifest(&self, project: Option<&Path>) -> Option<PathBuf> {
        let folder = self.manifest_folder(project);
        Some(folder.join(file_names(&folder).pop()?))
    }

    /// Makes `units` the newest manifest, unless that says the same.
    pub fn save_manifest(&self, project: Option<&Path>, units: &[Unit]) -> io::Result<()> {
        let newest = self.newest_manifest(project).and_then(|path| read_manifest(&path).ok());
        if newest.as_deref() == Some(units) {
            return Ok(());
        }
        let folder = self.manifest_folder(project);
        let outdated = file_names(&folder);
        add_file(&folder, &Draft::from([(Manifest::TITLE.to_owned(), write_units(units))]))?;
        for name in outdated {
            // One that is being read may have to stay, and does no harm.
            fs::remove_file(folder.join(name)).ok();
        }
        Ok(())
    }

    /// The archives in the folder of one installed package, each as a path from the root.
    pub fn archives(&self, package_folder: &str) -> Vec<String> {
        let names = file_names(&self.root().join("packages").join(package_folder));
        names.iter().map(|name| format!("packages/{package_folder}/{name}")).collect()
    }

    pub fn open_archive(&self, path: &str) -> io::Result<Archive> {
        Archive::open(fs::read(self.root().join(path))?)
    }

    pub fn add_archive(&self, package_folder: &str, sections: &Draft) -> io::Result<()> {
        add_file(&self.root().join("packages").join(package_folder), sections)
    }
}

pub fn read_manifest(path: &Path) -> io::Result<Vec<Unit>> {
    let archive = Archive::open(fs::read(path)?)?;
    archive.read(Manifest::TITLE).and_then(|text| read_units(&text)).ok_or_else(damaged)
}

/// 64-bit FNV-1a, in hexadecimal. Unlike the standard hashers, it is the same in every build.
pub fn fingerprint(bytes: &[u8]) -> String {
    let step = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, step))
}

/// The finished files in `folder`, oldest first.
fn file_names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<String> =
        entries.filter_map(|it| it.file_name().into_string().ok()).collect();
    names.retain(|name| name.ends_with(EXTENSION) && !name.starts_with('.'));
    names.sort();
    names
}

/// Writes an archive under a new name. Readers see all of it or nothing.
fn add_file(folder: &Path, sections: &Draft) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(&Archive::write(sections))?;
    let time = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
    draft.persist_noclobber(folder.join(format!("{time:020}-{}.{EXTENSION}", process::id())))?;
    Ok(())
}
