//! Matches: those whose outcome is known, and those that are written out.

use smallvec::{SmallVec, smallvec};

use super::Simplifier;
use super::continuation::{Cont, ContId, Match, Slots};
use super::slots::SlotId;
use crate::ir::{Alternative, Constructor, Origin, Pattern, Term, TermId, Var, Vars};
use crate::syntax::surface::Literal;

/// What is known of a variable that has been evaluated.
#[derive(Clone)]
pub(super) enum Fact {
    Is(Constructor, Slots),
    IsNot(Tags),
}

/// A set of constructors of one type, with a bit for each of the first 64. Others are never in it.
type Tags = u64;

impl Fact {
    /// No more is known than that the variable has been evaluated.
    const EVALUATED: Fact = Fact::IsNot(0);
}

/// A variable of the output that is the scrutinee of a match.
#[derive(Clone, Copy)]
pub(super) struct Subject {
    pub var: Var,
    pub slot: SlotId,
}

impl<'db> Simplifier<'db> {
    /// Continues with the alternative that the constructor in `slot` selects, if `cont` has one.
    pub(super) fn match_constructor(
        &mut self,
        slot: SlotId,
        con: Constructor,
        fields: &[SlotId],
        cont: ContId,
    ) -> Option<TermId> {
        let Cont::Match(matching, _) = *self.cont(cont) else { return None };
        for (position, alternative) in matching.alternatives.iter().enumerate() {
            match &alternative.pattern {
                Pattern::Con(wanted, vars)
                    if wanted.symbol == con.symbol && vars.len() == fields.len() =>
                {
                    return Some(self.enter(matching, cont, position, fields));
                }
                Pattern::Con(wanted, _)
                    if wanted.tag != con.tag && wanted.siblings == con.siblings => {}
                Pattern::Any(_) => return Some(self.enter(matching, cont, position, &[slot])),
                Pattern::Con(..) | Pattern::Literal(_) => return None,
            }
        }
        None
    }

    /// As [`Self::match_constructor`], for a literal.
    pub(super) fn match_literal(
        &mut self,
        slot: SlotId,
        literal: Literal,
        cont: ContId,
    ) -> Option<TermId> {
        let Cont::Match(matching, _) = *self.cont(cont) else { return None };
        // Larger numbers that look different may be equal at a narrow type, such as `Int8`.
        let is_exact = |literal| matches!(literal, Literal::Char(_) | Literal::Integer(0..=127));
        for (position, alternative) in matching.alternatives.iter().enumerate() {
            match alternative.pattern {
                Pattern::Literal(wanted)
                    if is_exact(wanted) && is_exact(literal) && wanted != literal => {}
                Pattern::Literal(wanted) if is_exact(wanted) && wanted == literal => {
                    return Some(self.enter(matching, cont, position, &[]));
                }
                Pattern::Any(_) => return Some(self.enter(matching, cont, position, &[slot])),
                Pattern::Con(..) | Pattern::Literal(_) => return None,
            }
        }
        None
    }

    /// Writes out a match whose outcome is not known. `cont` is the continuation that holds
    /// `matching`, and `subject` is given if the scrutinee is a variable.
    pub(super) fn residual_case(
        &mut self,
        scrutinee: TermId,
        subject: Option<Subject>,
        matching: Match<'db>,
        cont: ContId,
    ) -> TermId {
        // Leave out the alternatives that an enclosing match on the same variable has ruled out.
        let earlier = subject.and_then(|subject| self.facts.get(&subject.var).cloned());
        let excluded = if let Some(Fact::IsNot(tags)) = earlier { tags } else { 0 };
        let (live, tested) = live_alternatives(matching.alternatives, excluded);

        // Forcing a variable that is evaluated already does nothing.
        if let Some(subject) = subject
            && earlier.is_some()
            && let [only] = live[..]
            && matches!(matching.alternatives[only].pattern, Pattern::Any(_))
        {
            return self.enter(matching, cont, only, &[subject.slot]);
        }

        // What follows the match is now needed in each branch. A shared match has seen to that.
        let mark = self.pending.len();
        if live.len() > 1 && matches!(self.cont(cont), Cont::Match(_, None)) {
            self.share(matching.rest);
        }
        let mut alternatives = Vec::with_capacity(live.len());
        for position in live {
            let written = &matching.alternatives[position].pattern;
            let (pattern, values) = self.fresh_pattern(written, subject, matching.origin);
            if let Some(subject) = subject {
                let fact = match pattern {
                    Pattern::Con(con, _) => Fact::Is(con, values.clone()),
                    _ => Fact::IsNot(excluded | tested),
                };
                self.facts.insert(subject.var, fact);
            }
            let body = self.enter(matching, cont, position, &values);
            alternatives.push(Alternative { pattern, body });
        }

        // What the alternatives learnt of the subject does not hold outside them.
        if let Some(subject) = subject {
            match earlier {
                Some(fact) => self.facts.insert(subject.var, fact),
                None => self.facts.remove(&subject.var),
            };
        }
        let case = self.out.add(Term::Case(scrutinee, alternatives), matching.origin);
        self.close(mark, case)
    }

    /// A pattern of the template with variables of the output, and a slot for each that it had.
    fn fresh_pattern(
        &mut self,
        pattern: &Pattern,
        subject: Option<Subject>,
        origin: Origin,
    ) -> (Pattern, Slots) {
        match (pattern, subject) {
            (Pattern::Con(con, fields), _) => {
                let (vars, slots): (Vars, Slots) =
                    fields.iter().map(|_| self.fresh_variable(origin)).unzip();
                for (position, var) in vars.iter().enumerate() {
                    if con.is_strict_in(position) {
                        self.facts.insert(*var, Fact::EVALUATED);
                    }
                }
                (Pattern::Con(*con, vars), slots)
            }
            // The value has a name already.
            (Pattern::Any(Some(_)), Some(subject)) => (Pattern::Any(None), smallvec![subject.slot]),
            (Pattern::Any(Some(_)), None) => {
                let (var, slot) = self.fresh_variable(origin);
                self.facts.insert(var, Fact::EVALUATED);
                (Pattern::Any(Some(var)), smallvec![slot])
            }
            (Pattern::Any(None) | Pattern::Literal(_), _) => (pattern.clone(), Slots::new()),
        }
    }
}

/// The positions of the alternatives that a value outside `excluded` can take, and the constructors
/// that the alternatives test for.
fn live_alternatives(alternatives: &[Alternative], excluded: Tags) -> (SmallVec<[usize; 4]>, Tags) {
    let mut live = SmallVec::new();
    let mut tested = 0;
    let mut constructor_count = u32::MAX;
    for (position, alternative) in alternatives.iter().enumerate() {
        let is_live = match alternative.pattern {
            Pattern::Con(con, _) => {
                let bit = 1u64.checked_shl(con.tag).unwrap_or(0);
                tested |= bit;
                constructor_count = con.siblings;
                excluded & bit == 0
            }
            Pattern::Literal(_) => true,
            Pattern::Any(_) => (excluded | tested).count_ones() < constructor_count,
        };
        if is_live {
            live.push(position);
        }
    }
    (live, tested)
}
