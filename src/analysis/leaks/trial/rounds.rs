//! Which paths through a loop can follow each other for ever.

use crate::analysis::leaks::machine::Round;
use crate::analysis::leaks::places::PlaceId;
use crate::analysis::leaks::values::Value;
use crate::names::strongly_connected;

/// The positions of the rounds that can be taken again, going only through rounds that `is_allowed`.
/// In `f (Code text) = f (Plain text)`, the next round is the last.
pub fn repeating<'db>(
    rounds: &[Round<'db>],
    params: &[PlaceId],
    is_allowed: impl Fn(&Round<'db>) -> bool,
) -> Vec<usize> {
    let allowed: Vec<_> = (0..rounds.len()).filter(|at| is_allowed(&rounds[*at])).collect();
    // In most loops each round can follow itself, which spares comparing all the pairs.
    if allowed.iter().all(|at| can_follow(&rounds[*at], &rounds[*at], params)) {
        return allowed;
    }
    let successors = |at: usize| {
        allowed.iter().copied().filter(move |next| can_follow(&rounds[at], &rounds[*next], params))
    };
    let mut cycles = strongly_connected(allowed.iter().copied(), |at| successors(*at));
    cycles.retain(|cycle| cycle.len() > 1 || successors(cycle[0]).any(|next| next == cycle[0]));
    let mut positions = cycles.concat();
    positions.sort_unstable();
    positions
}

/// Whether `next` matches the constructors that `round` passes. Where both the constructor and the
/// patterns are unresolved, it is taken not to.
fn can_follow(round: &Round<'_>, next: &Round<'_>, params: &[PlaceId]) -> bool {
    params.iter().zip(&round.args).all(|(param, arg)| match arg {
        Value::Built(built) => next.state.constructor_of(*param).is_none_or(|con| con == built.con),
        Value::Thunk(thunk) => {
            !(next.state.has_unresolved_constructor && thunk.at.applies_unresolved_constructor())
        }
        _ => true,
    })
}
