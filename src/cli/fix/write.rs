//! Replaces the contents of a file, and keeps its permissions, its owner and its links.

use std::fs::{self, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// New contents that are safely on disk, beside a file that is still as it was.
pub struct Replacement<'a> {
    /// With no symbolic link in it.
    target: PathBuf,
    copy: TempPath,
    method: Method<'a>,
}

enum Method<'a> {
    /// Moves the copy over the file, which cannot be left half done.
    Rename,
    /// Writes into the file itself, since a new one would have other links or another owner.
    Overwrite { old: &'a [u8], new: &'a [u8] },
}

impl<'a> Replacement<'a> {
    pub fn prepare(path: &Path, old: &'a [u8], new: &'a [u8]) -> io::Result<Self> {
        let target = path.canonicalize()?;
        let metadata = target.metadata()?;
        if metadata.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let mut copy = NamedTempFile::new_in(target.parent().unwrap_or(&target))?;
        copy.write_all(new)?;
        let method = if can_stand_in(copy.as_file(), &metadata) {
            Method::Rename
        } else {
            // Find out now, before any file is changed, whether this one can be.
            OpenOptions::new().write(true).open(&target)?;
            Method::Overwrite { old, new }
        };
        copy.as_file().set_permissions(metadata.permissions())?;
        copy.as_file().sync_all()?;
        Ok(Replacement { target, copy: copy.into_temp_path(), method })
    }

    /// Puts the new contents in place.
    pub fn commit(self) -> io::Result<()> {
        let Method::Overwrite { old, new } = self.method else {
            return self.copy.persist(self.target).map_err(|failure| failure.error);
        };
        let Err(error) = overwrite(&self.target, new) else { return Ok(()) };
        // The file may now be half written, so put the old contents back.
        if overwrite(&self.target, old).is_ok() {
            return Err(error);
        }
        // The copy is the only whole version that is left, so it must not be deleted.
        let copy = self.copy.keep().map_err(|failure| failure.error)?;
        Err(io::Error::other(format!("{error}; the fixed text is in {}", copy.display())))
    }
}

/// The file is truncated only after the write. On a full disk, the old contents then still fit.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives `copy` the owner of `original`, and says whether nothing would be lost by a rename.
#[cfg(unix)]
fn can_stand_in(copy: &fs::File, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    original.nlink() == 1 && fchown(copy, Some(original.uid()), Some(original.gid())).is_ok()
}

/// Links and owners cannot be asked about here, so they are assumed to matter.
#[cfg(not(unix))]
fn can_stand_in(_: &fs::File, _: &Metadata) -> bool {
    false
}
