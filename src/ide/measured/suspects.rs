//! The static findings that may explain a band.

use super::locate::{Place, PlacedBand};
use crate::ide::{Finding, Rule, findings, module_name};
use crate::project::{Db, File};

/// With more equally likely suspects than this, naming one would be a guess.
const MAX_RIVALS: usize = 3;

/// A leak that whnf finds in the source alone.
#[derive(Clone)]
pub struct Suspect {
    pub place: Place,
    pub finding: Finding,
}

impl Suspect {
    /// Whether `place` is where the finding is, or is one of its related places.
    pub fn covers(&self, place: Place) -> bool {
        place.overlaps(self.place.file, self.place.range)
            || self.finding.related.iter().any(|(file, range, _)| place.overlaps(*file, *range))
    }

    /// Whether its leak is a chain of thunks, as opposed to data or frames that are kept.
    fn is_chain(&self) -> bool {
        matches!(self.finding.rule, Rule::LazyAccumulator | Rule::LazyUpdate)
    }
}

pub fn in_file(db: &Db, file: File) -> Vec<Suspect> {
    let leaks = findings(db, file).into_iter().filter(|finding| finding.rule.is_leak());
    leaks.map(|finding| Suspect { place: Place::new(db, file, finding.range), finding }).collect()
}

/// The finding about the very code at `place`.
pub fn at(db: &Db, place: Place) -> Option<Suspect> {
    let covering = in_file(db, place.file).into_iter().filter(|suspect| suspect.covers(place));
    // A finding that is reported at `place` goes before one that only has a note there.
    covering.min_by_key(|suspect| !place.overlaps(suspect.place.file, suspect.place.range))
}

/// The finding that may be what keeps the data that is allocated at `place`: one in the same
/// definition, or else in a definition that calls it or that it calls.
pub fn around(db: &Db, files: &[File], place: Place) -> Option<Suspect> {
    let own = in_file(db, place.file).into_iter();
    let mut found: Vec<_> = own.filter(|it| it.place.is_in_same_definition(place)).collect();
    if found.is_empty() {
        let name = place.def?.name;
        let near = files.iter().filter(|file| file.text(db).contains(name.as_str()));
        found = near.flat_map(|file| in_file(db, *file)).collect();
        found.retain(|suspect| suspect.place.is_one_call_from(db, place));
    }
    // The band is data, so a leak that keeps data explains it better than a chain of thunks.
    found.into_iter().min_by_key(Suspect::is_chain)
}

/// The findings that best fit a band with no place, or none if too many fit equally well.
pub fn for_unplaced(db: &Db, files: &[File], band: &PlacedBand) -> Vec<Suspect> {
    let module = band.band.closure.as_ref().map(|closure| closure.source.module.as_str());
    let all = files.iter().flat_map(|file| in_file(db, *file));
    // A suspect fits better if it is in the band's module, then if it leaks the band's kind of
    // closure, and then if it is more severe. A band with no info table counts as not being thunks,
    // since it is mostly the stack.
    let fit = |suspect: &Suspect| {
        let is_same_module = module == Some(module_name(db, suspect.place.file).as_str());
        (is_same_module, suspect.is_chain() == band.is_thunk(), suspect.finding.level)
    };
    let mut suspects: Vec<_> = all.collect();
    let best = suspects.iter().map(fit).max();
    suspects.retain(|suspect| Some(fit(suspect)) == best);
    if suspects.len() > MAX_RIVALS { Vec::new() } else { suspects }
}
