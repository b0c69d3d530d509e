//! What the paths of a callee say about one call of it, beyond what its signature does.

use super::effect::{MAX_VARIABLES, Variables, contains};
use super::{Effect, effect};
use crate::analysis::demand::{Demands, annotate};
use crate::analysis::shown::shown_unit;
use crate::ir::{Callee, Core, Site, Term, TermId, Var, folded_core};
use crate::names::DefKey;
use crate::syntax::Name;

/// A fact about a variable that several arguments of one call force.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallFact {
    pub site: Site,
    pub callee: Name,
    pub variable: Name,
    pub fact: Fact,
}

/// What is known of the variable of a [`CallFact`]. Arguments are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Every path forces the variable, though no strict argument does.
    InliningExposes,
    /// By the time `later` is evaluated, `earlier` has forced the variable.
    FindsEvaluated { earlier: usize, later: usize },
}

/// The facts about the calls that a definition makes of the user's own functions.
#[salsa::tracked(returns(deref))]
pub fn call_facts<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<CallFact> {
    let Some(core) = folded_core(db, &shown_unit(db, key.def(db))) else { return Vec::new() };
    let demands = annotate(db, &core);
    let mut facts = Vec::new();
    for (call, _) in core.terms() {
        let Some(Callee::Unit(unit)) = core.callee(call) else { continue };
        let (_, args) = core.call(call);
        // A fact relates two arguments of a full call.
        if unit.def.is_model() || args.len() < unit.arity || args.len() < 2 {
            continue;
        }
        for var in repeated_variables(&core, args) {
            let Some(variable) = core.written_name(var) else { continue };
            let forcing = forcing_arguments(&core, &demands, args, var);
            if forcing.count_ones() > 1
                && let Some(effect) = effect(db, unit.def)
                && let Some(fact) = fact(&effect, forcing)
            {
                facts.push(CallFact {
                    site: core.site(call),
                    callee: unit.def.name,
                    variable,
                    fact,
                });
            }
        }
    }
    facts
}

/// The variables that `args` mention more than once.
fn repeated_variables(core: &Core, args: &[TermId]) -> Vec<Var> {
    let mut mentions: Vec<_> = args.iter().flat_map(|arg| core.mentions(*arg)).collect();
    mentions.sort_unstable();
    mentions.chunk_by(|a, b| a == b).filter(|run| run.len() > 1).map(|run| run[0]).collect()
}

/// The positions of the arguments whose evaluation forces `var`.
fn forcing_arguments(core: &Core, demands: &Demands, args: &[TermId], var: Var) -> Variables {
    let mut forcing = 0;
    for (position, &arg) in args.iter().enumerate().take(MAX_VARIABLES) {
        let forces = demands.outcome(arg).may_return && demands.forces(arg, var);
        if forces || core[arg] == Term::Var(var) {
            forcing |= 1 << position;
        }
    }
    forcing
}

/// What the callee's `effect` says of a variable that each of the arguments `forcing` forces.
fn fact(effect: &Effect, forcing: Variables) -> Option<Fact> {
    let is_forcing = |position: &u8| contains(forcing, *position);
    let one_is_strict = effect.certain() & forcing != 0;
    if !one_is_strict && effect.paths().all(|path| path.iter().any(is_forcing)) {
        return Some(Fact::InliningExposes);
    }
    let [earlier, later] =
        effect.precedences().into_iter().find(|pair| pair.iter().all(is_forcing))?;
    Some(Fact::FindsEvaluated { earlier: earlier.into(), later: later.into() })
}
