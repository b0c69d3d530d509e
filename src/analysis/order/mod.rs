//! The orders in which a function may evaluate its arguments, on runs that return.
//!
//! Note [Paths are an upper bound]
//! Every real run must be among the paths, or "always one of these" and "only after" would be
//! false. So code that is not known may force all that it is given, in any order, and a value that
//! may still hold a variable may force it whenever it is taken apart: in
//! `case wrap x of Just y -> y`, evaluating `y` may force `x`.

mod calls;
mod effect;
mod walk;

pub use self::calls::{CallFact, Fact, call_facts};
pub use self::effect::{Effect, Path, Variables, members};
use self::walk::{Behaviour, Walk};
use super::budget::Budget;
use super::groups::group;
use crate::analysis::shown::shown_unit;
use crate::ir::{UnitKey, core, shape};
use crate::names::Def;
use crate::project::Db;

/// See Note [Fixpoints].
const MAX_ROUNDS: usize = 20;
/// How many paths may be built for one recursive group.
const BUDGET: usize = 40_000;

/// The orders in which `def` may force the parameters that its type shows. `None` past the budget.
pub fn effect(db: &Db, def: Def) -> Option<Effect> {
    let behaviour = behaviour(db, shown_unit(db, def).key(db))?;
    Some(behaviour.now.restricted(shape(db, def).parameters))
}

/// What a full call of a unit does to its parameters.
#[salsa::tracked(returns(as_ref))]
fn behaviour<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Option<Behaviour> {
    let members = group(db, key);
    match members.iter().position(|member| *member == key) {
        Some(position) => Some(solve(db, members[0])?[position].clone()),
        None => Walk::new(db, core(db, key), &[], &mut Budget::new(BUDGET)).root(),
    }
}

/// The least fixpoint for a recursive group, in the order of [`group`].
#[salsa::tracked(returns(as_ref))]
fn solve<'db>(db: &'db dyn salsa::Database, leader: UnitKey<'db>) -> Option<Vec<Behaviour>> {
    let mut known: Vec<_> =
        group(db, leader).iter().map(|key| (*key, Behaviour::default())).collect();
    let mut budget = Budget::new(BUDGET);
    for _ in 0..MAX_ROUNDS {
        let mut changed = false;
        for index in 0..known.len() {
            let (member, previous) = &known[index];
            let found = Walk::new(db, core(db, *member), &known, &mut budget).root()?;
            let next = found.or(previous.clone())?;
            changed |= next != *previous;
            known[index] = (*member, next);
        }
        if !changed {
            return Some(known.into_iter().map(|(_, behaviour)| behaviour).collect());
        }
    }
    None
}
