//! Loops that a counter ends after a few rounds, such as one that reads four bytes.

use super::loops::{Caller, Loop};
use crate::analysis::scopes::Scopes;
use crate::ir::{Callee, Core, Pattern, Term, TermId, Var};
use crate::syntax::surface::Literal;

/// The largest number that a brief loop counts from, by or to.
const FEW: u64 = 64;
/// Through how many local functions the start of a counter is followed.
const MAX_HOPS: usize = 3;

impl Loop<'_> {
    /// Whether some parameter is a counter that ends the loop after a few rounds:
    ///
    /// 1. Every call that starts the loop passes a small number for it.
    /// 2. The loop's first choice compares it with a small number, and can then exit.
    /// 3. Every round passes it on changed by a small number.
    pub fn is_brief(&self, scopes: &Scopes<'_>) -> bool {
        let core = self.core;
        let calls = self.calls();
        let local_entries =
            calls.entries.iter().map(|call| Caller { core, args: core.call(*call).1 });
        let entries: Vec<_> = local_entries.chain(self.caller).collect();
        if entries.is_empty() {
            return false;
        }
        self.parameters().iter().enumerate().any(|(position, param)| {
            let starts_small = entries.iter().all(|entry| {
                entry.args.get(position).is_some_and(|arg| is_small(entry.core, *arg, MAX_HOPS))
            });
            if !starts_small {
                return false;
            }
            let Some(counter) = self.tested_first(scopes, *param) else { return false };
            calls.rounds.iter().all(|call| {
                let arg = core.call(*call).1.get(position);
                arg.is_some_and(|arg| is_function_of(core, *arg, &counter))
            })
        })
    }

    /// If the loop's first choice tests `param` and can end the loop, the variables that stand for
    /// `param` there. A bang adds one.
    fn tested_first(&self, scopes: &Scopes<'_>, param: Var) -> Option<Vec<Var>> {
        let core = self.core;
        let mut counter = vec![param];
        // The local definitions whose use may start a new round, and a test for terms that may.
        let mut onward = Vec::new();
        let goes_on = |term, onward: &[Var]| {
            scopes.free_variables(core, term).iter().any(|it| onward.contains(it))
                || core.descendants(term).any(|it| self.is_own_name(it))
        };
        let mut term = core.function(self.lambda).1;
        loop {
            match core[term] {
                Term::Let(var, value, body) | Term::Join { label: var, value, body, .. } => {
                    if goes_on(value, &onward) {
                        onward.push(var);
                    }
                    term = body;
                }
                Term::Case(subject, ref alternatives) if alternatives.len() == 1 => {
                    if let Pattern::Any(Some(alias)) = alternatives[0].pattern
                        && is_one_of(core, subject, &counter)
                    {
                        counter.push(alias);
                    }
                    term = alternatives[0].body;
                }
                Term::Case(subject, ref alternatives) => {
                    let has_exit = alternatives.iter().any(|it| {
                        is_test(core, subject, &it.pattern, &counter) && !goes_on(it.body, &onward)
                    });
                    return if has_exit { Some(counter) } else { None };
                }
                _ => return None,
            }
        }
    }
}

/// Whether matching `subject` against `pattern` compares the counter with a small number.
fn is_test(core: &Core, subject: TermId, pattern: &Pattern, counter: &[Var]) -> bool {
    match pattern {
        Pattern::Literal(number) => is_few(number) && is_one_of(core, subject, counter),
        _ => is_function_of(core, subject, counter),
    }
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

/// Whether `term` is a small literal, or a parameter of a local function that is given nothing else.
/// `hops` is how many more such functions may be followed.
fn is_small(core: &Core, term: TermId, hops: usize) -> bool {
    match core[term] {
        Term::Literal(ref number) => is_few(number),
        Term::Var(var) if hops > 0 => {
            let given = arguments_for(core, var);
            !given.is_empty() && given.iter().all(|arg| is_small(core, *arg, hops - 1))
        }
        _ => false,
    }
}

/// What each call passes for `param`, if that is a parameter of a local function.
fn arguments_for(core: &Core, param: Var) -> Vec<TermId> {
    let owner = core.terms().find_map(|(_, term)| {
        let Term::Let(function, value, _) = *term else { return None };
        let position = core.function(value).0.iter().position(|it| *it == param)?;
        Some((function, position))
    });
    let Some((function, position)) = owner else { return Vec::new() };
    let given = core.terms().filter_map(|(_, term)| match term {
        Term::App(head, args) if core[*head] == Term::Var(function) => args.get(position).copied(),
        _ => None,
    });
    given.collect()
}

/// Whether `literal` is an integer so small that a chain of that length does no harm.
pub fn is_few(literal: &Literal) -> bool {
    matches!(literal, Literal::Integer(number) if number.unsigned_abs() <= FEW)
}
