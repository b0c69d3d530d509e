//! `whnf index`: reads the user's installed packages with GHC, and writes the index.

mod installation;

use std::cmp::Reverse;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use self::installation::Installation;
use super::output::counted;
use crate::indexer::{Generated, Generator, Package};
use crate::library::{index_dir, index_file};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The compiler that built the packages
    #[arg(long, value_name = "PATH", default_value = "ghc")]
    ghc: PathBuf,
    /// Read this package database in place of the global one and cabal's store (may be repeated)
    #[arg(long, value_name = "DIR")]
    package_db: Vec<PathBuf>,
    /// Use the compiler and packages of the stack project in this folder
    #[arg(long, conflicts_with_all = ["ghc", "package_db"])]
    stack: bool,
    /// Index only this package (may be repeated)
    #[arg(long, value_name = "NAME")]
    package: Vec<String>,
    /// Write the archive that whnf embeds to FILE, in place of an index
    #[arg(long, value_name = "FILE", conflicts_with_all = ["package_db", "stack", "package"])]
    embedded: Option<PathBuf>,
}

/// Large, and imported by few programs. `--package` still selects them.
const COMPILER_PACKAGES: [&str; 5] = ["ghc", "ghci", "libiserv", "Cabal", "Cabal-syntax"];

/// How many skipped modules are named.
const SKIPPED_SHOWN: usize = 5;

/// An error is a message for the user. The earlier index then stays as it was.
pub fn run(args: &Args) -> Result<(), String> {
    let target = args.embedded.clone().or_else(|| Some(index_file(&index_dir()?)));
    let target = target.ok_or("there is no cache folder: set WHNF_CACHE_DIR")?;
    let installation = Installation::find(args)?;
    let wanted = wanted(args, &installation)?;
    // Find out before the slow part whether its result can be kept.
    temporary_beside(&target).map_err(|error| cannot_write(&target, &error))?;

    let generated = generate(args, &installation, &wanted);
    if let Some(reason) = generated.skipped.first().filter(|_| generated.modules == 0) {
        return Err(format!("no module could be read. The first was {reason}"));
    }
    save(&generated.archive, &target).map_err(|error| cannot_write(&target, &error))?;
    // The work is done, whether or not anyone is still reading.
    report(&generated, wanted.len(), &target).ok();
    Ok(())
}

/// The newest build of each package that the arguments select.
fn wanted<'a>(args: &Args, installation: &'a Installation) -> Result<Vec<&'a Package>, String> {
    let candidates = &installation.candidates;
    if let Some(name) =
        args.package.iter().find(|name| candidates.iter().all(|it| it.name != **name))
    {
        return Err(format!("no package called `{name}` is installed"));
    }
    let is_selected = |package: &Package| match args.package.as_slice() {
        [] => package.modules().next().is_some() && !COMPILER_PACKAGES.contains(&&*package.name),
        names => names.iter().any(|name| package.name == *name),
    };
    let is_wanted = |it: &&Package| is_selected(it) && it.is_embedded() == args.embedded.is_some();
    let mut wanted: Vec<&Package> = candidates.iter().filter(is_wanted).collect();
    wanted.sort_by_key(|package| (package.name, Reverse(&package.version), &package.id));
    wanted.dedup_by_key(|package| package.name);
    Ok(wanted)
}

fn generate(args: &Args, installation: &Installation, wanted: &[&Package]) -> Generated {
    let bar = ProgressBar::no_length();
    if let Ok(style) = ProgressStyle::with_template("Indexing {wide_bar} {pos}/{len} modules") {
        bar.set_style(style);
    }
    if !io::stderr().is_terminal() {
        writeln!(io::stderr(), "Indexing {}.", counted(wanted.len(), "package")).ok();
    }
    let progress = |total: usize| {
        bar.set_length(total as u64);
        bar.inc(1);
    };
    let generator = Generator {
        installed: &installation.packages,
        wanted,
        show_iface: &|package, module| installation.show_iface(package, module),
        progress: &progress,
    };
    let generated =
        if args.embedded.is_some() { generator.embedded_archive() } else { generator.index() };
    bar.finish_and_clear();
    generated
}

fn report(generated: &Generated, packages: usize, target: &Path) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let (modules, packages) = (counted(generated.modules, "module"), counted(packages, "package"));
    writeln!(out, "Indexed {modules} of {packages} into {}", target.display())?;
    if !generated.skipped.is_empty() {
        writeln!(
            out,
            "Skipped {} that could not be read:",
            counted(generated.skipped.len(), "module")
        )?;
    }
    generated
        .skipped
        .iter()
        .take(SKIPPED_SHOWN)
        .try_for_each(|reason| writeln!(out, "  {reason}"))?;
    match generated.skipped.len().saturating_sub(SKIPPED_SHOWN) {
        0 => Ok(()),
        more => writeln!(out, "  and {more} more"),
    }
}

fn temporary_beside(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    let target = std::path::absolute(target)?;
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder)?;
    tempfile::NamedTempFile::new_in(folder)
}

/// Readers see the old file or the new one, never a part.
fn save(text: &str, target: &Path) -> io::Result<()> {
    let mut output = temporary_beside(target)?;
    output.write_all(text.as_bytes())?;
    output.as_file().sync_all()?;
    output.persist(target)?;
    Ok(())
}

fn cannot_write(target: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", target.display())
}
