//! What a rule reports.

use rowan::TextRange;

use super::Rule;
use super::remedy::Remedy;
use crate::project::{File, Level};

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
    /// Other places that explain it, each with a note.
    pub related: Vec<(File, TextRange, String)>,
    pub(super) remedy: Option<Remedy>,
}

impl Finding {
    /// For formats that have one field for both.
    pub fn message_and_help(&self) -> String {
        match &self.help {
            Some(help) => format!("{}\n{help}", self.message),
            None => self.message.clone(),
        }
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
