//! The paths through one round of a loop, including those through the rest of a list that it yields.

use crate::analysis::leaks::loops::Consumer;
use crate::analysis::leaks::machine::{Exit, Machine};
use crate::analysis::leaks::values::{Spot, State, Value};
use crate::names::KNOWN;
use crate::vocabulary::Strictness;

/// One way through the round.
pub struct Path<'db> {
    pub end: End<'db>,
    pub state: State<'db>,
}

/// How a path ends.
#[derive(Clone, Copy, PartialEq)]
pub enum End<'db> {
    NextRound,
    /// The loop returns or throws here.
    Exit(Spot<'db>),
    /// The loop returns a list here, whose rest is still a thunk.
    Yield(Spot<'db>),
}

/// The paths that leave the loop. A list that it returns is followed into its rest, where a call of
/// the loop is one more round.
pub fn exit_paths<'db>(
    machine: &mut Machine<'_, 'db>,
    on_result: &Strictness,
    consumer: Consumer,
) -> Vec<Path<'db>> {
    let mut paths = Vec::new();
    // Following the rest of a list may add more exits.
    while !machine.exits.is_empty() {
        for Exit { at, result, state } in std::mem::take(&mut machine.exits) {
            let mut end = End::Exit(at);
            if let Value::Built(built) = &result
                && let [element, Value::Thunk(rest)] = &built.fields[..]
                && built.con.symbol == KNOWN.cons
            {
                end = End::Yield(at);
                let mut later = state.clone();
                if consumer == Consumer::Unknown {
                    consume(machine, element, &mut later);
                }
                machine.resume(rest, later);
            }
            for state in machine.demand(&result, on_result, state) {
                paths.push(Path { end, state });
            }
        }
    }
    paths
}

/// Does to a yielded `element` what an unknown consumer is assumed to: force it, and compute its
/// fields. An old value that is itself a field, such as a position in a tuple, is often ignored by
/// consumers, so it is only noted as yielded.
fn consume<'db>(machine: &mut Machine<'_, 'db>, element: &Value<'db>, state: &mut State<'db>) {
    let Value::Built(built) = element else { return machine.mark_maybe_forced(element, state) };
    for field in &built.fields {
        match field {
            Value::Old(place) => state.yielded.push(*place),
            _ => machine.mark_maybe_forced(field, state),
        }
    }
}
