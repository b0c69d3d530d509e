//! What the paths of a callee say about one call of it, beyond what its signature does.

use super::{Effect, effect, members};
use crate::analysis::demand::annotate;
use crate::ir::{Callee, Site, Term, Unit, folded_core};
use crate::names::{Def, DefKey};
use crate::project::Db;
use crate::syntax::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallFact {
    pub site: Site,
    pub callee: Name,
    pub variable: Name,
    pub fact: Fact,
}

/// Arguments are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Every path forces the variable, though no strict argument does.
    InliningExposes,
    /// By the time `later` is evaluated, `earlier` has forced the variable.
    FindsEvaluated { earlier: usize, later: usize },
}

/// For the calls that `def` makes of the user's own functions.
#[salsa::tracked(returns(deref))]
pub fn call_facts<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<CallFact> {
    facts(db, key.def(db)).unwrap_or_default()
}

fn facts(db: &Db, def: Def) -> Option<Vec<CallFact>> {
    let core = folded_core(db, &Unit::general(db, def))?;
    let (demands, mut found) = (annotate(db, &core), Vec::new());
    for (call, _) in core.terms() {
        let (Some(Callee::Unit(unit)), args) = (core.callee(call), core.call(call).1) else {
            continue;
        };
        if unit.def.is_model() || args.len() < unit.arity.max(2) {
            continue;
        }
        let mut variables: Vec<_> = args.iter().flat_map(|arg| core.mentions(*arg)).collect();
        variables.sort_unstable();
        for shared in variables.chunk_by(|a, b| a == b).filter(|run| run.len() > 1) {
            let (var, mut forcing) = (shared[0], 0);
            for (arg, position) in args.iter().zip(0..u64::BITS) {
                let forces = core[*arg] == Term::Var(var)
                    || demands.outcome(*arg).may_return && demands.forces(*arg, var);
                forcing |= u64::from(forces) << position;
            }
            let Some(variable) = core.written_name(var).filter(|_| forcing.count_ones() > 1) else {
                continue;
            };
            let (site, callee) = (core.site(call), unit.def.name);
            let fact = effect(db, unit.def).and_then(|effect| fact(&effect, forcing));
            found.extend(fact.map(|fact| CallFact { site, callee, variable, fact }));
        }
    }
    Some(found)
}

/// `forcing` has the arguments that force one variable.
fn fact(effect: &Effect, forcing: u64) -> Option<Fact> {
    let is_forcing = |var: &u8| members(forcing).any(|it| it == *var);
    if effect.certain() & forcing == 0 && effect.paths().all(|path| path.iter().any(is_forcing)) {
        return Some(Fact::InliningExposes);
    }
    let [earlier, later] =
        effect.precedences().into_iter().find(|pair| pair.iter().all(is_forcing))?;
    Some(Fact::FindsEvaluated { earlier: earlier.into(), later: later.into() })
}
