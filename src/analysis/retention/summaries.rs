//! A small result that is returned or stored as a thunk, and so holds the large value it comes from.

use super::code::{Call, Code};
use super::destinations::{Destination, destination_of_result};
use super::exits::{Exit, measures};
use super::loops::loops;
use super::monads::Monad;
use super::parts::{Forced, is_lazy_insert};
use super::roles::{Role, role};
use super::sizes::{is_container, is_numeric};
use crate::analysis::leaks::Severity;
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, DefKey};
use crate::syntax::Name;
use crate::types::{Shape, scheme};
use crate::vocabulary::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LazySummary {
    /// The expression that is left unevaluated.
    pub thunk: Site,
    /// Where it is returned or stored, if that is elsewhere.
    pub exit: Option<Site>,
    /// The lazy field that it is put in, by constructor and position.
    pub field: Option<(Symbol, usize)>,
    pub held: Held,
    pub destination: Destination,
    pub severity: Severity,
}

/// The large value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Held {
    /// With its binder.
    Variable(Name, Site),
    /// The result of this action, which has no name.
    ResultOf(Site),
    /// The list that this parser gives, which is about to be packed into far less room.
    Unpacked(Site),
}

/// The thunks that a definition returns, stores or accumulates, and that hold a large value.
#[salsa::tracked(returns(deref))]
pub fn lazy_summaries<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<LazySummary> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let may_leave_thunk = |name: &str| {
        matches!(role(name), Some(Role::Return | Role::Store | Role::Modify))
            || matches!(name, "<$>" | "<&>" | "fmap" | "liftM")
    };
    let mut found = Vec::new();
    for call in code.calls_of(may_leave_thunk) {
        let stored = |value, forced, destination| {
            Exit { code: &code, value, forced, destination, action: Some(call.head) }.summary()
        };
        found.extend(match (call.role(), &call.args[..]) {
            (Some(Role::Return), _) => returned(&code, &call),
            (Some(Role::Store), [_, value]) => {
                stored(*value, Forced::Nothing, Destination::Written)
            }
            (Some(Role::Modify), [.., update]) => stored(*update, Forced::Head, Destination::Added),
            _ => mapped(&code, &call),
        });
    }
    if code.body.exprs().any(|(expr, ..)| measures(&code, expr)) {
        found.extend(constructed(&code));
        found.extend(carried(&code));
    }
    found
}

/// The summary in `return e`, `return $! e` or `m >>= return . f`, where `call` is the `return`.
fn returned(code: &Code<'_>, call: &Call) -> Option<LazySummary> {
    let summary = |value, forced, whole| {
        let destination = destination_of_result(code, whole)?;
        Exit { code, value, forced, destination, action: Some(call.head) }.summary()
    };
    if let [value] = call.args[..] {
        return summary(value, Forced::Nothing, call.expr);
    }
    let (outer, 0) = code.receiver(call.expr)? else { return None };
    match (outer.name, &outer.args[..]) {
        ("$!", [_, value]) => summary(*value, Forced::Head, outer.expr),
        (".", [_, function]) => {
            let (bind, _) = code.receiver(outer.expr)?;
            let (action, _) = bind.as_sequence()?;
            Mapping { function: *function, action, operator: bind.head, whole: bind.expr }
                .summary(code)
        }
        _ => None,
    }
}

/// The summary in `f <$> m` or `fmap f . g`, where `call` is the `<$>` or the `fmap`.
fn mapped(code: &Code<'_>, call: &Call) -> Option<LazySummary> {
    let operator = call.head;
    if let Some((function, action)) = call.as_fmap() {
        return Mapping { function, action, operator, whole: call.expr }.summary(code);
    }
    let [function] = call.args[..] else { return None };
    let (composition, 0) = code.receiver(call.expr)? else { return None };
    let (".", Some(earlier)) = (composition.name, composition.args.get(1)) else { return None };
    let action = *code.composed(*earlier).last()?;
    Mapping { function, action, operator, whole: composition.expr }.summary(code)
}

/// The first summary in a constructor or a lazy map that a pure function returns.
fn constructed(code: &Code<'_>) -> Option<LazySummary> {
    let functions = code.body.exprs().map(|(id, ..)| id).filter(|it| code.is_function(*it));
    for function in functions {
        let is_named = code.is_root(function) || code.variable_for(function).is_some();
        for value in code.branch_results(function) {
            let call = code.call(value);
            let is_built =
                is_named && code.constructor(&call).is_some() || is_lazy_insert(code, &call);
            let exit = Exit {
                code,
                value,
                forced: Forced::Head,
                destination: Destination::Returned,
                action: None,
            };
            if is_built && let Some(summary) = exit.summary() {
                return Some(summary);
            }
        }
    }
    None
}

/// The first summary that a loop adds to a list or a lazy map in its accumulator.
fn carried(code: &Code<'_>) -> Option<LazySummary> {
    let calls = loops(code).into_iter().flat_map(|function| function.calls);
    let mut additions = calls.flat_map(|call| call.args).filter(|arg| {
        let call = code.call(*arg);
        call.name == ":" || is_lazy_insert(code, &call)
    });
    additions.find_map(|value| {
        Exit { code, value, forced: Forced::Head, destination: Destination::Carried, action: None }
            .summary()
    })
}

/// A function that is applied lazily to the result of an action.
struct Mapping {
    function: ExprId,
    action: ExprId,
    /// The `<$>` or the like.
    operator: ExprId,
    /// The action that has the mapped result.
    whole: ExprId,
}

impl Mapping {
    fn summary(&self, code: &Code<'_>) -> Option<LazySummary> {
        let destination = destination_of_result(code, self.whole)?;
        let stages = code.composed(self.function);
        let first = code.call(stages[0]);
        let action = code.call(self.action);
        let repeats_parser = matches!(action.name, "many" | "some" | "many1" | "manyTill");
        let held = if first.name == "pack" && repeats_parser {
            Held::Unpacked(code.site(self.action))
        } else if action.role() == Some(Role::Collect) || repeats_parser {
            // `collected` reports traversals, and a repeated parser mostly reads a few digits.
            return None;
        } else if takes_container(code, &first)
            && is_numeric(code.db, &code.result_type(stages[stages.len() - 1]))
        {
            Held::ResultOf(code.site(self.action))
        } else {
            return None;
        };
        let is_only_holder = matches!(held, Held::ResultOf(_)) && action.role() != Some(Role::Load);
        let severity = match (Monad::at(code, self.operator), destination) {
            (Monad::Data, _) => return None,
            (Monad::Io, Destination::Collected(_)) if is_only_holder => Severity::Warning,
            _ => Severity::Hint,
        };
        Some(LazySummary {
            thunk: code.site(self.whole),
            exit: None,
            field: None,
            held,
            destination,
            severity,
        })
    }
}

/// Whether the one argument that `function` still lacks is a container.
fn takes_container(code: &Code<'_>, function: &Call) -> bool {
    if matches!(function.role(), Some(Role::Reduce | Role::Transform)) {
        return true;
    }
    let Expr::Global(symbol) = code.body[function.head] else { return false };
    let (params, _) = Shape::split(&scheme(code.db, Def::top(symbol).key(code.db)).body);
    function.name != "read"
        && params.len() == function.args.len() + 1
        && is_container(code.db, params[function.args.len()])
        && code.constructor(function).is_none()
}
