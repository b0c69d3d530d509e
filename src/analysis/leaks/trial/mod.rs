//! Decides, from all the paths through one round of a loop, which values pile up.
//!
//! 1. Run the round, and gather the paths that leave the loop (`paths`).
//! 2. Keep the paths to a next round that can be taken again and again (`rounds`).
//! 3. On each, evaluate the new values that the loop or GHC (`strictness`) would evaluate.
//! 4. Report each thunk that is left and needs the value that it replaces (`report`, `severity`).

mod paths;
mod report;
mod rounds;
mod severity;
mod strictness;

use std::rc::Rc;

use smallvec::smallvec;

use self::paths::{End, Path, exit_paths};
use self::rounds::repeating;
use super::loops::{Consumer, Loop};
use super::machine::{Machine, Round};
use super::places::{Place, PlaceId};
use super::values::{Certainty, Spot, State, Value};
use super::{Change, Leak};
use crate::analysis::scopes::Scopes;
use crate::ir::Core;
use crate::names::KNOWN;
use crate::project::Db;
use crate::vocabulary::Strictness;

/// How many constructors deep a thunk is looked for.
const MAX_DEPTH: usize = 5;

/// One symbolic round of a loop, and the leaks that it shows.
pub struct Trial<'a, 'db> {
    pub machine: Machine<'a, 'db>,
    pub found: Vec<(PlaceId, Leak)>,
    db: &'db Db,
    params: Vec<PlaceId>,
    rounds: Rc<[Round<'db>]>,
    paths: Vec<Path<'db>>,
    consumer: Consumer,
    /// The core of the caller whose functions the loop is run with.
    supplier: Option<&'db Core>,
}

/// The value that a place will have in the next round.
#[derive(Clone)]
struct NewValue<'db> {
    place: PlaceId,
    value: Value<'db>,
    /// The call or the constructor that is given it.
    holder: Spot<'db>,
}

impl<'a, 'db> Trial<'a, 'db> {
    /// `on_result` is what the loop's caller forces of its result. `None` if nothing can be
    /// concluded: the loop has no parameters, or the budget ran out.
    pub fn run(
        subject: &Loop<'db>,
        scopes: &'a Scopes<'db>,
        on_result: &Strictness,
    ) -> Option<Self> {
        if subject.parameters().is_empty() {
            return None;
        }
        let mut machine = Machine::new(subject.db, subject.head(), scopes);
        // Each parameter starts as a symbol, unless the caller is known to pass a function for it.
        let mut params = Vec::new();
        let mut old = Vec::new();
        for (position, param) in subject.parameters().iter().enumerate() {
            let place = machine.places.id(Place::Parameter(position));
            machine.places.set_name_if_unset(place, subject.core.written_name(*param));
            params.push(place);
            old.push(match subject.caller.and_then(|caller| caller.function(position)) {
                Some(function) => machine.delay(function),
                None => Value::Old(place),
            });
        }
        machine.run_round(old.clone());

        let mut paths = exit_paths(&mut machine, on_result, subject.consumer);
        machine.enters_large_functions = true;
        let rounds: Rc<[Round<'db>]> = std::mem::take(&mut machine.rounds).into();
        for round in rounds.iter() {
            paths.push(Path { end: End::NextRound, state: round.state.clone() });
        }
        let mut trial = Trial {
            machine,
            found: Vec::new(),
            db: subject.db,
            params,
            rounds: rounds.clone(),
            paths,
            consumer: subject.consumer,
            supplier: subject.caller.map(|caller| caller.core),
        };
        for position in repeating(&rounds, &trial.params, |_| true) {
            if !trial.machine.is_exhausted() {
                let new_values = trial.new_values(&rounds[position], &old);
                trial.examine(position, new_values, rounds[position].state.clone());
            }
        }
        if trial.machine.is_exhausted() { None } else { Some(trial) }
    }

    /// The arguments of the next round that have changed, and what is written to the references
    /// that it will see again.
    fn new_values(&mut self, round: &Round<'db>, old: &[Value<'db>]) -> Vec<NewValue<'db>> {
        let mut found = Vec::new();
        for ((place, new), old) in self.params.iter().zip(&round.args).zip(old) {
            if new != old {
                found.push(NewValue { place: *place, value: new.clone(), holder: round.at });
            }
        }
        let changed: Vec<_> = found.iter().map(|it| it.place).collect();
        let places = &mut self.machine.places;
        for store in &round.state.stores {
            if !places.lineage(store.reference).any(|place| changed.contains(&place)) {
                let place = places.id(Place::Contents(store.reference));
                found.push(NewValue { place, value: store.value.clone(), holder: store.at });
            }
        }
        found
    }

    /// Evaluates those of the `pending` values that the next round will evaluate. It takes one at a
    /// time, since each may force more old values, and replaces a constructor by its fields. The
    /// thunks that are left are then judged. `round` is a position in [`Self::rounds`].
    fn examine(&mut self, round: usize, mut pending: Vec<NewValue<'db>>, mut state: State<'db>) {
        for new in &mut pending {
            new.value = state.without_selectors(&new.value);
        }
        let Some(position) = pending.iter().position(|new| self.is_evaluated(new, &state)) else {
            for thunk in &pending {
                self.judge(round, thunk, &state);
            }
            return;
        };
        let NewValue { place, value, .. } = pending.swap_remove(position);
        let results = match value {
            // If an old value moves to a place that rounds force, the next round will force it.
            Value::Old(moved) => {
                if moved != place && self.may_be_forced(&state.forced, place) {
                    state.mark_forced(moved, Certainty::Perhaps);
                }
                smallvec![(value, state)]
            }
            _ => self.machine.force(&value, state),
        };
        for (value, state) in results {
            let mut pending = pending.clone();
            pending.extend(self.fields(place, &value));
            self.examine(round, pending, state);
        }
    }

    /// Whether a new value is no thunk, or is forced by the time that the next round rebuilds it.
    fn is_evaluated(&self, new: &NewValue<'db>, state: &State<'db>) -> bool {
        let Value::Thunk(thunk) = &new.value else { return true };
        state.result_of(thunk).is_some()
            || state.forced.contains(&(new.place, Certainty::Certainly))
            || self.is_made_strict(new.place) && !self.calls_a_parameter(thunk)
    }

    /// The fields of the new value at `place`, unless it is a list or wraps the old value.
    fn fields(&mut self, place: PlaceId, value: &Value<'db>) -> Vec<NewValue<'db>> {
        let places = &mut self.machine.places;
        let Value::Built(built) = value else { return Vec::new() };
        if built.con.symbol == KNOWN.cons
            || built.fields.contains(&Value::Old(place))
            || places.lineage(place).count() >= MAX_DEPTH
        {
            return Vec::new();
        }
        let mut fields = Vec::new();
        for (index, field) in built.fields.iter().enumerate() {
            let place = places.id(Place::Field(place, built.con, index));
            fields.push(NewValue { place, value: field.clone(), holder: built.at });
        }
        fields
    }

    /// Records a leak if the thunk in `new` needs the old value, which is still unevaluated.
    fn judge(&mut self, round: usize, new: &NewValue<'db>, state: &State<'db>) {
        let place = new.place;
        let Value::Thunk(thunk) = &new.value else { return };
        let is_known = self.found.iter().any(|(known, _)| *known == place);
        if is_known || self.may_be_forced(&state.forced, place) {
            return;
        }
        // The chain stays short if the loop cannot come back here without forcing the value.
        let leaves_alone = |it: &Round<'db>| !self.may_be_forced(&it.state.forced, place);
        if !repeating(&self.rounds, &self.params, leaves_alone).contains(&round) {
            return;
        }
        // Evaluate the thunk on a copy of the state, to see what it computes and what it needs.
        let recursions = self.machine.recursions;
        let results = self.machine.force(&new.value, state.clone());
        // A thunk that runs the loop again belongs to a walk over a tree, and is no deeper than that.
        if self.machine.recursions > recursions {
            return;
        }
        let change = if results.iter().all(|(result, _)| *result == Value::Old(place)) {
            Change::Rebuilt
        } else if results.iter().all(|(result, _)| is_scalar(result)) {
            Change::Counted
        } else {
            thunk.at.function_name().map_or(Change::Computed, Change::by_name)
        };
        let needs_old_value = if change == Change::Revised {
            // `take 3 (x : old)` has its first element without the old list, and holds it all the same.
            let mut after = state.clone();
            self.machine.mark_maybe_forced(&new.value, &mut after);
            after.forced.contains(&(place, Certainty::Perhaps))
        } else {
            results.iter().any(|(_, after)| after.forced.contains(&(place, Certainty::Certainly)))
        };
        let is_harmless = change != Change::Revised
            && results.iter().any(|(result, _)| grows_anyway(result, place, MAX_DEPTH));
        if needs_old_value
            && !is_harmless
            && let Some(leak) = self.describe(&self.rounds[round], new, thunk.at, change)
        {
            self.found.push((place, leak));
        }
    }

    /// Whether, by the log `forced`, the value at `place` is forced or is inside one that may be.
    fn may_be_forced(&self, forced: &[(PlaceId, Certainty)], place: PlaceId) -> bool {
        let mut lineage = self.machine.places.lineage(place);
        forced.contains(&(place, Certainty::Certainly))
            || lineage.any(|whole| forced.contains(&(whole, Certainty::Perhaps)))
    }
}

/// Whether `value` is a number, a constructor without fields, or an old value as `max` returns one.
fn is_scalar(value: &Value<'_>) -> bool {
    match value {
        Value::Number | Value::Old(_) => true,
        Value::Built(built) => built.fields.is_empty() && built.con.symbol != KNOWN.nil,
        _ => false,
    }
}

/// Whether `value` would take as much space evaluated as it does as a thunk. That goes for a list, a
/// function, a constructor around the `old` value, and a record with a list that is added to.
fn grows_anyway(value: &Value<'_>, old: PlaceId, depth: usize) -> bool {
    match value {
        Value::List | Value::Function(_) => true,
        Value::Built(built) => {
            let is_growing = |field: &Value<'_>| match field {
                Value::Built(inner) if inner.con.symbol == KNOWN.cons => {
                    matches!(inner.fields[1], Value::Old(_))
                }
                Value::Function(_) => false,
                _ => grows_anyway(field, old, depth - 1),
            };
            built.con.symbol == KNOWN.cons
                || built.fields.contains(&Value::Old(old))
                || depth > 0 && built.con.is_product && built.fields.iter().any(is_growing)
        }
        _ => false,
    }
}
