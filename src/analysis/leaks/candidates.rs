//! Cheap tests on the source, which spare most definitions from being simplified.

use super::updates::{Home, Update, lazy_updates, writes_state};
use super::{Change, MAX_GROUP, skipping};
use crate::ir::Site;
use crate::names::code::{Body, Clause, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{Def, DefKey, Owner, body};
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

/// How the names of the library's loops with an accumulator start.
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

/// How the names of the library's loops over actions start.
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

/// Whether `body` calls a loop of the project that may leak at its types, or with its functions.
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

/// Whether `body` has a loop, and writes to a state itself, or through a helper in its module whose
/// update is no finding without a loop.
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
    match expr {
        Expr::Global(Symbol { module: Module::Library(_), name }) => {
            prefixes.iter().any(|prefix| name.starts_with(prefix))
        }
        _ => false,
    }
}

/// Whether `def` names itself, directly or through a few functions of its module.
#[salsa::tracked(returns(copy))]
pub fn is_recursive<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    !calls_back(db, key.def(db)).is_empty()
}

/// Whether the definition calls one of the library's folds, or calls itself or a local function
/// with a new value.
#[salsa::tracked(returns(copy))]
fn carries_value<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let def = key.def(db);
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
    let members = calls_back(db, def);
    let is_member = |head: &Expr| match head {
        Expr::Global(symbol) => members.iter().any(|member| member.name == symbol.name),
        _ => false,
    };
    !members.is_empty() && passes_new_value(body, body.root, is_member)
}

/// Whether `function` gives a member of its group anything but its own parameters and their parts.
fn passes_new_value(body: &Body, function: ExprId, is_member: impl Fn(&Expr) -> bool) -> bool {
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
                if args.iter().any(|arg| is_member(&body[*arg])) && hands_on(&body[head]) {
                    return true;
                }
            }
            _ => {}
        }
    }
    false
}

/// Whether `expr` is an operator that calls one operand with what the other gives.
fn hands_on(expr: &Expr) -> bool {
    matches!(expr, Expr::Global(symbol) if matches!(symbol.name.as_str(), ">>=" | "=<<" | "$!" | "." | ">=>"))
}

fn add_variables(body: &Body, clauses: &[Clause], found: &mut Vec<LocalId>) {
    for pattern in clauses.iter().flat_map(|clause| &clause.patterns) {
        found.extend(pattern_variables(body, *pattern));
    }
}

/// The variables that `pattern` binds.
pub fn pattern_variables(body: &Body, pattern: PatId) -> Vec<LocalId> {
    let mut found = Vec::new();
    let mut pending = vec![pattern];
    while let Some(pattern) = pending.pop() {
        match &body[pattern] {
            Pat::Wildcard | Pat::Literal(_) => {}
            Pat::Bind(variable, inner) => {
                found.push(*variable);
                pending.extend(inner);
            }
            Pat::Con(_, fields) => pending.extend(fields),
            Pat::Bang(inner) | Pat::Lazy(inner) | Pat::View(_, inner) | Pat::Typed(inner, ..) => {
                pending.push(*inner);
            }
        }
    }
    found
}

/// The functions that `def` names and that lead back to it within [`MAX_GROUP`] calls.
fn calls_back(db: &Db, def: Def) -> Vec<Def> {
    let leads_back = |first: Def| {
        let mut reached = vec![first];
        let mut frontier = 0..1;
        for _ in 1..MAX_GROUP {
            for at in frontier.clone() {
                for next in neighbours(db, reached[at].key(db)) {
                    if !reached.contains(next) {
                        reached.push(*next);
                    }
                }
            }
            frontier = frontier.end..reached.len();
        }
        reached.contains(&def)
    };
    let callees = neighbours(db, def.key(db)).iter().copied();
    callees.filter(|callee| *callee == def || leads_back(*callee)).collect()
}

/// The definitions of its own module that a definition names. A method that names itself may mean
/// its own instance.
#[salsa::tracked(returns(deref))]
fn neighbours<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Def> {
    let def = key.def(db);
    let mut found = Vec::new();
    for (_, expr, _) in body(db, key).into_iter().flat_map(Body::exprs) {
        let callee = match expr {
            Expr::Global(symbol) if def.owner != Owner::Top && symbol.name == def.name => def,
            Expr::Global(symbol) if symbol.module == def.module => Def::top(*symbol),
            _ => continue,
        };
        if !found.contains(&callee) {
            found.push(callee);
        }
    }
    found
}
