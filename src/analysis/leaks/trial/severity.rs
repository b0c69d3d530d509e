//! Whether a leak in a loop is worth a warning, or only a hint.

use super::paths::End;
use super::{NewValue, Trial};
use crate::analysis::leaks::loops::Consumer;
use crate::analysis::leaks::machine::Round;
use crate::analysis::leaks::places::{Place, PlaceId};
use crate::analysis::leaks::values::{Certainty, Spot, Value};
use crate::analysis::leaks::{Change, Severity};
use crate::analysis::retention::has_bulk_input;
use crate::ir::{Constructor, Term};
use crate::names::KNOWN;
use crate::syntax::Name;
use crate::syntax::surface::Literal;

impl<'db> Trial<'_, 'db> {
    /// A warning needs a chain that nothing cuts, rounds that can be many, and a value that would
    /// otherwise stay smaller than its chain.
    pub(super) fn severity(
        &self,
        round: &Round<'db>,
        new: &NewValue<'db>,
        thunk: Spot<'db>,
        change: Change,
    ) -> Severity {
        // The consumer is known to skip many elements, so the chain gets long.
        if self.consumer == Consumer::Skips {
            return Severity::Warning;
        }
        // The chain is short, or is no larger than the value that it stands for.
        if matches!(change, Change::Appended | Change::Rebuilt)
            || self.is_cut_on_some_round(new.place)
            || gathers_digits(thunk)
        {
            return Severity::Hint;
        }
        if self.waits_for_events(round) {
            return Severity::Warning;
        }
        if self.is_in_container(new.place) || self.builds_a_list(round) {
            return Severity::Hint;
        }
        let is_slip = self.is_slip_in_strict_fold(round, new);
        let adds_up = match change {
            Change::Counted => self.may_run_long(round) || is_slip,
            Change::Revised => self.may_run_long(round),
            Change::Inserted => is_slip && self.has_leaking_sibling(new.place),
            _ => false,
        };
        if adds_up { Severity::Warning } else { Severity::Hint }
    }

    /// Whether the thunk is the accumulator of `foldl'` or its kin, or one of that value's own fields,
    /// and is made where the fold is written. Its author then meant to leave no thunk.
    fn is_slip_in_strict_fold(&self, round: &Round<'db>, new: &NewValue<'db>) -> bool {
        let is_strict_fold = |name: Name| name.starts_with("fold") && name.ends_with('\'');
        let fields_deep = self.machine.places.lineage(new.place).count() - 1;
        library_loops(round).any(is_strict_fold)
            && new.holder.site().def == round.at.site().def
            && fields_deep <= 1
    }

    /// Whether a path through the loop or its consumer may force the value, or starts it afresh.
    fn is_cut_on_some_round(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        let position = places.lineage(place).find_map(|part| match places.get(part) {
            Place::Parameter(position) => Some(position),
            _ => None,
        });
        self.rounds.iter().any(|round| {
            let is_reset = position.is_some_and(|position| match round.args.get(position) {
                Some(Value::Other | Value::Number) => true,
                Some(Value::Old(old)) => matches!(places.get(*old), Place::Field(..)),
                _ => false,
            });
            self.may_be_forced(&round.state.forced, place)
                || round.state.yielded.contains(&place)
                || is_reset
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
            && (self.paths.iter().all(|path| path.end == End::NextRound)
                || !tests_an_argument && !matches_a_node(round))
    }

    fn is_record(&self, round: &Round<'db>, place: PlaceId) -> bool {
        round.state.constructor_of(place).is_some_and(|con| con.is_product)
    }

    /// Whether the place is a value in a map or the like, where each key has its own short chain.
    fn is_in_container(&self, place: PlaceId) -> bool {
        let places = &self.machine.places;
        places.lineage(place).any(|part| match places.get(part) {
            Place::Field(_, con, _) => is_node(con),
            _ => false,
        })
    }

    /// Whether the round yields an element, or adds to a list in another parameter. That list grows
    /// as fast as the chain.
    fn builds_a_list(&self, round: &Round<'db>) -> bool {
        let is_extended = |(arg, param): (&Value<'db>, &PlaceId)| {
            matches!(arg, Value::Built(built) if built.con.symbol == KNOWN.cons
                && built.fields.contains(&Value::Old(*param)))
        };
        self.paths.iter().any(|path| matches!(path.end, End::Yield(_)))
            || library_loops(round).any(|name| name.starts_with("mapAccum"))
            || round.args.iter().zip(&self.params).any(is_extended)
    }

    /// Whether the rounds may be many. A loop over a number may take that many rounds, unless it
    /// divides the number. One that walks a structure is taken to be short, unless there is a sign
    /// of bulk input.
    fn may_run_long(&self, round: &Round<'db>) -> bool {
        if !matches_a_node(round) && !round.state.has_unresolved_constructor {
            return !self.machine.has_divided;
        }
        let mut cores = self.supplier.into_iter().chain([round.at.core]);
        cores.any(|core| !core.def().is_model() && has_bulk_input(self.db, core.def().key(self.db)))
    }

    /// Whether thunks have been found to pile up in another field of the same record. With only one,
    /// the fold is likely to extend an environment with a few names.
    fn has_leaking_sibling(&self, place: PlaceId) -> bool {
        let record_of = |place| match self.machine.places.get(place) {
            Place::Field(record, ..) => Some(record),
            _ => None,
        };
        let record = record_of(place);
        record.is_some() && self.found.iter().any(|(other, _)| record_of(*other) == record)
    }
}

/// Whether the round takes apart a list or a tree.
fn matches_a_node(round: &Round<'_>) -> bool {
    round.state.matched.iter().any(|(_, con)| is_node(*con))
}

/// Whether `con` is that of a list or a tree, as opposed to a record or a `Just`.
fn is_node(con: Constructor) -> bool {
    !con.is_product && con.symbol != KNOWN.just
}

/// The library function whose loop this is, and those that it was reached through.
fn library_loops(round: &Round<'_>) -> impl Iterator<Item = Name> {
    let Spot { core, term } = round.at;
    let unfolded = core.trail(core.origin(term)).map(|site| site.def);
    unfolded.take_while(|def| def.is_model()).map(|def| def.name)
}

/// Whether the thunk is like `n * 10 + digit`. Such a number overflows, or grows as fast as the chain.
fn gathers_digits(thunk: Spot<'_>) -> bool {
    let Spot { core, term } = thunk;
    let calls = |term, names: &[&str]| {
        Spot { core, term }.function_name().is_some_and(|it| names.contains(&it.as_str()))
    };
    calls(term, &["+", "-", ".|.", "*"])
        && core.descendants(term).any(|it| calls(it, &["*", "shiftL", "unsafeShiftL"]))
        && !core.descendants(term).any(|it| core[it] == Term::Literal(Literal::Fractional))
}
