//! Whole-project work: `ghc -O`, `whnf check` and `whnf explain`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::measure::{self, Usage, against_ghc, percentile, whnf};

/// How long `ghc -O` takes.
pub struct Ghc {
    /// By the folder of each library.
    pub packages: Vec<(PathBuf, Duration)>,
    pub module: Duration,
}

impl Ghc {
    pub fn total(&self) -> Duration {
        self.packages.iter().map(|(_, time)| *time).sum()
    }
}

fn modules(folder: &Path) -> Vec<PathBuf> {
    let paths = ignore::WalkBuilder::new(folder)
        .standard_filters(false)
        .build()
        .map(|it| it.unwrap().into_path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "hs")).collect()
}

pub fn ghc(corpus: &Path, module: &Path) -> Ghc {
    let mut packages = Vec::new();
    let mut failed = Vec::new();
    for package in fs::read_dir(corpus).unwrap().map(|it| it.unwrap().path()) {
        let name = package.file_name().unwrap().display().to_string();
        let description = fs::read_to_string(package.join(format!("{name}.cabal"))).unwrap();
        let extensions = description
            .lines()
            .find_map(|it| it.trim().strip_prefix("default-extensions:"))
            .unwrap();
        let flags = extensions
            .split([' ', ','])
            .filter(|it| !it.is_empty())
            .map(|it| format!("-X{it}").into());
        let (time, succeeded) = compile(flags.chain(modules(&package)));
        packages.push((package, time));
        if !succeeded {
            failed.push(name);
        }
    }
    let ghc = Ghc { packages, module: compile([module.to_owned()]).0 };
    println!(
        "ghc -O: {:.1?} on the libraries, with errors in {failed:?}; {:.2?} on Data.FingerTree",
        ghc.total(),
        ghc.module
    );
    ghc
}

fn compile(arguments: impl IntoIterator<Item = PathBuf>) -> (Duration, bool) {
    let output = tempfile::tempdir().unwrap();
    let started = Instant::now();
    let mut ghc = Command::new("ghc");
    ghc.args([
        "--make",
        "-O",
        "-v0",
        "-w",
        "-no-link",
        "-fkeep-going",
        "-XHaskell2010",
        "-outputdir",
    ])
    .arg(output.path());
    let status = ghc.args(arguments).stderr(Stdio::null()).status().expect("ghc on the PATH");
    (started.elapsed(), status.success())
}

pub fn check(title: &str, folder: &Path, ghc: Option<Duration>) {
    let Usage { time, megabytes } = measure::check(folder, 5);
    println!("check {title}: {time:.2?} and {megabytes} MB{}", against_ghc(time, ghc));
}

/// Checks together the ten libraries on which whnf gains least over GHC.
pub fn hardest_ten(ghc: &Ghc) {
    let mut gains = Vec::new();
    for (folder, time) in &ghc.packages {
        gains.push((time.div_duration_f64(measure::check(folder, 5).time), folder, *time));
    }
    gains.sort_by(|one, other| one.0.total_cmp(&other.0));
    gains.truncate(10);
    let mut args = vec![Path::new("check")];
    args.extend(gains.iter().map(|(_, folder, _)| folder.as_path()));
    let ours = measure::run(&args, 5).time;
    let theirs = gains.iter().map(|(_, _, time)| *time).sum();
    println!("check the hardest ten libraries: {ours:.2?}{}", against_ghc(ours, Some(theirs)));
}

/// The same code in a stack of monad transformers, and in `IO`.
pub fn monad_stack() {
    let inputs = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/speed/inputs");
    let [stack, plain] =
        ["Stack.hs", "Plain.hs"].map(|name| measure::check(&inputs.join(name), 21).time);
    println!(
        "check a monad stack: {:.1} times as long as IO ({stack:.0?})",
        stack.div_duration_f64(plain)
    );
}

/// Each function of `file`, with the time that explaining it took once the file's signatures were known.
fn explained(file: &Path) -> Vec<(String, Duration)> {
    let output =
        whnf().env("WHNF_LOG", "whnf::cli=info").arg("explain").arg(file).output().unwrap();
    assert!(output.status.success(), "{}: {output:?}", file.display());
    let timed = |line: &str| {
        let (name, time) =
            line.split_once("] explained ")?.1.strip_suffix(" µs")?.split_once(" in ")?;
        Some((name.to_owned(), Duration::from_micros(time.parse().ok()?)))
    };
    String::from_utf8_lossy(&output.stderr).lines().filter_map(timed).collect()
}

pub fn explain(corpus: &Path) {
    let times: Vec<_> =
        modules(corpus).iter().flat_map(|file| explained(file)).map(|(_, time)| time).collect();
    let [median, most, all] = [50, 99, 100].map(|percent| percentile(times.clone(), percent));
    println!(
        "explain, {} functions: median {median:.2?}, p99 {most:.1?}, slowest {all:.1?}",
        times.len()
    );

    let depth = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/explain/Depth.hs");
    let runs: Vec<_> = (0..9).flat_map(|_| explained(&depth)).collect();
    for function in ["fold", "flatten", "foldK", "flattenK"] {
        let times = runs.iter().filter(|(name, _)| name == function).map(|(_, time)| *time);
        println!("explain {function}: {:.2?}", percentile(times.collect(), 50));
    }
}
