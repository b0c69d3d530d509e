//! Edits that remove a finding. A fix is offered only where it is known to be safe to apply.

mod force;
mod remove_parameter;
mod strict_variant;
#[cfg(test)]
mod tests;

use super::edits::Edits;
use super::remedy::Remedy;
use super::{Finding, Fix, Safety};
use crate::project::{Db, File};

/// The ways to mend a finding in `file`, best first. `workspace` has every file that could import
/// `file`, if all of those are loaded.
pub fn fixes(db: &Db, workspace: Option<&[File]>, file: File, finding: &Finding) -> Vec<Fix> {
    match &finding.remedy {
        None => Vec::new(),
        Some(Remedy::RemoveBang) => {
            let mut edits = Edits::new(db);
            edits.delete(file, finding.range);
            Vec::from_iter(edits.finish("Remove the bang", Safety::KeepsMeaning))
        }
        Some(Remedy::RemoveParameter(parameter)) => Vec::from_iter(remove_parameter::fix(
            db,
            workspace,
            file,
            parameter.function,
            parameter.position,
        )),
        Some(Remedy::Force(leak)) => match strict_variant::fix(db, leak) {
            Some(fix) => vec![fix],
            None => [force::with_bang, force::with_strict_field, force::with_strict_application]
                .iter()
                .filter_map(|fix| fix(db, leak))
                .collect(),
        },
    }
}

fn stricter(edits: Edits<'_>, title: &str) -> Option<Fix> {
    edits.finish(format!("{title} (can change termination)"), Safety::AddsStrictness)
}
