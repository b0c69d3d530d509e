//! The walk over a unit's code.

use super::env::Env;
use super::need::Need;
use super::record::Demands;
use crate::ir::{Alternative, Core, Pattern, Term, TermId, Unit, Var};
use crate::vocabulary::{Demand, Outcome, Signature};

/// See Note [Fixpoints].
pub const MAX_ROUNDS: usize = 40;

/// What a full call of a local function does, or a jump, or the evaluation of a thunk.
#[derive(Clone, PartialEq, Eq)]
pub struct Summary {
    pub params: Vec<Demand>,
    pub env: Env,
}

/// What lasts from one round to the next.
pub struct Analyser<'a> {
    core: &'a Core,
    locals: Vec<Option<Summary>>,
}

/// One round.
pub struct Walk<'a, 'b> {
    pub core: &'a Core,
    /// By variable.
    pub locals: &'a mut [Option<Summary>],
    pub signature_of: &'a dyn Fn(&Unit) -> &'b Signature,
    pub loops: Loops,
    /// How many more terms may be visited before the walk stops looking at any of them twice.
    pub spare_steps: usize,
    pub record: Option<Demands>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    Outside,
    Solving { changed: bool },
    GivenUp,
}

impl<'c> Analyser<'c> {
    pub fn new(core: &'c Core) -> Analyser<'c> {
        Analyser { core, locals: vec![None; core.vars().len()] }
    }

    /// The signature of a unit that is not recursive.
    pub fn function<'b>(mut self, signature_of: &dyn Fn(&Unit) -> &'b Signature) -> Signature {
        self.walk(signature_of, Loops::Outside).root()
    }

    /// One step towards the signature of a recursive unit, and whether any local loop moved.
    pub fn round<'b>(
        &mut self,
        signature_of: &dyn Fn(&Unit) -> &'b Signature,
    ) -> (Signature, bool) {
        let mut walk = self.walk(signature_of, Loops::Solving { changed: false });
        (walk.root(), walk.loops == Loops::Solving { changed: true })
    }

    pub fn annotate<'b>(
        mut self,
        record: Demands,
        signature_of: &dyn Fn(&Unit) -> &'b Signature,
    ) -> Demands {
        let mut walk = Walk { record: Some(record), ..self.walk(signature_of, Loops::Outside) };
        walk.root();
        walk.record.unwrap_or_default()
    }

    fn walk<'a, 'b>(
        &'a mut self,
        signature_of: &'a dyn Fn(&Unit) -> &'b Signature,
        loops: Loops,
    ) -> Walk<'a, 'b> {
        let spare_steps = 1_000 + 20 * self.core.terms().len();
        Walk {
            core: self.core,
            locals: &mut self.locals,
            signature_of,
            loops,
            spare_steps,
            record: None,
        }
    }
}

impl Walk<'_, '_> {
    fn root(&mut self) -> Signature {
        let Summary { params, env } = self.function(self.core.root);
        Signature { args: params, outcome: env.outcome }
    }

    pub fn function(&mut self, term: TermId) -> Summary {
        let (params, body) = self.core.function(term);
        let summary = self.under(params, body, &Need::WHOLE);
        if params.is_empty() {
            Summary { env: summary.env.without_effects(), ..summary }
        } else {
            summary
        }
    }

    /// `body` under `need`, with the demands on the variables that are bound around it set apart.
    pub fn under(&mut self, vars: &[Var], body: TermId, need: &Need) -> Summary {
        let mut env = self.eval(body, need);
        Summary {
            params: vars.iter().map(|var| self.unbind(&mut env, *var).trimmed()).collect(),
            env,
        }
    }

    pub fn unbind(&mut self, env: &mut Env, var: Var) -> Demand {
        let demand = env.remove(var);
        if let Some(record) = &mut self.record {
            record.demands.insert(var, demand.clone());
        }
        demand
    }

    pub fn unbind_watched(&mut self, env: &mut Env, var: Var) {
        self.unbind(env, var);
        if let Some(record) = &mut self.record {
            record.watched.insert(var);
        }
    }

    pub fn note_signature(&mut self, var: Var, summary: &Summary) {
        if let Some(record) = &mut self.record {
            record.signatures.insert(
                var,
                Signature { args: summary.params.clone(), outcome: summary.env.outcome },
            );
        }
    }

    /// What one evaluation of `term` does.
    pub fn eval(&mut self, term: TermId, need: &Need) -> Env {
        let env = self.unrecorded(term, need);
        if let Some(record) = &mut self.record {
            record.note_evaluation(term, need, &env);
        }
        env
    }

    fn unrecorded(&mut self, term: TermId, need: &Need) -> Env {
        self.spare_steps = self.spare_steps.saturating_sub(1);
        match &self.core[term] {
            Term::Literal(_) | Term::Token(_) | Term::Reference(_) => Env::nothing(),
            Term::Var(_) | Term::Global(_) => self.call(term, &[], need),
            Term::App(head, args) => self.call(*head, args, need),
            Term::Con(con, fields) => {
                self.pass_all(fields, |position| need.field(position, fields.len(), con.is_product))
            }
            Term::Opaque(parts) => self.pass_all(parts, |_| Demand::LAZY),
            Term::Lambda(params, body) => {
                let calls = need.calls(params.len());
                let env = self.under(params, *body, &calls.result).env.times(calls.count);
                if calls.are_certain { env.without_effects() } else { env.lazily() }
            }
            Term::Let(var, value, body) => self.binding(*var, *value, *body, need),
            Term::LetRec(bindings, body) => self.recursive(bindings, *body, need),
            Term::Case(scrutinee, alternatives) => self.case(*scrutinee, alternatives, need),
            Term::Join { label, params, value, body } => {
                self.locals[label.0 as usize] = Some(self.under(params, *value, need));
                self.eval(*body, need)
            }
            Term::Jump(label, args) => match self.locals[label.0 as usize].clone() {
                Some(Summary { params, env }) => {
                    self.pass_all(args, |position| params[position].clone()).then(env)
                }
                None => self.pass_all(args, |_| Demand::LAZY),
            },
            Term::Bottom => Env::new(Outcome::DIVERGES),
            Term::Effect(rest) => Env::new(Outcome::ACTS).then(self.eval(*rest, need)),
            Term::Watch(var, body) => {
                let mut env = self.eval(*body, need);
                self.unbind_watched(&mut env, *var);
                env
            }
            Term::Touch(var, body) => {
                Env::single(*var, Need::WHOLE.once()).then(self.eval(*body, need))
            }
        }
    }

    fn case(&mut self, scrutinee: TermId, alternatives: &[Alternative], need: &Need) -> Env {
        let (mut all, mut wanted) = (Env::new(Outcome::DIVERGES), Need::WHOLE);
        for Alternative { pattern, body } in alternatives {
            let Summary { params, env } = self.under(pattern.vars(), *body, need);
            all = all.lub(env);
            match pattern {
                _ if alternatives.len() > 1 => {}
                Pattern::Con(con, _) if con.is_product => wanted = Need::product(params),
                Pattern::Any(_) => wanted = params.first().and_then(Need::of).unwrap_or(Need::HEAD),
                Pattern::Con(..) | Pattern::Literal(_) => {}
            }
        }
        self.eval(scrutinee, &wanted).then(all)
    }
}
