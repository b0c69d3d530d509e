//! Runs the rules on all cores, in memory that does not grow with the code that has been analysed.
//!
//! Results can be evicted only while no thread is at work, so the files are taken in batches. The
//! threads share out a batch by definitions, since one file can take longer than all the others.

use rayon::prelude::*;

use super::inputs::{Inputs, catch_panic};
use super::output::Progress;
use crate::ide::{self, Finding};
use crate::project::File;
use crate::workspace::Database;

/// How much source a batch has for each thread. With less, more of what was evicted is needed again.
const BYTES_PER_THREAD: usize = 80_000;

/// How many parts of files a thread takes at a time.
const PARTS_PER_JOB: usize = 4;

/// The findings in each of the given files, in the files' order.
pub fn findings(inputs: &mut Inputs) -> Vec<(File, Vec<Finding>)> {
    let files = inputs.workspace.wanted_files();
    let progress = Progress::of_files();
    let mut attempts = Vec::new();
    let parts = read_parts(inputs, &files);
    while attempts.len() < files.len() {
        let start = attempts.len();
        if start > 0 {
            inputs.workspace.evict_old_results();
        }
        let end = start + batch_length(inputs, &files[start..]);
        attempts.extend(check_batch(inputs, &files[start..end], &parts[start..end]));
        progress.show(end as u64, files.len() as u64);
    }
    drop(progress);
    inputs.report_faults(attempts)
}

/// Parses `files` on all cores. Otherwise the first definition to be analysed would parse all that
/// its file imports on one core, while the others wait for it. `None` stands for a panic.
fn read_parts(inputs: &Inputs, files: &[File]) -> Vec<Option<Vec<ide::Part>>> {
    let read = |db: &mut Database, file: &File| catch_panic(|| ide::parts(db, *file));
    files.par_iter().with_max_len(1).map_init(inputs.snapshots(), read).collect()
}

/// How many of `files` make the next batch.
fn batch_length(inputs: &Inputs, files: &[File]) -> usize {
    let limit = BYTES_PER_THREAD * rayon::current_num_threads();
    let mut bytes = 0;
    for (count, file) in files.iter().enumerate() {
        if bytes >= limit {
            return count;
        }
        bytes += file.text(inputs.db()).len();
    }
    files.len()
}

/// A file on which whnf panics gets `None`.
fn check_batch(
    inputs: &Inputs,
    files: &[File],
    parts: &[Option<Vec<ide::Part>>],
) -> Vec<(File, Option<Vec<Finding>>)> {
    let snapshot = inputs.snapshots();
    let check_file = |(&file, parts): (&File, &Option<Vec<ide::Part>>)| {
        let parts = parts.as_ref()?.par_iter().with_max_len(PARTS_PER_JOB);
        let check_part =
            |db: &mut Database, part: &_| catch_panic(|| ide::findings_in(db, file, *part));
        let found: Vec<_> = parts.map_init(&snapshot, check_part).collect::<Option<_>>()?;
        catch_panic(|| ide::gather_findings(&snapshot(), file, found.concat()))
    };
    let results: Vec<_> = files.par_iter().zip(parts).with_max_len(1).map(check_file).collect();
    files.iter().copied().zip(results).collect()
}
