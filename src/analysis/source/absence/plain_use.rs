//! A look at the source alone, which clears most parameters without any analysis.

use rustc_hash::{FxHashMap, FxHashSet};

use super::witness::takes_anything;
use crate::analysis::source::{Function, bound_whole};
use crate::names::code::{Body, Expr, LocalId, Pat, PatId};
use crate::names::{Def, DefKey};
use crate::project::Db;
use crate::vocabulary::Module;

/// The variables with a mention that can have no [`Fate`](super::Fate).
pub fn plainly_used(db: &Db, function: Function) -> FxHashSet<LocalId> {
    search(db, function, |callee, position| {
        needed_arguments(db, callee.key(db))
            .is_none_or(|needed| needed.get(position) == Some(&true))
    })
}

/// This does not look into further definitions, so it cannot run in a circle.
#[salsa::tracked(returns(as_deref))]
fn needed_arguments<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Vec<bool>> {
    let function = Function::top(db, key.def(db))?;
    let used = search(db, function, |_, _| false);
    Some(function.patterns(db).iter().map(|it| is_needed(function.body(db), it, &used)).collect())
}

/// `needs` says whether a definition plainly uses its argument at a position.
fn search(db: &Db, top: Function, needs: impl Fn(Def, usize) -> bool) -> FxHashSet<LocalId> {
    let body = top.body(db);
    let bindings = body.all_groups().flat_map(|group| &group.bindings);
    let values: FxHashMap<_, _> =
        bindings.flat_map(|it| it.binds.iter().map(|local| (*local, it.value))).collect();
    let is_value: FxHashSet<_> = values.values().collect();
    let (mut used, mut pending) = (FxHashSet::default(), vec![body.root]);
    // Arguments of local functions, with the patterns that they meet.
    let mut passed = Vec::new();
    while let Some(expr) = pending.pop() {
        let (head, args) = body.call(expr);
        match body[head] {
            Expr::Local(local) => {
                pending.extend(used.insert(local).then(|| values.get(&local)).flatten());
                match values.get(&local).filter(|_| !args.is_empty()) {
                    Some(&value) => passed.extend(
                        Function { local: Some(local), value, ..top }
                            .patterns(db)
                            .into_iter()
                            .zip(args),
                    ),
                    None => pending.extend(args),
                }
            }
            Expr::Global(symbol) if !symbol.name.starts_with(char::is_uppercase) => {
                let needed = args.into_iter().enumerate().filter(|(at, _)| match symbol.module {
                    Module::Source(_) => needs(Def::top(symbol), *at),
                    _ => !takes_anything(db, symbol, *at),
                });
                pending.extend(needed.map(|(_, arg)| arg));
            }
            _ if !args.is_empty() => pending.extend(args.into_iter().chain([head])),
            _ => {
                pending.extend(body.children(expr).into_iter().filter(|it| !is_value.contains(it)))
            }
        }
        if pending.is_empty() {
            let needed = passed.extract_if(.., |(patterns, _)| is_needed(body, patterns, &used));
            pending.extend(needed.map(|(_, arg)| arg));
        }
    }
    used
}

/// `patterns` are those of one parameter, in each clause.
fn is_needed(body: &Body, patterns: &[PatId], used: &FxHashSet<LocalId>) -> bool {
    patterns.iter().any(|pat| {
        matches!(body[*pat], Pat::Con(..) | Pat::Literal(_))
            || bound_whole(body, *pat).is_some_and(|it| used.contains(&it))
    })
}
