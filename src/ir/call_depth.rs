//! How far the calls of a unit are followed.
//!
//! Note [Call depth]
//! A signature depends on the code of all that a function leads to. In a compiler that is most of the
//! program, and takes seconds, yet calls that are more than a step or two away seldom change it. So a
//! unit can have a limit, which its callees inherit with less left. Past the limit a call becomes
//! [`Callee::Distant`], of which nothing is claimed. With
//! `f x = g x; g x = h x; h x = i x; i !x = 0`, where no call is unfolded, `f` is then not known to be
//! strict. Since the limit is part of the unit, every analysis keeps to it without knowing of it.

use super::callable::is_small;
use super::{Callee, Unit};
use crate::project::Db;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CallDepth {
    Unlimited,
    /// How many more levels of calls to the project's functions are followed.
    Limited(u8),
}

impl CallDepth {
    /// Far enough for nearly all that an unlimited search proves.
    pub const NEAR: CallDepth = CallDepth::Limited(2);
}

/// What `caller` calls, where its code has a call of `callee` that is not unfolded.
pub(super) fn follow_call(db: &Db, caller: &Unit, callee: Unit) -> Callee {
    let CallDepth::Limited(left) = caller.call_depth else { return Callee::Unit(callee) };
    if callee.is_library_only() {
        return Callee::Unit(callee);
    }
    let cost = if callee.def.is_model() || callee.def == caller.def {
        // A loop stays a loop, and a model is as good as the library function that it stands for.
        0
    } else if left == 0 {
        return Callee::Distant(callee.def.name);
    } else if is_small(db, callee.def) {
        1
    } else {
        // A large function calls many more.
        2
    };
    Callee::Unit(Unit { call_depth: CallDepth::Limited(left.saturating_sub(cost)), ..callee })
}
