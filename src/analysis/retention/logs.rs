//! A loop in a monad whose bind is not a tail call: `WriterT` and `RWST`.

use super::code::{Call, Code, library_name};
use super::lengths::{Input, InputSize, Measure, input_of_argument};
use super::loops::{Loop, loops};
use super::monads::{Stack, Writer};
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
    /// Whether the log is anything but `()`, whose appends pile up all the same.
    pub has_log: bool,
    pub input: Option<Input>,
}

/// The loops in a definition that run in such a monad: the library's, then its own recursive ones.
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
        found.extend(function.calls.iter().find_map(|call| recursive_leak(&code, &function, call)));
    }
    found
}

/// The leak of `function` through its recursive `call`, if that is the last action after a bind.
fn recursive_leak(code: &Code<'_>, function: &Loop, call: &Call) -> Option<LeakyLoop> {
    if !function.ends_in(code, call.expr) {
        return None;
    }
    let bind = last_bind(code, call.expr)?;
    leak(code, call, bind.head, function.function, || function.input(code, call))
}

/// A cheap test, which spares most definitions the inference of their types.
fn may_be_in_leaky_monad(code: &Code<'_>) -> bool {
    let is_telling = |name: &str| name == "tell" || name.contains("Writer") || name.contains("RWS");
    let has_log = || !Stack::of(code.db, code.own_result_type()).writers.is_empty();
    code.body.exprs().any(|(_, expr, _)| is_telling(library_name(expr))) || has_log()
}

fn is_looping(name: &str) -> bool {
    matches!(name, "forever" | "replicateM_" | "mapM_" | "traverse_" | "forM_" | "for_")
}

fn input_of_looping(code: &Code<'_>, call: &Call) -> Option<Input> {
    match call.name {
        "forever" => Some(Input { site: code.site(call.head), size: InputSize::Unbounded }),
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
/// `call` is where it is reported. `input` is a search, so it runs only if the monad has a log.
fn leak(
    code: &Code<'_>,
    call: &Call,
    overloaded: ExprId,
    whole: ExprId,
    input: impl FnOnce() -> Option<Input>,
) -> Option<LeakyLoop> {
    let mut stacks = code.type_arguments(overloaded).iter().map(|ty| Stack::of(code.db, ty));
    let stack = stacks.find(|stack| !stack.writers.is_empty())?;
    let tells = code.body.descendants(whole).any(|it| code.name(it) == "tell");
    let input = input();
    let leaks = |writer: &&Writer| {
        if is_small(code.db, &writer.log) {
            input.is_some() || tells
        } else {
            // A list that is written lazily throughout can be consumed as it is made.
            input.is_some() && !stack.is_lazy_throughout()
        }
    };
    let writer = stack.writers.iter().find(leaks)?;
    let has_log = writer.log.head() != Some(KNOWN.unit);
    Some(LeakyLoop { site: code.site(call.expr), transformer: writer.name, has_log, input })
}
