//! Loops that a counter ends after a few rounds, such as one that reads four bytes.

use super::values::Spot;
use super::verdict::Loop;
use crate::ir::{Callee, Core, Pattern, Term, TermId, Var};
use crate::syntax::surface::Literal;

/// The largest number that a brief loop counts from, by or to.
const FEW: u64 = 64;
/// Through how many local functions the start of a counter is followed.
const MAX_HOPS: usize = 3;

impl Loop<'_> {
    /// Whether a parameter starts at a small number, moves in every round, and is first of all
    /// tested against another, with an exit behind the test.
    pub fn is_brief(&self) -> bool {
        let core = self.core;
        let (params, body) = core.function(self.lambda);
        let (rounds, entries) = self.calls();
        let entries = entries.into_iter().map(|call| (core, core.call(call).1));
        let entries: Vec<_> = entries.chain(self.call).collect();
        params.iter().enumerate().any(|(position, param)| {
            let mut names = vec![*param];
            let starts_small = |(core, args): &(&Core, &[TermId])| {
                args.get(position).is_some_and(|arg| is_small(core, *arg, MAX_HOPS))
            };
            !entries.is_empty()
                && entries.iter().all(starts_small)
                && self.exits_on(body, &mut names, Vec::new())
                && rounds.iter().all(|call| {
                    let arg = core.call(*call).1.get(position);
                    arg.is_some_and(|arg| is_function_of(core, *arg, &names))
                })
        })
    }

    /// `names` are those of the counter, to which a bang adds one. `onward` may lead to a new round.
    fn exits_on(&self, term: TermId, names: &mut Vec<Var>, mut onward: Vec<Var>) -> bool {
        let core = self.core;
        let goes_on = |term, onward: &[Var]| {
            let free = self.scopes.free_variables(Spot { core, term });
            free.iter().any(|it| onward.contains(it))
                || core.descendants(term).any(|it| self.is_named(it))
        };
        match core[term] {
            Term::Let(var, value, body) | Term::Join { label: var, value, body, .. } => {
                onward.extend(goes_on(value, &onward).then_some(var));
                self.exits_on(body, names, onward)
            }
            Term::Case(subject, ref alternatives) => match &alternatives[..] {
                [only] => {
                    if let (Pattern::Any(alias), true) =
                        (&only.pattern, is_one_of(core, subject, names))
                    {
                        names.extend(alias);
                    }
                    self.exits_on(only.body, names, onward)
                }
                _ => {
                    let is_test = |pattern: &Pattern| match pattern {
                        Pattern::Literal(number) => {
                            is_few(number) && is_one_of(core, subject, names)
                        }
                        _ => is_function_of(core, subject, names),
                    };
                    alternatives.iter().any(|it| is_test(&it.pattern) && !goes_on(it.body, &onward))
                }
            },
            _ => false,
        }
    }
}

/// What each call of a local function passes at `position`.
fn arguments(core: &Core, function: Var, position: usize) -> impl Iterator<Item = TermId> {
    core.terms().filter_map(move |(_, term)| match term {
        Term::App(head, args) if core[*head] == Term::Var(function) => args.get(position).copied(),
        _ => None,
    })
}

/// Whether `term` is a library call on the counter and small numbers alone, as `n - 1` and `n < 8` are.
fn is_function_of(core: &Core, term: TermId, counter: &[Var]) -> bool {
    let mut others = core.call(term).1.iter().filter(|arg| !is_small(core, **arg, 0));
    matches!(core.callee(term), Some(Callee::Compiled(..) | Callee::Method(_)))
        && others.next().is_some_and(|arg| is_one_of(core, *arg, counter))
        && others.next().is_none()
}

fn is_one_of(core: &Core, term: TermId, vars: &[Var]) -> bool {
    matches!(core[term], Term::Var(var) if vars.contains(&var))
}

/// A small literal, or a parameter of a local function that is given nothing else.
fn is_small(core: &Core, term: TermId, hops: usize) -> bool {
    match core[term] {
        Term::Literal(ref number) => is_few(number),
        Term::Var(var) if hops > 0 => core.terms().any(|(_, term)| {
            let Term::Let(function, value, _) = *term else { return false };
            core.function(value).0.iter().position(|it| *it == var).is_some_and(|position| {
                let given: Vec<_> = arguments(core, function, position).collect();
                !given.is_empty() && given.iter().all(|arg| is_small(core, *arg, hops - 1))
            })
        }),
        _ => false,
    }
}

fn is_few(literal: &Literal) -> bool {
    matches!(literal, Literal::Integer(number) if number.unsigned_abs() <= FEW)
}
