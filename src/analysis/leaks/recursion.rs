//! Which top-level functions are loops that the search can follow.
//!
//! This is a narrower test than `source::are_mutually_recursive`, and the two are not
//! interchangeable. That one must miss no cycle, so it follows calls to any depth, takes a method to
//! mean every instance, and reads the whole module. This one picks the functions that are worth
//! simplifying and running, so it stops after [`MAX_GROUP`] calls and takes a method to mean only
//! the instance that it is written in.

use crate::names::code::{Body, Expr};
use crate::names::{Def, DefKey, Owner, body};
use crate::project::Db;

/// The most functions in a recursive group that is followed as one loop.
const MAX_GROUP: usize = 5;

/// Whether a definition names itself, directly or through a few functions of its module.
#[salsa::tracked(returns(copy))]
pub fn is_recursive<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let def = key.def(db);
    callees_in_module(db, key).iter().any(|callee| leads_to(db, *callee, def))
}

/// The functions that `def` names and that lead back to it, which may include `def` itself.
pub fn recursive_callees(db: &Db, def: Def) -> Vec<Def> {
    let callees = callees_in_module(db, def.key(db)).iter().copied();
    callees.filter(|callee| leads_to(db, *callee, def)).collect()
}

/// Whether `start` is `target`, or reaches it in fewer than [`MAX_GROUP`] calls.
fn leads_to(db: &Db, start: Def, target: Def) -> bool {
    if start == target {
        return true;
    }
    // Search breadth first. `frontier` is the part of `reached` that the last level added.
    let mut reached = vec![start];
    let mut frontier = 0..1;
    for _ in 1..MAX_GROUP {
        for at in frontier.clone() {
            for next in callees_in_module(db, reached[at].key(db)) {
                if !reached.contains(next) {
                    reached.push(*next);
                }
            }
        }
        frontier = frontier.end..reached.len();
    }
    reached.contains(&target)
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
