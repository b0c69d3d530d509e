//! Calls of abstract functions, solved on demand.
//!
//! Note [Demand-driven fixpoints]
//! A function is never tabulated in full. Only the calls that the question leads to get an
//! approximation, which starts at bottom. When a recursive call has read an approximation that then
//! grows, the question is asked again. A continuation that keeps growing would make new calls for
//! ever, so a closure that holds another of its kind, or is too deep, is replaced by what it does:
//! a table of its results.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::domain::{Closure, Value};
use super::interpreter::Activation;
use super::layout::{self, Layout};
use crate::analysis::budget::Budget;
use crate::analysis::scopes::Scopes;
use crate::ir::{Constructor, Term, TermId, UnitKey, Var, core};
use crate::project::Db;

/// The deepest closure that is passed on as it is.
const MAX_CLOSURE_DEPTH: usize = 4;
/// How many arguments a table of results covers.
const MAX_TABLE_ARITY: usize = 4;
/// How many terms can be searched for free variables at the cost of evaluating one.
const TERMS_PER_STEP: usize = 4;
/// How many calls may be under way at once.
const MAX_NESTING: usize = 200;

/// Methods that give an `Option` give `None` once the budget is spent.
pub struct Solver<'db> {
    pub db: &'db Db,
    pub budget: Budget,
    /// How many calls are under way.
    nesting: usize,
    /// What is known of each full call that has been met.
    calls: FxHashMap<Closure<'db>, Approximation<'db>>,
    /// Counts how often a question has been asked.
    round: usize,
    /// Whether every approximation that this round read has stayed as it was.
    is_stable: bool,
    /// Whether the call under way has read an approximation that may still grow, itself or through
    /// its callees. Its own result may then grow too.
    is_provisional: bool,
    scopes: Scopes<'db>,
    /// The answers of [`Self::free_variables`] so far, so that each is charged to the budget once.
    captures: FxHashMap<(UnitKey<'db>, TermId), Rc<[Var]>>,
    layouts: FxHashMap<Constructor, Option<&'db Layout>>,
}

/// The result of one call, as far as it has been worked out.
struct Approximation<'db> {
    result: Value<'db>,
    /// The last round in which the call was evaluated.
    round: usize,
    /// Whether the result has been used since that evaluation began.
    was_read: bool,
    /// Whether it can grow no more, so that later rounds and questions take it as it is.
    is_final: bool,
}

impl Approximation<'_> {
    fn bottom() -> Self {
        Approximation { result: Value::Bottom, round: 0, was_read: false, is_final: false }
    }
}

impl<'db> Solver<'db> {
    pub fn new(db: &'db Db, budget: Budget) -> Solver<'db> {
        Solver {
            db,
            budget,
            nesting: 0,
            calls: FxHashMap::default(),
            round: 0,
            is_stable: true,
            is_provisional: false,
            scopes: Scopes::default(),
            captures: FxHashMap::default(),
            layouts: FxHashMap::default(),
        }
    }

    /// Whether it is proved, within the budget, that `unit` is bottom on `args`.
    pub fn is_bottom(&mut self, unit: UnitKey<'db>, args: &[Value<'db>]) -> bool {
        // An earlier question may have stopped before it reached its fixpoint.
        self.calls.retain(|_, call| call.is_final);
        loop {
            self.round += 1;
            self.is_stable = true;
            let Some(result) = self.apply(self.closure_of(unit), args) else { return false };
            if self.is_stable {
                for call in self.calls.values_mut().filter(|call| call.round == self.round) {
                    call.is_final = true;
                }
                return result == Value::Bottom;
            }
            // Results only grow, so no later round can bring this one back to bottom.
            if result != Value::Bottom {
                return false;
            }
        }
    }

    pub fn layout(&mut self, con: Constructor) -> Option<&'db Layout> {
        *self.layouts.entry(con).or_insert_with(|| layout::of_constructor(self.db, con.symbol))
    }

    /// A top-level function as a value.
    pub fn closure_of(&self, unit: UnitKey<'db>) -> Value<'db> {
        Value::Closure(Rc::new(Closure {
            unit,
            lambda: core(self.db, unit).root,
            group: None,
            captured: Rc::default(),
            args: Vec::new(),
        }))
    }

    /// The result of giving `function` any number of arguments.
    pub fn apply(&mut self, function: Value<'db>, args: &[Value<'db>]) -> Option<Value<'db>> {
        let Some((first, rest)) = args.split_first() else { return Some(function) };
        match function {
            Value::Bottom | Value::Acts => Some(function),
            Value::Table(table) if *first == Value::Bottom => {
                self.apply(table.on_bottom.clone(), rest)
            }
            Value::Table(table) => self.apply(table.otherwise.clone(), rest),
            Value::Closure(closure) => {
                let (params, _) = core(self.db, closure.unit).function(closure.lambda);
                let mut call = Rc::unwrap_or_clone(closure);
                let missing = params.len() - call.args.len();
                let (given, extra) = args.split_at(args.len().min(missing));
                for arg in given {
                    call.args.push(self.widen(arg)?);
                }
                if given.len() < missing {
                    return Some(Value::Closure(Rc::new(call)));
                }
                let result = self.solve_call(call)?;
                self.apply(result, extra)
            }
            // An unknown function that is given the token of an action may have any effect.
            _ if args.contains(&Value::Acts) => Some(Value::Acts),
            _ => Some(Value::Any),
        }
    }

    /// The variables that a lambda or a recursive group takes from outside.
    pub fn free_variables(&mut self, unit: UnitKey<'db>, term: TermId) -> Option<Rc<[Var]>> {
        if let Some(known) = self.captures.get(&(unit, term)) {
            return Some(known.clone());
        }
        let core = core(self.db, unit);
        let (free, size) = match &core[term] {
            Term::LetRec(bindings, _) => {
                let sizes = bindings.iter().map(|(_, value)| core.descendants(*value).count());
                (self.scopes.free_in_group(core, bindings), sizes.sum())
            }
            _ => (self.scopes.free_variables(core, term), core.descendants(term).count()),
        };
        self.budget.spend(size / TERMS_PER_STEP)?;
        self.captures.insert((unit, term), free.clone());
        Some(free)
    }

    /// The result of a closure that has all its arguments. Each call is evaluated at most once in
    /// a round. See Note [Demand-driven fixpoints].
    fn solve_call(&mut self, call: Closure<'db>) -> Option<Value<'db>> {
        // A call that is final, or that this round has met already, gives its result so far.
        let known = self.calls.entry(call.clone()).or_insert_with(Approximation::bottom);
        known.was_read = known.round == self.round;
        known.round = self.round;
        if known.was_read || known.is_final {
            self.is_provisional |= !known.is_final;
            return Some(known.result.clone());
        }

        // Evaluate the body, and track what it reads apart from what the caller has read.
        let caller_is_provisional = std::mem::take(&mut self.is_provisional);
        self.nesting += 1;
        let found = if self.nesting < MAX_NESTING { Activation::run(self, &call) } else { None };
        self.nesting -= 1;
        let found = found?.bounded();

        // Add that to the approximation. If it grows after it was read, another round is needed.
        let known = self.calls.get_mut(&call).expect("calls are only removed between questions");
        let result = known.result.lub(&found);
        if known.was_read && result != known.result {
            self.is_stable = false;
        }
        known.result = result.clone();
        known.is_final = !self.is_provisional;
        self.is_provisional |= caller_is_provisional;
        Some(result)
    }

    /// Replaces a closure that might grow for ever by a table of its results.
    fn widen(&mut self, value: &Value<'db>) -> Option<Value<'db>> {
        if let Value::Closure(closure) = value
            && (value.depth() > MAX_CLOSURE_DEPTH || closure.is_nested_in_itself())
        {
            return self.tabulate(value.clone(), MAX_TABLE_ARITY);
        }
        Some(value.clone())
    }

    /// A table of the results of `function` for its first `arity` arguments.
    fn tabulate(&mut self, function: Value<'db>, arity: usize) -> Option<Value<'db>> {
        if !matches!(function, Value::Closure(_)) {
            return Some(function);
        }
        if arity == 0 {
            return Some(Value::Any);
        }
        let mut result_for = |arg| {
            let result = self.apply(function.clone(), &[arg])?;
            self.tabulate(result, arity - 1)
        };
        let on_bottom = result_for(Value::Bottom)?;
        // The worst case for any other argument is that it is the token that runs an action.
        let otherwise = result_for(Value::Acts)?;
        Some(Value::table(on_bottom, otherwise).bounded())
    }
}
