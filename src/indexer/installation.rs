//! A compiler's package databases, and where cabal and stack keep theirs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::Failure;
use super::compiler::{Compiler, stack_path};
use super::packages::Package;
use crate::syntax::{Name, Version, VersionRange};

/// A compiler, and the packages built with it.
pub struct Installation {
    pub compiler: Compiler,
    /// By id.
    packages: BTreeMap<String, Package>,
}

impl Installation {
    /// With the packages of the global database.
    pub fn new(compiler: Compiler) -> Result<Installation, Failure> {
        let global = compiler.path("--print-global-package-db").map_err(Failure::Other)?;
        let mut installation = Installation { compiler, packages: BTreeMap::new() };
        installation.add_database(&global)?;
        Ok(installation)
    }

    /// The compiler and the packages of the stack project at `folder`.
    pub fn of_stack(folder: &Path) -> Result<Installation, Failure> {
        let compiler = Compiler::at(&stack_path(folder, "--compiler-exe")?)?;
        let mut installation = Installation::new(compiler)?;
        for flag in ["--snapshot-pkg-db", "--local-pkg-db"] {
            let database = stack_path(folder, flag)?;
            if database.is_dir() {
                installation.add_database(&database)?;
            }
        }
        Ok(installation)
    }

    /// Adds the packages of a database, and gives their ids.
    pub fn add_database(&mut self, database: &Path) -> Result<Vec<String>, Failure> {
        let entries = fs::read_dir(database).map_err(|error| {
            let database = database.display();
            Failure::Other(format!("cannot read the package database {database}: {error}"))
        })?;
        let mut ids = Vec::new();
        for file in entries.flatten().map(|entry| entry.path()) {
            if file.extension() != Some("conf".as_ref()) {
                continue;
            }
            let conf = fs::read(&file).unwrap_or_default();
            match Package::read(&String::from_utf8_lossy(&conf), database) {
                Some(package) => {
                    ids.push(package.id.clone());
                    self.packages.insert(package.id.clone(), package);
                }
                None => log::warn!("skipped {}: it does not describe a package", file.display()),
            }
        }
        Ok(ids)
    }

    pub fn add_cabal_stores(&mut self) -> Result<(), Failure> {
        for database in cabal_databases(&self.compiler.version) {
            self.add_database(&database)?;
        }
        Ok(())
    }

    pub fn packages(&self) -> impl Iterator<Item = &Package> {
        self.packages.values()
    }

    pub fn with_id(&self, id: &str) -> Option<&Package> {
        self.packages.get(id)
    }

    pub fn newest(&self, name: Name, range: &VersionRange) -> Option<&Package> {
        let builds = self.packages().filter(|it| it.name == name && range.contains(&it.version));
        builds.max_by_key(|package| &package.version)
    }

    /// `roots` and all that they depend on, each after its dependencies.
    pub fn closure<'a>(&'a self, roots: &[&'a Package]) -> Vec<&'a Package> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut ordered = Vec::new();
        // Each package on the path from a root, with the dependencies that it has yet to visit.
        let mut path = Vec::new();
        for &root in roots {
            if seen.insert(&root.id) {
                path.push((root, root.depends.iter()));
            }
            while let Some((package, dependencies)) = path.last_mut() {
                let Some(id) = dependencies.next() else {
                    ordered.push(*package);
                    path.pop();
                    continue;
                };
                if let Some(dependency) = self.with_id(id)
                    && seen.insert(id)
                {
                    path.push((dependency, dependency.depends.iter()));
                }
            }
        }
        ordered
    }
}

/// The databases that cabal has for this version of GHC.
fn cabal_databases(version: &Version) -> Vec<PathBuf> {
    let version = version.to_string();
    let mut databases = Vec::new();
    for store in cabal_stores() {
        let Ok(entries) = fs::read_dir(store) else { continue };
        for entry in entries.flatten() {
            // `ghc-9.4.8`, or `ghc-9.10.1-5a4f`.
            let is_ours =
                entry.file_name().to_string_lossy().split('-').take(2).eq(["ghc", &version]);
            let database = entry.path().join("package.db");
            if is_ours && database.is_dir() {
                databases.push(database);
            }
        }
    }
    databases
}

/// Every place where some version of cabal may keep its store.
fn cabal_stores() -> Vec<PathBuf> {
    let under = |(variable, path)| Some(PathBuf::from(env::var_os(variable)?).join::<&str>(path));
    let defaults = [
        ("CABAL_DIR", "store"),
        ("XDG_STATE_HOME", "cabal/store"),
        ("HOME", ".local/state/cabal/store"),
        ("HOME", ".cabal/store"),
        ("APPDATA", "cabal/store"),
    ];
    let configs = [
        ("CABAL_DIR", "config"),
        ("XDG_CONFIG_HOME", "cabal/config"),
        ("HOME", ".config/cabal/config"),
        ("HOME", ".cabal/config"),
        ("APPDATA", "cabal/config"),
    ];
    let mut configs: Vec<PathBuf> = configs.into_iter().filter_map(under).collect();
    configs.extend(env::var_os("CABAL_CONFIG").map(PathBuf::from));
    let configured = configs.iter().filter_map(|config| configured_store(config));
    defaults.into_iter().filter_map(under).chain(configured).collect()
}

fn configured_store(config: &Path) -> Option<PathBuf> {
    let text = fs::read_to_string(config).ok()?;
    Some(text.lines().find_map(|line| line.strip_prefix("store-dir:"))?.trim().into())
}
