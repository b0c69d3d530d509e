//! The commands that record a heap profile of the project in the current folder.
//!
//! They are only printed: whnf never builds or runs a project.

use std::env;
use std::path::{Path, PathBuf};

use crate::cli::inputs::Inputs;
use crate::cli::output::HEADING;
use crate::ide;
use crate::project::{ComponentKind, File, Package};

const GHC_FLAGS: &str = "-finfo-table-map -fdistinct-constructor-tables -rtsopts";
const RTS_FLAGS: &str = "+RTS -hi -l-au";

/// One way to build the project.
enum Tool {
    Cabal,
    Stack,
    Ghc,
}

struct Program {
    /// The name of its binary, and so of its eventlog.
    name: String,
    /// What a build tool calls it: a component of a package, or else its main file.
    target: String,
}

pub fn for_current_folder() -> Result<String, String> {
    let folder = env::current_dir().map_err(|error| format!("no current folder: {error}"))?;
    let programs = programs(&Inputs::load(&[PathBuf::from(".")])?);
    let placeholder = Program { name: "PROGRAM".into(), target: "PROGRAM".into() };
    let program = programs.first().unwrap_or(&placeholder);
    let mut text = String::new();
    for tool in tools(&folder) {
        text += &format!("{HEADING}With {}:{HEADING:#}\n\n", tool.name());
        for command in tool.commands(program) {
            text += &format!("    {command}\n");
        }
        text += &format!("    whnf profile {}.eventlog\n\n", program.name);
    }
    if programs.len() > 1 {
        let names: Vec<_> = programs[1..].iter().map(|program| program.name.as_str()).collect();
        text += &format!("Other programs here: {}.\n", names.join(", "));
    }
    text += "Put the program's own arguments before `+RTS`. For a run of a few seconds or less, add `-i0.01`.\n\
        This needs GHC 9.4 or later, or 9.2 with `-eventlog` among its flags, and no profiling libraries.\n";
    Ok(text)
}

/// The programs of the project, with executables before tests and benchmarks.
fn programs(inputs: &Inputs) -> Vec<Program> {
    let db = inputs.db();
    let mut files = inputs.workspace.wanted_files();
    files.sort_by_key(|file| {
        (file.component(db).package(db).is_none(), file.component(db).kind(db))
    });
    let mut programs: Vec<Program> = Vec::new();
    for file in files {
        if let Some(program) = program_of(inputs, file)
            && programs.iter().all(|known| known.target != program.target)
        {
            programs.push(program);
        }
    }
    programs
}

fn program_of(inputs: &Inputs, file: File) -> Option<Program> {
    let db = inputs.db();
    let component = file.component(db);
    let Some(package) = component.package(db) else {
        let name = file.path(db).file_stem()?.to_string_lossy().into_owned();
        let is_program = ide::module_name(db, file) == "Main" && name != "Setup";
        return if is_program { Some(Program { name, target: inputs.name(file) }) } else { None };
    };
    let kind = match component.kind(db) {
        ComponentKind::Library => return None,
        ComponentKind::Executable => "exe",
        ComponentKind::Test => "test",
        ComponentKind::Benchmark => "bench",
    };
    let name = component.name(db)?;
    Some(Program { name: name.to_string(), target: format!("{package}:{kind}:{name}") })
}

/// The tools that have a file in `folder` or above it, or else plain GHC.
fn tools(folder: &Path) -> Vec<Tool> {
    let has_file = |is_wanted: fn(&str) -> bool| {
        let entries = folder.ancestors().filter_map(|folder| folder.read_dir().ok()).flatten();
        entries.flatten().any(|entry| entry.file_name().to_str().is_some_and(is_wanted))
    };
    let has_stack = has_file(|name| name == "stack.yaml");
    let has_cabal = has_file(|name| name == "cabal.project");
    match (has_cabal, has_stack) {
        (true, true) => vec![Tool::Cabal, Tool::Stack],
        (false, true) => vec![Tool::Stack],
        (true, false) => vec![Tool::Cabal],
        (false, false) if has_file(Package::is_description) => vec![Tool::Cabal],
        (false, false) => vec![Tool::Ghc],
    }
}

impl Tool {
    fn name(&self) -> &'static str {
        match self {
            Tool::Cabal => "cabal",
            Tool::Stack => "stack",
            Tool::Ghc => "GHC",
        }
    }

    /// Each builds in a folder of its own, so that every module gets the flags and the usual build
    /// is left as it is.
    fn commands(&self, Program { name, target }: &Program) -> Vec<String> {
        match self {
            Tool::Cabal => vec![format!(
                "cabal run {target} --builddir=dist-newstyle/heap --ghc-options=\"{GHC_FLAGS}\" -- {RTS_FLAGS}"
            )],
            Tool::Stack => vec![
                format!(
                    "stack --work-dir .stack-work-heap build {target} --ghc-options \"{GHC_FLAGS}\""
                ),
                format!("stack --work-dir .stack-work-heap exec -- {name} {RTS_FLAGS}"),
            ],
            Tool::Ghc => vec![
                format!("ghc -O {GHC_FLAGS} -outputdir dist-heap -o {name} {target}"),
                format!("./{name} {RTS_FLAGS}"),
            ],
        }
    }
}
