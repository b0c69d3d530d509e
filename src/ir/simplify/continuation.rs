//! What will be done with a value.
//!
//! A continuation is used once, unless it is *shared* between the branches of a match. The
//! alternatives of a shared one become join points, so no code is copied.

use smallvec::SmallVec;

use super::Simplifier;
use super::closing::Pending;
use super::env::Env;
use super::slots::SlotId;
use crate::ir::{Alternative, Origin, Term, TermId, Var};

pub(super) type Slots = SmallVec<[SlotId; 4]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ContId(u32);

impl ContId {
    pub const STOP: ContId = ContId(0);
}

pub(super) enum Cont<'db> {
    Stop,
    /// Never followed by another call.
    Call {
        args: Slots,
        origin: Origin,
        rest: ContId,
    },
    /// When shared, with the label of each alternative that has been jumped to.
    Match(Match<'db>, Option<Vec<Option<Var>>>),
}

#[derive(Clone, Copy)]
pub(super) struct Match<'db> {
    pub alternatives: &'db [Alternative],
    pub env: Env,
    pub origin: Origin,
    pub rest: ContId,
}

impl<'db> Simplifier<'db> {
    pub(super) fn cont(&self, id: ContId) -> &Cont<'db> {
        &self.conts[id.0 as usize]
    }

    fn add_cont(&mut self, cont: Cont<'db>) -> ContId {
        self.conts.push(cont);
        ContId(self.conts.len() as u32 - 1)
    }

    pub(super) fn applying(&mut self, mut args: Slots, origin: Origin, rest: ContId) -> ContId {
        let (more, rest) = self.arguments(rest);
        args.extend_from_slice(more);
        self.add_cont(Cont::Call { args, origin, rest })
    }

    pub(super) fn matching(
        &mut self,
        alternatives: &'db [Alternative],
        env: Env,
        origin: Origin,
        rest: ContId,
    ) -> ContId {
        self.add_cont(Cont::Match(Match { alternatives, env, origin, rest }, None))
    }

    pub(super) fn is_match(&self, cont: ContId) -> bool {
        matches!(self.cont(cont), Cont::Match(..))
    }

    /// The arguments that `cont` supplies, and what follows the call.
    pub(super) fn arguments(&self, cont: ContId) -> (&[SlotId], ContId) {
        match self.cont(cont) {
            Cont::Call { args, rest, .. } => (args, *rest),
            _ => (&[], cont),
        }
    }

    pub(super) fn take_arguments(&mut self, cont: ContId, most: usize) -> (Slots, ContId) {
        match self.cont(cont) {
            Cont::Call { args, origin, rest } if args.len() > most => {
                let (taken, left) = (
                    args[..most].into(),
                    Cont::Call { args: args[most..].into(), origin: *origin, rest: *rest },
                );
                (taken, self.add_cont(left))
            }
            Cont::Call { args, rest, .. } => (args.clone(), *rest),
            _ => (Slots::new(), cont),
        }
    }

    /// Writes out `cont` around a value of which nothing is known.
    pub(super) fn rebuild(&mut self, term: TermId, cont: ContId) -> TermId {
        match self.cont(cont) {
            Cont::Stop => term,
            Cont::Call { args, origin, rest } => {
                let (args, origin, rest) = (args.clone(), *origin, *rest);
                let args = self.operands(&args, origin);
                let call = self.out.add(Term::App(term, args), origin);
                self.rebuild(call, rest)
            }
            Cont::Match(matching, _) => self.residual_case(term, None, *matching, cont),
        }
    }

    /// Makes `cont` fit for use in several branches.
    pub(super) fn share(&mut self, cont: ContId) {
        match &mut self.conts[cont.0 as usize] {
            Cont::Stop | Cont::Match(_, Some(_)) => {}
            Cont::Call { args, rest, .. } => {
                let (args, rest) = (args.clone(), *rest);
                args.into_iter().for_each(|arg| self.share_slot(arg));
                self.share(rest);
            }
            Cont::Match(matching, labels) => {
                let Match { alternatives, rest, .. } = *matching;
                *labels = Some(vec![None; alternatives.len()]);
                if alternatives.len() > 1 {
                    self.share(rest);
                }
                self.pending.push(Pending::Alternatives(cont));
            }
        }
    }

    /// Goes on with one alternative of the match `cont`, given the values of its variables.
    pub(super) fn enter(
        &mut self,
        matching: Match<'db>,
        cont: ContId,
        position: usize,
        values: &[SlotId],
    ) -> TermId {
        let Cont::Match(_, Some(labels)) = &mut self.conts[cont.0 as usize] else {
            return self.alternative(matching, position, values);
        };
        let label = *labels[position].get_or_insert_with(|| self.out.add_var(Default::default()));
        let (template, vars) =
            (self.scopes.template(matching.env), matching.alternatives[position].pattern.vars());
        let used: Slots = vars
            .iter()
            .zip(values)
            .filter(|(var, _)| template.uses(**var) > 0)
            .map(|(_, it)| *it)
            .collect();
        let args = self.operands(&used, matching.origin);
        self.out.add(Term::Jump(label, args), matching.origin)
    }

    fn alternative(&mut self, matching: Match<'db>, position: usize, values: &[SlotId]) -> TermId {
        let (Alternative { pattern, body }, mark) =
            (&matching.alternatives[position], self.pending.len());
        let env = pattern
            .vars()
            .iter()
            .zip(values)
            .fold(matching.env, |env, (var, value)| self.alias(env, *var, *value));
        let body = self.simplify(env.at(*body), matching.rest);
        self.close(mark, body)
    }

    /// Wraps `body` in a join point for each alternative of `cont` that it jumps to.
    pub(super) fn join_points(&mut self, cont: ContId, mut body: TermId) -> TermId {
        let Cont::Match(matching, labels) = &mut self.conts[cont.0 as usize] else { return body };
        let (matching, labels) = (*matching, labels.take().unwrap_or_default());
        for (position, label) in labels.into_iter().enumerate() {
            let Some(label) = label else { continue };
            let (mut params, mut values) = (Vec::new(), Slots::new());
            for var in matching.alternatives[position].pattern.vars() {
                let (param, slot) = self.neutral(matching.origin);
                params.extend((self.scopes.template(matching.env).uses(*var) > 0).then_some(param));
                values.push(slot);
            }
            let value = self.alternative(matching, position, &values);
            body = self.out.add(Term::Join { label, params, value, body }, matching.origin);
        }
        body
    }
}
