//! Calls, and the arguments that are passed to them.

use super::env::Env;
use super::infer::{Summary, Walk};
use super::need::Need;
use crate::ir::{Callee, Term, TermId, Token};
use crate::vocabulary::{Count, Demand, Outcome, Usage};

impl Walk<'_, '_> {
    /// What evaluating `head` applied to `args` does. There may be no arguments.
    pub fn call(&mut self, head: TermId, args: &[TermId], need: &Need) -> Env {
        match &self.core[head] {
            Term::Var(var) => {
                let entered = Env::single(*var, need.after_call(args.len()).once());
                let applied = match self.locals[var.0 as usize].clone() {
                    Some(Summary { params, env }) => self.apply(&params, env, args, need),
                    None => self.apply_unknown(args, need),
                };
                entered.then(applied)
            }
            Term::Global(callee) => self.call_global(callee, args, need),
            _ => {
                let function = self.eval(head, &need.after_call(args.len()));
                function.then(self.apply_unknown(args, need))
            }
        }
    }

    fn call_global(&mut self, callee: &Callee, args: &[TermId], need: &Need) -> Env {
        match callee {
            Callee::Unit(unit) => {
                let signature = (self.signature_of)(unit);
                self.apply(&signature.args, Env::new(signature.outcome), args, need)
            }
            Callee::Compiled(_, signature) => {
                let mut env = self.apply(&signature.args, Env::new(signature.outcome), args, need);
                // Most strict functions of the library are primitive operations, or unbox.
                for (arg, demand) in args.iter().zip(&signature.args) {
                    if demand.is_strict() && args.len() >= signature.args.len() {
                        self.mark_in_place(&mut env, *arg);
                    }
                }
                env
            }
            // Its type is not known either. A parameter with a constraint, as in
            // `(HasCallStack => a) -> a`, evaluates the argument anew at each use.
            Callee::Unresolved(_) => self.apply_unknown(args, need).times(Count::Many),
            _ => self.apply_unknown(args, need),
        }
    }

    /// If `term` is a variable, records that it is evaluated. See Note [Evaluated in place].
    pub fn mark_in_place(&self, env: &mut Env, term: TermId) {
        match self.core[term] {
            Term::Var(var) => env.mark_in_place(var),
            Term::Touch(_, inner) => self.mark_in_place(env, inner),
            _ => {}
        }
    }

    fn apply_unknown(&mut self, args: &[TermId], need: &Need) -> Env {
        self.apply(&[], Env::nothing(), args, need)
    }

    /// Passes `args` to a function that makes demands of `params`, and whose `body` does the rest.
    ///
    /// Note [Arity]
    /// A signature holds for a full call only: `add x `seq` 0` does not force `x`. A partial
    /// application has its claims to the extent that the need goes on to call it. If it is only
    /// evaluated, it may still use all that a full call does. See Note [Eta expansion].
    fn apply(&mut self, params: &[Demand], mut body: Env, args: &[TermId], need: &Need) -> Env {
        let calls = need.calls(params.len().saturating_sub(args.len()));
        let demand_at = |position: usize| {
            let Some(mut demand) = params.get(position).cloned() else { return Demand::LAZY };
            if !calls.count.is_at_most_once() {
                demand = demand.repeatedly();
                // The calls may share work that was done for these arguments alone.
                demand.usage = demand.usage.with_shared_results();
            }
            if !calls.are_certain {
                demand = demand.lazily();
            }
            if !calls.follow_evaluation() {
                demand.usage = demand.usage.without_lower_bounds();
            }
            demand
        };
        let passed = self.pass_all(args, demand_at);
        if !calls.are_certain {
            return passed;
        }
        if args.len() < params.len() {
            return passed.then(body.without_effects());
        }
        // See Note [Effects].
        let uses_world = args.iter().enumerate().any(|(position, arg)| {
            matches!(self.core[*arg], Term::Token(Token::World)) && !demand_at(position).is_absent()
        });
        if uses_world && body.outcome != Outcome::DIVERGES {
            body.outcome.may_act = true;
        }
        passed.then(body)
    }

    /// [`Self::pass`] for each of `terms`, with the demand for its position.
    pub fn pass_all(&mut self, terms: &[TermId], demand_at: impl Fn(usize) -> Demand) -> Env {
        let mut env = Env::nothing();
        for (position, term) in terms.iter().enumerate() {
            env = env.then(self.pass(*term, demand_at(position)));
        }
        env
    }

    /// What `demand` does to a term that is passed unevaluated. A thunk is evaluated once however
    /// often it is used, but a variable is passed as it is.
    pub fn pass(&mut self, term: TermId, demand: Demand) -> Env {
        if let Some(record) = &mut self.record {
            record.note_passing(term, &demand);
        }
        let Usage::Used(count, _) = demand.usage else { return Env::nothing() };
        match self.core[term] {
            Term::Touch(var, inner) => {
                Env::single(var, demand.clone()).then(self.pass(inner, demand))
            }
            Term::Var(var) if self.locals[var.0 as usize].is_none() || !demand.is_strict() => {
                Env::single(var, demand)
            }
            // Forcing a local definition also forces what that does.
            Term::Var(_) => self.eval_passed(term, &demand).times(count),
            _ => self.eval_passed(term, &demand),
        }
    }

    fn eval_passed(&mut self, term: TermId, demand: &Demand) -> Env {
        let Some(need) = Need::of(demand) else { return Env::nothing() };
        let env = self.eval(term, &need);
        if demand.is_strict() { env.without_effects() } else { env.lazily() }
    }
}
