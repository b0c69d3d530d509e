//! `whnf index`: reads installed packages with GHC, and adds them to the index.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};

use super::Outcome;
use super::output::{self, counted};
use crate::indexer::{
    CompilerChoice, Failure, OnProgress, Progress, SharedJob, Summary, Trust,
    write_built_in_archive,
};
use crate::library::index_dir;
use crate::project::Package;
use crate::workspace::Workspace;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The compiler that built the packages [default: the project's, or ghc]
    #[arg(long, value_name = "PATH")]
    ghc: Option<PathBuf>,
    /// Index this package database, for all projects (may be repeated)
    #[arg(long, value_name = "DIR")]
    package_db: Vec<PathBuf>,
    /// Use the compiler and packages of the stack project in this folder
    #[arg(long, conflicts_with_all = ["ghc", "package_db"])]
    stack: bool,
    /// Index all of this package, for all projects (may be repeated)
    #[arg(long, value_name = "NAME")]
    package: Vec<String>,
    /// Write the archive that whnf embeds to FILE, in place of an index
    #[arg(long, value_name = "FILE", conflicts_with_all = ["package_db", "stack", "package"])]
    embedded: Option<PathBuf>,
    /// Make that archive hold for this compiler's own packages too (may be repeated)
    #[arg(long, value_name = "PATH", requires = "embedded")]
    also_ghc: Vec<PathBuf>,
}

/// How many skipped modules are named.
const SKIPPED_SHOWN: usize = 5;

/// After an error, the earlier index stays as it was.
pub fn run(args: &Args) -> Outcome {
    let bar = ProgressBar::no_length();
    if let Ok(style) = ProgressStyle::with_template("Indexing {wide_bar} {pos}/{len} modules") {
        bar.set_style(style);
    }
    let outcome = index(args, &mut |progress: Progress| {
        if progress.done == 0 && !io::stderr().is_terminal() {
            writeln!(io::stderr(), "Indexing.").ok();
        }
        bar.set_length(progress.total as u64);
        bar.set_position(progress.done as u64);
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    let summary = outcome.map_err(|failure| failure.to_string())?;
    let target = args.embedded.clone().or_else(index_dir).unwrap_or_default();
    // The work is done, whether or not anyone is still reading.
    report(&summary, &target).ok();
    Ok(ExitCode::SUCCESS)
}

/// Does the job that `args` ask for: the embedded archive, the project around the current folder,
/// or the index that all projects share.
fn index(args: &Args, on_progress: OnProgress) -> Result<Summary, Failure> {
    let ghc = args.ghc.clone().unwrap_or_else(|| "ghc".into());
    if let Some(target) = &args.embedded {
        return write_built_in_archive(target, &ghc, &args.also_ghc, on_progress);
    }
    let choice = if args.stack { CompilerChoice::Stack } else { CompilerChoice::Ghc(ghc) };
    let names_packages = !args.package.is_empty() || !args.package_db.is_empty();
    match project_folder() {
        Some(folder) if !names_packages => {
            let is_chosen = args.stack || args.ghc.is_some();
            index_project(folder, if is_chosen { Some(&choice) } else { None }, on_progress)
        }
        _ => {
            let job = SharedJob { choice, databases: &args.package_db, names: &args.package };
            job.run(on_progress)
        }
    }
}

/// The nearest folder around the current one with a project file, or else with a package.
fn project_folder() -> Option<PathBuf> {
    let current = env::current_dir().ok()?;
    let has_project =
        |folder: &&Path| ["cabal.project", "stack.yaml"].iter().any(|it| folder.join(it).is_file());
    let has_package = |folder: &&Path| {
        let mut entries = folder.read_dir().into_iter().flatten().flatten();
        entries.any(|entry| Package::is_description(&entry.file_name().to_string_lossy()))
    };
    let folder = current.ancestors().find(has_project);
    Some(folder.or_else(|| current.ancestors().find(has_package))?.to_owned())
}

/// Indexes the project in `folder` and those below it. A failure in one of the latter is only a
/// warning. `choice` is the compiler that the user chose, if any.
fn index_project(
    folder: PathBuf,
    choice: Option<&CompilerChoice>,
    on_progress: OnProgress,
) -> Result<Summary, Failure> {
    let mut workspace = Workspace::new();
    workspace.change_scope(|scope| {
        scope.folders = vec![folder.clone()];
        scope.whole = true;
    });
    for problem in workspace.problems() {
        output::warning(&problem.describe(&problem.path.to_string_lossy()));
    }
    let mut total = Summary::default();
    for job in workspace.index_jobs() {
        // Whoever runs this command in a folder trusts that project, and not those below it.
        let trust = if job.folder == folder { Trust::Trusted } else { Trust::Untrusted };
        let outcome = match choice {
            Some(choice) => job.run_with(choice, on_progress),
            None => job.run(trust, on_progress),
        };
        let summary = match outcome {
            Ok(summary) => summary,
            Err(failure) if job.folder == folder => return Err(failure),
            Err(failure) => {
                output::warning(&format!("{}: {failure}", job.folder.display()));
                continue;
            }
        };
        total.modules += summary.modules;
        total.packages += summary.packages;
        total.skipped.extend(summary.skipped);
        total.missing.extend(summary.missing);
    }
    total.missing.sort();
    total.missing.dedup();
    Ok(total)
}

fn report(summary: &Summary, target: &Path) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let modules = counted(summary.modules, "module");
    let packages = counted(summary.packages, "package");
    writeln!(out, "Indexed {modules} of {packages} into {}", target.display())?;
    if !summary.missing.is_empty() {
        let names: Vec<&str> = summary.missing.iter().map(|name| name.as_str()).collect();
        writeln!(out, "Not installed: {}", names.join(", "))?;
        writeln!(out, "Build the project's dependencies, and run `whnf index` again.")?;
    }
    if summary.skipped.is_empty() {
        return Ok(());
    }
    writeln!(out, "Skipped {} that could not be read:", counted(summary.skipped.len(), "module"))?;
    for reason in summary.skipped.iter().take(SKIPPED_SHOWN) {
        writeln!(out, "  {reason}")?;
    }
    if summary.skipped.len() > SKIPPED_SHOWN {
        writeln!(out, "  and {} more", summary.skipped.len() - SKIPPED_SHOWN)?;
    }
    Ok(())
}
