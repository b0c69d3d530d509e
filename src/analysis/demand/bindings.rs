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
use crate::vocabulary::{Count, Demand, Outcome, Signature};

/// The most variables whose strictness is charged at each use of a definition.
const MAX_CHARGED: usize = 48;

impl Summary {
    fn without_variables(signature: Signature) -> Summary {
        Summary { params: signature.args, env: Env::new(signature.outcome) }
    }

    /// The part that is charged at each use. See Note [Split environments].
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
    /// `let var = value in body`
    pub fn binding(&mut self, var: Var, value: TermId, body: TermId, need: &Need) -> Env {
        // Look at the definition first, so that its uses can be charged with what it forces.
        let summary = match self.core[value] {
            Term::Lambda(..) => Some(self.function(value)),
            Term::Con(..) | Term::Opaque(_) => None,
            _ if self.budget.is_exhausted() => None,
            _ => Some(self.function(value)),
        };
        self.locals[var.0 as usize] = summary.as_ref().map(Summary::charged);

        // The body then says how the variable is used, and so what the definition uses in turn.
        let mut env = self.eval(body, need);
        let demand = self.unbind(&mut env, var);
        let definition = match summary {
            Some(summary) if !summary.params.is_empty() => {
                self.note_signature(var, &summary);
                self.used_by_function(value, summary, &demand)
            }
            // The first look was under this very need, so it need not be repeated.
            Some(summary) if Need::of(&demand) == Some(Need::WHOLE) => {
                if demand.is_strict() {
                    summary.env
                } else {
                    summary.env.lazily()
                }
            }
            _ => self.pass(value, demand),
        };
        definition.then(env)
    }

    /// What a local function uses in all, given the `demand` on it.
    fn used_by_function(&self, lambda: TermId, summary: Summary, demand: &Demand) -> Env {
        let Some(need) = Need::of(demand) else { return Env::nothing() };
        let calls = need.calls(summary.params.len());
        if self.is_never_entered(lambda, &calls) {
            return Env::nothing();
        }
        let used = summary.env.lazily().times(calls.count);
        if self.may_stop_halfway(lambda, demand) { used.without_lower_bounds() } else { used }
    }

    /// Whether a local function may run only the code that comes before its last parameters.
    fn may_stop_halfway(&self, lambda: TermId, demand: &Demand) -> bool {
        let arity = self.core.function(lambda).0.len();
        self.core.is_eta_expanded(lambda)
            && Need::of(demand).is_some_and(|need| !need.calls(arity).follow_evaluation())
    }

    /// `let bindings in body`, where the bindings may mention each other.
    pub fn recursive(&mut self, bindings: &[(Var, TermId)], body: TermId, need: &Need) -> Env {
        let vars = bindings.iter().map(|(var, _)| *var);
        let mut unreached: FxHashMap<Var, Env> = vars.zip(self.solve(bindings)).collect();
        let mut env = self.eval(body, need);

        // Add what each binding uses, if the body leads to it. It may run any number of times.
        let mut pending: Vec<_> = env.vars().collect();
        while let Some(var) = pending.pop() {
            if let Some(used) = unreached.remove(&var) {
                let used = used.lazily().times(Count::Many);
                pending.extend(used.vars());
                env = used.then(env);
            }
        }
        for &(var, value) in bindings {
            let demand = self.unbind_watched(&mut env, var);
            if self.may_stop_halfway(value, &demand) {
                env = env.without_lower_bounds();
            }
        }
        env
    }

    /// What each binding does to its free variables. See Note [Fixpoints].
    fn solve(&mut self, bindings: &[(Var, TermId)]) -> Vec<Env> {
        if self.loops != Loops::Outside {
            return self.step(bindings);
        }
        for _ in 0..MAX_ROUNDS {
            self.loops = Loops::Solving { changed: false };
            let envs = self.step(bindings);
            if self.loops == (Loops::Solving { changed: false }) {
                self.loops = Loops::Outside;
                return envs;
            }
        }
        self.loops = Loops::GivenUp;
        let envs = self.step(bindings);
        self.loops = Loops::Outside;
        envs
    }

    /// One round for a recursive group, from the summaries that it had at the end of the last.
    fn step(&mut self, bindings: &[(Var, TermId)]) -> Vec<Env> {
        for (var, value) in bindings {
            let arity = self.core.function(*value).0.len();
            let known = &mut self.locals[var.0 as usize];
            if self.loops == Loops::GivenUp {
                *known = Some(Summary::without_variables(Signature::top(arity)));
            } else if known.is_none() {
                *known = Some(Summary::without_variables(Signature::bottom(arity)));
            }
        }
        let mut envs = Vec::with_capacity(bindings.len());
        for &(var, value) in bindings {
            let found = self.function(value);
            let known = self.locals[var.0 as usize].take().expect("each binding got a summary");
            let next = found.charged().lub(&known);
            if self.loops != Loops::GivenUp && next != known {
                self.loops = Loops::Solving { changed: true };
            }
            self.note_signature(var, &next);
            self.locals[var.0 as usize] = Some(next);
            envs.push(found.env);
        }
        envs
    }
}
