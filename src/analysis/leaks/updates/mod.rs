//! Stored state that a function rebuilds from its old self and leaves unevaluated.
//!
//! No loop need be in sight: the state outlives the call, so each call adds a thunk to a chain.
//!
//! The search runs the resolved source of a definition once, with symbols for all that it is given
//! (`run`), and notes what it stores and what it forces. Then each stored value is compared with the
//! old one (`verdict`). It needs neither types nor simplified code. Monads, references and lenses
//! are known by their usual names (`callees`), so it works in any stack of monads and with imports
//! that whnf cannot see into. Whatever *may* force a value counts as forcing it.

mod callees;
mod forcing;
mod heap;
mod names;
mod relevance;
mod run;
mod severity;
mod verdict;

pub use self::relevance::writes_state;
use self::run::Run;
use super::Change;
use crate::ir::Site;
use crate::names::{DefKey, body};
use crate::syntax::Name;
use crate::vocabulary::Symbol;

/// A thunk that takes the place of the value which it is made from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    pub home: Home,
    /// The fields that lead from the whole state to the thunk, each as a constructor and a position.
    /// Empty if the whole state is the thunk.
    pub path: Vec<(Symbol, usize)>,
    pub thunk: Site,
    /// The call that stores the state. A [`Home::Record`] has none.
    pub store: Option<Site>,
    pub change: Change,
    pub reading: Reading,
}

/// Whether the old or the new value is also put to another use, which may force it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Never,
    OnSomePaths,
    OnEveryPath,
}

/// Where state is kept between updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// An `IORef`, `MVar`, `TVar` or the like, with its name if it has one.
    Reference(Option<Name>, Lifetime),
    /// The state of a monad.
    State(Lifetime),
    /// A record that the function is given, and hands back changed.
    Record,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    /// It exists before the function is called, and after it has returned.
    Shared,
    /// It lasts for one computation: the function makes it and updates it in code that may run many
    /// times, or it belongs to a thread of `ST`.
    Local,
}

/// The lazy updates that running a definition makes, in its own code or in that of small callees.
#[salsa::tracked(returns(deref))]
pub fn lazy_updates<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Update> {
    match body(db, key) {
        Some(body) if relevance::may_update(db, body) => Run::new(db, key.def(db), body).updates(),
        _ => Vec::new(),
    }
}
