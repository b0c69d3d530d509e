//! Lists whose consumer walks past elements without looking at them, as `iterate f x !! n` does.
//!
//! When each element is a thunk over the one before, a consumer that forces them in turn keeps the
//! chain short. One that skips them lets it grow.

use super::counters::is_few;
use crate::names::code::{Body, Expr, ExprId};
use crate::syntax::NodeId;
use crate::vocabulary::Module;

/// The nodes of the calls in `body` whose lists are skipped over, and those of the called names.
pub fn skipped_producers(body: &Body) -> Vec<NodeId> {
    let mut found = Vec::new();
    for (call, expr, _) in body.exprs() {
        if matches!(expr, Expr::App(..))
            && let Some(list) = skipped_list(body, call)
        {
            let producer = producer_of(body, list);
            if !may_produce(body, producer) {
                continue;
            }
            found.extend(
                [producer, body.call(producer).0].iter().filter_map(|it| body.expr_node(*it)),
            );
        }
    }
    found
}

/// The list, if `call` skips more than a few of its elements.
fn skipped_list(body: &Body, call: ExprId) -> Option<ExprId> {
    let (head, args) = body.call(call);
    let (list, count) = match (library_name(body, head)?, &args[..]) {
        ("last", [list]) => return Some(*list),
        (".", [consumer, producer]) if library_name(body, *consumer) == Some("last") => {
            return Some(*producer);
        }
        ("!!" | "genericIndex", [list, count]) | ("drop" | "genericDrop", [count, list]) => {
            (*list, *count)
        }
        _ => return None,
    };
    match &body[count] {
        Expr::Literal(number) if is_few(number) => None,
        _ => Some(list),
    }
}

/// Whether `expr` calls one of the library's producers, or a function that may be recursive.
fn may_produce(body: &Body, expr: ExprId) -> bool {
    let (head, args) = body.call(expr);
    match library_name(body, head) {
        Some(name) => ["iterate", "scanl", "unfoldr"].iter().any(|it| name.starts_with(it)),
        None => !args.is_empty() && matches!(body[head], Expr::Local(_) | Expr::Global(_)),
    }
}

/// The expression that makes `list`, behind a `take` or a local variable.
fn producer_of(body: &Body, list: ExprId) -> ExprId {
    let list = match body[list] {
        // Another use of the list is likely to look at its elements.
        Expr::Local(local) if body.exprs().filter(|it| *it.1 == body[list]).count() == 1 => {
            let mut bindings = body.all_groups().flat_map(|group| &group.bindings);
            bindings.find(|it| body.variable(it) == Some(local)).map_or(list, |it| it.value)
        }
        _ => list,
    };
    let list = match body.clauses(list) {
        // The right-hand side of a binding is a clause without patterns.
        [clause] if clause.patterns.is_empty() && clause.arms.len() == 1 => clause.arms[0].body,
        _ => list,
    };
    let (head, args) = body.call(list);
    match (library_name(body, head), &args[..]) {
        (Some("take"), [count, inner]) if !matches!(&body[*count], Expr::Literal(it) if is_few(it)) => {
            *inner
        }
        _ => list,
    }
}

fn library_name(body: &Body, expr: ExprId) -> Option<&str> {
    match &body[expr] {
        Expr::Global(symbol) if matches!(symbol.module, Module::Library(_)) => Some(&symbol.name),
        _ => None,
    }
}
