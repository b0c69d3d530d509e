//! What will be done with a value.
//!
//! A continuation is used once, unless it is *shared* between the branches of a match. The
//! alternatives of a shared one become join points, so no code is copied.

use smallvec::SmallVec;

use super::Simplifier;
use super::closing::Pending;
use super::env::Env;
use super::slots::SlotId;
use crate::ir::{Alternative, Origin, Term, TermId, Var, Vars};

pub(super) type Slots = SmallVec<[SlotId; 4]>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ContId(u32);

impl ContId {
    pub const STOP: ContId = ContId(0);
}

pub(super) enum Cont<'db> {
    /// The value is the result.
    Stop,
    /// The value is called. `rest` is never another call, since the two are merged.
    Call { args: Slots, origin: Origin, rest: ContId },
    /// The value is matched. A match has labels while it is shared.
    Match(Match<'db>, Option<Labels>),
}

/// For each alternative, the label of its join point once something has jumped to that.
type Labels = Vec<Option<Var>>;

#[derive(Clone, Copy)]
pub(super) struct Match<'db> {
    pub alternatives: &'db [Alternative],
    pub env: Env,
    pub origin: Origin,
    /// What is done with the value of an alternative.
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

    /// A continuation that calls the value with `args`, and goes on with `rest`.
    pub(super) fn push_call(&mut self, mut args: Slots, origin: Origin, rest: ContId) -> ContId {
        let (more, rest) = self.arguments(rest);
        args.extend_from_slice(more);
        self.add_cont(Cont::Call { args, origin, rest })
    }

    /// A continuation that matches the value, and goes on with `rest`.
    pub(super) fn push_match(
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

    /// Up to `most` of the arguments that `cont` supplies, and what is left of it.
    pub(super) fn take_arguments(&mut self, cont: ContId, most: usize) -> (Slots, ContId) {
        let Cont::Call { args, origin, rest } = self.cont(cont) else {
            return (Slots::new(), cont);
        };
        if args.len() <= most {
            return (args.clone(), *rest);
        }
        let taken = args[..most].into();
        let left = Cont::Call { args: args[most..].into(), origin: *origin, rest: *rest };
        (taken, self.add_cont(left))
    }

    /// Writes out `cont` around a value of which nothing is known.
    pub(super) fn rebuild(&mut self, term: TermId, cont: ContId) -> TermId {
        match self.cont(cont) {
            Cont::Stop => term,
            &Cont::Call { ref args, origin, rest } => {
                let args = self.operands(&args.clone(), origin);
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
            &mut Cont::Call { ref args, rest, .. } => {
                for arg in args.clone() {
                    self.share_slot(arg);
                }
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
        // The join point takes only the variables that the alternative uses.
        let template = self.scopes.template(matching.env);
        let mut used = Slots::new();
        for (var, value) in matching.alternatives[position].pattern.vars().iter().zip(values) {
            if template.uses(*var) > 0 {
                used.push(*value);
            }
        }
        let args = self.operands(&used, matching.origin);
        self.out.add(Term::Jump(label, args), matching.origin)
    }

    /// The code of one alternative, with its variables standing for `values`.
    fn alternative(&mut self, matching: Match<'db>, position: usize, values: &[SlotId]) -> TermId {
        let Alternative { pattern, body } = &matching.alternatives[position];
        let mark = self.pending.len();
        let mut env = matching.env;
        for (var, value) in pattern.vars().iter().zip(values) {
            env = self.bind(env, *var, *value);
        }
        let body = self.simplify(env.at(*body), matching.rest);
        self.close(mark, body)
    }

    /// Wraps `body` in a join point for each alternative of `cont` that it jumps to.
    pub(super) fn join_points(&mut self, cont: ContId, mut body: TermId) -> TermId {
        let Cont::Match(matching, labels) = &mut self.conts[cont.0 as usize] else { return body };
        let matching = *matching;
        let labels = labels.take().unwrap_or_default();
        let template = self.scopes.template(matching.env);
        for (position, label) in labels.into_iter().enumerate() {
            let Some(label) = label else { continue };
            let mut params = Vars::new();
            let mut values = Slots::new();
            for var in matching.alternatives[position].pattern.vars() {
                let (param, slot) = self.fresh_variable(matching.origin);
                if template.uses(*var) > 0 {
                    params.push(param);
                }
                values.push(slot);
            }
            let value = self.alternative(matching, position, &values);
            body = self.out.add(Term::Join { label, params, value, body }, matching.origin);
        }
        body
    }
}
