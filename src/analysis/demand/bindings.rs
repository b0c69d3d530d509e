//! Local definitions.
//!
//! Note [Split environments]
//! What a definition *forces* is charged at each use, so that
//! `let g k = k + x in if b then g 1 else x` is strict in `x`. What it *uses* is charged once, where
//! it is defined, scaled by its number of calls. That keeps `let t = x + 1 in (t, t)` at one use of
//! `x`, and keeps the environments that are copied to each use small.
//!
//! Note [Looking ahead]
//! So a thunk is looked at twice: ahead of its uses for what it forces, and after them under the
//! demand that they make. Lazy monads nest thunks deeply, and each level would double the work. But
//! the first look does not depend on any demand, so it is repeated only when a loop has moved.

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
            Term::Lambda(..) => Some(self.summarise(var, value)),
            Term::Con(..) | Term::Opaque(_) => None,
            _ if self.summarised.contains(&var) => None,
            _ if self.budget.is_exhausted() => {
                self.locals[var.0 as usize] = None;
                None
            }
            _ => {
                let summary = self.summarise(var, value);
                self.summarised.insert(var);
                Some(summary)
            }
        };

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

    /// The summary of a definition, which its uses are from now on charged with.
    fn summarise(&mut self, var: Var, value: TermId) -> Summary {
        let summary = self.function(value);
        self.locals[var.0 as usize] = Some(summary.charged());
        summary
    }

    /// What a local function uses in all, given the `demand` on it.
    fn used_by_function(&self, lambda: TermId, summary: Summary, demand: &Demand) -> Env {
        let Some(need) = Need::of(demand) else { return Env::nothing() };
        let calls = need.calls(summary.params.len());
        if self.is_never_entered(lambda, &calls) {
            return Env::nothing();
        }
        let used = summary.env.lazily().times(calls.count);
        self.allow_for_eta_expansion(lambda, demand, used)
    }

    /// Weakens what a local function uses, if it may do work before it has all its parameters, and
    /// `demand` does not follow each such partial call with one full call. See Note [Eta expansion].
    fn allow_for_eta_expansion(&self, lambda: TermId, demand: &Demand, mut used: Env) -> Env {
        let (Some(written), Some(need)) = (self.core.eta_expanded_from(lambda), Need::of(demand))
        else {
            return used;
        };
        let added = self.core.function(lambda).0.len() - written;
        let further_calls = need.calls(written).result.calls(added).count;
        if !further_calls.is_at_least_once() {
            used = used.without_lower_bounds();
        }
        if !further_calls.is_at_most_once() {
            used = used.with_shared_results();
        }
        used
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
            env = self.allow_for_eta_expansion(value, &demand, env);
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
                self.summarised.clear();
            } else if known.is_none() {
                *known = Some(Summary::without_variables(Signature::bottom(arity)));
            }
        }
        let mut envs = Vec::with_capacity(bindings.len());
        for &(var, value) in bindings {
            let found = self.function(value);
            let known = self.locals[var.0 as usize].take().expect("each binding got a summary");
            let next = found.charged().lub(&known);
            if next != known {
                self.summarised.clear();
                if self.loops != Loops::GivenUp {
                    self.loops = Loops::Solving { changed: true };
                }
            }
            self.note_signature(var, &next);
            self.locals[var.0 as usize] = Some(next);
            envs.push(found.env);
        }
        envs
    }
}
