//! Gathers what the rules find in a file, and applies levels, exclusions and suppressions.

use super::suppression::Suppressions;
use super::{Finding, Rule, rules};
use crate::project::{Db, File, Level, parse};

/// In the order of the source.
pub fn findings(db: &Db, file: File) -> Vec<Finding> {
    let policy = file.policy(db);
    let mut findings = Vec::new();
    for rule in Rule::ALL.into_iter().filter(|_| !policy.excluded) {
        let level = policy.levels.get(rule.code()).copied().unwrap_or(rule.default_level());
        if level != Level::Off {
            findings.extend(
                rules::check(db, rule, file).into_iter().map(|found| Finding { level, ..found }),
            );
        }
    }
    if !findings.is_empty() {
        let suppressions = Suppressions::new(file.text(db), parse(db, file));
        findings.retain(|finding| !suppressions.covers(finding));
    }
    findings.sort_by_key(|finding| (finding.range.start(), finding.rule));
    // A small function is also seen wherever it is unfolded.
    findings.dedup_by_key(|finding| (finding.range, finding.rule));
    findings
}
