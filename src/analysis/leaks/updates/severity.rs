//! Whether a lazy update is worth a warning, a hint, or nothing.

use super::{Change, Home, Lifetime, Reading, Update, lazy_updates};
use crate::analysis::leaks::Severity;
use crate::analysis::retention::is_pure_action;
use crate::names::{Owner, constructor};
use crate::project::Db;

impl Update {
    /// `None` if the chain of thunks is unlikely to be long, or to waste anything.
    pub fn severity(&self, db: &Db) -> Option<Severity> {
        match self.home {
            Home::Reference(_, lifetime) => self.in_reference(db, lifetime),
            Home::State(lifetime) => self.in_state(db, lifetime),
            Home::Record => self.in_record(db),
        }
    }

    /// Updates of a reference are the most severe: a shared one may live as long as the program.
    fn in_reference(&self, db: &Db, lifetime: Lifetime) -> Option<Severity> {
        match (self.change, lifetime) {
            // A counter that hands out names is forced by whoever uses one.
            (Change::Counted, Lifetime::Shared)
                if self.path.is_empty() && self.most_reading(db) == Reading::OnEveryPath =>
            {
                Some(Severity::Hint)
            }
            (Change::Counted, _) => Some(Severity::Warning),
            (Change::Rebuilt | Change::Appended, Lifetime::Local) => None,
            (Change::Rebuilt | Change::Appended, _) | (_, Lifetime::Local) => Some(Severity::Hint),
            _ => Some(Severity::Warning),
        }
    }

    /// Updates of a monad's state are milder: it is read more often than a reference, and in a pure
    /// monad it lives for only one pass over some data.
    fn in_state(&self, db: &Db, lifetime: Lifetime) -> Option<Severity> {
        let is_whole = self.path.is_empty();
        let is_unread = || self.most_reading(db) == Reading::Never;
        let may_last = || !is_pure_action(db, self.store.unwrap_or(self.thunk).def);
        match (self.change, lifetime) {
            (Change::Counted, Lifetime::Local) if is_unread() => Some(Severity::Hint),
            (Change::Rebuilt, _) | (_, Lifetime::Local) => None,
            (Change::Appended | Change::Computed, _) if is_whole => None,
            (Change::Counted | Change::Revised, _) if !is_whole && may_last() && is_unread() => {
                Some(Severity::Warning)
            }
            _ => Some(Severity::Hint),
        }
    }

    /// How often the value is put to another use, here or by the helper that makes the update.
    fn most_reading(&self, db: &Db) -> Reading {
        let in_helper = lazy_updates(db, self.thunk.def.key(db)).iter();
        let same = in_helper.filter(|it| it.thunk == self.thunk);
        same.map(|it| it.reading).fold(self.reading, Reading::max)
    }

    /// Updates of a record are the mildest: most records that a function rebuilds are not state, but
    /// nodes of a tree or sets of options.
    fn in_record(&self, db: &Db) -> Option<Severity> {
        let (con, position) = *self.path.first()?;
        let con = constructor(db, con)?;
        let fields = &con.decl().fields;
        if fields[position].name.is_none() || self.thunk.def.owner != Owner::Top {
            return None;
        }
        // A lazy field beside strict ones is likely to be a slip.
        let has_strict_field = fields.iter().any(|field| field.strict);
        let looks_like_state = has_strict_field || con.data_symbol.name.ends_with("State");
        match self.change {
            Change::Counted if has_strict_field => Some(Severity::Warning),
            Change::Counted => Some(Severity::Hint),
            Change::Revised | Change::Inserted if looks_like_state => Some(Severity::Hint),
            _ => None,
        }
    }
}
