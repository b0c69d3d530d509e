//! Runs a program in GHC's interpreter and collects what `haskell/Observe.hs` sees.
//!
//! Sightings do not depend on whnf, so they are kept under `target/`. After a change to the
//! analysis, a run costs only the time that whnf takes.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{LazyLock, mpsc};
use std::time::Duration;
use std::{env, fs, iter, thread};

use crate::program::{FILE, FIXTURES, Program, write_files};

const HARNESS: [(&str, &str); 2] = [
    ("Observe.hs", include_str!("haskell/Observe.hs")),
    ("Sample.hs", include_str!("haskell/Sample.hs")),
];

/// Without the last two, GHC changes what `seq` does to a function even at `-O0`.
const FLAGS: [&str; 6] =
    ["-v0", "-w", "-O0", "-package-env=-", "-fpedantic-bottoms", "-fno-do-lambda-eta-expansion"];

/// How long the harness may be silent once it has begun.
const STUCK: Duration = Duration::from_secs(8);

/// For one function: each thing that was seen, and a call that shows it.
pub type Sightings = BTreeMap<String, String>;

/// The compiled harness, and the sightings that were made with it.
static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let key = fingerprint(&(ghc(root, &["--numeric-version"]), HARNESS, FIXTURES, FLAGS));
    let folder = root.join(format!("soundness-{key}"));
    if !folder.exists() {
        let draft = tempfile::tempdir_in(root).expect("a temporary folder");
        write_files(draft.path(), &[&HARNESS[..], &FIXTURES[..]].concat());
        ghc(draft.path(), &["--make", "-dynamic", "Observe.hs"]);
        // This fails only if another run has got there first.
        fs::rename(draft.path(), &folder).ok();
    }
    folder
});

pub fn observe(program: &Program) -> BTreeMap<String, Sightings> {
    let record = CACHE.join(fingerprint(&(&program.source, &program.subjects)));
    let output = fs::read_to_string(&record).unwrap_or_else(|_| {
        let output = interpret(program);
        let draft = tempfile::NamedTempFile::new_in(&*CACHE).expect("a temporary file");
        fs::write(&draft, &output).expect("a writable file");
        draft.persist(&record).expect("a writable folder");
        output
    });
    let mut functions = BTreeMap::<String, Sightings>::new();
    for line in output.lines() {
        let [name, sighting, call] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("unexpected output from the harness: {line}");
        };
        functions.entry(name.into()).or_default().insert(sighting.into(), call.into());
    }
    functions
}

/// A loop that allocates nothing cannot be stopped from inside GHC. It costs the rest of that
/// subject's calls, and a new process goes on with the next subject.
fn interpret(program: &Program) -> String {
    let mut output = String::new();
    loop {
        let started = output.lines().filter(|line| line.contains("\tarity ")).count();
        if started == program.subjects.len() {
            return output;
        }
        output += &interpret_until_stuck(&program.source, &program.subjects[started..]);
    }
}

fn interpret_until_stuck(source: &str, subjects: &[(String, String)]) -> String {
    let subjects: Vec<String> =
        subjects.iter().map(|(name, it)| format!("subject {name:?} ({it})")).collect();
    let main = format!(
        "{{-# LANGUAGE TypeApplications #-}}\n\
         import Fixtures\nimport Observe\nimport Program\nmain = observe [{}]\n",
        subjects.join(", ")
    );
    // The folder stays if GHC fails, to be looked at.
    let folder = tempfile::tempdir_in(&*CACHE).expect("a temporary folder").keep();
    write_files(&folder, &[(FILE, source), ("Main.hs", &main)]);
    let mut command = compiler();
    command
        .args(FLAGS)
        .arg(format!("-i{}", CACHE.display()))
        .args(["-e", "main", "Main.hs", "+RTS", "-A64m", "-RTS"]);
    let mut child =
        command.current_dir(&folder).stdout(Stdio::piped()).spawn().expect("`ghc` on the PATH");
    let (pipe, (sender, lines)) =
        (BufReader::new(child.stdout.take().expect("a pipe")), mpsc::channel());
    thread::spawn(move || {
        pipe.lines().map_while(Result::ok).try_for_each(|line| sender.send(line + "\n"))
    });
    let output: String =
        lines.recv().into_iter().chain(iter::from_fn(|| lines.recv_timeout(STUCK).ok())).collect();
    child.kill().and_then(|()| child.wait()).expect("a process that can be stopped");
    assert!(!output.is_empty(), "GHC failed in {}", folder.display());
    fs::remove_dir_all(folder).expect("a removable folder");
    output
}

fn ghc(folder: &Path, arguments: &[&str]) -> String {
    let output = compiler().args(FLAGS).args(arguments).current_dir(folder).output();
    let output = output.expect("`ghc` should be on the PATH");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "GHC failed in {}:\n{complaint}", folder.display());
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// `ghc`, or the command in `SOUNDNESS_GHC`, which may have arguments.
fn compiler() -> Command {
    let line = env::var("SOUNDNESS_GHC").unwrap_or_else(|_| "ghc".to_owned());
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().expect("a command in SOUNDNESS_GHC"));
    command.args(words);
    command
}

fn fingerprint(value: &impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
