//! A traversal that collects every result, only for the list to be reduced or thrown away.

use super::code::{Call, Code};
use super::lengths::{Input, Measure, input_of_argument};
use super::monads::gives_results_lazily;
use super::roles::{Role, role};
use super::sizes::{is_bulk, is_small};
use crate::ir::Site;
use crate::names::DefKey;
use crate::names::code::{Expr, ExprId, Pat};
use crate::syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Collected {
    pub traversal: Site,
    /// The traversal's function, such as `mapM`, and where that is written.
    pub function: (Name, Site),
    /// The function that reduces the results, and where. `None` if they are not used at all.
    pub reduction: Option<(Name, Site)>,
    pub input: Option<Input>,
    /// Whether the rounds are counted out, so that no list of their number exists beforehand.
    pub is_counted: bool,
}

/// The traversals in a definition whose list of results may be long, and is not needed as a list.
#[salsa::tracked(returns(deref))]
pub fn collected_results<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Collected> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let traversals = code.calls_of(|name| role(name) == Some(Role::Collect));
    traversals.iter().filter_map(|call| collected(&code, call)).collect()
}

/// What is done with the list of results.
enum Consumer {
    Nothing,
    Reduction(ExprId),
}

fn collected(code: &Code<'_>, traversal: &Call) -> Option<Collected> {
    let reduction = match consumer(code, traversal.expr)? {
        Consumer::Nothing => None,
        Consumer::Reduction(function) => {
            let call = code.call(function);
            let ty = code.result_type(function);
            // A reduction to something that may be as large as the list would save nothing.
            let may_build = call.name.starts_with("fold") || call.role() == Some(Role::Consume);
            if is_bulk(code.db, &ty) || may_build && !is_small(code.db, &ty) {
                return None;
            }
            Some((code.written_name(&call)?, code.site(function)))
        }
    };
    if code.type_arguments(traversal.head).iter().any(|ty| gives_results_lazily(code.db, ty)) {
        return None;
    }
    let (position, measure) = match traversal.name {
        "replicateM" => (0, Measure::Count),
        "mapM" | "traverse" | "zipWithM" => (1, Measure::Length),
        _ => (0, Measure::Length),
    };
    let input = input_of_argument(code, traversal, position, measure);
    let is_literal = |arg: &ExprId| matches!(code.body[*arg], Expr::Literal(_));
    let is_counted = measure == Measure::Count && !traversal.args.first().is_some_and(is_literal);
    // If the traversed list is in memory anyway, its results at most double the space.
    if input.is_none() && !is_counted {
        return None;
    }
    Some(Collected {
        traversal: code.site(traversal.expr),
        function: (code.written_name(traversal)?, code.site(traversal.head)),
        reduction,
        input,
        is_counted,
    })
}

/// `None` if the results of `action` are needed as a list, or may be.
fn consumer(code: &Code<'_>, action: ExprId) -> Option<Consumer> {
    let next = code.call(code.pipeline(action).first()?.function);
    match (next.name, &next.args[..]) {
        ("void", _) => Some(Consumer::Nothing),
        (">>" | "*>", [first, _]) if code.is_within(action, *first) => Some(Consumer::Nothing),
        ("liftIO" | "lift", [_]) => consumer(code, next.expr),
        ("<$>" | "<$!>" | "fmap" | "liftM", [function, ..])
        | ("=<<", [function, _])
        | (">>=" | "<&>", [_, function])
            if !code.is_within(action, *function) =>
        {
            consumer_in(code, *function)
        }
        _ => None,
    }
}

/// What `function` does with its argument.
fn consumer_in(code: &Code<'_>, function: ExprId) -> Option<Consumer> {
    let [clause] = code.body.clauses(function) else {
        return reduction_among(code, code.composed(function));
    };
    match code.body[*clause.patterns.first()?] {
        Pat::Wildcard => Some(Consumer::Nothing),
        Pat::Bind(results, None) => match code.uses(results) {
            [] => Some(Consumer::Nothing),
            [only] => {
                reduction_among(code, code.pipeline(*only).iter().map(|it| it.function).collect())
            }
            _ => None,
        },
        _ => None,
    }
}

/// The reduction that a list ends in, if the `stages` before it only transform the list.
fn reduction_among(code: &Code<'_>, stages: Vec<ExprId>) -> Option<Consumer> {
    let last = stages.into_iter().find(|it| !code.has_role(*it, Role::Transform))?;
    if matches!(code.call(last).role(), Some(Role::Reduce | Role::Consume)) {
        Some(Consumer::Reduction(last))
    } else {
        None
    }
}
