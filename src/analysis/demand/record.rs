//! What the walk found inside a unit, kept for the analyses that build on it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::env::Env;
use super::need::Need;
use crate::ir::{TermId, Var};
use crate::vocabulary::{Demand, Outcome, Signature, Strictness};

/// What holds of the variables and terms of one core. Code that can never run has no entries.
#[derive(Default)]
pub struct Demands {
    demands: FxHashMap<Var, Demand>,
    signatures: FxHashMap<Var, Signature>,
    watched: FxHashSet<Var>,
    /// `None` if only variables are recorded.
    terms: Option<Terms>,
}

#[derive(Default)]
struct Terms {
    passed: FxHashMap<TermId, Demand>,
    evaluated: FxHashMap<TermId, Evaluation>,
}

struct Evaluation {
    need: Strictness,
    strict: SmallVec<[Var; 4]>,
    outcome: Outcome,
}

impl Demands {
    /// The demand on `var` from where it is bound.
    pub fn on(&self, var: Var) -> Option<&Demand> {
        self.demands.get(&var)
    }

    /// For a variable that is bound to a lambda, or recursively.
    pub fn signature(&self, var: Var) -> Option<&Signature> {
        self.signatures.get(&var)
    }

    /// The demand on an argument or a field.
    pub fn passed(&self, term: TermId) -> Option<&Demand> {
        self.terms.as_ref()?.passed.get(&term)
    }

    /// How much of the value of `term` is forced, whenever it is evaluated.
    pub fn need(&self, term: TermId) -> &Strictness {
        self.evaluation(term).map_or(&Strictness::Head, |it| &it.need)
    }

    pub fn outcome(&self, term: TermId) -> Outcome {
        self.evaluation(term).map_or(Outcome::RETURNS, |it| it.outcome)
    }

    /// Whether evaluating `term` forces `var`, or fails anyway.
    pub fn forces(&self, term: TermId, var: Var) -> bool {
        self.evaluation(term)
            .is_some_and(|it| it.outcome == Outcome::DIVERGES || it.strict.contains(&var))
    }

    pub(super) fn with_terms() -> Demands {
        Demands { terms: Some(Terms::default()), ..Demands::default() }
    }

    /// Whether [`Self::on`] speaks of all the uses of a source variable.
    pub(super) fn is_watched(&self, var: Var) -> bool {
        self.watched.contains(&var)
    }

    pub(super) fn note_demand(&mut self, var: Var, demand: &Demand) {
        self.demands.insert(var, demand.clone());
    }

    pub(super) fn note_watched(&mut self, var: Var) {
        self.watched.insert(var);
    }

    pub(super) fn note_signature(&mut self, var: Var, signature: Signature) {
        self.signatures.insert(var, signature);
    }

    pub(super) fn note_passing(&mut self, term: TermId, demand: &Demand) {
        if let Some(terms) = &mut self.terms {
            terms.passed.insert(term, demand.clone());
        }
    }

    pub(super) fn note_evaluation(&mut self, term: TermId, need: &Need, env: &Env) {
        if let Some(terms) = &mut self.terms {
            let need = need.strictness.clone();
            let strict = env.strict_vars().collect();
            terms.evaluated.insert(term, Evaluation { need, strict, outcome: env.outcome });
        }
    }

    fn evaluation(&self, term: TermId) -> Option<&Evaluation> {
        self.terms.as_ref()?.evaluated.get(&term)
    }
}
