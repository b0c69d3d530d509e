//! The test that sends a run down one branch of a match, in the user's own terms.

use crate::ir::{Core, Pattern, Site, Term, TermId};
use crate::syntax::Name;
use crate::syntax::surface::Literal;

/// Such as "`xs` is `[]`" or "`n` is not 0".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub subject: Subject,
    pub test: Test,
    /// Whether the test succeeds.
    pub holds: bool,
    pub site: Site,
}

/// What is tested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Variable(Name),
    /// A parameter that has no name, counted from 0.
    Parameter(usize),
    Expression(Site),
}

/// What the subject is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Constructor(Name),
    Literal(Literal),
}

impl Condition {
    /// What it takes for the match `case` to choose the alternative at `position`. `None` if there
    /// is no choice, or no short way to say it.
    pub fn of(core: &Core, case: TermId, position: usize) -> Option<Condition> {
        let Term::Case(scrutinee, alternatives) = &core[case] else { return None };
        let (test, holds) = match (Test::of(&alternatives[position].pattern), &alternatives[..]) {
            (Some(test), [_, _, ..]) => (test, true),
            // The default is taken when the only other alternative is not.
            (None, [other, _]) => (Test::of(&other.pattern)?, false),
            _ => return None,
        };
        let subject = Subject::of(core, *scrutinee)?;
        Some(Condition { subject, test, holds, site: core.site(case) })
    }
}

impl Subject {
    /// `None` for a term that the user did not write.
    fn of(core: &Core, scrutinee: TermId) -> Option<Subject> {
        match core[scrutinee] {
            Term::Touch(_, inner) => Subject::of(core, inner),
            Term::Var(var) => {
                if let Some(name) = core.written_name(var) {
                    return Some(Subject::Variable(name));
                }
                let (params, _) = core.function(core.root);
                params.iter().position(|param| *param == var).map(Subject::Parameter)
            }
            Term::App(..) if core.model_around(scrutinee).is_none() => {
                Some(Subject::Expression(core.site(scrutinee)))
            }
            _ => None,
        }
    }
}

impl Test {
    fn of(pattern: &Pattern) -> Option<Test> {
        match pattern {
            Pattern::Con(con, _) => Some(Test::Constructor(con.symbol.name)),
            Pattern::Literal(literal) => Some(Test::Literal(*literal)),
            Pattern::Any(_) => None,
        }
    }
}
