//! A cause in plain words: how much, how it grew, what it is, why it stays, and what to do.

use std::time::Duration;

use rowan::TextRange;

use super::causes::{Cause, Evidence};
use super::locate::{Place, PlacedBand};
use crate::analysis::thunks::{Thunk, thunks};
use crate::ide::finding::Note;
use crate::ide::remedy::{Remedy, Strictness};
use crate::ide::wording::{self, flat, quoted_list};
use crate::ide::{Finding, Rule, places};
use crate::profile::{ClosureKind, Ending, Profile};
use crate::project::Db;

/// The most bands that a finding points to, beside its own place.
const MAX_RELATED: usize = 4;

pub fn finding(db: &Db, profile: &Profile, cause: &Cause) -> Finding {
    let lead = cause.bands[0];
    let thunk = thunk_at(db, lead);
    let range = match &cause.suspect {
        Some(suspect) => suspect.finding.range,
        None => cause.place.to_underline(db),
    };
    let in_function = match (cause.place.def, cause.evidence) {
        (Some(def), Evidence::Measured) => format!(" in `{}`", def.name),
        (Some(def), _) => format!(", probably because of `{}`", def.name),
        (None, Evidence::Measured) => " here".to_owned(),
        (None, _) => ", probably because of this".to_owned(),
    };
    let message = format!(
        "{} builds up{in_function}, {}. {}",
        size(cause.bytes()),
        course(profile, lead),
        reason(db, cause, thunk)
    );
    let help = [Some(contents(cause, thunk)), inference(cause), Some(advice(cause))];
    let remedy = match (&cause.suspect, thunk) {
        (Some(suspect), _) => suspect.finding.remedy.clone(),
        (None, Some(thunk)) => Some(Remedy::AddStrictness(Strictness::at(thunk.site))),
        (None, None) => None,
    };
    Finding {
        label: Some(format!("{} at its peak", size(cause.bytes()))),
        help: Some(help.into_iter().flatten().collect::<Vec<_>>().join("\n")),
        related: related(db, cause, range),
        remedy,
        ..Finding::new(Rule::MeasuredLeak, range, message)
    }
}

/// The thunk in the source that a band of thunks is made of.
fn thunk_at<'db>(db: &'db Db, band: &PlacedBand) -> Option<&'db Thunk> {
    if !band.is_thunk() {
        return None;
    }
    let Place { range: measured, def, .. } = band.place?;
    let mut closest = None;
    for thunk in thunks(db, def?.key(db)) {
        let Some((_, range)) = places::locate(db, thunk.site) else { continue };
        let Some(shared) = range.intersect(measured) else { continue };
        // GHC's span is the expression, or a little more or less of the code around it.
        let difference = range.cover(measured).len() - shared.len();
        if closest.is_none_or(|(_, least)| difference < least) {
            closest = Some((thunk, difference));
        }
    }
    closest.map(|(thunk, _)| thunk)
}

/// How the band grew, as the end of a sentence.
fn course(profile: &Profile, band: &PlacedBand) -> String {
    let growth = band.band.growth.expect("a cause has only bands that grow");
    let start = growth.start.map_or(Duration::ZERO, |start| profile.times[start]);
    let rise = format!("from {} to {}", seconds(start), seconds(profile.times[growth.top]));
    match growth.ending {
        Ending::Rising => format!("{rise}, and grows to the end of the run"),
        Ending::Level => format!("{rise}, and is then kept"),
        Ending::Freed => format!("{rise}, and is freed later"),
    }
}

fn reason(db: &Db, cause: &Cause, thunk: Option<&Thunk>) -> String {
    match (&cause.suspect, thunk) {
        (Some(suspect), _) => suspect.finding.message.clone(),
        (None, Some(thunk)) => {
            format!(
                "This expression is left as a thunk: {}",
                flat(&wording::thunk_reason(db, &thunk.reason))
            )
        }
        (None, None) if cause.bands[0].is_thunk() => {
            "Thunks are made here faster than they are forced".to_owned()
        }
        (None, None) => "What is allocated here stays reachable".to_owned(),
    }
}

/// What the bytes are, and what the thunks keep alive.
fn contents(cause: &Cause, thunk: Option<&Thunk>) -> String {
    // Bands of one description, such as all that have no info table, are told as one.
    let mut parts: Vec<(String, u64)> = Vec::new();
    for band in &cause.bands {
        let description = closures(band);
        match parts.iter_mut().find(|(known, _)| *known == description) {
            Some((_, peak)) => *peak = band.band.peak().max(*peak),
            None => parts.push((description, band.band.peak())),
        }
    }
    let parts =
        parts.iter().take(MAX_RELATED).map(|(what, peak)| format!("{} of {what}", size(*peak)));
    let mut text = format!("Its largest bands reach {}.", parts.collect::<Vec<_>>().join("; "));
    if let Some(thunk) = thunk
        && !thunk.keeps_alive.is_empty()
    {
        text += &format!(" Each thunk keeps {} alive.", quoted_list(&thunk.keeps_alive));
    }
    text
}

/// A sentence on how the place was inferred. `None` if the profile gives it.
fn inference(cause: &Cause) -> Option<String> {
    let basis = match cause.evidence {
        Evidence::Measured => return None,
        Evidence::Nearby => "the data is allocated nearby, and this code would keep it",
        Evidence::Companion => "the growth has no place, but a small band from here grows with it",
        Evidence::Static => "the growth has no place, and this leak in the source fits it best",
    };
    Some(format!("This place is inferred: {basis}."))
}

fn advice(cause: &Cause) -> String {
    if let Some(help) = cause.suspect.as_ref().and_then(|suspect| suspect.finding.help.clone()) {
        help
    } else if cause.bands[0].is_thunk() {
        "Evaluate it before it is passed on or stored. If the band stays, look for what holds the results."
            .to_owned()
    } else {
        "These are values, so a bang here will not help. Look for what keeps them: a cache that is \
         never emptied, a list that is used twice, or a result that is collected whole."
            .to_owned()
    }
}

/// The notes of the static finding, then the places of the bands, then the rival findings. `own` is
/// the range of the finding itself.
fn related(db: &Db, cause: &Cause, own: TextRange) -> Vec<Note> {
    let mut related = match &cause.suspect {
        Some(suspect) => suspect.finding.related.clone(),
        None => Vec::new(),
    };
    let placed = cause.bands.iter().filter_map(|band| Some((band, band.place?)));
    for (band, place) in placed.take(MAX_RELATED) {
        let range = place.to_underline(db);
        let is_own = place.overlaps(cause.place.file, own) && range.contains_range(own);
        let is_known =
            related.iter().any(|(file, known, _)| *file == place.file && *known == range);
        if !is_own && !is_known {
            let note = format!("allocates {} of {}", size(band.band.peak()), closures(band));
            related.push((place.file, range, note));
        }
    }
    for rival in &cause.rivals {
        related.push((rival.place.file, rival.place.range, "this leak fits as well".to_owned()));
    }
    related
}

/// What a band is made of, such as "`Int` thunks".
fn closures(band: &PlacedBand) -> String {
    let Some(closure) = &band.band.closure else {
        return "stack, byte arrays or a library's closures".to_owned();
    };
    let noun = match closure.kind {
        ClosureKind::Constructor => "values",
        ClosureKind::Function => "functions",
        ClosureKind::Thunk => "thunks",
        ClosureKind::Other => "closures",
    };
    // A type variable, such as `a1_a4HU`, tells the reader nothing.
    let is_variable = closure.ty.starts_with(char::is_lowercase) || closure.ty == "Any";
    match closure.ty.as_str() {
        "[]" | "List" => "list cells".to_owned(),
        ty if ty.is_empty() || is_variable => noun.to_owned(),
        ty => format!("`{ty}` {noun}"),
    }
}

/// A band's name in the chart: its function and line, and what it is made of.
pub fn band_name(band: &PlacedBand) -> String {
    let what = closures(band);
    let Some(closure) = &band.band.closure else { return what };
    let function = match band.place.and_then(|place| place.def) {
        Some(def) => def.name.to_string(),
        None => closure.label.clone(),
    };
    let place = match closure.span {
        Some(span) => format!("{}:{}", closure.source.path.display(), span.start.line),
        None => closure.source.module.clone(),
    };
    if function.is_empty() {
        format!("{place}: {what}")
    } else {
        format!("`{function}`, {place}: {what}")
    }
}

/// Sentences on the whole profile. `leaks` and `silenced` count the findings that are and are not
/// shown, and `unexplained` has the large bands that belong to none.
pub fn summary(
    profile: &Profile,
    leaks: usize,
    silenced: usize,
    unexplained: &[&PlacedBand],
) -> String {
    let length = profile.times.last().copied().unwrap_or_default();
    let verdict = match leaks {
        0 if silenced == 0 && unexplained.is_empty() => "nothing grows".to_owned(),
        0 if silenced == 0 => "it grows, but at no place that whnf can name".to_owned(),
        0 => "no finding".to_owned(),
        1 => "1 place grows".to_owned(),
        _ => format!("{leaks} places grow"),
    };
    let mut text =
        format!("The heap peaks at {} in {}: {verdict}.", size(profile.peak()), seconds(length));
    if silenced > 0 {
        text += &format!(" The configuration silences {silenced} more.");
    }
    let mut unexplained = unexplained.to_vec();
    unexplained.dedup_by_key(|band| band_name(band));
    for band in unexplained.iter().take(MAX_RELATED) {
        let growth = format!("{} of {}", size(band.band.peak()), closures(band));
        text += &match &band.band.closure {
            Some(closure) if closure.span.is_some() => format!(
                "\n{growth} builds up in {}, which is not among the files read. Name its folder after the eventlog.",
                closure.source.path.display()
            ),
            Some(closure) => format!(
                "\n{growth} builds up in module {}, at a place that the profile does not give.",
                closure.source.module
            ),
            None => format!(
                "\n{growth} builds up at a place that the profile does not give. `+RTS -hT` tells \
                 which of these it is, and building the dependencies with `-finfo-table-map` gives \
                 their closures a place."
            ),
        };
    }
    text
}

/// Such as "34 MB" or "1.2 kB".
pub fn size(bytes: u64) -> String {
    let mut amount = bytes as f64;
    let mut unit = "B";
    for larger in ["kB", "MB", "GB", "TB"] {
        // Anything more would be rounded to 1000.
        if amount < 999.5 {
            break;
        }
        amount /= 1000.0;
        unit = larger;
    }
    let has_one_digit = amount < 9.95;
    let decimals = if has_one_digit && unit != "B" { 1 } else { 0 };
    format!("{amount:.decimals$} {unit}")
}

pub fn seconds(time: Duration) -> String {
    let decimals = match time.as_secs() {
        _ if time.is_zero() => 0,
        0 => 2,
        1..10 => 1,
        _ => 0,
    };
    format!("{:.decimals$} s", time.as_secs_f64())
}
