//! The caveat under the summary of `check`: the code that whnf could not see into.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::inputs::Inputs;
use super::output::counted;
use crate::names::unknown_imports;

/// How many packages are named.
const MAX_NAMED: usize = 4;

/// How many files have unknown imports, from which packages, and what to do. Empty if none has.
pub fn caveat(inputs: &Inputs) -> String {
    let mut files = 0;
    let mut files_by_package = BTreeMap::<&str, usize>::new();
    for file in inputs.workspace.wanted_files() {
        // A module stands for its package where that is not known.
        let imports = unknown_imports(inputs.db(), file).iter();
        let packages: BTreeSet<_> =
            imports.map(|it| it.package.unwrap_or(it.module).as_str()).collect();
        if !packages.is_empty() {
            files += 1;
        }
        for package in packages {
            *files_by_package.entry(package).or_default() += 1;
        }
    }
    if files == 0 {
        return String::new();
    }
    let mut commonest: Vec<_> = files_by_package.into_iter().collect();
    commonest.sort_by_key(|&(_, files)| Reverse(files));
    let mut names: Vec<_> = commonest
        .iter()
        .take(MAX_NAMED)
        .map(|(package, files)| format!("{package} ({files})"))
        .collect();
    if commonest.len() > MAX_NAMED {
        names.push(format!("{} more", commonest.len() - MAX_NAMED));
    }
    format!(
        "Findings may be missing in {} with imports that whnf does not know: {}.\n\
         Build the project's dependencies, then run `whnf index` in its folder.\n",
        counted(files, "file"),
        names.join(", ")
    )
}
