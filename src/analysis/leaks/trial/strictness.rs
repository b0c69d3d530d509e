//! Whether GHC's strictness analysis removes a chain of thunks, and if not, which path prevents it.
//!
//! See Note [What GHC removes].

use super::Trial;
use super::paths::{End, Path};
use crate::analysis::leaks::Skip;
use crate::analysis::leaks::places::{Place, PlaceId};
use crate::analysis::leaks::values::{Code, Spot};
use crate::analysis::why::Condition;
use crate::ir::Term;

impl<'db> Trial<'_, 'db> {
    /// Whether GHC evaluates the value at `place` before each round.
    pub(super) fn is_made_strict(&self, place: PlaceId) -> bool {
        self.can_be_unboxed(place) && self.skip(place).is_none()
    }

    /// An exit that does not force `place`, or else an action that comes before it is forced.
    pub(super) fn skip(&self, place: PlaceId) -> Option<Skip> {
        for Path { end, state } in &self.paths {
            match end {
                End::NextRound => {}
                _ if self.may_be_forced(&state.forced, place) => {}
                End::Yield(at) => return Some(Skip::Yield(at.site())),
                End::Exit(at) => {
                    let condition = state.last_branch.and_then(|branch| {
                        Condition::of(branch.case.core, branch.case.term, branch.alternative)
                    });
                    return Some(Skip::Exit(at.site(), condition));
                }
            }
        }
        for Path { state, .. } in &self.paths {
            if let Some(barrier) = state.barrier
                && !self.may_be_forced(&state.forced[..barrier.forced_before], place)
            {
                return Some(Skip::Effect(barrier.action.site()));
            }
        }
        None
    }

    /// Whether the thunk calls a function that the loop was given. GHC compiles a recursive function
    /// once for all callers, so it knows nothing of that one. The loops of the library are inlined.
    pub(super) fn calls_a_parameter(&self, thunk: &Code<'db>) -> bool {
        let Spot { core, term } = thunk.at;
        let head = &core[core.call(term).0];
        self.supplier.is_some_and(|supplier| supplier.id() != core.id())
            && !core.site(core.root).def.is_model()
            && core.function(core.root).0.iter().any(|it| *head == Term::Var(*it))
    }

    /// Whether `place` is a parameter, or is nested in one through products alone. GHC's strictness
    /// analysis reaches nothing else.
    pub(super) fn can_be_unboxed(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        places.lineage(place).all(|part| match places.get(part) {
            Place::Parameter(_) => true,
            Place::Field(_, con, _) => con.is_product,
            _ => false,
        })
    }
}
