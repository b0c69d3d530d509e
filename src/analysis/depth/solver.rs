//! Calls of abstract functions, solved on demand.
//!
//! Note [Demand-driven fixpoints]
//! A function is never tabulated in full. Only the calls that the question leads to get an entry,
//! which starts at bottom. When a recursive call has read an entry that then grows, the question is
//! asked again. A continuation that keeps growing would make new entries for ever, so a closure
//! that holds another of its kind, or is too deep, is replaced by what it does: a table of its results.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::domain::{Closure, Value};
use super::interpreter::Activation;
use super::layout::{self, Layout};
use crate::ir::{Constructor, Term, TermId, UnitKey, Var, core};
use crate::project::Db;

/// The deepest closure that is passed on as it is.
const MAX_CLOSURE: usize = 4;
/// How many calls may be under way at once.
const MAX_NESTING: usize = 200;

pub struct Solver<'db> {
    pub db: &'db Db,
    steps_left: usize,
    nesting: usize,
    calls: FxHashMap<Closure<'db>, Entry<'db>>,
    round: usize,
    is_stable: bool,
    /// Whether the call under way has read an entry that is not final.
    has_guessed: bool,
    free: FxHashMap<(UnitKey<'db>, TermId), Rc<[Var]>>,
    layouts: FxHashMap<Constructor, Option<&'db Layout>>,
}

struct Entry<'db> {
    result: Value<'db>,
    /// The last round in which it was evaluated.
    round: usize,
    was_read: bool,
    /// Whether it can grow no more, so that later rounds and questions take it as it is.
    is_final: bool,
}

impl<'db> Solver<'db> {
    pub fn new(db: &'db Db, steps: usize) -> Solver<'db> {
        let (calls, free, layouts) = Default::default();
        Solver {
            db,
            steps_left: steps,
            nesting: 0,
            calls,
            round: 0,
            is_stable: true,
            has_guessed: false,
            free,
            layouts,
        }
    }

    /// Whether it is proved, within the budget, that `unit` is bottom on `args`.
    pub fn is_bottom(&mut self, unit: UnitKey<'db>, args: &[Value<'db>]) -> bool {
        self.calls.retain(|_, entry| entry.is_final);
        loop {
            (self.round, self.is_stable) = (self.round + 1, true);
            let Some(result) = self.apply(self.unit(unit), args) else { return false };
            if self.is_stable {
                let confirmed = self.calls.values_mut().filter(|it| it.round == self.round);
                confirmed.for_each(|entry| entry.is_final = true);
            }
            if self.is_stable || result != Value::Bottom {
                return result == Value::Bottom;
            }
        }
    }

    pub fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.saturating_sub(steps);
        (self.steps_left > 0).then_some(())
    }

    pub fn layout(&mut self, con: Constructor) -> Option<&'db Layout> {
        *self.layouts.entry(con).or_insert_with(|| layout::of_constructor(self.db, con.symbol))
    }

    pub fn unit(&self, unit: UnitKey<'db>) -> Value<'db> {
        let (lambda, captured) = (core(self.db, unit).root, Rc::default());
        Value::Closure(Rc::new(Closure { unit, lambda, group: None, captured, args: Vec::new() }))
    }

    pub fn apply(&mut self, function: Value<'db>, args: &[Value<'db>]) -> Option<Value<'db>> {
        let Some((first, rest)) = args.split_first() else { return Some(function) };
        match function {
            Value::Bottom | Value::Acts => Some(function),
            Value::Table(results) => {
                self.apply(results[usize::from(*first != Value::Bottom)].clone(), rest)
            }
            Value::Closure(closure) => {
                let arity = core(self.db, closure.unit).function(closure.lambda).0.len();
                let mut call = Rc::unwrap_or_clone(closure);
                let (given, extra) = args.split_at(args.len().min(arity - call.args.len()));
                for arg in given {
                    call.args.push(self.widened(arg)?);
                }
                if call.args.len() < arity {
                    return Some(Value::Closure(Rc::new(call)));
                }
                let result = self.call(call)?;
                self.apply(result, extra)
            }
            // An unknown function may be an action, and its last argument the world.
            _ => Some(if args.contains(&Value::Acts) { Value::Acts } else { Value::Any }),
        }
    }

    /// The variables that a lambda or a recursive group takes from outside.
    pub fn free_variables(&mut self, unit: UnitKey<'db>, term: TermId) -> Option<Rc<[Var]>> {
        if let Some(known) = self.free.get(&(unit, term)) {
            return Some(known.clone());
        }
        let core = core(self.db, unit);
        let roots = match &core[term] {
            Term::LetRec(bindings, _) => bindings.iter().map(|(_, value)| *value).collect(),
            _ => vec![term],
        };
        let inside: Vec<_> = roots.iter().flat_map(|root| core.descendants(*root)).collect();
        self.spend(inside.len() / 4)?;
        let bound: rustc_hash::FxHashSet<_> =
            inside.iter().chain([&term]).flat_map(|it| core.binds(*it)).collect();
        let mut free: Vec<_> = roots
            .iter()
            .flat_map(|root| core.mentions(*root))
            .filter(|var| !bound.contains(var))
            .collect();
        free.sort_unstable();
        free.dedup();
        Some(self.free.entry((unit, term)).or_insert(free.into()).clone())
    }

    fn call(&mut self, call: Closure<'db>) -> Option<Value<'db>> {
        let fresh = Entry { result: Value::Bottom, round: 0, was_read: false, is_final: false };
        let entry = self.calls.entry(call.clone()).or_insert(fresh);
        entry.was_read = std::mem::replace(&mut entry.round, self.round) == self.round;
        if entry.was_read || entry.is_final {
            self.has_guessed |= !entry.is_final;
            return Some(entry.result.clone());
        }
        let caller_has_guessed = std::mem::take(&mut self.has_guessed);
        self.nesting += 1;
        let found = (self.nesting < MAX_NESTING).then(|| Activation::run(self, &call)).flatten();
        self.nesting -= 1;
        let entry = self.calls.get_mut(&call)?;
        let result = entry.result.lub(&found?.bounded());
        self.is_stable &= !entry.was_read || result == entry.result;
        (entry.result, entry.is_final) = (result.clone(), !self.has_guessed);
        self.has_guessed |= caller_has_guessed;
        Some(result)
    }

    fn widened(&mut self, value: &Value<'db>) -> Option<Value<'db>> {
        match value {
            Value::Closure(closure) if value.depth() > MAX_CLOSURE || closure.holds(closure) => {
                self.tabulated(value.clone(), MAX_CLOSURE)
            }
            _ => Some(value.clone()),
        }
    }

    fn tabulated(&mut self, function: Value<'db>, arity: usize) -> Option<Value<'db>> {
        match function {
            Value::Closure(_) if arity == 0 => Some(Value::Any),
            Value::Closure(_) => {
                let mut result = |arg| {
                    let result = self.apply(function.clone(), &[arg])?;
                    self.tabulated(result, arity - 1)
                };
                let results = [result(Value::Bottom)?, result(Value::Acts)?];
                Some(Value::Table(Rc::new(results)).bounded())
            }
            _ => Some(function),
        }
    }
}
