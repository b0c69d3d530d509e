//! Which top-level functions are loops that the search can follow.
//!
//! This is a narrower test than `source::are_mutually_recursive`, and the two are not
//! interchangeable. That one must miss no cycle, so it follows calls to any depth, takes a method to
//! mean every instance, and reads the whole module. This one picks the functions that are worth
//! simplifying and running, so it stops after [`MAX_GROUP`] calls and takes a method to mean only
//! the instance that it is written in.

use rustc_hash::FxHashSet;

use crate::names::code::{Body, Expr};
use crate::names::{Def, DefKey, Owner, body};
use crate::project::Db;

/// The most functions in a recursive group that is followed as one loop.
const MAX_GROUP: usize = 5;

/// Whether a definition names itself, directly or through a few functions of its module.
pub fn is_recursive(db: &Db, key: DefKey<'_>) -> bool {
    !recursive_callees(db, key).is_empty()
}

/// The functions that a definition names and that lead back to it, which may include itself.
#[salsa::tracked(returns(deref))]
pub fn recursive_callees<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Def> {
    let def = key.def(db);
    let callees = callees_in_module(db, key).iter().copied();
    callees.filter(|callee| leads_to(db, *callee, def)).collect()
}

/// Whether `start` is `target`, or reaches it in fewer than [`MAX_GROUP`] calls.
fn leads_to(db: &Db, start: Def, target: Def) -> bool {
    if start == target {
        return true;
    }
    let mut reached = FxHashSet::from_iter([start]);
    let mut frontier = vec![start];
    for _ in 1..MAX_GROUP {
        for caller in std::mem::take(&mut frontier) {
            let callees = callees_in_module(db, caller.key(db));
            if callees.contains(&target) {
                return true;
            }
            frontier.extend(callees.iter().filter(|callee| reached.insert(**callee)));
        }
    }
    false
}

/// The definitions of its own module that a definition names. A method that names itself may mean
/// its own instance.
#[salsa::tracked(returns(deref))]
fn callees_in_module<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Def> {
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
