//! Decides, from all the paths through one round of a loop, which values pile up.

mod rounds;
mod severity;

use std::rc::Rc;

use self::rounds::repeating;
use super::loops::{Consumer, Loop};
use super::machine::{Exit, Machine, Round};
use super::places::{Place, PlaceId};
use super::updates::{Home, Update, lazy_updates};
use super::values::{Certainty, Code, Spot, State, Value};
use super::{Carrier, Change, Leak, Skip};
use crate::analysis::scopes::Scopes;
use crate::analysis::why::Condition;
use crate::ir::{Core, Site, Term};
use crate::names::{KNOWN, Owner};
use crate::project::Db;
use crate::vocabulary::{Module, Strictness, Symbol};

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

/// One way through the round.
struct Path<'db> {
    /// Where it ends the loop. `None` if it goes on to another round.
    exit: Option<Spot<'db>>,
    /// Whether it returns a list whose rest is still to be made.
    is_yield: bool,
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

        let mut paths = exit_paths(&mut machine, on_result, subject.consumer);
        machine.is_thorough = true;
        let rounds: Rc<[Round<'db>]> = std::mem::take(&mut machine.rounds).into();
        for round in rounds.iter() {
            paths.push(Path { exit: None, is_yield: false, state: round.state.clone() });
        }
        let mut trial = Trial {
            machine,
            found: Vec::new(),
            db: subject.db,
            params: params.clone(),
            rounds: rounds.clone(),
            paths,
            consumer: subject.consumer,
            supplier: subject.caller.map(|caller| caller.core),
        };
        for position in repeating(&rounds, &params, |_| true) {
            if !trial.machine.is_exhausted() {
                let new_values = trial.new_values(&rounds[position], &params, &old);
                trial.examine(position, new_values, rounds[position].state.clone());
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
    /// `round` is a position in [`Self::rounds`].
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
            // An old value that moves to another place meets the fate of that one, a round later.
            Value::Old(moved) => {
                if moved != place && self.may_be_forced(&state.forced, place) {
                    state.mark_forced(moved, Certainty::Perhaps);
                }
                vec![(value, state)]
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

    /// `None` if the place is no part of a parameter or of what a reference holds.
    fn describe(
        &self,
        round: &Round<'db>,
        new: &NewValue<'db>,
        thunk: Spot<'db>,
        change: Change,
    ) -> Option<Leak> {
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
            growth: where_delayed(thunk, new.holder),
            round: round.at.site(),
            is_supplied: self.supplier.is_some_and(|supplier| supplier.id() == thunk.core.id()),
            library: model.map(|def| (def, new.holder.site())),
            skip: if self.can_be_unboxed(new.place) { self.skip(new.place) } else { None },
            severity: self.severity(round, new, thunk, change),
            update: update_behind(self.db, thunk, field),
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
        self.supplier.is_some_and(|supplier| supplier.id() != core.id())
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
        for Path { exit, is_yield, state } in &self.paths {
            if let Some(exit) = exit
                && !self.may_be_forced(&state.forced, place)
            {
                if *is_yield {
                    return Some(Skip::Yield(exit.site()));
                }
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

/// The paths that leave the loop. A list that it returns is followed into its rest, where a call of
/// the loop is one more round.
fn exit_paths<'db>(
    machine: &mut Machine<'_, 'db>,
    on_result: &Strictness,
    consumer: Consumer,
) -> Vec<Path<'db>> {
    let mut paths = Vec::new();
    while !machine.exits.is_empty() {
        for Exit { at, result, state } in std::mem::take(&mut machine.exits) {
            let mut is_yield = false;
            if let Value::Built(built) = &result
                && let [element, Value::Thunk(rest)] = &built.fields[..]
                && built.con.symbol == KNOWN.cons
            {
                is_yield = true;
                let mut later = state.clone();
                if consumer == Consumer::Unknown {
                    consume(machine, element, &mut later);
                }
                machine.resume(rest, later);
            }
            for state in machine.demand(&result, on_result, state) {
                paths.push(Path { exit: Some(at), is_yield, state });
            }
        }
    }
    paths
}

/// A consumer is taken to force an element, and to compute what is in it. But a value that a tuple
/// merely carries along, such as a position, is often left alone.
fn consume<'db>(machine: &mut Machine<'_, 'db>, element: &Value<'db>, state: &mut State<'db>) {
    let Value::Built(built) = element else { return machine.mark_maybe_forced(element, state) };
    for field in &built.fields {
        match field {
            Value::Old(place) => state.yielded.push(*place),
            _ => machine.mark_maybe_forced(field, state),
        }
    }
}

/// Where the user wrote `thunk`. An instance's method only computes the value, so its call is the
/// place, unless the method also builds the `holder`.
fn where_delayed(thunk: Spot<'_>, holder: Spot<'_>) -> Site {
    let is_mere_method =
        |site: &Site| matches!(site.def.owner, Owner::Instance(_)) && site.def != holder.site().def;
    let mut trail = thunk.core.trail(thunk.core.origin(thunk.term));
    trail.find(|site| !site.def.is_model() && !is_mere_method(site)).unwrap_or(thunk.site())
}

/// The update of stored state that makes `thunk`, in one of the functions unfolded around it.
fn update_behind(db: &Db, thunk: Spot<'_>, field: Option<(Symbol, usize)>) -> Option<Update> {
    let trail: Vec<_> = thunk.core.trail(thunk.core.origin(thunk.term)).collect();
    // A lazy monad makes thunks of its own, around the updates that its actions make.
    let is_from_monad = matches!(trail[0].def.module, Module::Library(module) if module.starts_with("Control.Monad"));
    for site in trail.iter().filter(|site| !site.def.is_model()) {
        let stored = lazy_updates(db, site.def.key(db)).iter().filter(|update| {
            let is_unfolded_here = trail.iter().any(|it| it.def == update.thunk.def);
            // An update in the searched definition may have nothing to do with this loop.
            let is_elsewhere = update.thunk.def == thunk.core.def()
                && !trail[0].def.is_model()
                && !trail.contains(&update.thunk);
            update.home != Home::Record && (is_unfolded_here && !is_elsewhere || is_from_monad)
        });
        let stored: Vec<_> = stored.collect();
        if let Some(same) = stored.iter().find(|update| update.path.last().copied() == field) {
            return Some((*same).clone());
        }
        // The loop may see the whole state as a thunk, where the update also leaves one inside it.
        if let (None, Some(inner)) = (field, stored.first()) {
            return Some((*inner).clone());
        }
    }
    None
}

/// Whether `value` is a number, a constructor without fields, or one of the values at hand.
fn is_scalar(value: &Value<'_>) -> bool {
    match value {
        Value::Number | Value::Old(_) => true,
        Value::Built(built) => built.fields.is_empty() && built.con.symbol != KNOWN.nil,
        _ => false,
    }
}

/// A list, a function, or a constructor around the `old` value takes its space whether it is
/// evaluated or not. So does a record with a list that is added to.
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
