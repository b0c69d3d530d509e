//! Calls of functions that are not entered, and values that leave the run.

use std::rc::Rc;

use super::{Call, Run, Subject};
use crate::analysis::leaks::updates::callees::{Callee, done};
use crate::analysis::leaks::updates::forcing::Depth;
use crate::analysis::leaks::updates::heap::{Mention, Source, Value, ValueId};

/// The kind of unknown code that is given a value. That decides what becomes of the results of the
/// functions and actions in the value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    /// A library function such as a fold, which is taken to force the results. If it does not, the
    /// analysis of loops finds that.
    Library,
    /// Code that may call them at any time and keep the results unevaluated, as with event handlers.
    Other,
}

impl Run<'_> {
    /// Calls code that has no name and is not run, and so may do anything with `args`.
    pub(super) fn call_anonymous(&mut self, args: &[ValueId]) -> ValueId {
        self.give_all(args, Receiver::Other);
        self.calls.push(Call { callee: None, is_supplied: false, args: args.to_vec() });
        self.anything()
    }

    /// Calls a top-level name without running its code. Without arguments it stays a mere name.
    pub(super) fn call_without_entering(
        &mut self,
        callee: Callee,
        at: Mention,
        args: &[ValueId],
    ) -> ValueId {
        if args.is_empty() {
            return self.heap.add(Value::Global(callee, at, Rc::default()));
        }
        self.call_named(callee, args)
    }

    fn call_named(&mut self, callee: Callee, args: &[ValueId]) -> ValueId {
        let receiver = if callee.is_from_library() { Receiver::Library } else { Receiver::Other };
        self.give_all(args, receiver);
        self.calls.push(Call { callee: Some(callee), is_supplied: false, args: args.to_vec() });
        let result =
            self.result_of(callee, args.iter().map(|it| self.heap.resolved(*it)).collect());
        // An unresolved function of one argument may be a field, so name its result after it.
        if let (Callee::Unknown(name), [_]) = (callee, args) {
            self.heap.set_name_if_unset(result, name);
        }
        result
    }

    /// The unknown result of a call, which has the same id for the same callee and arguments.
    pub(super) fn result_of(&mut self, callee: Callee, args: Vec<ValueId>) -> ValueId {
        let heap = &mut self.heap;
        *self
            .results
            .entry((callee, args))
            .or_insert_with(|| heap.unknown(Source::Call(Some(callee))))
    }

    /// Calls a function that is an unknown value.
    pub(super) fn apply_unknown(&mut self, function: ValueId, args: &[ValueId]) -> ValueId {
        // The arity of `insert` was not known, so `insert key value` has been taken as a call.
        if let Value::Unknown(Source::Call(Some(callee))) = self.heap[function] {
            return self.call_named(callee, args);
        }
        self.force(function);
        self.give_all(args, Receiver::Other);
        let is_supplied = self.heap.origin(function) == Some(Source::Parameter);
        self.calls.push(Call { callee: None, is_supplied, args: args.to_vec() });
        if is_supplied { self.heap.unknown(Source::Parameter) } else { self.anything() }
    }

    fn give_all(&mut self, args: &[ValueId], receiver: Receiver) {
        let repeats = self.repeats;
        if receiver == Receiver::Other {
            self.repeats += 1;
        }
        for arg in args {
            self.give(*arg, receiver);
        }
        self.repeats = repeats;
    }

    /// Does to `value` all that unknown code may: forces it deeply, runs it, or calls it.
    fn give(&mut self, value: ValueId, receiver: Receiver) {
        let mut pending = vec![value];
        while let Some(value) = pending.pop()
            && self.budget.spend(1).is_some()
        {
            let value = self.force(value);
            for option in self.heap.alternatives(value) {
                let results = match self.heap[option].clone() {
                    Value::Unknown(_) => {
                        self.branches.note(option, Depth::Deep);
                        continue;
                    }
                    Value::Built(con, fields) if con != done() => {
                        // Every cycle has a constructor with a field that is newer than itself.
                        // Such a constructor is looked into only once, so that this loop ends.
                        if self.tried.insert(option) || fields.iter().all(|it| *it < option) {
                            pending.extend(fields.iter());
                        }
                        continue;
                    }
                    // An action that has run.
                    Value::Built(_, result) => result.to_vec(),
                    _ => Vec::from_iter(self.try_function(option)),
                };
                for result in results {
                    match receiver {
                        Receiver::Library => pending.push(result),
                        Receiver::Other => self.add_task(Subject::Escaped(result)),
                    }
                }
            }
        }
    }

    /// Searches the code inside a value that leaves the run, which nothing here forces.
    pub fn explore(&mut self, value: ValueId) {
        let value = self.force(value);
        for option in self.heap.alternatives(value) {
            match self.heap[option].clone() {
                Value::Built(_, fields) if self.tried.insert(option) => {
                    for field in fields.iter() {
                        self.add_task(Subject::Escaped(*field));
                    }
                }
                _ => {
                    if let Some(result) = self.try_function(option) {
                        self.add_task(Subject::Escaped(result));
                    }
                }
            }
        }
    }

    /// Calls `function` with unknown arguments. `None` if it is no function that waits for some, or
    /// has been tried before.
    fn try_function(&mut self, function: ValueId) -> Option<ValueId> {
        let missing = match &self.heap[function] {
            Value::Closure(code, given) => {
                self.body(code.env).parameter_count(code.expr) - given.len()
            }
            Value::Global(callee, _, given) => self.arity(*callee) - given.len(),
            _ => 0,
        };
        if missing == 0 || !self.tried.insert(function) {
            return None;
        }
        let args: Vec<_> = (0..missing).map(|_| self.heap.unknown(Source::Parameter)).collect();
        Some(self.apply(function, &args))
    }
}
