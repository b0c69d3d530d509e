//! Finds the compiler and its package databases.

use super::Args;
use crate::indexer::{Package, SHOW_IFACE_FLAGS};
use crate::syntax::Name;
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// A compiler, and the packages built with it.
pub struct Installation {
    ghc: PathBuf,
    pub packages: Vec<Package>,
    /// Those of `packages` that are in the databases to be indexed.
    pub candidates: Vec<Package>,
}

impl Installation {
    pub fn find(args: &Args) -> Result<Installation, String> {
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

    pub fn show_iface(&self, package: &Package, module: Name) -> Result<String, String> {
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
