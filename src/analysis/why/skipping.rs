//! A path that returns without forcing a lazy parameter, or what hides the answer.

use rustc_hash::FxHashSet;

use super::condition::Condition;
use super::obstacle::{Blame, Obstacle};
use crate::analysis::budget::Budget;
use crate::analysis::survey::{Receiver, Survey};
use crate::ir::{Alternative, Site, Term, TermId, Var};

/// How many terms the search visits before it settles for the best path so far.
const BUDGET: usize = 2_000;

/// A path through a function on which a variable is not known to be forced.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Escape {
    /// The branches that the path takes, as far as the user wrote them.
    pub conditions: Vec<Condition>,
    /// Where the path ends, or meets its obstacle.
    pub site: Site,
    /// `None` when the path does not use the variable at all.
    pub obstacle: Option<Obstacle>,
}

/// The plainest reason why `body` is not strict in `var`.
pub fn escape(survey: &Survey<'_>, var: Var, body: TermId) -> Option<Escape> {
    let mut search = Search {
        survey,
        conditions: Vec::new(),
        entered: FxHashSet::default(),
        budget: Budget::new(BUDGET),
        best: None,
    };
    search.explore(var, body, Progress::default());
    search.best
}

/// What a path has met so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The first use of the variable that did not force it.
    blame: Option<Blame>,
    /// The first term that may have a visible effect.
    effect: Option<TermId>,
}

/// A depth-first search over the branches of a function.
struct Search<'a> {
    survey: &'a Survey<'a>,
    /// The branches taken on the way to the current term.
    conditions: Vec<Condition>,
    /// The bodies of the local functions that were entered, each with the variable's name there.
    entered: FxHashSet<(Var, TermId)>,
    budget: Budget,
    best: Option<Escape>,
}

impl Search<'_> {
    /// Follows every path from `term` to its end.
    fn explore(&mut self, var: Var, term: TermId, mut progress: Progress) {
        let Survey { core, demands, .. } = self.survey;
        let cannot_be_bettered = self.best.as_ref().is_some_and(|best| best.obstacle.is_none());
        if self.budget.spend(1).is_none() || cannot_be_bettered {
            return;
        }
        if demands.forces(term, var) {
            if let Some(effect) = progress.effect {
                self.offer(Some(Obstacle::Effect), effect);
            }
            return;
        }
        match &core[term] {
            Term::Case(scrutinee, alternatives) => {
                if progress.blame.is_none() {
                    progress.blame = Blame::find(self.survey, var, *scrutinee);
                }
                if demands.outcome(*scrutinee).may_act {
                    progress.effect.get_or_insert(*scrutinee);
                }
                self.explore_branches(var, term, alternatives, progress);
            }
            Term::Effect(body) => {
                progress.effect.get_or_insert(term);
                self.explore(var, *body, progress);
            }
            Term::Let(_, _, body)
            | Term::LetRec(_, body)
            | Term::Join { body, .. }
            | Term::Watch(_, body)
            | Term::Touch(_, body) => self.explore(var, *body, progress),
            _ => self.explore_ending(var, term, progress),
        }
    }

    fn explore_branches(
        &mut self,
        var: Var,
        case: TermId,
        alternatives: &[Alternative],
        progress: Progress,
    ) {
        let taken_so_far = self.conditions.len();
        for (position, alternative) in alternatives.iter().enumerate() {
            if let Some(condition) = Condition::of(self.survey.core, case, position) {
                self.conditions.push(condition);
            }
            self.explore(var, alternative.body, progress);
            self.conditions.truncate(taken_so_far);
        }
    }

    /// The path ends at `term`, unless that calls a local function, where it goes on.
    fn explore_ending(&mut self, var: Var, term: TermId, progress: Progress) {
        if let Some((var, body)) = self.local_callee(var, term) {
            if self.entered.insert((var, body)) {
                self.explore(var, body, progress);
            }
            return;
        }
        match progress.blame.or_else(|| Blame::find(self.survey, var, term)) {
            Some(blame) => self.offer(Some(blame.obstacle), blame.term),
            None => self.offer(None, term),
        }
    }

    /// For a full call of a local function or a jump, the name that `var` has in the callee, and
    /// the callee's body. `None` if `var` goes there under several names or inside another value.
    fn local_callee(&self, var: Var, call: TermId) -> Option<(Var, TermId)> {
        let core = self.survey.core;
        let (params, body) = self.survey.target(call)?;
        let (_, args) = core.call(call);
        if !matches!(core[call], Term::Jump(..)) && params.len() != args.len() {
            return None;
        }
        match self.survey.uses(var, call)[..] {
            [] => Some((var, body)),
            [only] if only.holder == call => match self.survey.receiver(only) {
                Receiver::Local(param, body) => Some((param, body)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Keeps the current path, which ends at `term`, if it is plainer than the best so far.
    fn offer(&mut self, obstacle: Option<Obstacle>, term: TermId) {
        let site = self.survey.core.site(term);
        let obscurity = |obstacle: Option<Obstacle>| match obstacle {
            None => 0,
            Some(Obstacle::Delayed) => 1,
            Some(Obstacle::Effect) => 2,
            // "`f` is lazy because `f` is lazy" is the last resort.
            Some(Obstacle::Lazy(name)) if name == site.def.name => 4,
            Some(_) => 3,
        };
        if self.best.as_ref().is_none_or(|best| obscurity(obstacle) < obscurity(best.obstacle)) {
            self.best = Some(Escape { conditions: self.conditions.clone(), site, obstacle });
        }
    }
}
