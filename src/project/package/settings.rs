//! What a project says about all of its packages: `cabal.project`, and cabal's build plan.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::condition::{Configuration, Flags};
use super::fields::{self, Commons, Field, Presence};
use super::{ReadFile, lists, outline, package_of};
use crate::project::{BuildPlan, Mistake};
use crate::syntax::{Name, Platform, Toolchain, Version, VersionRange};

/// Stands for every package of the project.
pub(super) const EVERY_PACKAGE: &str = "*";

/// How many files one `cabal.project` may import, directly or not.
const MAX_IMPORTS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Paths and glob patterns, from the project's folder, of its packages or their `.cabal` files.
    pub packages: Vec<String>,
    /// Whether a project file could not be read.
    pub is_unknown: bool,
    pub plan: Option<Arc<BuildPlan>>,
    pub(super) compiler: Option<VersionRange>,
    /// In order, so that a later one wins.
    pub(super) flags: Vec<FlagSetting>,
    pub(super) ghc_options: Vec<PackageOptions>,
    /// What constraints and pinned versions leave of each dependency.
    pub(super) versions: BTreeMap<Name, VersionRange>,
    /// The dependencies whose upper bounds do not count.
    pub(super) allow_newer: Vec<Name>,
}

#[derive(Clone, Debug)]
pub(super) struct FlagSetting {
    pub package: Name,
    /// In lower case.
    pub flag: String,
    pub is_on: bool,
}

#[derive(Clone, Debug)]
pub(super) struct PackageOptions {
    pub package: Name,
    pub options: String,
    pub presence: Presence,
}

impl Settings {
    pub const CABAL_FILE: &str = "cabal.project";
    pub const STACK_FILE: &str = "stack.yaml";

    /// For a project whose file cannot be read.
    pub fn unknown() -> Self {
        Self { is_unknown: true, ..Self::default() }
    }

    /// Reads `cabal.project`, the files that it imports, and its `.freeze` and `.local` files.
    /// Each mistake comes with its file.
    pub fn of_cabal(
        plan: Option<Arc<BuildPlan>>,
        read: ReadFile<'_>,
    ) -> (Self, Vec<(PathBuf, Mistake)>) {
        let mut settings = Self { plan, ..Self::default() };
        let mut mistakes = Vec::new();
        // A stack, so the main file is read first and `.local`, which overrides the others, last.
        let mut pending: Vec<PathBuf> =
            [".local", ".freeze", ""].map(|end| format!("{}{end}", Self::CABAL_FILE).into()).into();
        for _ in 0..MAX_IMPORTS {
            let Some(path) = pending.pop() else { break };
            let Some(text) = read(&path) else { continue };
            let mut warnings = Vec::new();
            match settings.add_file(&text, &mut warnings) {
                Ok(imports) => {
                    let folder = path.parent().unwrap_or(Path::new(""));
                    pending.extend(imports.iter().rev().map(|import| folder.join(import)));
                }
                Err(mistake) => {
                    settings.is_unknown = true;
                    warnings.push(mistake);
                }
            }
            mistakes.extend(warnings.into_iter().map(|mistake| (path.clone(), mistake)));
        }
        (settings, mistakes)
    }

    /// Takes in one project file, and gives the local files that it imports.
    fn add_file(
        &mut self,
        text: &str,
        warnings: &mut Vec<Mistake>,
    ) -> Result<Vec<String>, Mistake> {
        let elements = outline::parse(text)?;
        if let Some(compiler) = outline::field(&elements, "with-compiler") {
            self.compiler = compiler_named(compiler);
        }
        let toolchain = self.toolchain(&VersionRange::any());
        let configuration = Configuration { toolchain, ..Configuration::default() };
        let mut imports = Vec::new();
        for field in fields::flatten(&elements, &Commons::default(), &configuration, warnings)? {
            if field.name == "import" && field.presence != Presence::Excluded {
                let files = lists::items(field.value).into_iter();
                imports.extend(files.filter(|file| !file.contains("://")));
            } else {
                self.add_field(&field);
            }
        }
        Ok(imports)
    }

    fn add_field(&mut self, field: &Field<'_>) {
        let package = match field.section {
            None | Some(("program-options", _)) => Name::from(EVERY_PACKAGE),
            Some(("package", name)) => Name::from(name),
            Some(("source-repository-package", _)) => {
                if matches!(field.name, "location" | "subdir") {
                    for place in lists::items(field.value) {
                        self.add_fork(&place);
                    }
                }
                return;
            }
            Some(_) => return,
        };
        // The order of the arms matters. Options are taken from every branch, packages and
        // `allow-newer` from those that may apply, and the rest only from those that certainly do.
        match field.name {
            "ghc-options" => {
                let options = field.value.to_owned();
                self.ghc_options.push(PackageOptions {
                    package,
                    options,
                    presence: field.presence,
                });
            }
            _ if field.presence == Presence::Excluded => {}
            "packages" | "optional-packages" => {
                for part in lists::comma_separated(field.value) {
                    self.packages.extend(lists::options(part));
                }
            }
            "allow-newer" => {
                for item in lists::items(field.value) {
                    let dependency =
                        item.rsplit(':').next().unwrap_or_default().trim_start_matches('^');
                    let is_all = ["all", "true"].contains(&dependency.to_lowercase().as_str());
                    self.allow_newer.push(if is_all { EVERY_PACKAGE } else { dependency }.into());
                }
            }
            _ if !field.presence.is_certain() => {}
            "flags" => self.add_flags(package, field.value),
            "constraints" => {
                for constraint in lists::comma_separated(field.value) {
                    self.add_constraint(constraint);
                }
            }
            _ => {}
        }
    }

    /// Notes a dependency that comes from a repository, and so matches no released version. Its
    /// name is guessed from the last part of `place`, which is an address or a folder. A build plan
    /// has the exact facts, so nothing is noted if there is one.
    pub(super) fn add_fork(&mut self, place: &str) {
        let name = place.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        if self.plan.is_none() {
            self.versions.insert(name.trim_end_matches(".git").into(), VersionRange::none());
        }
    }

    /// Reads `+fast -debug`.
    fn add_flags(&mut self, package: Name, list: &str) {
        for flag in lists::items(list) {
            let name = flag.trim_start_matches(['+', '-']).to_lowercase();
            self.flags.push(FlagSetting { package, flag: name, is_on: !flag.starts_with('-') });
        }
    }

    /// Reads `any.text == 2.0.2` or `text +simdutf`.
    fn add_constraint(&mut self, constraint: &str) {
        let (package, rest) = lists::split_package(constraint.trim_start_matches("any."));
        match VersionRange::parse(rest) {
            Some(range) => {
                let known = self.versions.entry(package.into()).or_default();
                *known = known.intersect(&range);
            }
            None if rest.starts_with(['+', '-']) => self.add_flags(package.into(), rest),
            None => {}
        }
    }

    /// The compiler and the platform for a package with these bounds on `base`.
    pub(super) fn toolchain(&self, base: &VersionRange) -> Toolchain {
        let mut toolchain = Toolchain::default();
        let planned = self.plan.as_ref().and_then(|plan| plan.compiler.clone());
        toolchain.compiler = match (&self.compiler, planned) {
            (Some(named), Some(planned)) if !named.contains(&planned) => named.clone(),
            (_, Some(planned)) => VersionRange::exactly(planned),
            (Some(named), None) => named.clone(),
            (None, None) => Toolchain::compilers_for(&self.effective_bounds("base".into(), base)),
        };
        if let Some(plan) = &self.plan
            && !plan.os.is_empty()
        {
            toolchain.platform = Some(Platform::new(&plan.os, &plan.arch));
        }
        toolchain
    }

    /// The flags that the build plan or the project sets. The project wins, as it may be newer.
    pub(super) fn flags_of(&self, package: Name) -> Flags {
        let planned = self.plan.as_ref().and_then(|plan| plan.flags(package));
        let mut flags = Flags::new();
        for (flag, is_on) in planned.into_iter().flatten() {
            flags.insert(flag.to_lowercase(), *is_on);
        }
        for setting in &self.flags {
            if setting.package == package || setting.package == EVERY_PACKAGE {
                flags.insert(setting.flag.clone(), setting.is_on);
            }
        }
        flags
    }

    /// The project's `ghc-options` for `package`, as fields to put after its own.
    pub(super) fn options_of(&self, package: Name) -> impl Iterator<Item = Field<'_>> {
        let all = self.ghc_options.iter();
        all.filter(move |it| it.package == package || it.package == EVERY_PACKAGE).map(|it| Field {
            name: "ghc-options",
            value: &it.options,
            line: 1,
            presence: it.presence,
            branches: Vec::new(),
            section: None,
        })
    }

    /// A package's `bounds` on a library, after the project's `allow-newer` and constraints. A
    /// constraint that contradicts the bounds wins.
    pub(super) fn effective_bounds(&self, library: Name, bounds: &VersionRange) -> VersionRange {
        let package = package_of(library);
        let is_relaxed = self.allow_newer.iter().any(|it| *it == package || *it == EVERY_PACKAGE);
        let bounds = match bounds.start() {
            Some(start) if is_relaxed => VersionRange::at_least(start.clone()),
            _ => bounds.clone(),
        };
        match self.versions.get(&package) {
            Some(pinned) if bounds.intersect(pinned).is_empty() => pinned.clone(),
            Some(pinned) => bounds.intersect(pinned),
            None => bounds,
        }
    }

    /// The version that the plan chose, or `bounds` if there is none or they have ruled it out.
    pub(super) fn planned(&self, library: Name, bounds: &VersionRange) -> VersionRange {
        match self.plan.as_ref().and_then(|plan| plan.unit(library)) {
            Some(unit) if bounds.contains(&unit.version) => {
                VersionRange::exactly(unit.version.clone())
            }
            _ => bounds.clone(),
        }
    }
}

/// The versions that a name such as `ghc-9.6.6` or `/opt/bin/ghc-9.6` stands for.
pub(super) fn compiler_named(name: &str) -> Option<VersionRange> {
    let (_, version) = name.rsplit_once("ghc-")?;
    let version = Version::parse(version.trim_end_matches(".exe"))?;
    match version.parts() {
        [major, minor] => Some(Toolchain::series(*major, *minor)),
        _ => Some(VersionRange::exactly(version)),
    }
}
