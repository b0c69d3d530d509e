//! Gathers what the rules find in a file, and applies levels, exclusions and suppressions.

use std::cmp::Reverse;

use super::places::{defs, overlap};
use super::suppression::Suppressions;
use super::{Finding, Part, Rule, rules};
use crate::project::{Db, File, Level, Role, parse, role};

/// In the order of the source.
pub fn findings(db: &Db, file: File) -> Vec<Finding> {
    memoised_findings(db, file).to_vec()
}

#[salsa::tracked(returns(deref))]
fn memoised_findings(db: &dyn salsa::Database, file: File) -> Vec<Finding> {
    let found = parts(db, file).into_iter().flat_map(|part| findings_in(db, file, part));
    gather_findings(db, file, found.collect())
}

/// The first step of [`findings`], for a caller that shares the work out. It reads no other file.
pub fn parts(db: &Db, file: File) -> Vec<Part> {
    if file.policy(db).excluded {
        return Vec::new();
    }
    defs(db, file).map(Part::Definition).chain([Part::Module]).collect()
}

/// The second step of [`findings`]: what all the rules find in one of the [`parts`].
pub fn findings_in(db: &Db, file: File, part: Part) -> Vec<Finding> {
    Rule::ALL.into_iter().flat_map(|rule| check(db, rule, file, part)).collect()
}

/// The last step of [`findings`], given what was `found` in all the parts, in their order.
pub fn gather_findings(db: &Db, file: File, found: Vec<Finding>) -> Vec<Finding> {
    if found.is_empty() {
        return found;
    }
    let suppressions = Suppressions::new(file.text(db), parse(db, file));
    let mut findings = Vec::new();
    for reports in by_cause(found) {
        // A comment that silences a cause under one rule's name silences it under all.
        if reports.iter().any(|report| suppressions.covers(report)) {
            continue;
        }
        let mut reports = reports.into_iter();
        let mut shown = reports.next().expect("a cause has at least one report");
        for other in reports {
            add_places(&mut shown, other, file);
        }
        findings.push(shown);
    }
    findings.sort_by_key(|finding| (finding.range.start(), finding.rule));
    findings
}

/// What one rule finds, at the level that the configuration gives it. What the rule only hints at
/// stays a hint, as does all that is found in tests, benchmarks, fixtures and generated code.
fn check(db: &Db, rule: Rule, file: File, part: Part) -> Vec<Finding> {
    let configured = file.policy(db).levels.get(rule.code()).copied();
    let level = configured.unwrap_or(rule.default_level());
    if level == Level::Off {
        return Vec::new();
    }
    let mut findings = rules::check(db, rule, file, part);
    for finding in &mut findings {
        let is_doubtful = finding.level < rule.default_level();
        let is_outside_product = rule != Rule::SyntaxError && role(db, file) != Role::Product;
        finding.level = if is_doubtful || is_outside_product { Level::Hint } else { level };
    }
    findings
}

/// Groups the findings that have one cause, with the one to show first in each group.
///
/// Leaks are grouped if their `cause` is equal or their ranges overlap, whichever rules found them.
/// Any other finding is a group of its own, and only exact repeats are dropped. Those come about
/// because a small function is also analysed wherever it is unfolded.
fn by_cause(mut findings: Vec<Finding>) -> Vec<Vec<Finding>> {
    findings.sort_by_key(|finding| (Reverse(finding.level), finding.rule, finding.range.start()));
    let (leaks, mut others): (Vec<_>, Vec<_>) =
        findings.into_iter().partition(|finding| finding.rule.is_leak());

    let mut causes: Vec<Vec<Finding>> = Vec::new();
    for leak in leaks {
        match causes.iter_mut().find(|reports| reports.iter().any(|it| have_one_cause(it, &leak))) {
            Some(reports) => reports.push(leak),
            None => causes.push(vec![leak]),
        }
    }
    others.sort_by_key(|finding| (finding.range.start(), finding.rule));
    others.dedup_by_key(|finding| (finding.range, finding.rule));
    causes.extend(others.into_iter().map(|finding| vec![finding]));
    causes
}

fn have_one_cause(one: &Finding, other: &Finding) -> bool {
    (one.cause.is_some() && one.cause == other.cause) || overlap(one.range, other.range)
}

/// Adds to `shown` the places of `other`, which is another report of its cause.
fn add_places(shown: &mut Finding, other: Finding, file: File) {
    let mut notes = other.related;
    if !overlap(shown.range, other.range) {
        notes.insert(0, (file, other.range, "the same happens here".to_owned()));
    }
    for (file, range, text) in notes {
        let is_known = shown.related.iter().any(|(it, known, _)| *it == file && *known == range);
        if !is_known {
            shown.related.push((file, range, text));
        }
    }
}
