//! Describes a chain of thunks that a trial has found, in terms of the user's source.

use super::{NewValue, Trial};
use crate::analysis::leaks::machine::Round;
use crate::analysis::leaks::places::Place;
use crate::analysis::leaks::updates::{Home, Update, lazy_updates};
use crate::analysis::leaks::values::Spot;
use crate::analysis::leaks::{Carrier, Change, Leak};
use crate::ir::Site;
use crate::names::Owner;
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

impl<'db> Trial<'_, 'db> {
    /// `None` if the place is no part of a parameter or of what a reference holds.
    pub(super) fn describe(
        &self,
        round: &Round<'db>,
        new: &NewValue<'db>,
        thunk: Spot<'db>,
        change: Change,
    ) -> Option<Leak> {
        let places = &self.machine.places;
        let carrier = places.lineage(new.place).find_map(|part| match places.get(part) {
            Place::Parameter(position) => Some(Carrier::Parameter(position)),
            Place::Contents(reference) => Some(Carrier::Reference(places.name(reference))),
            _ => None,
        })?;
        let field = match places.get(new.place) {
            Place::Field(_, con, index) => Some((con.symbol, index)),
            _ => None,
        };
        let model = new.holder.core.model_around(new.holder.term);
        Some(Leak {
            carrier,
            name: places.name(new.place),
            field,
            growth: where_delayed(thunk, new.holder),
            round: round.at.site(),
            is_supplied: self.supplier.is_some_and(|supplier| supplier.id() == thunk.core.id()),
            library: model.map(|def| (def, new.holder.site())),
            skip: if self.can_be_unboxed(new.place) { self.skip(new.place) } else { None },
            severity: self.severity(round, new, thunk, change),
            update: update_behind(self.db, thunk, field),
        })
    }
}

/// The update of stored state that makes `thunk`, in one of the functions unfolded around it.
/// `field` is the field that holds the thunk, if one does.
fn update_behind(db: &Db, thunk: Spot<'_>, field: Option<(Symbol, usize)>) -> Option<Update> {
    // Where the thunk is written, then the call that was unfolded to bring it here, and so on.
    let trail: Vec<_> = thunk.core.trail(thunk.core.origin(thunk.term)).collect();
    for site in trail.iter().filter(|site| !site.def.is_model()) {
        let mut updates: Vec<_> = lazy_updates(db, site.def.key(db)).iter().collect();
        updates.retain(|update| update.home != Home::Record && may_make(update, thunk, &trail));
        if let Some(&same) = updates.iter().find(|update| update.path.last().copied() == field) {
            return Some(same.clone());
        }
        // The loop may see the whole state as a thunk, where the update also leaves one inside it.
        if let (None, Some(&inner)) = (field, updates.first()) {
            return Some(inner.clone());
        }
    }
    None
}

/// Whether `update` may be the cause of `thunk`, which was unfolded along `trail`.
fn may_make(update: &Update, thunk: Spot<'_>, trail: &[Site]) -> bool {
    let writer = trail[0].def;
    // A lazy monad makes thunks of its own, around the updates that its actions make.
    if matches!(writer.module, Module::Library(module) if module.starts_with("Control.Monad")) {
        return true;
    }
    let is_unfolded_here = trail.iter().any(|site| site.def == update.thunk.def);
    // An update in the searched definition may have nothing to do with this loop.
    let is_elsewhere = update.thunk.def == thunk.core.def()
        && !writer.is_model()
        && !trail.contains(&update.thunk);
    is_unfolded_here && !is_elsewhere
}

/// Where the user wrote `thunk`. If that is inside an instance's method, the call of the method is
/// reported in its place, unless the method also builds the `holder` that keeps the thunk.
fn where_delayed(thunk: Spot<'_>, holder: Spot<'_>) -> Site {
    let is_mere_method =
        |site: &Site| matches!(site.def.owner, Owner::Instance(_)) && site.def != holder.site().def;
    let mut trail = thunk.core.trail(thunk.core.origin(thunk.term));
    trail.find(|site| !site.def.is_model() && !is_mere_method(site)).unwrap_or(thunk.site())
}
