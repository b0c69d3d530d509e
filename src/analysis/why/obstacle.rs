//! What stands between a use of a variable and its being forced.

use rustc_hash::FxHashSet;

use crate::analysis::survey::{Role, Survey, Use};
use crate::ir::{Callee, Term, TermId, Var};
use crate::syntax::Name;
use crate::syntax::surface::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The variable is kept in a constructor, a thunk or a function, for later.
    Delayed,
    /// It is forced, but only after an effect.
    Effect,
    /// It is passed to a known function that is lazy in it.
    Lazy(Name),
    /// It is passed to a function that is itself a variable.
    Variable(Option<Name>),
    /// It is passed to a method whose instance is not known.
    Method(Name),
    /// It is passed to a library function that has no signature.
    Unknown(Name),
    /// It is passed to a function that is too many calls away. See Note [Call depth].
    Distant(Name),
    /// It is passed to a name that is not in scope, as far as whnf can tell.
    Unresolved(Path),
    /// It is used by code that whnf does not see into.
    Opaque,
}

/// An obstacle, and the term that is to blame for it.
#[derive(Clone, Copy)]
pub(super) struct Blame {
    pub obstacle: Obstacle,
    pub term: TermId,
}

impl Blame {
    /// Why `term` does not force `var`. `None` if neither `term` nor any local definition that it
    /// leads to uses `var`.
    pub fn find(survey: &Survey<'_>, var: Var, term: TermId) -> Option<Blame> {
        let mut pending = vec![term];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if let Some(used) = survey.uses(var, next).first() {
                return Some(Blame::for_use(survey, *used, term));
            }
            for mentioned in survey.core.mentions(next) {
                if seen.insert(mentioned)
                    && let Some((_, body)) = survey.definition(mentioned)
                {
                    pending.push(body);
                }
            }
        }
        None
    }

    /// Blames the outermost term in `within` that takes the use lazily.
    fn for_use(survey: &Survey<'_>, used: Use, within: TermId) -> Blame {
        let Survey { core, demands, .. } = survey;
        let delays_the_use = |operand: &TermId| {
            demands.passed(*operand).is_some_and(|demand| !demand.is_strict())
                && core.descendants(*operand).any(|term| term == used.holder)
        };
        let takes_it_lazily = |term: &TermId| core.children(*term).iter().any(delays_the_use);
        match core.descendants(within).find(takes_it_lazily) {
            Some(term) => Blame { obstacle: Obstacle::posed_by(survey, term), term },
            None if matches!(used.role, Role::Argument(_)) && !used.forces => {
                Blame { obstacle: Obstacle::posed_by(survey, used.holder), term: used.holder }
            }
            // The use is under a lambda, or in a local definition.
            None => Blame { obstacle: Obstacle::Delayed, term: used.holder },
        }
    }
}

impl Obstacle {
    /// Why `holder`, which is a call or a constructor, does not force an operand.
    fn posed_by(survey: &Survey<'_>, holder: TermId) -> Obstacle {
        let core = survey.core;
        // Inside a model, the library function that the user called is to blame.
        let model = core.model_around(holder).map(|def| Obstacle::Lazy(def.name));
        let (head, _) = core.call(holder);
        match &core[head] {
            Term::Global(callee) => match &**callee {
                Callee::Unit(unit) => Obstacle::Lazy(unit.def.name),
                Callee::Compiled(symbol, _) => Obstacle::Lazy(symbol.name),
                Callee::Method(symbol) => Obstacle::Method(symbol.name),
                Callee::Unknown(symbol) => Obstacle::Unknown(symbol.name),
                Callee::Distant(name) => Obstacle::Distant(*name),
                Callee::Unresolved(path) => Obstacle::Unresolved(*path),
                Callee::Load | Callee::Store => Obstacle::Delayed,
            },
            Term::Var(function) => {
                let name = core.written_name(*function);
                let is_local_function =
                    survey.definition(*function).is_some_and(|(params, _)| !params.is_empty());
                if is_local_function {
                    name.map(Obstacle::Lazy).or(model).unwrap_or(Obstacle::Delayed)
                } else {
                    Obstacle::Variable(name)
                }
            }
            Term::Opaque(_) => model.unwrap_or(Obstacle::Opaque),
            _ => Obstacle::Delayed,
        }
    }
}
