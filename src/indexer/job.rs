//! What to index: a project's own dependencies, or whole packages for all projects.
//!
//! Note [Trust]
//! Opening a folder must not run a program that the folder chooses. A build plan gives only the
//! version of GHC, which is then looked for on `PATH`, and `with-compiler` is never read. But
//! `stack.yaml` can make stack run anything, so stack is run only in a trusted workspace.

use std::collections::BTreeSet;
use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::compiler::Compiler;
use super::installation::Installation;
use super::packages::Package;
use super::update::{Project, Update};
use super::{Failure, OnProgress, Summary};
use crate::project::{BuildPlan, Dependency};
use crate::syntax::Name;

/// Large, and imported by few programs. They are indexed when they are imported or named.
const COMPILER_PACKAGES: [&str; 5] = ["ghc", "ghci", "libiserv", "Cabal", "Cabal-syntax"];

/// See Note [Trust].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Trusted,
    Untrusted,
}

/// The compiler that the user chose.
pub enum CompilerChoice {
    Ghc(PathBuf),
    /// That of the stack project in the job's folder.
    Stack,
}

/// Indexes the modules that one project imports from its dependencies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Job {
    pub folder: PathBuf,
    pub plan: Option<Arc<BuildPlan>>,
    /// The dependencies of all of the project's components.
    pub dependencies: Vec<Dependency>,
    pub imports: BTreeSet<Name>,
}

impl Job {
    /// Blocks until the cache has what the project needs. Builds nothing.
    pub fn run(&self, trust: Trust, on_progress: OnProgress) -> Result<Summary, Failure> {
        let installation = if let Some(plan) = &self.plan {
            self.installation_of(planned_compiler(plan)?)?
        } else if !self.is_built_with_stack() {
            self.installation_of(Compiler::at("ghc".as_ref())?)?
        } else if trust == Trust::Trusted {
            Installation::of_stack(&self.folder)?
        } else {
            return Err(Failure::NoCompiler(
                "stack is run only in a trusted workspace. `whnf index` runs it".into(),
            ));
        };
        self.index(&installation, on_progress)
    }

    /// As [`Job::run`], with the compiler that the user chose.
    pub fn run_with(
        &self,
        choice: &CompilerChoice,
        on_progress: OnProgress,
    ) -> Result<Summary, Failure> {
        let installation = match choice {
            CompilerChoice::Ghc(program) => self.installation_of(Compiler::at(program)?)?,
            CompilerChoice::Stack => Installation::of_stack(&self.folder)?,
        };
        let planned = self.plan.as_ref().and_then(|plan| plan.compiler.as_ref());
        let version = &installation.compiler.version;
        if let Some(planned) = planned
            && planned != version
        {
            return Err(Failure::Other(format!(
                "{} is for GHC {planned}, and this compiler is GHC {version}",
                BuildPlan::PATH
            )));
        }
        self.index(&installation, on_progress)
    }

    /// Whether stack has built this project. If it has not, running it would download a snapshot.
    fn is_built_with_stack(&self) -> bool {
        self.folder.join("stack.yaml").is_file() && self.folder.join(".stack-work").is_dir()
    }

    /// The global database and those in `GHC_PACKAGE_PATH`. Cabal's store is added only with a
    /// build plan, since it has many builds of a package and only the plan says which is the
    /// project's.
    fn installation_of(&self, compiler: Compiler) -> Result<Installation, Failure> {
        let mut installation = Installation::new(compiler)?;
        let listed = env::var_os("GHC_PACKAGE_PATH").unwrap_or_default();
        for database in env::split_paths(&listed).filter(|it| it.is_absolute() && it.is_dir()) {
            installation.add_database(&database)?;
        }
        if self.plan.is_some() {
            installation.add_cabal_stores()?;
        }
        Ok(installation)
    }

    fn index(
        &self,
        installation: &Installation,
        on_progress: OnProgress,
    ) -> Result<Summary, Failure> {
        let mut packages = Vec::new();
        let mut missing = BTreeSet::new();
        for Dependency { package, range } in &self.dependencies {
            let installed = match &self.plan {
                Some(plan) => plan.unit(*package).and_then(|unit| installation.with_id(&unit.id)),
                None => installation.newest(*package, range),
            };
            match installed {
                Some(installed) if packages.contains(&installed) => {}
                Some(installed) => packages.push(installed),
                None => {
                    missing.insert(*package);
                }
            }
        }
        let project =
            Project { folder: &self.folder, plan: self.plan.as_deref(), imports: &self.imports };
        let summary = Update { installation, packages, project: Some(project) }.run(on_progress)?;
        Ok(Summary { missing: missing.into_iter().collect(), ..summary })
    }
}

fn planned_compiler(plan: &BuildPlan) -> Result<Compiler, Failure> {
    match &plan.compiler {
        Some(version) => Compiler::of_version(version),
        None => Err(Failure::NoCompiler("the project is not built with GHC".into())),
    }
}

/// Indexes the newest build of whole packages, for files and projects that have no index of their own.
pub struct SharedJob<'a> {
    pub choice: CompilerChoice,
    /// If there are none: the global database, with cabal's store or stack's databases.
    pub databases: &'a [PathBuf],
    /// If there are none: all but [`COMPILER_PACKAGES`].
    pub names: &'a [String],
}

impl SharedJob<'_> {
    pub fn run(&self, on_progress: OnProgress) -> Result<Summary, Failure> {
        let mut installation = match &self.choice {
            CompilerChoice::Ghc(program) => Installation::new(Compiler::at(program)?)?,
            CompilerChoice::Stack => Installation::of_stack(Path::new("."))?,
        };
        let mut listed_ids = BTreeSet::new();
        for database in self.databases {
            listed_ids.extend(installation.add_database(database)?);
        }
        if self.databases.is_empty() && matches!(self.choice, CompilerChoice::Ghc(_)) {
            installation.add_cabal_stores()?;
        }
        let mut packages: Vec<&Package> = installation.packages().collect();
        packages.retain(|it| self.databases.is_empty() || listed_ids.contains(&it.id));
        for name in self.names {
            if !packages.iter().any(|package| package.name == *name) {
                return Err(Failure::Other(format!("no package called `{name}` is installed")));
            }
        }
        packages.retain(|package| self.selects(package));
        // Keep only the newest build of each.
        packages.sort_by(|a, b| a.name.cmp(&b.name).then(b.version.cmp(&a.version)));
        packages.dedup_by_key(|package| package.name);
        Update { installation: &installation, packages, project: None }.run(on_progress)
    }

    fn selects(&self, package: &Package) -> bool {
        if self.names.is_empty() {
            package.modules().next().is_some() && !COMPILER_PACKAGES.contains(&&*package.name)
        } else {
            self.names.iter().any(|name| package.name == *name)
        }
    }
}
