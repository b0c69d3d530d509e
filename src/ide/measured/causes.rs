//! Gathers the bands that grow under the places that cause them.
//!
//! One leak shows as several bands: the thunks, the data that they hold, and the stack that forces
//! them at last. The bands are taken in order of how much they tell:
//!
//! 1. Thunks with a place are a cause of their own.
//! 2. Other closures with a place join a cause in the code around them, or else become one.
//! 3. A band with no place joins the cause that grows with it. Failing that, its place is inferred
//!    from a small band that grows with it, or from the static findings.

use super::locate::{Place, PlacedBand};
use super::suspects::{self, Suspect};
use crate::profile::{Profile, correlation};
use crate::project::{Db, File};

/// A band that gains less than this is reported only if it seems to hold a larger one.
const MIN_GAIN: u64 = 512 << 10;
/// The same, as a share of the heap's peak: one part in this many.
const MIN_SHARE: u64 = 100;
/// The heap as a whole must gain at least one part in this many of what a band gains.
const MIN_HEAP_SHARE: u64 = 4;
/// Bands that correlate this well are said to grow together.
const TOGETHER: f64 = 0.7;

pub struct Cause<'a> {
    pub place: Place,
    pub evidence: Evidence,
    /// The band that led here, and then those that it holds or that grow with it.
    pub bands: Vec<&'a PlacedBand<'a>>,
    /// The static finding that says why.
    pub suspect: Option<Suspect>,
    /// Other findings that fit as well.
    pub rivals: Vec<Suspect>,
}

/// How the place of a cause was found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// The profile gives this place.
    Measured,
    /// The profile gives a place in this definition, or one call away.
    Nearby,
    /// The first band is a small one, which grows with a large one that has no place.
    Companion,
    /// The profile gives no place, and the static finding fits.
    Static,
}

/// The causes, and the large growing bands for which none was found.
pub fn gather<'a>(
    db: &Db,
    files: &[File],
    profile: &Profile,
    bands: &'a [PlacedBand<'a>],
) -> (Vec<Cause<'a>>, Vec<&'a PlacedBand<'a>>) {
    let growing = bands.iter().filter(|band| band.band.growth.is_some());
    let (mut large, small): (Vec<_>, Vec<_>) = growing.partition(|band| is_large(profile, band));
    large.sort_by_key(|band| (band.place.is_none(), !band.is_thunk()));

    let mut gatherer = Gatherer { db, files, causes: Vec::new() };
    let mut unexplained = Vec::new();
    for band in large {
        let cause = match band.place {
            Some(place) if band.is_thunk() => Some(gatherer.measured_at(place)),
            Some(place) => Some(gatherer.for_data(band, place)),
            None => gatherer.for_unplaced(band, &small),
        };
        match cause {
            Some(cause) => gatherer.causes[cause].bands.push(band),
            None => unexplained.push(band),
        }
    }
    (gatherer.causes, unexplained)
}

/// Whether the band gains enough to matter, and the heap grows with it. A band that only takes the
/// place of another, as when a list is turned into a map, costs nothing.
fn is_large(profile: &Profile, band: &PlacedBand) -> bool {
    let Some(growth) = band.band.growth else { return false };
    let gain = growth.gain(&band.band.sizes);
    gain >= MIN_GAIN.max(profile.peak() / MIN_SHARE)
        && growth.gain(&profile.totals) >= gain / MIN_HEAP_SHARE
}

impl Cause<'_> {
    /// The most that its bands hold at one time.
    pub fn bytes(&self) -> u64 {
        let samples = 0..self.bands[0].band.sizes.len();
        let total_at =
            |sample| self.bands.iter().map(|it| it.band.sizes[sample]).fold(0, u64::saturating_add);
        samples.map(total_at).max().unwrap_or(0)
    }

    fn correlation_with(&self, band: &PlacedBand) -> f64 {
        let each = self.bands.iter().map(|own| correlation(&own.band.sizes, &band.band.sizes));
        each.fold(0.0, f64::max)
    }

    /// Whether `band` rises while this cause's thunks fall, as the stack does when they are forced.
    fn is_forced_into(&self, band: &PlacedBand) -> bool {
        let thunks = self.bands[0];
        let Some(own) = thunks.band.growth else { return false };
        let Some(other) = band.band.growth else { return false };
        let sizes = &thunks.band.sizes;
        thunks.is_thunk() && own.top < other.top && sizes[other.top] < sizes[own.top]
    }
}

/// The causes found so far. Each method finds or adds one, and gives its position in `causes`.
struct Gatherer<'db, 'a> {
    db: &'db Db,
    files: &'db [File],
    causes: Vec<Cause<'a>>,
}

impl<'a> Gatherer<'_, 'a> {
    fn measured_at(&mut self, place: Place) -> usize {
        self.cause(place, Evidence::Measured, suspects::at(self.db, place))
    }

    /// The cause of a band that has a place and is not made of thunks.
    fn for_data(&mut self, band: &PlacedBand, place: Place) -> usize {
        if let Some(suspect) = suspects::at(self.db, place) {
            return self.cause(place, Evidence::Measured, Some(suspect));
        }
        // Any two leaks grow together, so that alone does not make one the cause of the other.
        let holder = self.causes.iter().position(|cause| {
            let is_near = cause.place.is_in_same_definition(place)
                || cause.place.is_one_call_from(self.db, place);
            is_near && (cause.correlation_with(band) >= TOGETHER || cause.is_forced_into(band))
        });
        if let Some(holder) = holder {
            return holder;
        }
        match suspects::around(self.db, self.files, place) {
            Some(suspect) => self.cause(place, Evidence::Nearby, Some(suspect)),
            None => self.cause(place, Evidence::Measured, None),
        }
    }

    /// The cause of a band with no place. `small` has the bands that grow too little to be reported.
    fn for_unplaced(&mut self, band: &PlacedBand, small: &[&'a PlacedBand<'a>]) -> Option<usize> {
        // A known cause that grows with the band, or whose thunks fall as the band rises.
        let correlations = self.causes.iter().map(|cause| cause.correlation_with(band));
        if let Some(closest) = closest(correlations.enumerate()) {
            return Some(closest);
        }
        if let Some(forced) = self.causes.iter().position(|cause| cause.is_forced_into(band)) {
            return Some(forced);
        }

        // A small band of thunks that grows with it, since a few thunks can hold much data.
        let small_thunks: Vec<_> = small.iter().copied().filter(|it| it.is_thunk()).collect();
        if let Some(holder) = self.companion(band, &small_thunks) {
            return Some(holder);
        }

        // The static finding that fits best, or else any small band that grows with it.
        let mut suspects = suspects::for_unplaced(self.db, self.files, band);
        if suspects.is_empty() {
            return self.companion(band, small);
        }
        let likeliest = suspects.remove(0);
        let cause = self.cause(likeliest.place, Evidence::Static, Some(likeliest));
        if self.causes[cause].evidence == Evidence::Static {
            self.causes[cause].rivals = suspects;
        }
        Some(cause)
    }

    /// Makes a cause of the small band that grows most like `band`, since it may be what holds it.
    fn companion(&mut self, band: &PlacedBand, small: &[&'a PlacedBand<'a>]) -> Option<usize> {
        let mut scored = Vec::new();
        for &candidate in small {
            if let Some(place) = candidate.place {
                let score = correlation(&candidate.band.sizes, &band.band.sizes);
                scored.push(((candidate, place), score));
            }
        }
        let (small, place) = closest(scored.into_iter())?;
        let cause = self.cause(place, Evidence::Companion, suspects::at(self.db, place));
        self.causes[cause].bands.push(small);
        Some(cause)
    }

    /// The cause at the place of `suspect` or else at `place`, which is added unless it is known.
    fn cause(&mut self, place: Place, evidence: Evidence, suspect: Option<Suspect>) -> usize {
        let place = suspect.as_ref().map_or(place, |suspect| suspect.place);
        if let Some(known) = self.causes.iter().position(|cause| cause.place == place) {
            return known;
        }
        self.causes.push(Cause { place, evidence, bands: Vec::new(), suspect, rivals: Vec::new() });
        self.causes.len() - 1
    }
}

/// The candidate with the highest correlation, if that is high enough.
fn closest<T>(scored: impl Iterator<Item = (T, f64)>) -> Option<T> {
    let together = scored.filter(|(_, correlation)| *correlation >= TOGETHER);
    together.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(candidate, _)| candidate)
}
