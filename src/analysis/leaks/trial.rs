//! Decides, from all the paths through one round of a loop, which values pile up.

use super::loops::Loop;
use super::machine::{Exit, Machine, Round};
use super::places::{Place, PlaceId};
use super::values::{Certainty, Code, Spot, State, Value};
use super::{Carrier, Leak, Skip};
use crate::analysis::scopes::Scopes;
use crate::analysis::why::Condition;
use crate::ir::{CoreId, Term};
use crate::names::{KNOWN, strongly_connected};
use crate::vocabulary::Strictness;

/// How many constructors deep a thunk is looked for.
const MAX_DEPTH: usize = 5;

/// One symbolic round of a loop, and the leaks that it shows.
pub struct Trial<'a, 'db> {
    pub machine: Machine<'a, 'db>,
    pub found: Vec<(PlaceId, Leak)>,
    paths: Vec<Path<'db>>,
    /// The core of the caller whose functions the loop is run with.
    supplier: Option<CoreId>,
}

/// One way through the round.
struct Path<'db> {
    /// Where it ends the loop. `None` if it goes on to another round.
    exit: Option<Spot<'db>>,
    state: State<'db>,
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

        let rounds = std::mem::take(&mut machine.rounds);
        let mut paths = Vec::new();
        for Exit { at, result, state } in std::mem::take(&mut machine.exits) {
            for state in machine.demand(&result, on_result, state) {
                paths.push(Path { exit: Some(at), state });
            }
        }
        paths.extend(rounds.iter().map(|round| Path { exit: None, state: round.state.clone() }));

        let supplier = subject.caller.map(|caller| caller.core.id());
        let mut trial = Trial { machine, found: Vec::new(), paths, supplier };
        for round in repeating(&rounds, &params) {
            if !round.state.is_blind && !trial.machine.is_exhausted() {
                let new_values = trial.new_values(round, &params, &old);
                trial.examine(round, new_values, round.state.clone());
            }
        }
        if trial.machine.is_exhausted() { None } else { Some(trial) }
    }

    /// The arguments of the next round that have changed, and what is written to the references
    /// that it will see again.
    fn new_values(
        &mut self,
        round: &Round<'db>,
        params: &[PlaceId],
        old: &[Value<'db>],
    ) -> Vec<NewValue<'db>> {
        let mut found = Vec::new();
        for ((place, new), old) in params.iter().zip(&round.args).zip(old) {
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

    /// Evaluates the new values that the next round will, one at a time, since each may force more
    /// old values. A constructor gives way to its fields. The thunks that are left are then judged.
    fn examine(&mut self, round: &Round<'db>, mut pending: Vec<NewValue<'db>>, state: State<'db>) {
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
            Value::Old(_) => vec![(value, state)],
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
    fn judge(&mut self, round: &Round<'db>, new: &NewValue<'db>, state: &State<'db>) {
        let place = new.place;
        let Value::Thunk(thunk) = &new.value else { return };
        let is_known = self.found.iter().any(|(known, _)| *known == place);
        if is_known || self.may_be_forced(&state.forced, place) {
            return;
        }
        let recursions = self.machine.recursions;
        let results = self.machine.force(&new.value, state.clone());
        // A thunk that runs the loop again belongs to a walk over a tree, and is no deeper than that.
        if self.machine.recursions > recursions {
            return;
        }
        if results.iter().any(|(result, _)| grows_anyway(result, place, MAX_DEPTH)) {
            return;
        }
        let needs_old_value =
            results.iter().any(|(_, after)| after.forced.contains(&(place, Certainty::Certainly)));
        if needs_old_value && let Some(leak) = self.describe(round, new, thunk.at) {
            self.found.push((place, leak));
        }
    }

    /// `None` if the place is no part of a parameter or of what a reference holds.
    fn describe(&self, round: &Round<'db>, new: &NewValue<'db>, thunk: Spot<'db>) -> Option<Leak> {
        let places = &self.machine.places;
        let carrier = places.lineage(new.place).find_map(|part| match places.get(part) {
            Place::Parameter(position) => Some(Carrier::Parameter(position)),
            Place::Contents(reference) => Some(Carrier::Reference(places.name(reference))),
            _ => None,
        })?;
        let field = match places.get(new.place) {
            Place::Field(_, con, index) => Some((con.symbol, index)),
            _ => None,
        };
        let model = new.holder.core.model_around(new.holder.term);
        Some(Leak {
            carrier,
            name: places.name(new.place),
            field,
            growth: thunk.site(),
            round: round.at.site(),
            is_supplied: self.supplier == Some(thunk.core.id()),
            library: model.map(|def| (def, new.holder.site())),
            skip: if self.can_be_unboxed(new.place) { self.skip(new.place) } else { None },
        })
    }

    fn may_be_forced(&self, forced: &[(PlaceId, Certainty)], place: PlaceId) -> bool {
        let mut lineage = self.machine.places.lineage(place);
        forced.contains(&(place, Certainty::Certainly))
            || lineage.any(|whole| forced.contains(&(whole, Certainty::Perhaps)))
    }

    /// Whether GHC evaluates the value at `place` before each round. See Note [What GHC removes].
    fn is_made_strict(&self, place: PlaceId) -> bool {
        self.can_be_unboxed(place) && self.skip(place).is_none()
    }

    /// Whether the thunk calls a function that the loop was given. GHC compiles a recursive function
    /// once for all callers, so it knows nothing of that one. The loops of the library are inlined.
    fn calls_a_parameter(&self, thunk: &Code<'db>) -> bool {
        let Spot { core, term } = thunk.at;
        let head = &core[core.call(term).0];
        self.supplier.is_some_and(|supplier| supplier != core.id())
            && !core.site(core.root).def.is_model()
            && core.function(core.root).0.iter().any(|it| *head == Term::Var(*it))
    }

    /// Strictness analysis reaches parameters and the fields of products.
    fn can_be_unboxed(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        places.lineage(place).all(|part| match places.get(part) {
            Place::Parameter(_) => true,
            Place::Field(_, con, _) => con.is_product,
            _ => false,
        })
    }

    /// An exit that does not force `place`, or else an action that comes before it is forced.
    fn skip(&self, place: PlaceId) -> Option<Skip> {
        for Path { exit, state } in &self.paths {
            if let Some(exit) = exit
                && !self.may_be_forced(&state.forced, place)
            {
                let condition = state.last_branch.and_then(|branch| {
                    Condition::of(branch.case.core, branch.case.term, branch.alternative)
                });
                return Some(Skip::Exit(exit.site(), condition));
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
}

/// The rounds that can be taken again. In `f (Code text) = f (Plain text)`, the next one is the last.
fn repeating<'r, 'db>(rounds: &'r [Round<'db>], params: &[PlaceId]) -> Vec<&'r Round<'db>> {
    let successors = |at: usize| {
        (0..rounds.len()).filter(move |next| can_follow(&rounds[at], &rounds[*next], params))
    };
    let mut cycles = strongly_connected(0..rounds.len(), |at| successors(*at));
    cycles.retain(|cycle| cycle.len() > 1 || successors(cycle[0]).any(|next| next == cycle[0]));
    let mut positions = cycles.concat();
    positions.sort_unstable();
    positions.into_iter().map(|at| &rounds[at]).collect()
}

/// Whether `next` matches the constructors that `round` passes.
fn can_follow(round: &Round<'_>, next: &Round<'_>, params: &[PlaceId]) -> bool {
    params.iter().zip(&round.args).all(|(param, arg)| match arg {
        Value::Built(built) => next.state.constructor_of(*param).is_none_or(|con| con == built.con),
        _ => true,
    })
}

/// A list, a function, or a constructor around the `old` value takes its space whether it is
/// evaluated or not.
fn grows_anyway(value: &Value<'_>, old: PlaceId, depth: usize) -> bool {
    match value {
        Value::List | Value::Function(_) => true,
        Value::Built(built) => {
            let holds_list = |field: &Value<'_>| {
                !matches!(field, Value::Function(_)) && grows_anyway(field, old, depth - 1)
            };
            built.con.symbol == KNOWN.cons
                || built.fields.contains(&Value::Old(old))
                || depth > 0 && built.fields.iter().any(holds_list)
        }
        _ => false,
    }
}
