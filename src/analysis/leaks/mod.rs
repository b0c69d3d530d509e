//! Chains of thunks: in a value that a loop carries round, and in stored state (`updates`).
//!
//! A *round* is one iteration of a loop, and an *old value* is one that exists when it begins. The
//! search for leaks in loops has four steps:
//!
//! 1. `candidates` rules out most definitions from their source alone.
//! 2. `search` finds the loops in the core of the others, and `loops` and `tail_calls` rule out the
//!    harmless ones.
//! 3. `machine` runs one arbitrary round of each loop, with symbols for the old values.
//! 4. `trial` reports a leak where a round passes on a thunk that needs an old value which nothing
//!    has forced.
//!
//! Folds, monads and references are seen through their models. Whatever *may* force a value counts
//! as forcing it, so code that is not understood gives no finding. The names of library functions
//! decide only where to look, and how severe a leak is.

mod candidates;
mod change;
mod counters;
mod loops;
mod machine;
mod places;
mod recursion;
mod resolved;
mod search;
mod skipping;
mod tail_calls;
mod trial;
mod updates;
mod values;

pub use self::candidates::loop_calling;
pub use self::change::Change;
pub use self::search::leaks;
pub use self::updates::{Home, Lifetime, Update, lazy_updates};
use super::why::Condition;
use crate::ir::Site;
use crate::names::Def;
use crate::syntax::Name;
use crate::vocabulary::Symbol;

/// How much reason there is to expect a leak to cost memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// A chain forms, but the rounds may be few, or the result grows as fast as the chain anyway.
    Hint,
    /// The chain is likely to get long: the value outlives the function, the loop is endless, or
    /// the input has no bound.
    Warning,
}

/// A chain of thunks, each of which holds the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub carrier: Carrier,
    /// What the old value is called.
    pub name: Option<Name>,
    /// The constructor and the position of the field that holds the thunk, if one does.
    pub field: Option<(Symbol, usize)>,
    /// The thunk that is built in each round.
    pub growth: Site,
    /// Where the next round starts.
    pub round: Site,
    /// Whether the growth is in a function that the loop was given by its caller.
    pub is_supplied: bool,
    /// The library function that stores or passes the thunk, and its call.
    pub library: Option<(Def, Site)>,
    /// What keeps GHC from making the value strict. A reference needs no such reason.
    pub skip: Option<Skip>,
    pub severity: Severity,
    /// The update of a reference or a state that makes the thunk, if one does.
    pub update: Option<Update>,
}

/// What takes a value from one round to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    /// The loop's parameter at this position.
    Parameter(usize),
    /// A mutable reference, with its name if it has one.
    Reference(Option<Name>),
}

/// A path through a loop on which a value is not forced in time for GHC to evaluate it early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    /// The loop ends here without forcing the value.
    Exit(Site, Option<Condition>),
    /// The loop yields an element of a list here without forcing the value.
    Yield(Site),
    /// This action comes before anything forces it.
    Effect(Site),
}
