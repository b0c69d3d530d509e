//! Finds, for each parameter of a function, the places that bear out its signature.

use crate::analysis::shown::shown_unit;
use crate::analysis::source::Function;
use crate::analysis::survey::Survey;
use crate::analysis::why::{Escape, Step, escape, forcing_chain};
use crate::ir::{Core, Term, TermId, Unit, core, traced_core};
use crate::names::code::LocalId;
use crate::project::Db;
use crate::vocabulary::Signature;

pub enum Evidence {
    /// The chain of places that force a strict parameter.
    Forced(Vec<Step>),
    /// A path that does not force it, or what hides the answer.
    NotForced(Escape),
    /// It is absent, or strict only because the call fails.
    Nothing,
}

pub fn of_unit(db: &Db, unit: &Unit, signature: &Signature) -> Vec<Evidence> {
    let core = core(db, unit.clone().key(db));
    of_lambda(db, core, core.root, signature)
}

/// Empty if the function can never be reached.
pub fn of_local(db: &Db, function: Function, signature: &Signature) -> Vec<Evidence> {
    let core = traced_core(db, &shown_unit(db, function.def));
    match function.local.and_then(|local| value_of_local(&core, local)) {
        Some(lambda) => of_lambda(db, &core, lambda, signature),
        None => Vec::new(),
    }
}

fn of_lambda(db: &Db, core: &Core, lambda: TermId, signature: &Signature) -> Vec<Evidence> {
    let survey = Survey::new(db, core);
    let (params, body) = core.function(lambda);
    let mut found = Vec::new();
    for (&param, demand) in params.iter().zip(&signature.args) {
        found.push(if demand.is_absent() {
            Evidence::Nothing
        } else if demand.is_strict() {
            let steps = forcing_chain(db, &survey, param, body);
            if steps.is_empty() { Evidence::Nothing } else { Evidence::Forced(steps) }
        } else {
            escape(&survey, param, body).map_or(Evidence::Nothing, Evidence::NotForced)
        });
    }
    found
}

/// The term that `core` binds a variable of the source to.
fn value_of_local(core: &Core, local: LocalId) -> Option<TermId> {
    core.terms().find_map(|(_, term)| match term {
        Term::Let(var, value, _) if core[*var].local == Some(local) => Some(*value),
        Term::LetRec(bindings, _) => {
            let (_, value) = bindings.iter().find(|(var, _)| core[*var].local == Some(local))?;
            Some(*value)
        }
        _ => None,
    })
}
