//! Reads cabal's `plan.json`: the compiler, and the build of each package that a project uses.

use std::collections::{BTreeMap, BTreeSet};

use serde::Deserialize;

use super::Mistake;
use crate::syntax::{Name, Version};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BuildPlan {
    /// The version of GHC. `None` for another compiler.
    pub compiler: Option<Version>,
    /// As Cabal spells them: `linux` and `x86_64`.
    pub os: String,
    pub arch: String,
    /// The libraries that the project's components link with, directly or not.
    units: BTreeMap<Name, PlannedUnit>,
    /// The flags of the project's own packages.
    flags: BTreeMap<Name, BTreeMap<String, bool>>,
}

/// One build of a library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlannedUnit {
    /// What the package database calls it.
    pub id: String,
    /// `package`, or `package:library` for a named library.
    pub package: Name,
    pub version: Version,
    /// Whether its source is a folder, a tarball or a Git repository, so that it may differ from
    /// the release of the same name and version.
    pub is_fork: bool,
}

impl BuildPlan {
    /// Where cabal writes it, from the project's folder.
    pub const PATH: &str = "dist-newstyle/cache/plan.json";

    pub fn parse(text: &str) -> Result<BuildPlan, Mistake> {
        let file: PlanFile = serde_json::from_str(text).map_err(|error| Mistake {
            line: error.line().max(1),
            message: format!("this is not a build plan of cabal's: {error}"),
        })?;
        let mut plan = BuildPlan {
            compiler: file.compiler_id.strip_prefix("ghc-").and_then(Version::parse),
            os: file.os,
            arch: file.arch,
            ..BuildPlan::default()
        };
        for step in file.install_plan.iter().filter(|step| step.is_local()) {
            plan.flags.insert(step.pkg_name.as_str().into(), step.flags.clone());
        }
        for unit in linked_steps(&file.install_plan).into_iter().filter_map(Step::unit) {
            plan.units.insert(unit.package, unit);
        }
        Ok(plan)
    }

    pub fn unit(&self, package: Name) -> Option<&PlannedUnit> {
        self.units.get(&package)
    }

    pub fn units(&self) -> impl Iterator<Item = &PlannedUnit> {
        self.units.values()
    }

    /// The flags that one of the project's own packages was configured with.
    pub fn flags(&self, package: Name) -> Option<&BTreeMap<String, bool>> {
        self.flags.get(&package)
    }
}

/// The project's own steps and all that they link with. Build tools and `Setup.hs` are left out,
/// since they may use other versions of the same packages.
fn linked_steps(steps: &[Step]) -> Vec<&Step> {
    let by_id: BTreeMap<&str, &Step> = steps.iter().map(|step| (&*step.id, step)).collect();
    let mut pending: Vec<&Step> = steps.iter().filter(|step| step.is_local()).collect();
    let mut seen = BTreeSet::new();
    let mut linked = Vec::new();
    while let Some(step) = pending.pop() {
        if seen.insert(&step.id) {
            linked.push(step);
            pending.extend(step.linked_ids().filter_map(|id| by_id.get(id)));
        }
    }
    linked
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct PlanFile {
    compiler_id: String,
    #[serde(default)]
    os: String,
    #[serde(default)]
    arch: String,
    install_plan: Vec<Step>,
}

/// One thing that cabal builds, or finds installed.
#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct Step {
    id: String,
    pkg_name: String,
    pkg_version: String,
    style: Option<String>,
    pkg_src: Option<Origin>,
    /// `lib`, `lib:name`, `exe:name` and so on. Absent if the package is built as a whole.
    component_name: Option<String>,
    #[serde(default)]
    flags: BTreeMap<String, bool>,
    #[serde(default)]
    depends: Vec<String>,
    /// For a package that is built as a whole.
    #[serde(default)]
    components: BTreeMap<String, Part>,
}

#[derive(Deserialize)]
struct Part {
    #[serde(default)]
    depends: Vec<String>,
}

#[derive(Deserialize)]
struct Origin {
    #[serde(rename = "type")]
    kind: String,
    repo: Option<Box<Origin>>,
}

impl Step {
    fn is_local(&self) -> bool {
        self.style.as_deref() == Some("local")
    }

    fn linked_ids(&self) -> impl Iterator<Item = &str> {
        let parts = self.components.iter().filter(|(name, _)| *name != "setup");
        self.depends.iter().chain(parts.flat_map(|(_, part)| &part.depends)).map(String::as_str)
    }

    /// `None` unless it is a library.
    fn unit(&self) -> Option<PlannedUnit> {
        let package = match self.component_name.as_deref() {
            None | Some("lib") => self.pkg_name.clone(),
            Some(component) => format!("{}:{}", self.pkg_name, component.strip_prefix("lib:")?),
        };
        Some(PlannedUnit {
            id: self.id.clone(),
            package: package.into(),
            version: Version::parse(&self.pkg_version)?,
            is_fork: self.pkg_src.as_ref().is_some_and(|origin| !origin.is_release()),
        })
    }
}

impl Origin {
    fn is_release(&self) -> bool {
        let is_folder = self.repo.as_ref().is_some_and(|repo| repo.kind.starts_with("local"));
        self.kind == "repo-tar" && !is_folder
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAN: &str = r#"{"compiler-id": "ghc-9.6.6", "os": "linux", "arch": "x86_64",
      "install-plan": [
        {"id": "app-1-inplace", "pkg-name": "app", "pkg-version": "1", "style": "local",
         "flags": {"fast": true}, "pkg-src": {"type": "local"},
         "components": {"lib": {"depends": ["dep-2-ab", "dep-2-cd"]},
                        "setup": {"depends": ["dep-1-ef"]}}},
        {"id": "dep-1-ef", "pkg-name": "dep", "pkg-version": "1", "component-name": "lib"},
        {"id": "dep-2-ab", "pkg-name": "dep", "pkg-version": "2", "component-name": "lib",
         "pkg-src": {"type": "repo-tar", "repo": {"type": "secure-repo"}}, "depends": ["git-1"]},
        {"id": "dep-2-cd", "pkg-name": "dep", "pkg-version": "2", "component-name": "lib:extra"},
        {"id": "git-1", "pkg-name": "git", "pkg-version": "1", "pkg-src": {"type": "source-repo"}}
      ]}"#;

    #[test]
    fn a_plan_gives_the_builds_that_the_project_links_with() {
        let plan = BuildPlan::parse(PLAN).unwrap();
        let unit = |name: &str| plan.unit(name.into()).map(|it| (it.id.as_str(), it.is_fork));
        assert_eq!(unit("dep"), Some(("dep-2-ab", false)));
        assert_eq!(unit("dep:extra"), Some(("dep-2-cd", false)));
        assert_eq!(unit("git"), Some(("git-1", true)));
        assert_eq!(plan.compiler, Version::parse("9.6.6"));
        assert!(plan.flags("app".into()).unwrap()["fast"]);
    }

    #[test]
    fn a_plan_that_stops_short_is_refused() {
        for length in 0..PLAN.len() {
            assert!(BuildPlan::parse(&PLAN[..length]).is_err());
        }
    }
}
