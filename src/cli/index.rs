//! `whnf index`: reads the user's installed packages with GHC, and writes the index.

use std::cmp::Reverse;
use std::ffi::OsStr;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use indicatif::{ProgressBar, ProgressStyle};

use crate::library::{Generated, Generator, Package, SHOW_IFACE_FLAGS, index_dir, index_file};
use crate::syntax::Name;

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

/// A compiler, and the packages built with it.
struct Installation {
    ghc: PathBuf,
    packages: Vec<Package>,
    /// Those of `packages` that are in the databases to be indexed.
    candidates: Vec<Package>,
}

impl Installation {
    fn find(args: &Args) -> Result<Installation, String> {
        let ghc = if args.stack { stack_path("--compiler-exe")? } else { args.ghc.clone() };
        let version = output_of(&ghc, ["--numeric-version"]).map_err(|error| {
            format!("{error}\n`whnf index` needs GHC: put it on PATH or give --ghc. The rest of whnf works without it.")
        })?;
        let version = version.trim();
        if version.split('.').next().and_then(|major| major.parse().ok()) < Some(9) {
            return Err(format!(
                "`whnf index` needs GHC 9.0 or later, and {} is version {version}",
                ghc.display()
            ));
        }
        let global = output_of(&ghc, ["--print-global-package-db"])?;
        let global = read_database(Path::new(global.trim()))?;
        let mut candidates = if args.package_db.is_empty() { global.clone() } else { Vec::new() };
        for database in further_databases(args, version)? {
            candidates.extend(read_database(&database)?);
        }
        let mut packages = [global, candidates.clone()].concat();
        packages.sort_by(|a, b| a.id.cmp(&b.id));
        packages.dedup_by(|a, b| a.id == b.id);
        Ok(Installation { ghc, packages, candidates })
    }

    fn show_iface(&self, package: &Package, module: Name) -> Result<String, String> {
        let file = package.interface_files(module).find(|file| file.is_file());
        let file = file.ok_or("its interface file is missing")?;
        let flags = SHOW_IFACE_FLAGS.map(OsStr::new);
        output_of(&self.ghc, ["--show-iface".as_ref(), file.as_os_str()].into_iter().chain(flags))
    }
}

fn further_databases(args: &Args, version: &str) -> Result<Vec<PathBuf>, String> {
    if args.stack {
        let databases = [stack_path("--snapshot-pkg-db")?, stack_path("--local-pkg-db")?];
        return Ok(databases.into_iter().filter(|database| database.is_dir()).collect());
    }
    let is_default = args.package_db.is_empty() && args.embedded.is_none();
    Ok(if is_default { cabal_stores(version) } else { args.package_db.clone() })
}

fn stack_path(flag: &str) -> Result<PathBuf, String> {
    Ok(output_of(Path::new("stack"), ["--no-install-ghc", "path", flag])?.trim().into())
}

/// The package databases that cabal has for this version of GHC, wherever its version keeps them.
fn cabal_stores(version: &str) -> Vec<PathBuf> {
    let places = [
        ("CABAL_DIR", "store"),
        ("XDG_STATE_HOME", "cabal/store"),
        ("HOME", ".local/state/cabal/store"),
        ("HOME", ".cabal/store"),
        ("APPDATA", "cabal/store"),
    ];
    let stores = places.into_iter().filter_map(|(variable, store)| {
        fs::read_dir(PathBuf::from(env::var_os(variable)?).join(store)).ok()
    });
    // `ghc-9.4.8`, or `ghc-9.10.1-5a4f`.
    let is_ours = |name: &OsStr| name.to_string_lossy().split('-').take(2).eq(["ghc", version]);
    let compilers = stores.flatten().flatten().filter(|entry| is_ours(&entry.file_name()));
    compilers.map(|entry| entry.path().join("package.db")).filter(|path| path.is_dir()).collect()
}

fn read_database(database: &Path) -> Result<Vec<Package>, String> {
    let entries = fs::read_dir(database).map_err(|error| {
        format!("cannot read the package database {}: {error}", database.display())
    })?;
    let files = entries.flatten().map(|entry| entry.path());
    let packages =
        files.filter(|file| file.extension() == Some("conf".as_ref())).filter_map(|file| {
            let conf = fs::read(&file).ok();
            let package =
                conf.and_then(|conf| Package::read(&String::from_utf8_lossy(&conf), database));
            if package.is_none() {
                writeln!(
                    io::stderr(),
                    "Skipped {}: it does not describe a package.",
                    file.display()
                )
                .ok();
            }
            package
        });
    Ok(packages.collect())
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

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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

/// What a program prints, or the first thing that it says went wrong.
fn output_of(
    program: &Path,
    args: impl IntoIterator<Item = impl AsRef<OsStr>>,
) -> Result<String, String> {
    let mut command = Command::new(program);
    // With an environment file in the folder, GHC would load that project's packages first.
    command.args(args).env("GHC_ENVIRONMENT", "-").env("GHC_CHARENC", "UTF-8").stdin(Stdio::null());
    let output =
        command.output().map_err(|error| format!("cannot run {}: {error}", program.display()))?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).replace('\r', ""));
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let complaint = complaint.lines().map(str::trim).find(|line| !line.is_empty());
    Err(format!(
        "{} failed: {}",
        program.display(),
        complaint.unwrap_or(&output.status.to_string())
    ))
}
