//! Calls, and the arguments that are passed to them.

use super::env::Env;
use super::infer::{Summary, Walk};
use super::need::Need;
use crate::ir::{Callee, Term, TermId, Token};
use crate::vocabulary::{Count, Demand, Outcome, Usage};

impl Walk<'_, '_> {
    pub fn call(&mut self, head: TermId, args: &[TermId], need: &Need) -> Env {
        let signature = match &self.core[head] {
            Term::Var(var) => {
                let own = Env::single(*var, need.after_call(args.len()).once());
                return own.then(match self.locals[var.0 as usize].clone() {
                    Some(Summary { params, env }) => self.apply(&params, env, args, need),
                    None => self.apply(&[], Env::nothing(), args, need),
                });
            }
            Term::Global(callee) => match &**callee {
                Callee::Unit(unit) => Some((self.signature_of)(unit)),
                Callee::Compiled(_, signature) => Some(signature),
                _ => None,
            },
            _ => {
                let own = self.eval(head, &need.after_call(args.len()));
                return own.then(self.apply(&[], Env::nothing(), args, need));
            }
        };
        match signature {
            Some(signature) => self.apply(&signature.args, Env::new(signature.outcome), args, need),
            None => self.apply(&[], Env::nothing(), args, need),
        }
    }

    /// Note [Arity]
    /// A signature holds for a full call only: `add x `seq` 0` does not force `x`. A partial
    /// application has its claims to the extent that the need goes on to call it.
    fn apply(&mut self, params: &[Demand], mut body: Env, args: &[TermId], need: &Need) -> Env {
        let calls = need.calls(params.len().saturating_sub(args.len()));
        let demand = |position: usize| {
            let demand = params.get(position).cloned().unwrap_or(Demand::LAZY);
            let demand = if calls.count == Count::Many { demand.repeatedly() } else { demand };
            if calls.are_certain { demand } else { demand.lazily() }
        };
        let passed = self.pass_all(args, demand);
        if !calls.are_certain {
            return passed;
        }
        if args.len() < params.len() {
            return passed.then(body.without_effects());
        }
        // See Note [Effects].
        let uses_world = |(position, arg): (usize, &TermId)| {
            self.core[*arg] == Term::Token(Token::World) && !demand(position).is_absent()
        };
        if body.outcome != Outcome::DIVERGES && args.iter().enumerate().any(uses_world) {
            body.outcome.may_act = true;
        }
        passed.then(body)
    }

    pub fn pass_all(&mut self, terms: &[TermId], demand: impl Fn(usize) -> Demand) -> Env {
        let each = terms.iter().enumerate();
        each.fold(Env::nothing(), |env, (position, term)| {
            env.then(self.pass(*term, demand(position)))
        })
    }

    /// What `demand` does to a term that is passed unevaluated. A thunk is evaluated once however
    /// often it is used, but a variable is passed as it is.
    pub fn pass(&mut self, term: TermId, demand: Demand) -> Env {
        if let Some(record) = &mut self.record {
            record.note_passing(term, &demand);
        }
        let Some(need) = Need::of(&demand) else { return Env::nothing() };
        match self.core[term] {
            Term::Touch(var, inner) => {
                Env::single(var, demand.clone()).then(self.pass(inner, demand))
            }
            Term::Var(var) if self.locals[var.0 as usize].is_none() || !demand.is_strict() => {
                Env::single(var, demand)
            }
            Term::Var(_) => {
                let count =
                    if let Usage::Used(count, _) = demand.usage { count } else { Count::Many };
                self.eval(term, &need).without_effects().times(count)
            }
            _ if demand.is_strict() => self.eval(term, &need).without_effects(),
            _ => self.eval(term, &need).lazily(),
        }
    }
}
