//! A loop in a monad whose bind is not a tail call: `WriterT`, `RWST` and the lazy `State`.

use super::code::{Call, Code, library_name};
use super::lengths::{Extent, Input, Measure, input_of_argument};
use super::loops::loops;
use super::monads::{Effect, Stack};
use super::sizes::is_small;
use crate::ir::Site;
use crate::names::code::ExprId;
use crate::names::{DefKey, KNOWN};
use crate::syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeakyLoop {
    /// The call of the looping function, or the recursive call.
    pub site: Site,
    pub transformer: Name,
    pub pile: Pile,
    pub input: Option<Input>,
}

/// What each round leaves behind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pile {
    /// An append to the log, which waits for all later rounds.
    Appends,
    /// The same, though the log is `()`.
    EmptyAppends,
    /// A lazy pair with the state, even though the state is updated strictly.
    States,
}

#[salsa::tracked(returns(deref))]
pub fn leaky_loops<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<LeakyLoop> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    if !may_be_in_leaky_monad(&code) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for call in code.calls_of(is_looping) {
        let input = || input_of_looping(&code, &call);
        found.extend(leak(&code, &call, call.head, call.expr, input));
    }
    for function in loops(&code) {
        let rounds = function.calls.iter().filter(|call| function.ends_in(&code, call.expr));
        let mut leaks = rounds.filter_map(|call| {
            let bind = last_bind(&code, call.expr)?;
            leak(&code, call, bind.head, function.function, || function.input(&code, call))
        });
        found.extend(leaks.next());
    }
    found
}

/// A cheap test, which spares most definitions the inference of their types.
fn may_be_in_leaky_monad(code: &Code<'_>) -> bool {
    let is_telling = |name: &str| {
        matches!(name, "tell" | "modify'") || name.contains("Writer") || name.contains("RWS")
    };
    let has_log = || {
        let stack = Stack::of(code.db, code.own_result_type());
        stack.transformers.iter().any(|it| matches!(it.effect, Effect::Log(_)))
    };
    code.body.exprs().any(|(_, expr, _)| is_telling(library_name(expr))) || has_log()
}

fn is_looping(name: &str) -> bool {
    matches!(name, "forever" | "replicateM_" | "mapM_" | "traverse_" | "forM_" | "for_")
}

fn input_of_looping(code: &Code<'_>, call: &Call) -> Option<Input> {
    match call.name {
        "forever" => Some(Input { site: code.site(call.head), extent: Extent::Unbounded }),
        "replicateM_" => input_of_argument(code, call, 0, Measure::Count),
        "mapM_" | "traverse_" => input_of_argument(code, call, 1, Measure::Length),
        _ => input_of_argument(code, call, 0, Measure::Length),
    }
}

/// The nearest `>>` or `>>=` that ends with `action`.
fn last_bind(code: &Code<'_>, action: ExprId) -> Option<Call> {
    let whole = code.tail_of(action);
    let around = code.ancestors(action).take_while(|outer| code.is_within(*outer, whole));
    around.map(|outer| code.call(outer)).find(|call| call.as_sequence().is_some())
}

/// The leak of a loop whose code is `whole`, in the monad that the name `overloaded` is used at.
fn leak(
    code: &Code<'_>,
    call: &Call,
    overloaded: ExprId,
    whole: ExprId,
    input: impl FnOnce() -> Option<Input>,
) -> Option<LeakyLoop> {
    let mut stacks = code.type_arguments(overloaded).iter().map(|ty| Stack::of(code.db, ty));
    let stack = stacks.find(|stack| !stack.transformers.is_empty())?;
    let mentions =
        |name| code.body.descendants(whole).any(|it| library_name(&code.body[it]) == name);
    let input = input();
    for transformer in &stack.transformers {
        let pile = match &transformer.effect {
            Effect::Log(log) if log.head() == Some(KNOWN.unit) && input.is_some() => {
                Pile::EmptyAppends
            }
            Effect::Log(log) if log.head() == Some(KNOWN.unit) => continue,
            Effect::Log(log) if is_small(code.db, log) && (input.is_some() || mentions("tell")) => {
                Pile::Appends
            }
            // A list that is written lazily throughout can be consumed as it is made.
            Effect::Log(_) if input.is_some() && !stack.is_lazy_throughout() => Pile::Appends,
            Effect::State
                if input.is_some() && stack.is_lazy_throughout() && mentions("modify'") =>
            {
                Pile::States
            }
            Effect::Log(_) | Effect::State => continue,
        };
        let site = code.site(call.expr);
        return Some(LeakyLoop { site, transformer: transformer.name, pile, input });
    }
    None
}
