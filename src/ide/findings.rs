//! Gathers what the rules find in a file, and applies levels, exclusions and suppressions.

use rowan::TextRange;

use super::Rule;
use super::fixes::Remedy;
use super::suppression::Suppressions;
use crate::project::{Db, File, Level, parse};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// A rule gives its default, which the configuration may replace.
    pub level: Level,
    pub range: TextRange,
    /// One line that stands alone, as in a list of problems.
    pub message: String,
    /// A few words to write under `range` in an excerpt.
    pub label: Option<String>,
    /// What to do about it.
    pub help: Option<String>,
    pub related: Vec<(File, TextRange, String)>,
    pub(super) remedy: Option<Remedy>,
}

impl Finding {
    /// For formats that have one field for both.
    pub fn message_and_help(&self) -> String {
        self.help.iter().fold(self.message.clone(), |message, help| message + "\n" + help)
    }

    pub(super) fn new(rule: Rule, range: TextRange, message: String) -> Self {
        let level = rule.default_level();
        Self {
            rule,
            level,
            range,
            message,
            label: None,
            help: None,
            related: Vec::new(),
            remedy: None,
        }
    }
}

/// In the order of the source.
pub fn findings(db: &Db, file: File) -> Vec<Finding> {
    let policy = file.policy(db);
    let mut findings = Vec::new();
    for rule in Rule::ALL.into_iter().filter(|_| !policy.excluded) {
        let level = policy.levels.get(rule.code()).copied().unwrap_or(rule.default_level());
        if level != Level::Off {
            findings
                .extend(rule.check(db, file).into_iter().map(|found| Finding { level, ..found }));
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
