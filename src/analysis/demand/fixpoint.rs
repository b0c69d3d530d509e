//! The signatures of a recursive group.
//!
//! Note [Fixpoints]
//! Iteration starts from "diverges, and uses nothing", which is false, so only a round that changes
//! nothing may be believed. Loops inside a loop take one step for each round of the outermost,
//! from where they last stood, so that nesting does not multiply rounds. If the rounds run out,
//! every signature that is still being solved becomes lazy and used.

use rustc_hash::FxHashMap;

use super::infer::{Analyser, MAX_ROUNDS};
use crate::analysis::groups::callees;
use crate::ir::{Unit, UnitKey, core};
use crate::names::strongly_connected;
use crate::project::Db;
use crate::vocabulary::Signature;

/// A signature for each of `members`, which all lead to each other. `outside` answers for the
/// other units that they call.
pub(super) fn solve_group<'db, 'a>(
    db: &'db Db,
    members: &[UnitKey<'db>],
    outside: impl Fn(&Unit) -> &'a Signature,
) -> Vec<Signature> {
    let positions: FxHashMap<_, _> =
        members.iter().zip(0..).map(|(key, at)| (key.unit(db), at)).collect();
    let mut signatures: Vec<_> =
        members.iter().map(|key| Signature::bottom(key.unit(db).arity)).collect();
    let mut analysers: Vec<_> = members.iter().map(|key| Analyser::new(core(db, *key))).collect();
    let callees_of = |at: &usize| {
        callees(db, members[*at]).iter().filter_map(|it| positions.get(it.unit(db)).copied())
    };
    let mut callers = vec![Vec::new(); members.len()];
    for caller in 0..members.len() {
        for callee in callees_of(&caller) {
            callers[callee].push(caller);
        }
    }
    let order = strongly_connected([0], callees_of).concat();

    // A member is analysed again only if one of its own loops has moved, or a callee's signature.
    let mut is_stale = vec![true; members.len()];
    for _ in 0..MAX_ROUNDS {
        for &at in order.iter().rev() {
            if !is_stale[at] {
                continue;
            }
            db.unwind_if_revision_cancelled();
            let lookup = |unit: &Unit| match positions.get(unit) {
                Some(member) => &signatures[*member],
                None => outside(unit),
            };
            let (found, loops_changed) = analysers[at].round(&lookup);
            is_stale[at] = loops_changed;
            let next = signatures[at].lub(&found);
            if next != signatures[at] {
                signatures[at] = next;
                for &caller in &callers[at] {
                    is_stale[caller] = true;
                }
            }
        }
        if !is_stale.contains(&true) {
            return signatures;
        }
    }
    members.iter().map(|key| Signature::top(key.unit(db).arity)).collect()
}
