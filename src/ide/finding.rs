//! What a rule reports.

use rowan::TextRange;

use super::Rule;
use super::remedy::Remedy;
use crate::analysis::leaks::Severity;
use crate::ir::Site;
use crate::project::{File, Level};
use crate::vocabulary::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// A rule sets its default level, or `Hint` for a doubtful case. The configuration may then
    /// replace the default, but never raises a doubtful case.
    pub level: Level,
    pub range: TextRange,
    /// One line that stands alone, as in a list of problems.
    pub message: String,
    /// A few words to write under `range` in an excerpt.
    pub label: Option<String>,
    /// What to do about it.
    pub help: Option<String>,
    /// Other places that explain it.
    pub related: Vec<Note>,
    pub(super) remedy: Option<Remedy>,
    /// Leaks with the same cause are one finding in each file, however far apart they are.
    pub(super) cause: Option<Cause>,
}

/// A place that helps to explain a finding, with a few words on what happens there.
pub type Note = (File, TextRange, String);

/// A fault that can show as leaks in several places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The lazy field of this constructor at this position.
    Field(Symbol, usize),
    /// The state of a monad, which is stored unevaluated as a whole.
    State,
    /// The tuple or record that the loop with this recursive call carries, whose fields are all lazy.
    Accumulator(Site, Symbol),
}

impl Finding {
    /// For formats that have one field for both.
    pub fn message_and_help(&self) -> String {
        match &self.help {
            Some(help) => format!("{}\n{help}", self.message),
            None => self.message.clone(),
        }
    }

    pub(super) fn leak(rule: Rule, range: TextRange, message: String, severity: Severity) -> Self {
        let level = match severity {
            Severity::Hint => Level::Hint,
            Severity::Warning => rule.default_level(),
        };
        Self { level, ..Self::new(rule, range, message) }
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
            cause: None,
        }
    }
}
