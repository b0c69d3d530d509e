//! The walk over a unit's code.

use rustc_hash::FxHashSet;

use super::env::Env;
use super::need::{Calls, Need};
use super::record::Demands;
use crate::analysis::budget::Budget;
use crate::ir::{Alternative, Core, Pattern, Term, TermId, Unit, Var};
use crate::vocabulary::{Count, Demand, Outcome, Signature};

/// See Note [Fixpoints].
pub const MAX_ROUNDS: usize = 40;

/// How many steps a walk may take before it stops looking at any term twice: this many, and so many
/// for each term.
const BASE_STEPS: usize = 1_000;
const STEPS_PER_TERM: usize = 20;

/// What a full call of a local function does, or a jump, or the evaluation of a thunk.
#[derive(Clone, PartialEq, Eq)]
pub struct Summary {
    pub params: Vec<Demand>,
    pub env: Env,
}

/// The analysis of one core. It keeps the summaries of local loops from one round to the next.
pub struct Analyser<'a> {
    core: &'a Core,
    locals: Vec<Option<Summary>>,
}

/// One round: a walk over the whole core.
pub struct Walk<'a, 'b> {
    pub core: &'a Core,
    /// The summary of each local definition and label that has one, by variable.
    pub locals: &'a mut [Option<Summary>],
    pub signature_of: &'a dyn Fn(&Unit) -> &'b Signature,
    pub loops: Loops,
    /// Once this is spent, a thunk is no longer looked at ahead of the code that uses it.
    pub budget: Budget,
    /// The thunks whose summaries in `locals` are up to date. See Note [Looking ahead].
    pub summarised: FxHashSet<Var>,
    /// Where the findings about each variable and term go, if they are wanted.
    pub record: Option<Demands>,
}

/// Where the walk stands in the search for a fixpoint. See Note [Fixpoints].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    /// Not inside any loop, so the next one is solved in full.
    Outside,
    /// In a round of the outermost loop, with whether any summary has changed in it.
    Solving { changed: bool },
    /// In the last pass after the rounds ran out, which assumes nothing of any loop.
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

    /// Fills `record` with what holds inside the unit.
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
        Walk {
            core: self.core,
            locals: &mut self.locals,
            signature_of,
            loops,
            budget: Budget::new(BASE_STEPS + STEPS_PER_TERM * self.core.terms().len()),
            summarised: FxHashSet::default(),
            record: None,
        }
    }
}

impl Walk<'_, '_> {
    fn root(&mut self) -> Signature {
        let Summary { params, env } = self.function(self.core.root);
        Signature { args: params, outcome: env.outcome }
    }

    /// The summary of a lambda, or of any other term as a function of no parameters.
    pub fn function(&mut self, term: TermId) -> Summary {
        let (params, body) = self.core.function(term);
        let mut summary = self.under(params, body, &Need::WHOLE);
        if params.is_empty() {
            summary.env = summary.env.without_effects();
        }
        summary
    }

    /// `body` under `need`, with the demands on the variables that are bound around it set apart.
    pub fn under(&mut self, vars: &[Var], body: TermId, need: &Need) -> Summary {
        let mut env = self.eval(body, need);
        let params = vars.iter().map(|var| self.unbind(&mut env, *var).trimmed()).collect();
        Summary { params, env }
    }

    /// Takes a variable out of `env` where its scope begins, and gives the demand on it.
    pub fn unbind(&mut self, env: &mut Env, var: Var) -> Demand {
        let demand = env.remove(var);
        if let Some(record) = &mut self.record {
            record.note_demand(var, &demand);
        }
        demand
    }

    /// As [`Self::unbind`], for a variable through which all uses of a source variable go.
    pub fn unbind_watched(&mut self, env: &mut Env, var: Var) -> Demand {
        if let Some(record) = &mut self.record {
            record.note_watched(var);
        }
        self.unbind(env, var)
    }

    pub fn note_signature(&mut self, var: Var, summary: &Summary) {
        if let Some(record) = &mut self.record {
            let signature =
                Signature { args: summary.params.clone(), outcome: summary.env.outcome };
            record.note_signature(var, signature);
        }
    }

    /// What one evaluation of `term` does.
    pub fn eval(&mut self, term: TermId, need: &Need) -> Env {
        self.budget.spend(1);
        let mut env = self.eval_form(term, need);
        if self.core.is_repeated(term) {
            env = env.times(Count::Many);
        }
        if self.core.is_duplicated(term) {
            env = env.with_shared_results();
        }
        if let Some(record) = &mut self.record {
            record.note_evaluation(term, need, &env);
        }
        env
    }

    fn eval_form(&mut self, term: TermId, need: &Need) -> Env {
        match &self.core[term] {
            Term::Literal(_) | Term::Token(_) | Term::Reference(_) => Env::nothing(),
            Term::Var(_) | Term::Global(_) => self.call(term, &[], need),
            Term::App(head, args) => self.call(*head, args, need),
            Term::Con(con, fields) => {
                self.pass_all(fields, |position| need.field(*con, position, fields.len()))
            }
            // Code that is not understood, such as a splice, may evaluate its parts many times.
            Term::Opaque(parts) => self.pass_all(parts, |_| Demand::LAZY).times(Count::Many),
            Term::Lambda(params, body) => {
                let calls = need.calls(params.len());
                if self.is_never_entered(term, &calls) {
                    return Env::nothing();
                }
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

    /// Whether the body of a lambda never runs, as in `seq (\y -> x + y) 0`. That takes a lambda as
    /// the user wrote it. One from a model or from eta expansion may stand for code that does some
    /// work before it has its arguments.
    pub fn is_never_entered(&self, lambda: TermId, calls: &Calls) -> bool {
        calls.are_absent
            && self.core.eta_expanded_from(lambda).is_none()
            && !self.core.def_of(self.core.origin(lambda)).is_model()
    }

    /// The alternatives come first, since they say what is needed of the scrutinee.
    fn case(&mut self, scrutinee: TermId, alternatives: &[Alternative], need: &Need) -> Env {
        let mut branches = Env::new(Outcome::DIVERGES);
        let mut scrutinee_need = Need::WHOLE;
        for Alternative { pattern, body } in alternatives {
            let Summary { params, env } = self.under(pattern.vars(), *body, need);
            branches = branches.lub(env);
            if alternatives.len() > 1 {
                continue;
            }
            scrutinee_need = match pattern {
                Pattern::Con(con, _) if con.is_product => Need::product(params),
                Pattern::Any(Some(_)) => Need::evaluated_before(&params[0]),
                Pattern::Any(None) => Need::HEAD,
                Pattern::Con(..) | Pattern::Literal(_) => Need::WHOLE,
            };
        }
        let mut evaluated = self.eval(scrutinee, &scrutinee_need);
        self.mark_in_place(&mut evaluated, scrutinee);
        evaluated.then(branches)
    }
}
