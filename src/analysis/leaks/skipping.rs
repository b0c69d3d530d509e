//! Lists whose consumer walks past elements without looking at them, as `iterate f x !! n` does.
//!
//! When each element is a thunk over the one before, a consumer that forces them in turn keeps the
//! chain short. One that skips them lets it grow.

use super::counters::is_few;
use super::resolved::library_name;
use crate::names::code::{Body, Expr, ExprId};
use crate::syntax::NodeId;

/// The nodes of the calls in `body` whose lists are skipped over, and those of the called names.
pub fn skipped_producers(body: &Body) -> Vec<NodeId> {
    let mut found = Vec::new();
    for (call, expr, _) in body.exprs() {
        if !matches!(expr, Expr::App(..)) {
            continue;
        }
        let Some(list) = skipped_list(body, call) else { continue };
        let producer = producer_of(body, list);
        if may_produce(body, producer) {
            let (function, _) = body.call(producer);
            found.extend(body.expr_node(producer));
            found.extend(body.expr_node(function));
        }
    }
    found
}

/// The list, if `call` skips more than a few of its elements.
fn skipped_list(body: &Body, call: ExprId) -> Option<ExprId> {
    let (head, args) = body.call(call);
    let (list, count) = match (library_name(&body[head])?, &args[..]) {
        ("last", [list]) => return Some(*list),
        (".", [consumer, producer]) if library_name(&body[*consumer]) == Some("last") => {
            return Some(*producer);
        }
        ("!!" | "genericIndex", [list, count]) | ("drop" | "genericDrop", [count, list]) => {
            (*list, *count)
        }
        _ => return None,
    };
    if is_small_count(body, count) { None } else { Some(list) }
}

fn is_small_count(body: &Body, count: ExprId) -> bool {
    matches!(&body[count], Expr::Literal(number) if is_few(number))
}

/// Whether `expr` calls one of the library's producers, or a function that may be recursive.
fn may_produce(body: &Body, expr: ExprId) -> bool {
    let (head, args) = body.call(expr);
    match library_name(&body[head]) {
        Some(name) => ["iterate", "scanl", "unfoldr"].iter().any(|it| name.starts_with(it)),
        None => !args.is_empty() && matches!(body[head], Expr::Local(_) | Expr::Global(_)),
    }
}

/// The expression that makes `list`, behind a `take` or a local variable.
fn producer_of(body: &Body, list: ExprId) -> ExprId {
    let list = match body[list] {
        // Follow a variable only if this is its one use. Another would likely force the elements.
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
    match (library_name(&body[head]), &args[..]) {
        (Some("take"), [count, inner]) if !is_small_count(body, *count) => *inner,
        _ => list,
    }
}
