//! Calls of functions that are known only by a signature, or not at all.

use smallvec::smallvec;

use super::{Ending, Endings, Flow, Machine, Position};
use crate::analysis::demand::shallow_signature;
use crate::analysis::leaks::Change;
use crate::analysis::leaks::values::{Barrier, Certainty, Spot, State, Value};
use crate::ir::{Callee, is_primitive_number};
use crate::names::{Def, KNOWN, value};
use crate::project::Db;
use crate::types::{Shape, scheme};
use crate::vocabulary::{self, Count, Demand, Extent, Outcome, Signature, Strictness, Usage};

/// How many free variables can be looked up for the price of one step.
const VARIABLES_PER_STEP: usize = 4;

impl<'db> Machine<'_, 'db> {
    /// Does to `args` what the signature of `callee` says, without running its code.
    pub(super) fn call_by_signature(
        &mut self,
        at: Spot<'db>,
        callee: &'db Callee,
        args: &[Value<'db>],
        state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        let arithmetic;
        let known = match callee {
            Callee::Unit(unit) => Some(shallow_signature(self.db, unit.clone().key(self.db))),
            Callee::Compiled(_, signature) => Some(signature),
            _ => None,
        };
        let signature = match known {
            Some(signature) if signature.args.len() <= args.len() => signature,
            None if is_arithmetic(self.db, callee) => {
                arithmetic = strict_in_all(args.len());
                &arithmetic
            }
            _ => return self.unknown_call(at, args, state, position),
        };
        let mut states = if signature.outcome == Outcome::DIVERGES { vec![] } else { vec![state] };
        for (index, arg) in args.iter().enumerate() {
            states = self.pass(arg, signature.args.get(index).unwrap_or(&Demand::LAZY), states);
        }
        let result = result_of(self.db, callee);
        let results = states.into_iter().map(|it| (result.clone(), after_call(at, it))).collect();
        // A function that cannot return throws, which leaves the loop.
        let position = if signature.outcome.may_return { position } else { Position::Tail };
        self.finish(at, results, position)
    }

    /// The states after a function has done to `arg` what `demand` says.
    fn pass(
        &mut self,
        arg: &Value<'db>,
        demand: &Demand,
        states: Vec<State<'db>>,
    ) -> Vec<State<'db>> {
        let is_only_forced =
            demand.is_strict() && matches!(demand.usage, Usage::Used(_, Extent::Head));
        let mut endings = Endings::new();
        for state in states {
            let results = if demand.is_strict() {
                self.force(arg, state)
            } else {
                smallvec![(arg.clone(), state)]
            };
            for (value, mut state) in results {
                if !demand.is_absent() && !is_only_forced {
                    self.mark_maybe_forced(&value, &mut state);
                }
                endings.push(Ending { flow: Flow::Return(Value::Other), state });
            }
        }
        self.merged(endings).into_iter().map(|ending| ending.state).collect()
    }

    /// Calls a function of which nothing is known, and which may therefore force all of `args`.
    pub(super) fn unknown_call(
        &mut self,
        at: Spot<'db>,
        args: &[Value<'db>],
        mut state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        for arg in args {
            self.mark_maybe_forced(arg, &mut state);
        }
        self.finish(at, smallvec![(Value::Other, after_call(at, state))], position)
    }

    /// Notes that all the old values that `value` can reach may be forced.
    pub fn mark_maybe_forced(&mut self, value: &Value<'db>, state: &mut State<'db>) {
        let mut pending = vec![value.clone()];
        let mut seen = Vec::new();
        while let Some(value) = pending.pop()
            && !self.is_exhausted()
        {
            let code = match &value {
                Value::Other | Value::List | Value::Number => continue,
                Value::Old(place) => {
                    state.mark_forced(*place, Certainty::Perhaps);
                    continue;
                }
                Value::Built(built) => {
                    pending.extend(built.fields.iter().cloned());
                    self.budget.spend(1);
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
            // A thunk or a closure reaches whatever its free variables do.
            if code.at != self.head && !seen.contains(&code.at) {
                seen.push(code.at);
                let free = self.scopes.free_variables(code.at.core, code.at.term);
                self.budget.spend(1 + free.len() / VARIABLES_PER_STEP);
                pending.extend(free.iter().map(|var| self.variable(code, *var)));
            }
        }
    }
}

/// `state`, with `call` as its barrier if that is its first action.
///
/// Note [What GHC removes]
/// GHC evaluates an argument early if every path forces it before any call of an `IO` action, which
/// might throw. Primitives such as `writeIORef` are exempt, and they have models, so they never get
/// here: `count r n (x : xs) = writeIORef r True >> count r (n + x) xs` does not leak if its last
/// round forces `n`. Arithmetic at an unknown type is taken as strict, as it is once GHC specialises
/// the loop.
fn after_call<'db>(call: Spot<'db>, mut state: State<'db>) -> State<'db> {
    if state.barrier.is_none() && call.core.runs_action(call.core.call(call.term).1) {
        state.barrier = Some(Barrier { action: call, forced_before: state.forced.len() });
    }
    state
}

/// How many arguments a function without code takes before it does anything. 0 if that is not known.
pub(super) fn known_arity(db: &Db, callee: &Callee) -> usize {
    match callee {
        Callee::Compiled(_, signature) => signature.args.len(),
        Callee::Method(method) if is_arithmetic(db, callee) => {
            Shape::split(&scheme(db, Def::top(*method).key(db)).body).0.len()
        }
        _ => 0,
    }
}

/// Whether `callee` is a method of `Num` at an unknown type.
fn is_arithmetic(db: &Db, callee: &Callee) -> bool {
    let Callee::Method(method) = callee else { return false };
    value(db, *method) == Some(&vocabulary::Value::Method { class: KNOWN.num.name })
}

fn strict_in_all(arity: usize) -> Signature {
    let demand =
        Demand { strictness: Strictness::Head, usage: Usage::Used(Count::Once, Extent::Head) };
    Signature { args: vec![demand; arity], outcome: Outcome::RETURNS }
}

/// What the type or the name of `callee` says of its result.
fn result_of<'db>(db: &Db, callee: &Callee) -> Value<'db> {
    let def = match callee {
        Callee::Unit(unit) => unit.def,
        Callee::Compiled(symbol, _) | Callee::Method(symbol) => Def::top(*symbol),
        _ => return Value::Other,
    };
    let result = Shape::split(&scheme(db, def.key(db)).body).1;
    if result.head() == Some(KNOWN.list) {
        Value::List
    } else if is_primitive_number(result) || Change::by_name(def.name) == Change::Counted {
        Value::Number
    } else {
        Value::Other
    }
}
