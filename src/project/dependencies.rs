//! The packages outside the workspace that a component can import from.

use std::path::PathBuf;
use std::sync::Arc;

use super::{BuildPlan, PlannedUnit};
use crate::syntax::{Name, VersionRange};

/// The default is that of a file with no package.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dependencies {
    /// Its `build-depends`, one for each name. `None` if nothing says, and any package may be used.
    pub packages: Option<Vec<Dependency>>,
    /// What cabal chose when it last configured the project.
    pub plan: Option<Arc<BuildPlan>>,
    /// The folder of `cabal.project` or `stack.yaml`, or else that of the package.
    pub project: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    /// `package`, or `package:library` for a named library.
    pub package: Name,
    pub range: VersionRange,
}

impl Dependencies {
    /// The build of `package` that the plan chose, unless the bounds have since ruled it out.
    pub fn planned(&self, package: Name) -> Option<&PlannedUnit> {
        let unit = self.plan.as_ref()?.unit(package)?;
        let listed = self.packages.iter().flatten().find(|it| it.package == package);
        match listed {
            Some(dependency) if !dependency.range.contains(&unit.version) => None,
            _ => Some(unit),
        }
    }
}
