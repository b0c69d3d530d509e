//! Heap profiles by info table, as GHC's runtime writes them to an eventlog.
//!
//! A profile is a series of *samples* of the live heap. Each sample gives the bytes held by the
//! closures of each *info table*, which stands for one place in the program that allocates. One
//! info table's bytes over all samples are a *band*.
//!
//! This layer knows nothing of Haskell source. `ide::measured` joins its bands to the code.

mod closure;
mod error;
mod eventlog;
mod growth;
mod reader;
mod samples;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

pub use closure::{Closure, ClosureKind, LineColumn};
pub use error::ReadError;
pub use growth::{Ending, Growth, correlation};

/// With fewer samples than this, a profile cannot tell growth from chance.
const FEW_SAMPLES: usize = 8;

#[derive(Debug)]
pub struct Profile {
    /// When each sample was taken, from the start of the run. A long run's samples are thinned.
    pub times: Vec<Duration>,
    /// The live bytes in each sample.
    pub totals: Vec<u64>,
    /// Those that grow, largest first, and then the largest of the others.
    pub bands: Vec<Band>,
    /// Whether the log ends early, as it does when the program is killed.
    pub is_cut_short: bool,
    /// When the log was last written.
    pub written: Option<SystemTime>,
}

#[derive(Debug)]
pub struct Band {
    /// `None` for the stack, for byte arrays, and for code that was built without the info-table map.
    pub closure: Option<Closure>,
    /// Its bytes in each sample.
    pub sizes: Vec<u64>,
    pub growth: Option<Growth>,
}

impl Profile {
    /// Reads an eventlog as a stream. `progress` is given the bytes read so far, and the file's length.
    pub fn read(path: &Path, progress: &dyn Fn(u64, u64)) -> Result<Profile, ReadError> {
        // Opening a named pipe would wait for a writer.
        let metadata = fs::metadata(path)?;
        if !metadata.is_file() {
            return Err(ReadError::NotAFile);
        }
        let mut profile = reader::read(File::open(path)?, &|done| progress(done, metadata.len()))?;
        profile.written = metadata.modified().ok();
        Ok(profile)
    }

    /// The most that is live in any sample.
    pub fn peak(&self) -> u64 {
        self.totals.iter().copied().max().unwrap_or(0)
    }

    /// Whether the file at `path` was saved after the profile was.
    pub fn is_older_than(&self, path: &Path) -> bool {
        let saved = fs::metadata(path).and_then(|metadata| metadata.modified());
        matches!((self.written, saved), (Some(written), Ok(saved)) if written < saved)
    }

    /// Reasons to doubt the findings, each with what to do. `newer` has the source files that have
    /// changed since the profile was recorded.
    pub fn caveats(&self, newer: &[PathBuf]) -> Vec<String> {
        let mut caveats = Vec::new();
        if self.is_cut_short {
            caveats.push(
                "the eventlog was cut short, as when a program is killed. It is read up to the cut"
                    .to_owned(),
            );
        }
        if self.times.len() < FEW_SAMPLES {
            caveats.push(format!(
                "the profile has too few heap samples ({}) to show growth well. Run the program \
                 for longer, or sample more often, as with `+RTS -i0.01`",
                self.times.len()
            ));
        }
        for path in newer {
            caveats.push(format!(
                "the profile is older than {}, so its lines may have moved. Build and record again",
                path.display()
            ));
        }
        caveats
    }
}

impl Band {
    pub fn peak(&self) -> u64 {
        self.sizes.iter().copied().max().unwrap_or(0)
    }
}
