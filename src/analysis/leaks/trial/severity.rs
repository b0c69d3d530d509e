//! Whether a leak in a loop is worth a warning, or only a hint.

use super::{NewValue, Trial};
use crate::analysis::leaks::loops::Consumer;
use crate::analysis::leaks::machine::Round;
use crate::analysis::leaks::places::{Place, PlaceId};
use crate::analysis::leaks::values::{Certainty, Value};
use crate::analysis::leaks::{Change, Severity};
use crate::names::KNOWN;
use crate::vocabulary::Module;

impl<'db> Trial<'_, 'db> {
    /// A warning needs a chain that nothing cuts, rounds that can be many, and a value that would
    /// otherwise stay smaller than its chain.
    pub(super) fn severity(
        &self,
        round: &Round<'db>,
        new: &NewValue<'db>,
        change: Change,
    ) -> Severity {
        let adds_up = if self.consumer == Consumer::Skips {
            true
        } else if change == Change::Appended || self.is_cut_on_some_round(new.place) {
            false
        } else if self.waits_for_events(round) {
            true
        } else if self.is_in_container(new.place) || self.builds_a_list(round) {
            false
        } else {
            match change {
                Change::Counted | Change::Revised => !self.divides_a_number(round),
                Change::Inserted => self.is_lazy_field_of_forced_record(round, new),
                _ => false,
            }
        };
        if adds_up { Severity::Warning } else { Severity::Hint }
    }

    /// Whether a path through the loop or its consumer may force the value, or starts it afresh.
    fn is_cut_on_some_round(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        let position = places.lineage(place).find_map(|part| match places.get(part) {
            Place::Parameter(position) => Some(position),
            _ => None,
        });
        self.rounds.iter().any(|round| {
            let arg = position.and_then(|position| round.args.get(position));
            self.may_be_forced(&round.state.forced, place)
                || round.state.yielded.contains(&place)
                || matches!(arg, Some(Value::Other | Value::Number))
        })
    }

    /// Whether the loop never ends, or runs actions with no argument to tell it when to stop.
    fn waits_for_events(&self, round: &Round<'db>) -> bool {
        let places = &self.machine.places;
        let tests_an_argument = round.state.forced.iter().any(|(place, certainty)| {
            *certainty == Certainty::Certainly
                && matches!(places.get(*place), Place::Parameter(_))
                && !self.is_record(round, *place)
        });
        round.state.barrier.is_some()
            && (self.paths.iter().all(|path| path.exit.is_none()) || !tests_an_argument)
    }

    fn is_record(&self, round: &Round<'db>, place: PlaceId) -> bool {
        round.state.constructor_of(place).is_some_and(|con| con.is_product)
    }

    /// Whether the place is a value in a map or the like, where each key has its own short chain.
    fn is_in_container(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        places.lineage(place).any(|part| match places.get(part) {
            Place::Field(_, con, _) => !con.is_product && con.symbol != KNOWN.just,
            _ => false,
        })
    }

    /// Whether the round adds to a list in another parameter, which grows as fast as the chain.
    fn builds_a_list(&self, round: &Round<'db>) -> bool {
        round.args.iter().zip(&self.params).any(|(arg, param)| {
            matches!(arg, Value::Built(built) if built.con.symbol == KNOWN.cons
                && built.fields.contains(&Value::Old(*param)))
        })
    }

    /// Whether the loop works through the digits or the bits of a number, which are few.
    fn divides_a_number(&self, round: &Round<'db>) -> bool {
        let walks_data =
            round.state.matched.iter().any(|(_, con)| con.siblings > 2 || con.symbol == KNOWN.cons);
        self.machine.has_divided && !walks_data
    }

    /// Whether the loop forces one of the project's records in each round, but not this field. Its
    /// author meant to be strict.
    fn is_lazy_field_of_forced_record(&self, round: &Round<'db>, new: &NewValue<'db>) -> bool {
        let Place::Field(whole, con, _) = self.machine.places.get(new.place) else { return false };
        matches!(con.symbol.module, Module::Source(_))
            && new.holder.site().def == round.at.site().def
            && self
                .paths
                .iter()
                .all(|path| path.state.forced.contains(&(whole, Certainty::Certainly)))
    }
}
