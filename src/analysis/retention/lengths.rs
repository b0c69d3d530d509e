//! Evidence that a list is long and made on demand, or that a count is large.
//!
//! The search goes backwards from an expression, through variables and through the callers in the
//! same module, until it meets input, a number that was read, or a large literal.

use super::binders::{Binder, Origin};
use super::code::{Call, Code};
use super::roles::Role;
use super::sizes::is_from_lazy_module;
use crate::analysis::budget::Budget;
use crate::ir::Site;
use crate::names::Def;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::syntax::surface::Literal;
use crate::vocabulary::{Module, Symbol};

/// How many expressions one search may visit.
const BUDGET: usize = 300;
/// What it costs to look into one caller, whose code has to be indexed first.
const STEPS_PER_CALLER: usize = 30;
/// How many variables and calls it may follow in a row.
const MAX_DEPTH: usize = 12;
/// The least literal, and the least literal exponent, that make a count large.
const LARGE_COUNT: i64 = 100_000;
const LARGE_EXPONENT: i64 = 5;
/// The least literal divisor that makes a large count moderate again.
const LARGE_DIVISOR: i64 = 100;

/// The place that decides how long a list or a loop is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Input {
    pub site: Site,
    pub size: InputSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputSize {
    /// A file that is read lazily. Many files are short.
    File,
    /// Standard input, a number that the program reads, a large literal, or a loop with no end.
    Unbounded,
}

/// What is asked of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// The length of a list that is made on demand.
    Length,
    /// The value of a number.
    Count,
}

/// What makes `expr` long or large.
pub fn input_of(code: &Code<'_>, expr: ExprId, measure: Measure) -> Option<Input> {
    Search::new().expr(code, expr, measure)
}

/// What makes the argument of `call` at `position` long or large. Point-free code may not write that
/// argument, and the search then goes on where it is supplied.
pub fn input_of_argument(
    code: &Code<'_>,
    call: &Call,
    position: usize,
    measure: Measure,
) -> Option<Input> {
    Search::new().argument(code, call, position, measure)
}

/// What makes the parameter of the lambda `function` at `position` long or large, at any of its uses.
pub fn input_of_parameter(
    code: &Code<'_>,
    function: ExprId,
    position: usize,
    measure: Measure,
) -> Option<Input> {
    Search::new().parameter(code, function, position, measure)
}

struct Search {
    budget: Budget,
    depth: usize,
}

impl Search {
    fn new() -> Search {
        Search { budget: Budget::new(BUDGET), depth: 0 }
    }

    fn expr(&mut self, code: &Code<'_>, expr: ExprId, measure: Measure) -> Option<Input> {
        self.budget.spend(1)?;
        if self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let found = code.results(expr).into_iter().find_map(|result| {
            let call = code.call(result);
            match (&code.body[call.head], measure) {
                (Expr::Local(local), _) if call.args.is_empty() => {
                    self.local(code, *local, measure)
                }
                (Expr::Global(symbol), _) if call.args.is_empty() && call.name.is_empty() => {
                    self.constant(code, *symbol, measure)
                }
                (_, Measure::Length) => self.length(code, &call),
                (_, Measure::Count) => self.count(code, &call),
            }
        });
        self.depth -= 1;
        found
    }

    fn any(&mut self, code: &Code<'_>, exprs: &[ExprId], measure: Measure) -> Option<Input> {
        exprs.iter().find_map(|expr| self.expr(code, *expr, measure))
    }

    /// What makes the list that `call` gives long.
    fn length(&mut self, code: &Code<'_>, call: &Call) -> Option<Input> {
        let here = |size| Some(Input { site: code.site(call.expr), size });
        let reads_lazily = || match code.body[call.head] {
            Expr::Global(symbol) => is_from_lazy_module(symbol) || !is_packed(symbol),
            _ => false,
        };
        if let Some((_, mapped)) = call.as_fmap() {
            return self.expr(code, mapped, Measure::Length);
        }
        match (call.name, &call.args[..]) {
            ("getContents", _) if reads_lazily() => here(InputSize::Unbounded),
            ("readFile" | "hGetContents", _) if reads_lazily() => here(InputSize::File),
            ("enumFromTo" | "enumFromThenTo", bounds) => self.any(code, bounds, Measure::Count),
            ("take" | "replicate", [count, _]) => self.expr(code, *count, Measure::Count),
            (".", [outer, inner, list])
                if only_transforms(code, *outer) && only_transforms(code, *inner) =>
            {
                self.expr(code, *list, Measure::Length)
            }
            (_, args) if call.role() == Some(Role::Transform) => {
                self.any(code, args, Measure::Length)
            }
            // A function of the project that is given a large count is taken to produce that much.
            ("", args) => self.any(code, args, Measure::Count),
            _ => None,
        }
    }

    /// What makes the number that `call` gives large.
    fn count(&mut self, code: &Code<'_>, call: &Call) -> Option<Input> {
        let is_at_least = |expr: ExprId, least| match code.body[code.call(expr).expr] {
            Expr::Literal(Literal::Integer(value)) => value >= least,
            _ => false,
        };
        let here = Some(Input { site: code.site(call.expr), size: InputSize::Unbounded });
        match (call.name, &call.args[..]) {
            ("read" | "readLn" | "readIO" | "readMaybe", _) => here,
            ("^", [_, exponent]) if is_at_least(*exponent, LARGE_EXPONENT) => here,
            ("mod" | "rem" | "min" | ".&.", _) => None,
            ("div" | "quot", [_, divisor]) if is_at_least(*divisor, LARGE_DIVISOR) => None,
            ("<$>" | "fmap" | "liftM" | "map" | ".", [function, ..]) => {
                self.any(code, &code.composed(*function), Measure::Count)
            }
            (_, args) if call.role() == Some(Role::Arithmetic) => {
                self.any(code, args, Measure::Count)
            }
            _ if is_at_least(call.expr, LARGE_COUNT) => here,
            _ => None,
        }
    }

    fn local(&mut self, code: &Code<'_>, local: LocalId, measure: Measure) -> Option<Input> {
        let Binder { origin, scope, is_whole, .. } = code.binder(local)?;
        // A variable for a part of a long list need not be long. But one for a part of a value that
        // was read, as in `[n, m] <- map read <$> getArgs`, may be any number.
        if !is_whole && measure == Measure::Length {
            return None;
        }
        match origin {
            Origin::Let(value) | Origin::Action(value) | Origin::Match(value) => {
                self.expr(code, value, measure)
            }
            Origin::Parameter(position) if is_whole => {
                self.parameter(code, scope, position, measure)
            }
            Origin::Parameter(_) => None,
        }
    }

    fn constant(&mut self, code: &Code<'_>, symbol: Symbol, measure: Measure) -> Option<Input> {
        if symbol.module != code.def.module {
            return None;
        }
        let constant = Code::of(code.db, Def::top(symbol))?;
        self.expr(&constant, constant.body.root, measure)
    }

    fn argument(
        &mut self,
        code: &Code<'_>,
        call: &Call,
        position: usize,
        measure: Measure,
    ) -> Option<Input> {
        match call.args.get(position) {
            Some(arg) => self.expr(code, *arg, measure),
            None => self.parameter(code, call.expr, position - call.args.len(), measure),
        }
    }

    /// Looks at what the uses of `function`, which may be any expression, pass at `position`.
    fn parameter(
        &mut self,
        code: &Code<'_>,
        function: ExprId,
        position: usize,
        measure: Measure,
    ) -> Option<Input> {
        self.budget.spend(1)?;
        if let Some((call, index)) = code.receiver(function) {
            // The combinators that are understood supply only a function's first argument.
            if position > 0 {
                return None;
            }
            return self.supplied_by_combinator(code, &call, index, measure);
        }
        if let Some(local) = code.variable_for(function) {
            let mut outside = code.uses(local).iter().filter(|it| !code.is_within(**it, function));
            return outside
                .find_map(|it| self.argument(code, &code.call_of(*it), position, measure));
        }
        if code.is_root(function) {
            self.supplied_by_callers(code, position, measure)
        } else {
            None
        }
    }

    /// Looks at what `call` passes to the function that is its argument at `index`.
    fn supplied_by_combinator(
        &mut self,
        code: &Code<'_>,
        call: &Call,
        index: usize,
        measure: Measure,
    ) -> Option<Input> {
        match (call.name, index) {
            ("interact", 0) if measure == Measure::Length => {
                Some(Input { site: code.site(call.head), size: InputSize::Unbounded })
            }
            // In `(f . g) x`, `g` is given `x`. So in effect is `f`, if `g` only transforms it.
            (".", 0) if only_transforms(code, *call.args.get(1)?) => {
                self.argument(code, call, 2, measure)
            }
            (".", 1) => self.argument(code, call, 2, measure),
            ("$!" | "<$>" | "fmap" | "=<<", 0) => self.argument(code, call, 1, measure),
            (">>=" | "&" | "<&>", 1) => self.argument(code, call, 0, measure),
            _ => None,
        }
    }

    /// Looks at what the rest of the module passes to the definition at `position`.
    fn supplied_by_callers(
        &mut self,
        code: &Code<'_>,
        position: usize,
        measure: Measure,
    ) -> Option<Input> {
        for &caller in code.callers() {
            self.budget.spend(STEPS_PER_CALLER)?;
            let Some(caller) = Code::of(code.db, caller) else { continue };
            for mention in caller.mentions_of(code.def.symbol()) {
                let input = self.argument(&caller, &caller.call_of(mention), position, measure);
                if input.is_some() {
                    return input;
                }
            }
        }
        None
    }
}

/// Whether a function is from a library of packed strings, where only `.Lazy` modules read lazily.
fn is_packed(function: Symbol) -> bool {
    let Module::Library(module) = function.module else { return false };
    module.starts_with("Data.ByteString") || module.starts_with("Data.Text")
}

/// Whether `function` is composed only of functions that make one sequence from another.
fn only_transforms(code: &Code<'_>, function: ExprId) -> bool {
    code.composed(function).into_iter().all(|stage| code.has_role(stage, Role::Transform))
}
