//! Calls: those that are run, and those that are known by a signature or not at all.

use std::rc::Rc;

use super::{Ending, Flow, Machine, Round, function, with_group};
use crate::analysis::demand::callee_signature;
use crate::analysis::groups::group;
use crate::analysis::leaks::MAX_GROUP;
use crate::analysis::leaks::places::Place;
use crate::analysis::leaks::values::{Built, Certainty, Code, Function, Spot, State, Value};
use crate::ir::{Callee, Constructor, core};

use crate::names::{Def, KNOWN, tuple, value};
use crate::project::Db;
use crate::types::{Shape, scheme};
use crate::vocabulary::{self, Count, Demand, Extent, Outcome, Signature, Strictness, Usage};

/// The largest function that is run, in terms, and how many may be running at once.
const MAX_SIZE: usize = 400;
const MAX_NESTING: usize = 6;

impl<'db> Machine<'db> {
    pub(super) fn call(
        &mut self,
        code: &Code<'db>,
        state: State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        let at = code.at;
        let (head, args) = at.core.call(at.term);
        let args = self.delay_all(code, args);
        match at.core.callee(at.term) {
            Some(_) => {
                self.apply(at, &function(Code::closed(at.core, head), None), &args, state, is_tail)
            }
            None => {
                let functions = self.results(&code.at(head), state).into_iter();
                functions
                    .flat_map(|(function, state)| self.apply(at, &function, &args, state, is_tail))
                    .collect()
            }
        }
    }

    fn global(
        &mut self,
        at: Spot<'db>,
        callee: &'db Callee,
        args: Vec<Value<'db>>,
        mut state: State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        let result = match (callee, &args[..]) {
            (Callee::Load, [Value::Old(reference)]) => {
                let stored = state.stores.iter().find(|(place, ..)| place == reference);
                let old = Value::Old(self.places.id(Place::Contents(*reference)));
                let fields = vec![stored.map_or(old, |(_, value, _)| value.clone())];
                Value::Built(Rc::new(Built {
                    con: Constructor::tuple(tuple(1, false)),
                    fields,
                    at,
                }))
            }
            (Callee::Store, [Value::Old(reference), value]) => {
                state.stores.retain(|(place, ..)| place != reference);
                state.stores.push((*reference, value.clone(), at));
                Value::Other
            }
            (Callee::Load | Callee::Store, [Value::Thunk(_), ..]) => {
                let references = self.force(&args[0], state).into_iter();
                let retry = |(reference, state)| {
                    self.global(at, callee, [&[reference], &args[1..]].concat(), state, is_tail)
                };
                return references.flat_map(retry).collect();
            }
            (Callee::Unit(unit), []) if unit.arity == 0 => {
                let place = self.places.id(Place::Constant(unit.def));
                self.places.call(place, Some(unit.def.name));
                Value::Old(place)
            }
            (Callee::Unit(unit), _) if unit.arity > 0 => {
                let key = unit.clone().key(self.db);
                let core = core(self.db, key);
                let (code, is_full) = (Code::closed(core, core.root), args.len() >= unit.arity);
                let is_small = core.terms().len() <= MAX_SIZE
                    && group(self.db, key).len() <= MAX_GROUP
                    && self.may_enter(code.at);
                if is_full && code.at != self.head && !is_small {
                    return self.by_signature(at, callee, &args, state, is_tail);
                }
                return self.apply(at, &function(code, None), &args, state, is_tail);
            }
            _ => {
                state.is_blind |= matches!(callee, Callee::Unresolved(path) if path.name.starts_with(|it: char| it.is_uppercase() || it == ':'));
                return self.by_signature(at, callee, &args, state, is_tail);
            }
        };
        self.finish(at, vec![(result, state)], is_tail)
    }

    fn may_enter(&self, lambda: Spot<'db>) -> bool {
        self.entered.len() < MAX_NESTING && lambda != self.head && !self.entered.contains(&lambda)
    }

    fn apply(
        &mut self,
        at: Spot<'db>,
        function: &Value<'db>,
        args: &[Value<'db>],
        state: State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        let Value::Function(known) = function else {
            return self.unknown_call(
                at,
                &[std::slice::from_ref(function), args].concat(),
                state,
                is_tail,
            );
        };
        let Function { code, group, .. } = &**known;
        let ((params, body), mut args) =
            (code.at.core.function(code.at.term), [&known.args, args].concat());
        let callee = code.at.core.callee(code.at.term);
        if args.len() < callee.map_or(params.len(), |it| awaited(self.db, it)) {
            let partial = Function { code: code.clone(), group: *group, args };
            return self.finish(at, vec![(Value::Function(Rc::new(partial)), state)], is_tail);
        } else if let Some(callee) = callee {
            return self.global(at, callee, args, state, is_tail);
        } else if code.at == self.head && is_tail {
            self.rounds.push(Round { args, state, at });
            return Vec::new();
        } else if !self.may_enter(code.at) {
            self.recursions += usize::from(code.at == self.head);
            args.push(function.clone());
            return self.unknown_call(at, &args, state, is_tail);
        }
        let extra = args.split_off(params.len());
        let body = group.iter().fold(code.at(body), |body, group| with_group(body, *group));
        let body = body.with(params.iter().copied().zip(args));
        self.entered.push(code.at);
        let endings = match extra.is_empty() {
            true => self.eval(&body, state, is_tail),
            false => {
                let results = self.results(&body, state).into_iter();
                results
                    .flat_map(|(result, state)| self.apply(at, &result, &extra, state, is_tail))
                    .collect()
            }
        };
        self.entered.pop();
        endings
    }

    fn by_signature(
        &mut self,
        at: Spot<'db>,
        callee: &'db Callee,
        args: &[Value<'db>],
        state: State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        let arithmetic = is_arithmetic(self.db, callee).then(|| strict_in_all(args.len()));
        let signature = callee_signature(self.db, callee).or(arithmetic.as_ref());
        let Some(signature) = signature.filter(|it| it.args.len() <= args.len()) else {
            return self.unknown_call(at, args, state, is_tail);
        };
        let mut states = Vec::from_iter((signature.outcome != Outcome::DIVERGES).then_some(state));
        for (position, arg) in args.iter().enumerate() {
            let demand = signature.args.get(position).unwrap_or(&Demand::LAZY);
            let is_opened = !demand.is_absent()
                && !matches!(demand.usage, Usage::Used(_, Extent::Head) if demand.is_strict());
            let mut next = Vec::new();
            for state in states {
                let results = if demand.is_strict() {
                    self.force(arg, state)
                } else {
                    vec![(arg.clone(), state)]
                };
                for (value, mut state) in results {
                    if is_opened {
                        self.doubt(&value, &mut state);
                    }
                    next.push(Ending { flow: Flow::Return(Value::Other), state });
                }
            }
            states = self.merged(next).into_iter().map(|ending| ending.state).collect();
        }
        let result = if returns_list(self.db, callee) { Value::List } else { Value::Other };
        let results = states.into_iter().map(|state| (result.clone(), after(at, state))).collect();
        self.finish(at, results, is_tail || !signature.outcome.may_return)
    }

    pub(super) fn unknown_call(
        &mut self,
        at: Spot<'db>,
        args: &[Value<'db>],
        mut state: State<'db>,
        is_tail: bool,
    ) -> Vec<Ending<'db>> {
        args.iter().for_each(|arg| self.doubt(arg, &mut state));
        self.finish(at, vec![(Value::Other, after(at, state))], is_tail)
    }

    /// The states after `strictness` is met.
    pub fn demand(
        &mut self,
        value: &Value<'db>,
        strictness: &Strictness,
        state: State<'db>,
    ) -> Vec<State<'db>> {
        if *strictness == Strictness::Lazy {
            return vec![state];
        }
        let mut all = Vec::new();
        for (value, mut state) in self.force(value, state) {
            all.extend(match (strictness, &value) {
                (Strictness::Product(demands), Value::Built(built)) => built
                    .fields
                    .iter()
                    .zip(demands.iter())
                    .fold(vec![state], |states, (field, demand)| {
                        states
                            .into_iter()
                            .flat_map(|state| self.demand(field, demand, state))
                            .collect()
                    }),
                (Strictness::Head, _) => vec![state],
                _ => {
                    self.doubt(&value, &mut state);
                    vec![state]
                }
            });
        }
        all
    }

    /// Notes that all the old values that `value` can reach may be forced.
    fn doubt(&mut self, value: &Value<'db>, state: &mut State<'db>) {
        let (mut pending, mut seen) = (vec![value.clone()], Vec::new());
        while let Some(value) = pending.pop().filter(|_| !self.is_exhausted()) {
            let code = match &value {
                Value::Other | Value::List => continue,
                Value::Old(place) => {
                    state.force(*place, Certainty::Perhaps);
                    continue;
                }
                Value::Built(built) => {
                    pending.extend(built.fields.iter().cloned());
                    self.steps += 1;
                    continue;
                }
                Value::Thunk(thunk) => match state.result_of(thunk) {
                    Some(result) => {
                        pending.push(result.clone());
                        continue;
                    }
                    None => thunk,
                },
                Value::Function(function) => {
                    pending.extend(function.args.iter().cloned());
                    &function.code
                }
            };
            if code.at != self.head && !seen.contains(&code.at) {
                seen.push(code.at);
                self.steps += 1;
                pending.extend(self.free_values(code));
            }
        }
    }

    fn free_values(&mut self, code: &Code<'db>) -> Vec<Value<'db>> {
        let vars = self.scopes.free_variables(code.at);
        self.steps += vars.len() / 4;
        vars.iter().map(|var| self.variable(code, *var)).collect()
    }
}

/// Note [What GHC removes]
/// GHC evaluates an argument early if every path forces it before any call of an `IO` action, which
/// might throw. Primitives such as `writeIORef` are exempt, and they have models, so they never get
/// here. Arithmetic at an unknown type is taken as strict, as it is once GHC specialises the loop.
fn after<'db>(call: Spot<'db>, mut state: State<'db>) -> State<'db> {
    if call.core.runs_action(call.core.call(call.term).1) {
        state.barrier.get_or_insert((call, state.forced.len()));
    }
    state
}

/// How many arguments a function without code takes before it does anything, where that is known.
fn awaited(db: &Db, callee: &Callee) -> usize {
    match callee {
        Callee::Compiled(_, signature) => signature.args.len(),
        Callee::Method(method) if is_arithmetic(db, callee) => {
            Shape::split(&scheme(db, Def::top(*method).key(db)).body).0.len()
        }
        _ => 0,
    }
}

fn is_arithmetic(db: &Db, callee: &Callee) -> bool {
    matches!(callee, Callee::Method(method) if value(db, *method) == Some(&vocabulary::Value::Method { class: KNOWN.num.name }))
}

fn strict_in_all(arity: usize) -> Signature {
    let demand =
        Demand { strictness: Strictness::Head, usage: Usage::Used(Count::Once, Extent::Head) };
    Signature { args: vec![demand; arity], outcome: Outcome::RETURNS }
}

fn returns_list(db: &Db, callee: &Callee) -> bool {
    let def = match callee {
        Callee::Unit(unit) => unit.def,
        Callee::Compiled(symbol, _) => Def::top(*symbol),
        _ => return false,
    };
    Shape::split(&scheme(db, def.key(db)).body).1.head() == Some(KNOWN.list)
}
