//! The list of rules. Diagnostics, SARIF, `whnf rule` and `whnf.toml` all draw on it.

use crate::project::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    AbsentArgument,
    LazyAccumulator,
    RedundantBang,
    AlwaysDiverges,
    SyntaxError,
}

struct Description {
    code: &'static str,
    level: Level,
    summary: &'static str,
    page: &'static str,
}

macro_rules! describe {
    ($code:literal, $level:ident, $summary:literal) => {
        Description {
            code: $code,
            level: Level::$level,
            summary: $summary,
            page: include_str!(concat!("../../docs/rules/", $code, ".md")),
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
        self.description().code
    }

    pub fn default_level(self) -> Level {
        self.description().level
    }

    pub fn summary(self) -> &'static str {
        self.description().summary
    }

    /// The rule's page of the manual, in Markdown.
    pub fn page(self) -> &'static str {
        self.description().page
    }

    /// Whether it marks code that can go, which editors show faded.
    pub fn is_faded(self) -> bool {
        matches!(self, Self::AbsentArgument | Self::RedundantBang)
    }

    fn description(self) -> Description {
        match self {
            Self::AbsentArgument => {
                describe!("absent-argument", Warning, "An argument is never used")
            }
            Self::LazyAccumulator => describe!(
                "lazy-accumulator",
                Warning,
                "Thunks pile up in a value carried round a loop"
            ),
            Self::RedundantBang => describe!("redundant-bang", Hint, "A bang changes nothing"),
            Self::AlwaysDiverges => {
                describe!("always-diverges", Warning, "A binding can never return")
            }
            Self::SyntaxError => {
                describe!("syntax-error", Information, "whnf cannot read part of a file")
            }
        }
    }
}
