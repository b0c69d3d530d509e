//! Cheap tests on the source, which spare most definitions from being simplified.

use super::recursion::{is_recursive, recursive_callees};
use super::resolved::library_name;
use super::updates::{Home, Update, lazy_updates, writes_state};
use super::{Change, skipping};
use crate::ir::Site;
use crate::names::code::{Body, Clause, Expr, ExprId, LocalId};
use crate::names::{Def, DefKey, body};
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

/// Prefixes of the names of the library's loops that have an accumulator.
const ACCUMULATING: [&str; 11] = [
    "foldl",
    "foldM",
    "foldr'",
    "foldrM",
    "foldrWithKey'",
    "scanl",
    "unfoldr",
    "until",
    "fix",
    "fromListWith",
    "unionsWith",
];

/// Prefixes of the names of the library's loops that repeat an action.
const REPEATING: [&str; 7] =
    ["for", "mapM", "traverse", "replicateM", "sequence", "zipWithM", "fold"];

/// Whether a loop that `def` has or starts may carry a thunk from one round to the next.
pub fn may_accumulate(db: &Db, def: Def) -> bool {
    let Some(body) = body(db, def.key(db)) else { return false };
    carries_value(db, def.key(db))
        || skips_a_loop(db, body)
        || calls_loop(db, def, body)
        || repeats_update(db, def, body)
}

/// Whether `body` skips over a list that a loop makes.
fn skips_a_loop(db: &Db, body: &Body) -> bool {
    let skipped = skipping::skipped_producers(body);
    body.exprs().any(|(_, expr, node)| match expr {
        _ if !node.is_some_and(|node| skipped.contains(&node)) => false,
        Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) => {
            is_recursive(db, Def::top(*symbol).key(db))
        }
        Expr::Global(_) => true,
        Expr::Local(_) => body.all_groups().any(|group| group.recursive),
        _ => false,
    })
}

/// Whether `body` calls a loop of the project that may leak because of this call: at the types that
/// it picks, which is searched only within a module, or with the functions that it passes.
fn calls_loop(db: &Db, def: Def, body: &Body) -> bool {
    body.exprs().any(|(_, expr, _)| {
        let Expr::App(head, args) = expr else { return false };
        let Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) = body[*head] else {
            return false;
        };
        let may_be_function = |arg: &ExprId| {
            body.parameter_count(*arg) > 0 || matches!(body[*arg], Expr::Global(_) | Expr::Case(..))
        };
        (symbol.module == def.module || args.iter().any(may_be_function))
            && carries_value(db, Def::top(symbol).key(db))
    })
}

/// Whether `body` has a loop and updates stored state. The update is either in `body` itself, or in
/// a helper of the same module and too mild to be reported unless a loop repeats it.
fn repeats_update(db: &Db, def: Def, body: &Body) -> bool {
    let has_loop = names_library_function(body, &REPEATING)
        || body.all_groups().any(|group| group.recursive)
        || is_recursive(db, def.key(db));
    let needs_loop = |update: &Update| {
        update.home != Home::Record
            && update.thunk.def.module == def.module
            && update.change >= Change::Computed
            && update.severity(db).is_none()
    };
    has_loop && (writes_state(db, body) || lazy_updates(db, def.key(db)).iter().any(needs_loop))
}

/// The first of the library's loops in `def` whose step names `helper`.
pub fn loop_calling(db: &Db, def: Def, helper: Def) -> Option<Site> {
    let body = body(db, def.key(db))?;
    body.exprs().find_map(|(call, expr, _)| {
        let Expr::App(head, _) = *expr else { return None };
        let repeats_helper = is_library_function(&body[head], &REPEATING)
            && body.descendants(call).any(|it| body[it] == Expr::Global(helper.symbol()));
        if repeats_helper { Some(Site { def, node: body.expr_node(head) }) } else { None }
    })
}

fn names_library_function(body: &Body, prefixes: &[&str]) -> bool {
    body.exprs().any(|(_, expr, _)| is_library_function(expr, prefixes))
}

fn is_library_function(expr: &Expr, prefixes: &[&str]) -> bool {
    library_name(expr).is_some_and(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)))
}

/// Whether the definition calls one of the library's folds, or calls itself or a local function
/// with a new value.
#[salsa::tracked(returns(copy))]
fn carries_value<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let Some(body) = body(db, key) else { return false };
    if names_library_function(body, &ACCUMULATING) {
        return true;
    }
    for group in body.all_groups().filter(|group| group.recursive) {
        let members: Vec<_> = group.bindings.iter().flat_map(|it| &it.binds).collect();
        let is_member = |head: &Expr| matches!(head, Expr::Local(it) if members.contains(&it));
        if group.bindings.iter().any(|it| passes_new_value(body, it.value, is_member)) {
            return true;
        }
    }
    let members = recursive_callees(db, key);
    let is_member = |head: &Expr| match head {
        Expr::Global(symbol) => members.iter().any(|member| member.name == symbol.name),
        _ => false,
    };
    !members.is_empty() && passes_new_value(body, body.root, is_member)
}

/// Whether `function` gives a member of its group anything but its own parameters and their parts.
fn passes_new_value(body: &Body, function: ExprId, is_member: impl Fn(&Expr) -> bool) -> bool {
    // The parameters, and the variables that matching on them has bound so far.
    let mut parts = Vec::new();
    add_variables(body, body.clauses(function), &mut parts);
    for expr in body.descendants(function) {
        let is_part = |arg: &ExprId| matches!(body[*arg], Expr::Local(it) if parts.contains(&it));
        match &body[expr] {
            Expr::Case(subject, clauses) if is_part(subject) => {
                add_variables(body, clauses, &mut parts);
            }
            Expr::App(..) => {
                let (head, args) = body.call(expr);
                if is_member(&body[head]) && !args.iter().all(is_part) {
                    return true;
                }
                // As in `step x >>= loop`.
                if args.iter().any(|arg| is_member(&body[*arg])) && is_piping_operator(&body[head])
                {
                    return true;
                }
            }
            _ => {}
        }
    }
    false
}

/// Whether `expr` is an operator that calls one operand with the result of the other.
fn is_piping_operator(expr: &Expr) -> bool {
    let Expr::Global(symbol) = expr else { return false };
    matches!(symbol.name.as_str(), ">>=" | "=<<" | "$!" | "." | ">=>")
}

fn add_variables(body: &Body, clauses: &[Clause], found: &mut Vec<LocalId>) {
    for pattern in clauses.iter().flat_map(|clause| &clause.patterns) {
        found.extend(body.pattern_variables(*pattern));
    }
}
