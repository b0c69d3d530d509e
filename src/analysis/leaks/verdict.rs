//! Decides, from all the paths through one round of a loop, which values pile up.

use rustc_hash::FxHashSet;

use super::machine::{Machine, Round};
use super::places::{Place, PlaceId};
use super::scopes::Scopes;
use super::values::{Certainty, Code, Spot, State, Value};
use super::{Carrier, Leak, Skip};
use crate::analysis::demand::annotate;
use crate::analysis::why::Condition;
use crate::ir::{Callee, Core, Term, TermId, Var};
use crate::names::{KNOWN, strongly_connected};
use crate::project::Db;
use crate::vocabulary::{Extent, Strictness, Usage};

/// How many constructors deep a thunk is looked for.
const MAX_DEPTH: usize = 5;

pub struct Loop<'db> {
    pub db: &'db Db,
    pub scopes: &'db Scopes,
    pub core: &'db Core,
    pub lambda: TermId,
    /// What a local loop is bound to.
    pub variable: Option<Var>,
    /// A call whose function arguments the loop is run with.
    pub call: Option<(&'db Core, &'db [TermId])>,
}

/// The new value for a place, and the call or constructor that holds it.
#[derive(Clone)]
struct Handed<'db> {
    place: PlaceId,
    value: Value<'db>,
    holder: Spot<'db>,
}

struct Trial<'db> {
    machine: Machine<'db>,
    /// All paths. Those that end the loop have the place where they do.
    paths: Vec<(Option<Spot<'db>>, State<'db>)>,
    supplier: Option<&'db Core>,
    found: Vec<(PlaceId, Leak)>,
}

impl<'db> Loop<'db> {
    /// Most loops are cleared without their demands, which can only clear more.
    pub fn leaks(&self) -> Vec<Leak> {
        if self.only_descends()
            || self.trial(&Strictness::Head).is_none_or(|trial| trial.found.is_empty())
            || self.is_brief()
        {
            return Vec::new();
        }
        let demands = annotate(self.db, self.core);
        let need = self.only_entry().map_or(&Strictness::Head, |call| demands.need(call));
        let Some(Trial { machine, found, .. }) = self.trial(need) else { return Vec::new() };
        let params = self.core.function(self.lambda).0;
        let usage = |position: usize| demands.on(params[position]).map(|it| it.usage.clone());
        let is_used = |place| is_used(&machine, place, &usage);
        found.into_iter().filter(|(place, _)| is_used(*place)).map(|(_, leak)| leak).collect()
    }

    /// Whether this is a `foldr` or the like, whose only parameter is a structure that it walks down.
    fn only_descends(&self) -> bool {
        let ([param], body) = self.core.function(self.lambda) else { return false };
        let (Some(variable), Term::Case(subject, alternatives)) = (self.variable, &self.core[body])
        else {
            return false;
        };
        let is_part = |arg: TermId| {
            alternatives
                .iter()
                .flat_map(|it| it.pattern.vars())
                .any(|it| self.core[arg] == Term::Var(*it))
        };
        self.core[*subject] == Term::Var(*param)
            && self.core.descendants(body).all(|term| match self.core.call(term) {
                (head, [arg, rest @ ..]) if self.core[head] == Term::Var(variable) => {
                    rest.is_empty() && is_part(*arg)
                }
                _ => true,
            })
    }

    /// GHC moves what is done with the result into a local loop that is entered in one place.
    fn only_entry(&self) -> Option<TermId> {
        let [entry] = self.variable.map(|_| self.calls().1)?[..] else { return None };
        Some(entry)
    }

    /// The calls of the loop that are inside it, and those that enter it.
    pub fn calls(&self) -> (Vec<TermId>, Vec<TermId>) {
        let inside: FxHashSet<_> = self.core.descendants(self.lambda).collect();
        let calls = self.core.terms().filter_map(|(id, term)| {
            matches!(term, Term::App(head, _) if self.is_named(*head)).then_some(id)
        });
        calls.partition(|call| inside.contains(call))
    }

    /// Whether `term` is the loop's own name.
    pub fn is_named(&self, term: TermId) -> bool {
        match (self.variable, self.core.callee(term)) {
            (Some(variable), _) => self.core[term] == Term::Var(variable),
            (None, Some(Callee::Unit(unit))) => unit.def == self.core.site(self.lambda).def,
            _ => false,
        }
    }

    fn trial(&self, need: &Strictness) -> Option<Trial<'db>> {
        let mut machine =
            Machine::new(self.db, Spot { core: self.core, term: self.lambda }, self.scopes);
        let params = Some(self.core.function(self.lambda).0).filter(|it| !it.is_empty())?;
        let mut places = Vec::new();
        let argument = |(position, param): (usize, &Var)| {
            let place = machine.places.id(Place::Parameter(position));
            machine.places.call(place, self.core.written_name(*param));
            places.push(place);
            let given = self
                .call
                .and_then(|(caller, args)| Some(Code::closed(caller, *args.get(position)?)));
            let function = given
                .filter(|it| matches!(it.at.core[it.at.term], Term::Lambda(..) | Term::Global(_)));
            function.map_or(Value::Old(place), |code| machine.delay(code))
        };
        let old: Vec<_> = params.iter().enumerate().map(argument).collect();
        machine.run_round(old.clone());

        let (rounds, mut paths) = (std::mem::take(&mut machine.rounds), Vec::new());
        for (at, value, state) in std::mem::take(&mut machine.exits) {
            paths.extend(
                machine.demand(&value, need, state).into_iter().map(|state| (Some(at), state)),
            );
        }
        paths.extend(rounds.iter().map(|round| (None, round.state.clone())));
        let mut trial =
            Trial { machine, paths, supplier: self.call.map(|it| it.0), found: Vec::new() };
        for round in repeating(&rounds, &places).filter(|round| !round.state.is_blind) {
            if trial.machine.is_exhausted() {
                break;
            }
            let handed = trial.handed_on(round, &places, &old);
            trial.examine(round, handed, round.state.clone());
        }

        (!trial.machine.is_exhausted()).then_some(trial)
    }
}

impl<'db> Trial<'db> {
    /// The arguments of the next round, and what is in the references that it will see again.
    fn handed_on(
        &mut self,
        round: &Round<'db>,
        params: &[PlaceId],
        old: &[Value<'db>],
    ) -> Vec<Handed<'db>> {
        let changed = params.iter().zip(&round.args).zip(old).filter(|((_, new), old)| new != old);
        let mut handed: Vec<_> = changed
            .map(|((place, value), _)| Handed {
                place: *place,
                value: value.clone(),
                holder: round.at,
            })
            .collect();
        let changed: Vec<_> = handed.iter().map(|it| it.place).collect();
        for (reference, value, holder) in &round.state.stores {
            if !self.machine.places.lineage(*reference).any(|place| changed.contains(&place)) {
                let place = self.machine.places.id(Place::Contents(*reference));
                handed.push(Handed { place, value: value.clone(), holder: *holder });
            }
        }
        handed
    }

    /// First evaluates all that the next round will, since that may force more old values.
    fn examine(&mut self, round: &Round<'db>, mut handed: Vec<Handed<'db>>, state: State<'db>) {
        handed.iter_mut().for_each(|it| it.value = state.resolved(&it.value));
        let is_evaluated = |it: &Handed<'db>| match &it.value {
            Value::Thunk(thunk) => {
                state.result_of(thunk).is_some()
                    || state.forced.contains(&(it.place, Certainty::Certainly))
                    || self.is_made_strict(it.place) && !self.calls_a_parameter(thunk)
            }
            _ => true,
        };
        let Some(position) = handed.iter().position(is_evaluated) else {
            return handed.iter().for_each(|thunk| self.judge(round, thunk, &state));
        };
        let Handed { place, value, .. } = handed.swap_remove(position);
        let results = if matches!(value, Value::Old(_)) {
            vec![(value, state)]
        } else {
            self.machine.force(&value, state)
        };
        for (value, state) in results {
            let mut handed = handed.clone();
            if let Value::Built(built) = value
                && built.con.symbol != KNOWN.cons
                && !built.fields.contains(&Value::Old(place))
                && self.machine.places.lineage(place).count() < MAX_DEPTH
            {
                handed.extend(built.fields.iter().enumerate().map(|(index, field)| {
                    let place = self.machine.places.id(Place::Field(place, built.con, index));
                    Handed { place, value: field.clone(), holder: built.at }
                }));
            }
            self.examine(round, handed, state);
        }
    }

    fn judge(&mut self, round: &Round<'db>, handed: &Handed<'db>, state: &State<'db>) {
        let Handed { place, value: value @ Value::Thunk(thunk), holder } = handed else { return };
        if self.touches(&state.forced, *place) || self.found.iter().any(|(known, _)| known == place)
        {
            return;
        }
        // A thunk that runs the loop again belongs to a walk over a tree, and is no deeper than that.
        let recursions = self.machine.recursions;
        let results = self.machine.force(value, state.clone());
        let is_harmless = self.machine.recursions > recursions
            || results.iter().any(|(result, _)| grows_anyway(result, *place, MAX_DEPTH));
        if is_harmless
            || !results
                .iter()
                .any(|(_, after)| after.forced.contains(&(*place, Certainty::Certainly)))
        {
            return;
        }
        let places = &self.machine.places;
        let carrier = places.lineage(*place).find_map(|part| match places.get(part) {
            Place::Parameter(position) => Some(Carrier::Parameter(position)),
            Place::Contents(reference) => Some(Carrier::Reference(places.name(reference))),
            _ => None,
        });
        let site = |spot: &Spot<'db>| spot.core.site(spot.term);
        let leak = |carrier| Leak {
            carrier,
            name: places.name(*place),
            field: if let Place::Field(_, con, index) = places.get(*place) {
                Some((con.symbol, index))
            } else {
                None
            },
            growth: site(&thunk.at),
            round: site(&round.at),
            is_supplied: self
                .supplier
                .is_some_and(|supplier| std::ptr::eq(supplier, thunk.at.core)),
            library: holder.core.model_around(holder.term).map(|def| (def, site(holder))),
            skip: self.skip(*place).filter(|_| self.can_be_unboxed(*place)),
        };
        let leak = carrier.map(leak);
        self.found.extend(leak.map(|leak| (*place, leak)));
    }

    fn touches(&self, forced: &[(PlaceId, Certainty)], place: PlaceId) -> bool {
        forced.contains(&(place, Certainty::Certainly))
            || self
                .machine
                .places
                .lineage(place)
                .any(|whole| forced.contains(&(whole, Certainty::Perhaps)))
    }

    /// See Note [What GHC removes].
    fn is_made_strict(&self, place: PlaceId) -> bool {
        self.can_be_unboxed(place) && self.skip(place).is_none()
    }

    /// GHC compiles a recursive function once for all callers, so it knows nothing of the functions
    /// that they give it. The loops of the library are inlined.
    fn calls_a_parameter(&self, thunk: &Code<'db>) -> bool {
        let Spot { core, term } = thunk.at;
        let head = &core[core.call(term).0];
        self.supplier.is_some_and(|supplier| !std::ptr::eq(supplier, core))
            && !core.site(core.root).def.is_model()
            && core.function(core.root).0.iter().any(|it| *head == Term::Var(*it))
    }

    /// Strictness analysis reaches parameters and the fields of products.
    fn can_be_unboxed(&self, place: PlaceId) -> bool {
        self.machine.places.lineage(place).all(|part| match self.machine.places.get(part) {
            Place::Field(_, con, _) => con.is_product,
            other => matches!(other, Place::Parameter(_)),
        })
    }

    fn skip(&self, place: PlaceId) -> Option<Skip> {
        let exit = self.paths.iter().find_map(|(exit, state)| {
            let exit = exit.filter(|_| !self.touches(&state.forced, place))?;
            let condition =
                state.branch.and_then(|(case, taken)| Condition::of(case.core, case.term, taken));
            Some(Skip::Exit(exit.core.site(exit.term), condition))
        });
        exit.or_else(|| {
            let (action, _) = self.paths.iter().find_map(|(_, state)| {
                state.barrier.filter(|(_, earlier)| !self.touches(&state.forced[..*earlier], place))
            })?;
            Some(Skip::Effect(action.core.site(action.term)))
        })
    }
}

/// The rounds that can be taken again. In `f (Code text) = f (Plain text)`, the next one is the last.
fn repeating<'a, 'db>(
    rounds: &'a [Round<'db>],
    params: &[PlaceId],
) -> impl Iterator<Item = &'a Round<'db>> {
    let can_follow = |round: &Round<'db>, next: &Round<'db>| {
        params.iter().zip(&round.args).all(|(param, arg)| match arg {
            Value::Built(built) => {
                next.state.matched.iter().all(|(place, con)| place != param || *con == built.con)
            }
            _ => true,
        })
    };
    let successors =
        |at: usize| (0..rounds.len()).filter(move |next| can_follow(&rounds[at], &rounds[*next]));
    let mut cycles = strongly_connected(0..rounds.len(), |at| successors(*at));
    cycles.retain(|cycle| cycle.len() > 1 || successors(cycle[0]).any(|next| next == cycle[0]));
    let mut positions = cycles.concat();
    positions.sort_unstable();
    positions.into_iter().map(|at| &rounds[at])
}

/// GHC drops a parameter, or a field of one, that nothing uses.
fn is_used(machine: &Machine<'_>, place: PlaceId, usage: &dyn Fn(usize) -> Option<Usage>) -> bool {
    let lineage: Vec<_> = machine.places.lineage(place).map(|it| machine.places.get(it)).collect();
    let narrow = |whole: Usage, part: &Place| match (part, whole) {
        (Place::Parameter(position), _) => usage(*position).unwrap_or(Usage::Absent),
        (Place::Field(..), Usage::Absent | Usage::Used(_, Extent::Head)) => Usage::Absent,
        (Place::Field(_, _, index), Usage::Used(_, Extent::Product(fields))) => {
            fields.get(*index).cloned().unwrap_or(Usage::ANY)
        }
        _ => Usage::ANY,
    };
    lineage.iter().rev().fold(Usage::ANY, narrow) != Usage::Absent
}

/// A list, a function, or a constructor around the `old` value takes its space whether it is
/// evaluated or not.
fn grows_anyway(value: &Value<'_>, old: PlaceId, depth: usize) -> bool {
    match value {
        Value::Built(built) => {
            let holds_list = |field: &Value<'_>| {
                !matches!(field, Value::Function(_)) && grows_anyway(field, old, depth - 1)
            };
            built.con.symbol == KNOWN.cons
                || built.fields.contains(&Value::Old(old))
                || depth > 0 && built.fields.iter().any(holds_list)
        }
        other => matches!(other, Value::List | Value::Function(_)),
    }
}
