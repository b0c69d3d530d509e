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

/// The median time and the peak of memory, in MB, over `runs` runs of `whnf check`.
pub fn check(path: &Path, runs: usize) -> (Duration, u64) {
    let run = |_| {
        let started = Instant::now();
        let usage = whnf()
            .arg("check")
            .arg(path)
            .stdout(Stdio::null())
            .spawn()
            .and_then(|it| it.wait4())
            .unwrap();
        assert!(matches!(usage.status.code(), Some(0 | 1)), "{}: {}", path.display(), usage.status);
        (started.elapsed(), usage.rusage.maxrss / 1_000_000)
    };
    let (times, peaks): (Vec<_>, Vec<_>) = (0..runs).map(run).unzip();
    (percentile(times, 50), percentile(peaks, 100))
}

pub fn percentile<T: Ord + Copy>(mut samples: Vec<T>, percent: usize) -> T {
    samples.sort_unstable();
    samples[(samples.len() * percent).div_ceil(100) - 1]
}

pub fn against_ghc(ours: Duration, ghc: Option<Duration>) -> String {
    ghc.map(|ghc| format!(", {:.0} times faster than ghc -O", ghc.div_duration_f64(ours)))
        .unwrap_or_default()
}
