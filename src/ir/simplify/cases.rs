//! Matches: those whose outcome is known, and those that are written out.

use super::Simplifier;
use super::continuation::{Cont, ContId, Match, Slots};
use super::slots::SlotId;
use crate::ir::{Alternative, Constructor, Pattern, Term, TermId, Var};
use crate::syntax::surface::Literal;

/// What is known of a variable that has been evaluated.
#[derive(Clone)]
pub(super) enum Fact {
    Is(Constructor, Slots),
    /// A bit for each of the first 64 constructors that it is not.
    IsNot(u64),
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

    pub(super) fn match_literal(
        &mut self,
        slot: SlotId,
        literal: Literal,
        cont: ContId,
    ) -> Option<TermId> {
        let Cont::Match(matching, _) = *self.cont(cont) else { return None };
        // Larger numbers may be equal at a narrow type.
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

    /// `subject` is the variable that the scrutinee is, if it is one.
    pub(super) fn residual_case(
        &mut self,
        scrutinee: TermId,
        subject: Option<(Var, SlotId)>,
        matching: Match<'db>,
        cont: ContId,
    ) -> TermId {
        let earlier = subject.and_then(|(var, _)| self.facts.get(&var).cloned());
        let excluded = if let Some(Fact::IsNot(tags)) = earlier { tags } else { 0 };
        let (live, tested) = live_alternatives(matching.alternatives, excluded);
        if let (Some((_, slot)), Some(_), &[only]) = (subject, &earlier, &live[..])
            && matches!(matching.alternatives[only].pattern, Pattern::Any(_))
        {
            return self.enter(matching, cont, only, &[slot]);
        }
        let mark = self.pending.len();
        if live.len() > 1 && matches!(self.cont(cont), Cont::Match(_, None)) {
            self.share(matching.rest);
        }
        let alternative = |position: usize| {
            let (pattern, values) =
                self.fresh_pattern(&matching.alternatives[position].pattern, subject, matching);
            let fact = match pattern {
                Pattern::Con(con, _) => Fact::Is(con, values.clone()),
                _ => Fact::IsNot(excluded | tested),
            };
            self.facts.extend(subject.map(|(var, _)| (var, fact)));
            Alternative { pattern, body: self.enter(matching, cont, position, &values) }
        };
        let alternatives = live.into_iter().map(alternative).collect();
        match (subject, earlier) {
            (Some((var, _)), Some(fact)) => drop(self.facts.insert(var, fact)),
            (Some((var, _)), None) => drop(self.facts.remove(&var)),
            (None, _) => {}
        }
        let case = self.out.add(Term::Case(scrutinee, alternatives), matching.origin);
        self.close(mark, case)
    }

    fn fresh_pattern(
        &mut self,
        pattern: &Pattern,
        subject: Option<(Var, SlotId)>,
        matching: Match<'db>,
    ) -> (Pattern, Slots) {
        match (pattern, subject) {
            (Pattern::Con(con, fields), _) => {
                let (vars, slots): (Vec<_>, Slots) =
                    fields.iter().map(|_| self.neutral(matching.origin)).unzip();
                let strict =
                    vars.iter().enumerate().filter(|(position, _)| con.is_strict_in(*position));
                self.facts.extend(strict.map(|(_, var)| (*var, Fact::IsNot(0))));
                (Pattern::Con(*con, vars), slots)
            }
            (Pattern::Any(Some(_)), Some((_, slot))) => (Pattern::Any(None), [slot][..].into()),
            (Pattern::Any(Some(_)), None) => {
                let (var, slot) = self.neutral(matching.origin);
                self.facts.insert(var, Fact::IsNot(0));
                (Pattern::Any(Some(var)), [slot][..].into())
            }
            _ => (pattern.clone(), Slots::new()),
        }
    }
}

/// The positions of the alternatives that can be taken, and the constructors that they test for.
fn live_alternatives(alternatives: &[Alternative], excluded: u64) -> (Vec<usize>, u64) {
    let (mut live, mut tested, mut siblings) = (Vec::new(), 0, u32::MAX);
    for (position, alternative) in alternatives.iter().enumerate() {
        let is_live = match alternative.pattern {
            Pattern::Con(con, _) => {
                let bit = 1u64.checked_shl(con.tag).unwrap_or(0);
                (tested, siblings) = (tested | bit, con.siblings);
                excluded & bit == 0
            }
            Pattern::Literal(_) => true,
            Pattern::Any(_) => (excluded | tested).count_ones() < siblings,
        };
        live.extend(is_live.then_some(position));
    }
    (live, tested)
}
