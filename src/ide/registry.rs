//! The list of rules. Diagnostics, SARIF, `whnf rule` and `whnf.toml` all draw on it.

use crate::project::Level;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rule {
    AbsentArgument,
    LazyAccumulator,
    LazyUpdate,
    RetainedInput,
    LeakyMonad,
    DeepRecursion,
    MeasuredLeak,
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
    pub const ALL: [Self; 10] = [
        Self::AbsentArgument,
        Self::LazyAccumulator,
        Self::LazyUpdate,
        Self::RetainedInput,
        Self::LeakyMonad,
        Self::DeepRecursion,
        Self::MeasuredLeak,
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

    pub fn is_leak(self) -> bool {
        matches!(
            self,
            Self::LazyAccumulator
                | Self::LazyUpdate
                | Self::RetainedInput
                | Self::LeakyMonad
                | Self::DeepRecursion
                | Self::MeasuredLeak
        )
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
            Self::LazyUpdate => describe!(
                "lazy-update",
                Warning,
                "Stored state is rebuilt from its old self and left unevaluated"
            ),
            Self::RetainedInput => describe!(
                "retained-input",
                Warning,
                "A small thunk or a second use keeps a large value alive"
            ),
            Self::LeakyMonad => describe!(
                "leaky-monad",
                Warning,
                "A monad or a traversal piles up frames or results"
            ),
            Self::DeepRecursion => describe!(
                "deep-recursion",
                Warning,
                "The stack grows with the input where a loop would do"
            ),
            Self::MeasuredLeak => {
                describe!("measured-leak", Warning, "A heap profile shows this place growing")
            }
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
