//! A look at the source alone, which shows most parameters to be used without any analysis.

use rustc_hash::{FxHashMap, FxHashSet};

use super::witness::takes_anything;
use crate::analysis::source::{Function, Parameter, bound_whole};
use crate::names::code::{Body, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{Def, DefKey, has_hidden_text};
use crate::project::Db;
use crate::vocabulary::Module;

/// How many calls deep an argument is followed.
const MAX_DEPTH: u8 = 6;

/// Whether some clause matches on `parameter`, or mentions it in a place where the value cannot be
/// thrown away. A parameter that point-free code does not write counts as used.
pub(super) fn is_plainly_used(db: &Db, parameter: Parameter) -> bool {
    let Function { def, local, .. } = parameter.function;
    !doubtful_parameters(db, def.key(db)).contains(&(local, parameter.position))
}

/// Whether a definition has a written parameter that it does not plainly use.
pub(super) fn may_ignore_argument(db: &Db, def: Def) -> bool {
    doubtful_parameters(db, def.key(db)).iter().any(|(local, _)| local.is_none())
}

/// The written parameters in a definition that are not plainly used, each as [`Function::local`]
/// and a position. Calls are followed only as deep as it takes.
#[salsa::tracked(returns(deref))]
pub(super) fn doubtful_parameters<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
) -> Vec<(Option<LocalId>, usize)> {
    let Some(top) = unconditional_function(db, key) else { return Vec::new() };
    let body = top.body(db);
    let mut doubtful = Vec::new();
    for function in Function::all(db, top.def) {
        let columns = function.patterns(db).into_iter().enumerate();
        doubtful.extend(columns.map(|(position, patterns)| (function.local, position, patterns)));
    }
    for depth in 0..=MAX_DEPTH {
        if doubtful.is_empty() {
            break;
        }
        let used = used_within(db, top, depth);
        doubtful.retain(|(.., patterns)| !is_needed(body, patterns, &used));
        // Looking deeper can clear only those that are mentioned somewhere.
        let patterns = doubtful.iter().flat_map(|(.., patterns)| patterns);
        let variables: FxHashSet<_> = patterns.filter_map(|pat| bound_whole(body, *pat)).collect();
        let is_doubtful = |expr: &Expr| matches!(expr, Expr::Local(it) if variables.contains(it));
        if !body.exprs().any(|(_, expr, _)| is_doubtful(expr)) {
            break;
        }
    }
    doubtful.into_iter().map(|(local, position, _)| (local, position)).collect()
}

/// `None` if other CPP flags may give its parameters a use, as those of a debugging build do.
fn unconditional_function<'db>(db: &'db Db, key: DefKey<'db>) -> Option<Function> {
    if has_hidden_text(db, key) { None } else { Function::top(db, key.def(db)) }
}

/// The variables whose use shows within `depth` calls.
fn used_within(db: &Db, top: Function, depth: u8) -> FxHashSet<LocalId> {
    used_variables(db, top, |callee, position| {
        // Try the shallow depths first, since they are cheaper and settle most arguments.
        (0..depth).any(|depth| match needed_arguments(db, callee.key(db), depth) {
            // An argument that the callee has no written parameter for counts as needed.
            Some(needed) => needed.get(position).copied().unwrap_or(true),
            None => true,
        })
    })
}

/// For each parameter of a definition, whether its use shows within `depth` calls. `None` if it has
/// no code, or CPP hides some. The depth falls with each call, so this query cannot run in a circle.
#[salsa::tracked(returns(as_deref))]
fn needed_arguments<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
    depth: u8,
) -> Option<Vec<bool>> {
    let function = unconditional_function(db, key)?;
    let used = used_within(db, function, depth);
    Some(function.patterns(db).iter().map(|it| is_needed(function.body(db), it, &used)).collect())
}

/// Marks the variables that can be reached from the root of `top`, without entering an argument
/// that its receiver may ignore. `needs` says whether a definition plainly uses its argument at a
/// position.
fn used_variables(
    db: &Db,
    top: Function,
    needs: impl Fn(Def, usize) -> bool,
) -> FxHashSet<LocalId> {
    let body = top.body(db);
    let bindings = body.all_groups().flat_map(|group| &group.bindings);
    let right_side_of: FxHashMap<LocalId, ExprId> =
        bindings.flat_map(|it| it.binds.iter().map(|local| (*local, it.value))).collect();
    let right_sides: FxHashSet<_> = right_side_of.values().collect();

    let mut used = FxHashSet::default();
    let mut pending = vec![body.root];
    // Arguments of local functions, each with the patterns that it meets. One is entered only once
    // those patterns turn out to need it.
    let mut passed = Vec::new();
    while let Some(expr) = pending.pop() {
        let (head, args) = body.call(expr);
        match body[head] {
            Expr::Local(local) => {
                let is_new = used.insert(local);
                if let Some(&value) = right_side_of.get(&local) {
                    if is_new {
                        pending.push(value);
                    }
                    if !args.is_empty() {
                        let callee = Function { local: Some(local), value, ..top };
                        let columns = callee.patterns(db);
                        pending.extend(args.iter().skip(columns.len()));
                        passed.extend(columns.into_iter().zip(args));
                    }
                } else {
                    // A function that is a parameter, or comes from a match, may use all arguments.
                    pending.extend(args);
                }
            }
            Expr::Global(symbol) if !symbol.name.starts_with(char::is_uppercase) => {
                for (position, arg) in args.into_iter().enumerate() {
                    let is_needed = match symbol.module {
                        // There is nothing to learn from these, so the callee is not looked at.
                        _ if matches!(body[arg], Expr::Literal(_) | Expr::Global(_)) => false,
                        _ if matches!(body[arg], Expr::Local(it) if used.contains(&it)) => false,
                        Module::Source(_) => needs(Def::top(symbol), position),
                        Module::Library(_) => !takes_anything(db, symbol, position),
                    };
                    if is_needed {
                        pending.push(arg);
                    }
                }
            }
            // A constructor or a computed function is taken to use all its arguments.
            _ if !args.is_empty() => {
                pending.extend(args);
                pending.push(head);
            }
            // The right side of a binding is entered when its variable is used.
            _ => pending
                .extend(body.children(expr).into_iter().filter(|it| !right_sides.contains(it))),
        }
        // Before stopping, take up the arguments whose parameters have turned out to be used.
        if pending.is_empty() {
            let needed = passed.extract_if(.., |(patterns, _)| is_needed(body, patterns, &used));
            pending.extend(needed.map(|(_, arg)| arg));
        }
    }
    used
}

/// Whether some clause matches or uses a parameter. `patterns` has its pattern in each clause.
fn is_needed(body: &Body, patterns: &[PatId], used: &FxHashSet<LocalId>) -> bool {
    patterns.iter().any(|pat| {
        matches!(body[*pat], Pat::Con(..) | Pat::Literal(_))
            || bound_whole(body, *pat).is_some_and(|it| used.contains(&it))
    })
}
