//! Running a process, and summing up samples.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

/// The binary, with no index.
pub fn whnf() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_whnf"));
    command.env("WHNF_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command
}

pub struct Usage {
    /// The median.
    pub time: Duration,
    /// The peak.
    pub megabytes: u64,
}

pub fn check(path: &Path, runs: usize) -> Usage {
    run(&["check".as_ref(), path], runs)
}

/// Runs whnf that many times.
pub fn run(args: &[&Path], runs: usize) -> Usage {
    let mut times = Vec::new();
    let mut megabytes = 0;
    for _ in 0..runs {
        let started = Instant::now();
        let mut command = whnf();
        command.args(args).stdout(Stdio::null()).stderr(Stdio::null());
        let usage = command.spawn().and_then(|child| child.wait4()).unwrap();
        times.push(started.elapsed());
        assert!(matches!(usage.status.code(), Some(0 | 1)), "{args:?}: {}", usage.status);
        megabytes = megabytes.max(usage.rusage.maxrss / 1_000_000);
    }
    Usage { time: percentile(times, 50), megabytes }
}

pub fn percentile<T: Ord + Copy>(mut samples: Vec<T>, percent: usize) -> T {
    samples.sort_unstable();
    samples[(samples.len() * percent).div_ceil(100) - 1]
}

pub fn against_ghc(ours: Duration, ghc: Option<Duration>) -> String {
    ghc.map(|ghc| format!(", {:.0} times faster than ghc -O", ghc.div_duration_f64(ours)))
        .unwrap_or_default()
}
