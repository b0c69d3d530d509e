//! Local definitions.
//!
//! Note [Split environments]
//! What a definition *forces* is charged at each use, so that
//! `let g k = k + x in if b then g 1 else x` is strict in `x`. What it *uses* is charged once, where
//! it is defined, scaled by its number of calls. That keeps `let t = x + 1 in (t, t)` at one use of
//! `x`, and keeps the environments that are copied to each use small.

use rustc_hash::FxHashMap;

use super::env::Env;
use super::infer::{Loops, MAX_ROUNDS, Summary, Walk};
use super::need::Need;
use crate::ir::{Term, TermId, Var};
use crate::vocabulary::{Count, Outcome, Signature};

/// The most variables whose strictness is charged at each use of a definition.
const MAX_CHARGED: usize = 48;

impl Summary {
    fn without_variables(signature: Signature) -> Summary {
        Summary { params: signature.args, env: Env::new(signature.outcome) }
    }

    /// See Note [Split environments].
    fn charged(&self) -> Summary {
        let limit = if self.env.outcome == Outcome::DIVERGES { 0 } else { MAX_CHARGED };
        Summary { params: self.params.clone(), env: self.env.strictness(limit) }
    }

    fn lub(&self, other: &Summary) -> Summary {
        let params = self.params.iter().zip(&other.params).map(|(ours, theirs)| ours.lub(theirs));
        Summary { params: params.collect(), env: self.env.clone().lub(other.env.clone()) }
    }
}

impl Walk<'_, '_> {
    pub fn binding(&mut self, var: Var, value: TermId, body: TermId, need: &Need) -> Env {
        let is_worth_a_look = match self.core[value] {
            Term::Lambda(..) => true,
            Term::Con(..) | Term::Opaque(_) => false,
            _ => self.spare_steps > 0,
        };
        let summary = is_worth_a_look.then(|| self.function(value));
        self.locals[var.0 as usize] = summary.as_ref().map(Summary::charged);
        let mut env = self.eval(body, need);
        let demand = self.unbind(&mut env, var);
        let own = match (summary, Need::of(&demand)) {
            (Some(summary), wanted) if !summary.params.is_empty() => {
                self.note_signature(var, &summary);
                let count = wanted.map(|it| it.calls(summary.params.len()).count);
                count.map_or(Env::nothing(), |count| summary.env.lazily().times(count))
            }
            (Some(summary), Some(Need::WHOLE)) if demand.is_strict() => summary.env,
            (Some(summary), Some(Need::WHOLE)) => summary.env.lazily(),
            _ => self.pass(value, demand),
        };
        own.then(env)
    }

    pub fn recursive(&mut self, bindings: &[(Var, TermId)], body: TermId, need: &Need) -> Env {
        let mut unreached: FxHashMap<_, _> =
            bindings.iter().map(|(var, _)| *var).zip(self.solve(bindings)).collect();
        let mut env = self.eval(body, need);
        let mut reached: Vec<_> = env.vars().collect();
        while let Some(var) = reached.pop() {
            if let Some(used) = unreached.remove(&var) {
                let used = used.lazily().times(Count::Many);
                reached.extend(used.vars());
                env = used.then(env);
            }
        }
        bindings.iter().for_each(|(var, _)| self.unbind_watched(&mut env, *var));
        env
    }

    /// What each binding does to its free variables. See Note [Fixpoints].
    fn solve(&mut self, bindings: &[(Var, TermId)]) -> Vec<Env> {
        if self.loops != Loops::Outside {
            return self.step(bindings);
        }
        let settled = (0..MAX_ROUNDS).find_map(|_| {
            self.loops = Loops::Solving { changed: false };
            let envs = self.step(bindings);
            (self.loops == Loops::Solving { changed: false }).then_some(envs)
        });
        let envs = settled.unwrap_or_else(|| {
            self.loops = Loops::GivenUp;
            self.step(bindings)
        });
        self.loops = Loops::Outside;
        envs
    }

    fn step(&mut self, bindings: &[(Var, TermId)]) -> Vec<Env> {
        for (var, value) in bindings {
            let (arity, known) =
                (self.core.function(*value).0.len(), &mut self.locals[var.0 as usize]);
            match self.loops {
                Loops::GivenUp => *known = Some(Summary::without_variables(Signature::top(arity))),
                _ if known.is_none() => {
                    *known = Some(Summary::without_variables(Signature::bottom(arity)))
                }
                _ => {}
            }
        }
        let improve = |(var, value): &(Var, TermId)| {
            let found = self.function(*value);
            let known = self.locals[var.0 as usize].take();
            let next = known.iter().fold(found.charged(), |found, known| found.lub(known));
            if self.loops != Loops::GivenUp && known.as_ref() != Some(&next) {
                self.loops = Loops::Solving { changed: true };
            }
            self.note_signature(*var, &next);
            self.locals[var.0 as usize] = Some(next);
            found.env
        };
        bindings.iter().map(improve).collect()
    }
}
