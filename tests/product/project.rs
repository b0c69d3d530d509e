//! A temporary folder of files, and commands that are run in it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const WHNF: &str = env!("CARGO_BIN_EXE_whnf");

pub struct Project {
    folder: TempDir,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project =
            Project { folder: tempfile::Builder::new().prefix("whnf 100% é").tempdir().unwrap() };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn root(&self) -> PathBuf {
        self.folder.path().canonicalize().unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.root().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root().join(name)).unwrap()
    }

    /// With a cache of its own, so that no index of the user's is seen.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.root()).env("WHNF_CACHE_DIR", self.root().join(".cache"));
        command
    }

    pub fn run(&self, args: &[&str]) -> Output {
        self.command(WHNF).args(args).output().unwrap()
    }

    /// The output of a command that could run.
    pub fn stdout(&self, args: &[&str]) -> String {
        let output = self.run(args);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{args:?}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn rows(&self, args: &[&str]) -> Vec<Value> {
        let text = self.stdout(&[args, &["--format", "json"]].concat());
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// The message of a command that could not run.
    pub fn complaint(&self, args: &[&str]) -> String {
        let output = self.run(args);
        assert_eq!(output.status.code(), Some(2), "{args:?}: {output:?}");
        String::from_utf8(output.stderr).unwrap()
    }
}

/// The files of a folder of the repository, by name.
pub fn files_in(folder: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    let read = |path: PathBuf| {
        Some((path.file_name()?.to_str()?.to_owned(), fs::read_to_string(&path).ok()?))
    };
    let mut files: Vec<_> = paths.filter_map(read).collect();
    files.sort();
    assert!(!files.is_empty(), "{folder} is empty");
    files
}
