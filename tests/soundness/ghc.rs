//! Runs a program in GHC's interpreter and collects what `haskell/Observe.hs` sees.
//!
//! Sightings do not depend on whnf, so they are kept under `target/`. After a change to the
//! analysis, a run costs only the time that whnf takes.

use std::collections::BTreeMap;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::program::{FILE, FIXTURES, Program, write_files};

const HARNESS: [(&str, &str); 2] = [
    ("Observe.hs", include_str!("haskell/Observe.hs")),
    ("Sample.hs", include_str!("haskell/Sample.hs")),
];

/// Without the last two, GHC changes what `seq` does to a function even at `-O0`.
const FLAGS: [&str; 6] =
    ["-v0", "-w", "-O0", "-package-env=-", "-fpedantic-bottoms", "-fno-do-lambda-eta-expansion"];

/// For one function: each thing that was seen, and a call that shows it.
pub type Sightings = BTreeMap<String, String>;

/// The compiled harness, and the sightings that were made with it.
static CACHE: LazyLock<PathBuf> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let key = fingerprint(&(ghc(root, &["--numeric-version"]), HARNESS, FIXTURES, FLAGS));
    let folder = root.join(format!("soundness-{key}"));
    if !folder.exists() {
        let draft = tempfile::tempdir_in(root).expect("a temporary folder");
        write_files(draft.path(), &[HARNESS, FIXTURES].concat());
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

fn interpret(program: &Program) -> String {
    let subjects: Vec<String> =
        program.subjects.iter().map(|(name, it)| format!("subject {name:?} ({it})")).collect();
    let main = format!(
        "{{-# LANGUAGE TypeApplications #-}}\n\
         import Fixtures\nimport Observe\nimport Program\nmain = observe [{}]\n",
        subjects.join(", ")
    );
    // The folder stays if GHC fails, to be looked at.
    let folder = tempfile::tempdir_in(&*CACHE).expect("a temporary folder").keep();
    write_files(&folder, &[(FILE, &program.source), ("Main.hs", &main)]);
    let harness = format!("-i{}", CACHE.display());
    let output = ghc(&folder, &[&harness, "-e", "main", "Main.hs", "+RTS", "-A64m", "-RTS"]);
    fs::remove_dir_all(folder).expect("a removable folder");
    output
}

fn ghc(folder: &Path, arguments: &[&str]) -> String {
    let output = Command::new("ghc").args(FLAGS).args(arguments).current_dir(folder).output();
    let output = output.expect("`ghc` should be on the PATH");
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "GHC failed in {}:\n{complaint}", folder.display());
    String::from_utf8_lossy(&output.stdout).into_owned()
}

fn fingerprint(value: &impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}
