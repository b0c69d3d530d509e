//! Edits that remove a finding. A fix is offered only where it is known to be safe to apply.

mod edits;
mod force;
mod remove_parameter;
mod strict_variant;

use rowan::TextRange;

pub(super) use self::edits::Edits;
use super::Finding;
use super::function::Function;
use crate::analysis::leaks::Leak;
use crate::project::{Db, File};

/// Edits that are applied together or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub safety: Safety,
    /// Disjoint. Insertions at one place are applied in this order.
    pub edits: Vec<(File, TextRange, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Safety {
    KeepsMeaning,
    /// The program may now fail or loop on a value that it used to leave alone.
    AddsStrictness,
}

/// What a rule passes on, so that fixes need only be worked out when they are asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Remedy {
    RemoveBang,
    RemoveParameter(Function, usize),
    Force(Box<Leak>),
}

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
        Some(Remedy::RemoveParameter(function, position)) => {
            Vec::from_iter(remove_parameter::fix(db, workspace, file, *function, *position))
        }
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
