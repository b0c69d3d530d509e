//! Where each variable of a definition gets its value.

use rustc_hash::FxHashMap;

use super::code::library_name;
use crate::names::code::{Body, Expr, ExprId, Guard, LocalId, Pat, PatId};

#[derive(Clone, Copy)]
pub struct Binder {
    pub origin: Origin,
    /// The lambda, `case` or `let` that has its pattern.
    pub scope: ExprId,
    /// Whether it names the whole value, as opposed to a part that its pattern picks.
    pub is_whole: bool,
    pub has_bang: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The right-hand side of a `let` or a `where`.
    Let(ExprId),
    /// The result of this action.
    Action(ExprId),
    /// The subject of a `case` or of a pattern guard.
    Match(ExprId),
    /// The argument at this position, counted from 0.
    Parameter(usize),
}

pub fn binders(body: &Body) -> FxHashMap<LocalId, Binder> {
    let actions = actions_by_continuation(body);
    let mut binders = FxHashMap::default();
    for (scope, expr, _) in body.exprs() {
        let mut bind = |pattern, origin| {
            let binder = Binder { origin, scope, is_whole: true, has_bang: false };
            add_variables(body, pattern, binder, &mut binders);
        };
        for binding in body.groups(scope).flat_map(|group| &group.bindings) {
            bind(binding.pattern, Origin::Let(binding.value));
        }
        for clause in body.clauses(scope) {
            for (position, pattern) in clause.patterns.iter().enumerate() {
                let origin = match (expr, actions.get(&scope)) {
                    (Expr::Case(subject, _), _) => Origin::Match(*subject),
                    (_, Some(action)) => Origin::Action(*action),
                    (_, None) => Origin::Parameter(position),
                };
                bind(*pattern, origin);
            }
            for guard in clause.arms.iter().flat_map(|arm| &arm.guards) {
                if let Guard::Match(pattern, subject) = guard {
                    bind(*pattern, Origin::Match(*subject));
                }
            }
        }
    }
    binders
}

/// For each `m >>= k`, from `k` to `m`.
fn actions_by_continuation(body: &Body) -> FxHashMap<ExprId, ExprId> {
    let mut actions = FxHashMap::default();
    for (_, expr, _) in body.exprs() {
        let Expr::App(head, args) = expr else { continue };
        match (library_name(&body[*head]), &args[..]) {
            (">>=", [action, continuation]) | ("=<<", [continuation, action]) => {
                actions.insert(*continuation, *action);
            }
            _ => {}
        }
    }
    actions
}

fn add_variables(body: &Body, pat: PatId, binder: Binder, found: &mut FxHashMap<LocalId, Binder>) {
    let of_part = Binder { is_whole: false, has_bang: false, ..binder };
    match &body[pat] {
        Pat::Wildcard | Pat::Literal(_) => {}
        Pat::Bind(local, inner) => {
            found.insert(*local, binder);
            if let Some(inner) = inner {
                add_variables(body, *inner, binder, found);
            }
        }
        Pat::Bang(inner) => add_variables(body, *inner, Binder { has_bang: true, ..binder }, found),
        Pat::Lazy(inner) | Pat::Typed(inner, ..) => add_variables(body, *inner, binder, found),
        Pat::View(_, inner) => add_variables(body, *inner, of_part, found),
        Pat::Con(_, fields) => {
            for field in fields {
                add_variables(body, *field, of_part, found);
            }
        }
    }
}

impl Origin {
    /// The expression or the action that gives the value, unless a caller does.
    pub fn value(self) -> Option<ExprId> {
        match self {
            Origin::Let(value) | Origin::Action(value) | Origin::Match(value) => Some(value),
            Origin::Parameter(_) => None,
        }
    }
}
