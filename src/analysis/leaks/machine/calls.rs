//! Calls of functions whose code is run, and of the primitives on references.

use std::rc::Rc;

use smallvec::smallvec;

use super::unknown::known_arity;
use super::{Endings, MAX_SIZE, Machine, Position, Round, function, with_group};
use crate::analysis::demand::is_large;
use crate::analysis::leaks::places::{Place, PlaceId};
use crate::analysis::leaks::values::{Built, Code, Function, Spot, State, Store, Value};
use crate::ir::{Callee, Constructor, core};
use crate::names::{Def, unboxed_tuple};

/// How many functions may be running at once.
const MAX_NESTING: usize = 6;
/// Parts of the names of functions that divide or shift a number. `hiftR` matches both `shiftR` and
/// `unsafeShiftR`.
const DIVIDING: [&str; 4] = ["div", "quot", "hiftR", "hiftL"];

impl<'db> Machine<'_, 'db> {
    /// Evaluates a call, or a top-level name without arguments.
    pub(super) fn call(
        &mut self,
        code: &Code<'db>,
        state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        let at = code.at;
        let (head, args) = at.core.call(at.term);
        let args = self.delay_all(code, args);
        if at.core.callee(at.term).is_some() {
            let global = function(Code::closed(at.core, head), None);
            return self.apply(at, &global, &args, state, position);
        }
        self.apply_result(at, &code.at(head), &args, state, position)
    }

    /// Evaluates `code` to a function, and calls that.
    fn apply_result(
        &mut self,
        at: Spot<'db>,
        code: &Code<'db>,
        args: &[Value<'db>],
        state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        let mut endings = Endings::new();
        for (function, state) in self.results(code, state) {
            endings.extend(self.apply(at, &function, args, state, position));
        }
        endings
    }

    /// Calls the evaluated `function`. `at` is the call.
    fn apply(
        &mut self,
        at: Spot<'db>,
        function: &Value<'db>,
        args: &[Value<'db>],
        state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        let Value::Function(known) = function else {
            let operands = [std::slice::from_ref(function), args].concat();
            return self.unknown_call(at, &operands, state, position);
        };
        let Function { code, group, .. } = &**known;
        let mut args = [&known.args, args].concat();
        let (params, body) = code.at.core.function(code.at.term);
        let callee = code.at.core.callee(code.at.term);
        let arity = callee.map_or(params.len(), |callee| known_arity(self.db, callee));
        if args.len() < arity {
            let partial = Function { code: code.clone(), group: *group, args };
            return self.finish(
                at,
                smallvec![(Value::Function(Rc::new(partial)), state)],
                position,
            );
        }
        if let Some(callee) = callee {
            return self.call_global(at, callee, args, state, position);
        }
        // A tail call of the loop ends this path, and is where the next round would begin.
        if code.at == self.head && position == Position::Tail {
            self.rounds.push(Round { at, args, state });
            return Endings::new();
        }
        if !self.may_enter(code.at) {
            if code.at == self.head {
                self.recursions += 1;
            }
            args.push(function.clone());
            return self.unknown_call(at, &args, state, position);
        }

        // Run the body, and apply its result to the arguments that are left over.
        let extra_args = args.split_off(params.len());
        let mut body = code.at(body);
        if let Some(group) = group {
            body = with_group(body, *group);
        }
        let body = body.with(params.iter().copied().zip(args));
        self.entered.push(code.at);
        let endings = if extra_args.is_empty() {
            self.eval(&body, state, position)
        } else {
            self.apply_result(at, &body, &extra_args, state, position)
        };
        self.entered.pop();
        endings
    }

    /// Whether the body of `lambda` may be run. Recursive calls are not followed.
    fn may_enter(&self, lambda: Spot<'db>) -> bool {
        self.entered.len() < MAX_NESTING && lambda != self.head && !self.entered.contains(&lambda)
    }

    /// Calls a top-level name, by running its code if that is small, or else by its signature.
    fn call_global(
        &mut self,
        at: Spot<'db>,
        callee: &'db Callee,
        args: Vec<Value<'db>>,
        mut state: State<'db>,
        position: Position,
    ) -> Endings<'db> {
        if at.function_name().is_some_and(|name| DIVIDING.iter().any(|it| name.contains(it))) {
            self.has_divided = true;
        }
        let result = match (callee, &args[..]) {
            (Callee::Load, [Value::Old(reference)]) => self.load(at, *reference, &state),
            (Callee::Store, [Value::Old(reference), value]) => {
                state.stores.retain(|store| store.reference != *reference);
                state.stores.push(Store { reference: *reference, value: value.clone(), at });
                Value::Other
            }
            // Find out which reference is meant, and try again.
            (Callee::Load | Callee::Store, [thunk @ Value::Thunk(_), rest @ ..]) => {
                let mut endings = Endings::new();
                for (reference, state) in self.force(thunk, state) {
                    let args = [&[reference], rest].concat();
                    endings.extend(self.call_global(at, callee, args, state, position));
                }
                return endings;
            }
            (Callee::Unit(unit), []) if unit.arity == 0 => {
                let place = self.places.id(Place::Constant(unit.def));
                self.places.set_name_if_unset(place, Some(unit.def.name));
                Value::Old(place)
            }
            (Callee::Unit(unit), _) if args.len() >= unit.arity && self.is_too_large(unit.def) => {
                return self.unknown_call(at, &args, state, position);
            }
            (Callee::Unit(unit), _) if unit.arity > 0 => {
                let core = core(self.db, unit.clone().key(self.db));
                let code = Code::closed(core, core.root);
                let can_be_run = core.terms().len() <= MAX_SIZE && self.may_enter(code.at);
                if can_be_run || code.at == self.head || args.len() < unit.arity {
                    return self.apply(at, &function(code, None), &args, state, position);
                }
                return self.call_by_signature(at, callee, &args, state, position);
            }
            _ => {
                if at.applies_unresolved_constructor() {
                    state.has_unresolved_constructor = true;
                }
                return self.call_by_signature(at, callee, &args, state, position);
            }
        };
        self.finish(at, smallvec![(result, state)], position)
    }

    /// Whether `callee` is taken as an unknown function, to save simplifying it.
    fn is_too_large(&self, callee: Def) -> bool {
        !self.enters_large_functions && callee != self.head.core.def() && is_large(self.db, callee)
    }

    /// `(# x #)`, where `x` is what this path last wrote to the reference, or else its old contents.
    fn load(&mut self, at: Spot<'db>, reference: PlaceId, state: &State<'db>) -> Value<'db> {
        let contents = match state.stores.iter().find(|store| store.reference == reference) {
            Some(store) => store.value.clone(),
            None => Value::Old(self.places.id(Place::Contents(reference))),
        };
        let con = Constructor::tuple(unboxed_tuple(1));
        Value::Built(Rc::new(Built { con, fields: vec![contents], at }))
    }
}
