//! Finds GHC, and runs it and stack.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::Failure;
use crate::syntax::Version;

pub struct Compiler {
    program: PathBuf,
    pub version: Version,
}

impl Compiler {
    /// The compiler that the user named: a path, or a name on `PATH`.
    pub fn at(program: &Path) -> Result<Compiler, Failure> {
        let is_path = program.components().count() > 1;
        let found = if is_path { std::path::absolute(program).ok() } else { find_on_path(program) };
        let Some(program) = found else {
            return Err(no_compiler(&format!("{} is not on PATH", program.display())));
        };
        let text = output_of(command(&program).arg("--numeric-version"))
            .map_err(|error| no_compiler(&error))?;
        match Version::parse(text.trim()) {
            Some(version) if version >= Version::new(&[9]) => Ok(Compiler { program, version }),
            _ => Err(Failure::NoCompiler(format!(
                "`whnf index` needs GHC 9.0 or later, and {} is version {}",
                program.display(),
                text.trim()
            ))),
        }
    }

    /// This version of GHC from `PATH`, where it is called `ghc` or, as by ghcup, `ghc-9.6.6`.
    pub fn of_version(wanted: &Version) -> Result<Compiler, Failure> {
        for name in [format!("ghc-{wanted}"), "ghc".to_owned()] {
            if let Ok(compiler) = Compiler::at(name.as_ref())
                && compiler.version == *wanted
            {
                return Ok(compiler);
            }
        }
        Err(no_compiler(&format!("the project is built with GHC {wanted}, which is not on PATH")))
    }

    pub fn command(&self) -> Command {
        command(&self.program)
    }

    /// The path that a flag such as `--print-libdir` prints.
    pub fn path(&self, flag: &str) -> Result<PathBuf, String> {
        Ok(output_of(self.command().arg(flag))?.trim().into())
    }
}

/// The path that `stack path` prints for a flag, in the project at `folder`.
pub fn stack_path(folder: &Path, flag: &str) -> Result<PathBuf, Failure> {
    let program = find_on_path("stack".as_ref());
    let program = program.ok_or_else(|| Failure::NoCompiler("stack is not on PATH".into()))?;
    let mut stack = command(&program);
    stack.current_dir(folder).args(["--no-install-ghc", "path", flag]);
    Ok(output_of(&mut stack).map_err(Failure::Other)?.trim().into())
}

/// What a program prints, or the first thing that it says went wrong.
pub fn output_of(command: &mut Command) -> Result<String, String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| format!("cannot run {program}: {error}"))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).replace('\r', ""));
    }
    let complaints = String::from_utf8_lossy(&output.stderr);
    match complaints.lines().map(str::trim).find(|line| !line.is_empty()) {
        Some(complaint) => Err(format!("{program} failed: {complaint}")),
        None => Err(format!("{program} failed: {}", output.status)),
    }
}

fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    // With an environment file in the folder, GHC would load that project's packages first.
    command.env("GHC_ENVIRONMENT", "-").env("GHC_CHARENC", "UTF-8").stdin(Stdio::null());
    command
}

/// Relative entries of `PATH` are passed over, since they would find a program in the workspace.
fn find_on_path(name: &Path) -> Option<PathBuf> {
    let mut file_name = name.as_os_str().to_owned();
    if name.extension() != Some(OsStr::new(env::consts::EXE_EXTENSION)) {
        file_name.push(env::consts::EXE_SUFFIX);
    }
    let path = env::var_os("PATH")?;
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute());
    folders.map(|folder| folder.join(&file_name)).find(|program| program.is_file())
}

fn no_compiler(cause: &str) -> Failure {
    Failure::NoCompiler(format!(
        "{cause}\n`whnf index` needs GHC: put it on PATH or give --ghc. The rest of whnf works without it."
    ))
}
