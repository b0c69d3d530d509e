//! Chains of thunks: in a value that a loop carries round, and in stored state (`updates`).
//!
//! `search` finds the loops of a definition. One arbitrary round of each is run with symbols for
//! the old values (`machine`). A leak is a round that hands on a thunk which needs the old value,
//! where nothing has forced that (`trial`). Folds, monads and references are seen through their
//! models. Whatever *may* force the value counts as forcing it, so doubt means silence.
//!
//! The names of library functions decide only where to look, and how severe a leak is.

mod candidates;
mod change;
mod counters;
mod loops;
mod machine;
mod places;
mod search;
mod skipping;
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

/// The most functions in a recursive group that is followed as one loop.
const MAX_GROUP: usize = 5;

/// How much reason there is to expect a leak to cost memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The mechanism is there, but the rounds may be few, or the result grows as fast anyway.
    Hint,
    /// It adds up: the value outlives the function, the loop is endless, or the input has no bound.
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
