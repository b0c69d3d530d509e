//! The list of rules. Diagnostics, SARIF, `whnf rule` and `whnf.toml` all draw on it.

mod absent_argument;
mod always_diverges;
mod lazy_accumulator;
mod redundant_bang;

use rowan::TextRange;

pub(super) use self::absent_argument::{Fate, mentions};
use super::{Finding, places};
use crate::project::{Db, File, Level, parse};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    AbsentArgument,
    LazyAccumulator,
    RedundantBang,
    AlwaysDiverges,
    SyntaxError,
}

struct Entry {
    code: &'static str,
    level: Level,
    summary: &'static str,
    page: &'static str,
}

macro_rules! entry {
    ($code:literal, $level:ident, $summary:literal) => {
        Entry {
            code: $code,
            level: Level::$level,
            summary: $summary,
            page: include_str!(concat!("../../../docs/rules/", $code, ".md")),
        }
    };
}

impl Rule {
    pub const ALL: [Self; 5] = [
        Self::AbsentArgument,
        Self::LazyAccumulator,
        Self::RedundantBang,
        Self::AlwaysDiverges,
        Self::SyntaxError,
    ];

    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|rule| rule.code() == code)
    }

    pub fn code(self) -> &'static str {
        self.entry().code
    }

    pub fn default_level(self) -> Level {
        self.entry().level
    }

    pub fn summary(self) -> &'static str {
        self.entry().summary
    }

    /// The rule's page of the manual, in Markdown.
    pub fn page(self) -> &'static str {
        self.entry().page
    }

    /// Whether it marks code that can go, which editors show faded.
    pub fn is_faded(self) -> bool {
        matches!(self, Self::AbsentArgument | Self::RedundantBang)
    }

    pub(super) fn check(self, db: &Db, file: File) -> Vec<Finding> {
        let check = match self {
            Self::AbsentArgument => absent_argument::check,
            Self::LazyAccumulator => lazy_accumulator::check,
            Self::RedundantBang => redundant_bang::check,
            Self::AlwaysDiverges => always_diverges::check,
            Self::SyntaxError => return syntax_errors(db, file),
        };
        places::defs(db, file).flat_map(|def| check(db, def)).collect()
    }

    fn entry(self) -> Entry {
        match self {
            Self::AbsentArgument => entry!("absent-argument", Warning, "An argument is never used"),
            Self::LazyAccumulator => entry!(
                "lazy-accumulator",
                Warning,
                "Thunks pile up in a value carried round a loop"
            ),
            Self::RedundantBang => entry!("redundant-bang", Hint, "A bang changes nothing"),
            Self::AlwaysDiverges => {
                entry!("always-diverges", Warning, "A binding can never return")
            }
            Self::SyntaxError => {
                entry!("syntax-error", Information, "whnf cannot read part of a file")
            }
        }
    }
}

fn syntax_errors(db: &Db, file: File) -> Vec<Finding> {
    let refusal = file.refusal(db).iter().map(|why| (TextRange::default(), why));
    let errors = parse(db, file).errors().iter().map(|error| (error.range, &error.message));
    refusal
        .chain(errors)
        .map(|(range, why)| Finding::new(Rule::SyntaxError, range, why.clone()))
        .collect()
}
