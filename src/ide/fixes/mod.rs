//! Edits that remove a finding.
//!
//! A fix is offered only where whnf can show that it is harmless, and code that whnf cannot see or
//! type counts against it. So most functions here give `None` for "not known to be safe".

mod audience;
mod imports;
mod remove_bang;
mod remove_parameter;
mod strictness;
#[cfg(test)]
mod tests;

use rowan::{TextLen, TextRange};

use super::edits::Edits;
use super::remedy::Remedy;
use super::{Finding, Fix, Safety};
use crate::project::{Db, File, warnings};

/// What a fix may set off by taking away the last use of something.
const UNUSED_WARNINGS: [&str; 5] = [
    "unused-imports",
    "unused-top-binds",
    "unused-local-binds",
    "unused-matches",
    "redundant-constraints",
];

/// What a fix is worked out from.
#[derive(Clone, Copy)]
struct Request<'a> {
    db: &'a Db,
    /// Every file that could import `file`, if all of those are loaded.
    workspace: Option<&'a [File]>,
    /// The file of the finding.
    file: File,
}

/// The ways to mend a finding in `file`, best first. `workspace` has every file that could import
/// `file`, if all of those are loaded.
pub fn fixes(db: &Db, workspace: Option<&[File]>, file: File, finding: &Finding) -> Vec<Fix> {
    let request = Request { db, workspace, file };
    match &finding.remedy {
        None => Vec::new(),
        Some(Remedy::RemoveBang(def, bang)) => {
            remove_bang::fix(request, *def, *bang, finding.range).into_iter().collect()
        }
        Some(Remedy::RemoveParameter(parameter)) => {
            remove_parameter::fix(request, *parameter).into_iter().collect()
        }
        Some(Remedy::Force(leak)) => strictness::fixes(request, &strictness::for_leak(db, leak)),
        Some(Remedy::AddStrictness(ways)) => strictness::fixes(request, ways),
    }
}

/// Whether leaving something unused in `file` may stop the build.
fn unused_is_error(db: &Db, file: File) -> bool {
    UNUSED_WARNINGS.iter().any(|warning| warnings(db, file).may_be_error(warning))
}

/// Keeps other fixes from editing `file` at the same time. That is needed when this fix is safe only
/// because some name is still used elsewhere in the file, since another fix might remove that use.
fn rely_on_whole_file(db: &Db, edits: &mut Edits<'_>, file: File) {
    edits.rely_on(file, TextRange::up_to(file.text(db).text_len()));
}
