//! Findings from a heap profile: the profile knows what grows, and the analyses know why.
//!
//! [`locate`] finds each band's place in the source, [`causes`] gathers the bands that have one
//! cause, with the help of the static findings in [`suspects`], and [`describe`] puts that in words.

mod causes;
mod chart;
mod describe;
mod locate;
mod page;
mod suspects;

use std::cmp::Reverse;

use rowan::TextRange;

use self::locate::PlacedBand;
pub use self::page::html;
use super::suppression::Suppressions;
use super::{Finding, Rule};
use crate::profile::Profile;
use crate::project::{Db, File, Level, parse};

pub struct Report {
    /// Largest first.
    pub leaks: Vec<MeasuredLeak>,
    /// A few sentences on the profile as a whole, and on any growth that has no finding.
    pub summary: String,
    /// The files whose lines the findings rest on.
    pub files: Vec<File>,
    /// What to call each of the profile's bands.
    band_names: Vec<String>,
}

pub struct MeasuredLeak {
    pub file: File,
    pub finding: Finding,
    /// The most that its bands hold at one time.
    pub bytes: u64,
    /// The static finding in the same file that this one takes the place of.
    pub confirms: Option<(Rule, TextRange)>,
    /// Its bands, as positions in the profile's.
    bands: Vec<usize>,
}

/// `files` are the program's source.
pub fn report(db: &Db, files: &[File], profile: &Profile) -> Report {
    let bands: Vec<_> =
        (0..profile.bands.len()).map(|index| PlacedBand::new(db, files, profile, index)).collect();
    let (causes, unexplained) = causes::gather(db, files, profile, &bands);

    let mut leaks = Vec::new();
    let mut silenced = 0;
    for cause in &causes {
        let file = cause.place.file;
        match configured(db, file, describe::finding(db, profile, cause)) {
            Some(finding) => leaks.push(MeasuredLeak {
                file,
                finding,
                bytes: cause.bytes(),
                confirms: cause.suspect.as_ref().map(|it| (it.finding.rule, it.finding.range)),
                bands: cause.bands.iter().map(|band| band.index).collect(),
            }),
            None => silenced += 1,
        }
    }
    leaks.sort_by_key(|leak| Reverse(leak.bytes));

    let mut used_files = Vec::new();
    let band_files = bands.iter().filter_map(|band| Some(band.place?.file));
    for file in leaks.iter().map(|leak| leak.file).chain(band_files) {
        if !used_files.contains(&file) {
            used_files.push(file);
        }
    }
    Report {
        summary: describe::summary(profile, leaks.len(), silenced, &unexplained),
        band_names: bands.iter().map(describe::band_name).collect(),
        files: used_files,
        leaks,
    }
}

/// The finding at the level that the user has set, or `None` if they have silenced it.
pub(super) fn configured(db: &Db, file: File, finding: Finding) -> Option<Finding> {
    let policy = file.policy(db);
    let level = policy.levels.get(finding.rule.code()).copied().unwrap_or(finding.level);
    let is_silenced = policy.excluded
        || level == Level::Off
        || Suppressions::new(file.text(db), parse(db, file)).covers(&finding);
    if is_silenced { None } else { Some(Finding { level, ..finding }) }
}
