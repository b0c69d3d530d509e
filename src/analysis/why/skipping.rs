//! A path that returns without forcing a lazy parameter, or what hides the answer.

use rustc_hash::FxHashSet;

use super::condition::Condition;
use super::obstacle::{Blame, Obstacle};
use super::proof::Proof;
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
    /// Whether the path certainly returns without forcing it. See Note [Lazy or unknown].
    pub is_proven: bool,
}

/// The plainest reason why `body` is not strict in `var`. A proven one is preferred.
pub fn escape(survey: &Survey<'_>, var: Var, body: TermId) -> Option<Escape> {
    let mut search = Search {
        survey,
        proof: Proof::new(survey, var),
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
    /// Whether something on the way may have forced the variable, for all that whnf can tell.
    is_doubtful: bool,
}

/// A depth-first search over the branches of a function.
struct Search<'a> {
    survey: &'a Survey<'a>,
    proof: Proof<'a>,
    /// The branches taken on the way to the current term.
    conditions: Vec<Condition>,
    /// The bodies of the local functions that were entered, each with the variable's name there
    /// and [`Progress::is_doubtful`].
    entered: FxHashSet<(Var, TermId, bool)>,
    budget: Budget,
    best: Option<Escape>,
}

impl Search<'_> {
    /// Follows every path from `term` to its end.
    fn explore(&mut self, var: Var, term: TermId, mut progress: Progress) {
        let Survey { core, demands, .. } = self.survey;
        let has_best_possible =
            self.best.as_ref().is_some_and(|best| best.is_proven && best.obstacle.is_none());
        if self.budget.spend(1).is_none() || has_best_possible {
            return;
        }
        // A path that forces the variable explains something only if an effect comes first.
        if demands.forces(term, var) {
            if let Some(effect) = progress.effect {
                self.keep_if_plainer(self.path_to(effect, Some(Obstacle::Effect)));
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
                progress.is_doubtful |=
                    !self.proof.can_reach_alternatives(*scrutinee, alternatives);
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
    fn explore_ending(&mut self, var: Var, term: TermId, mut progress: Progress) {
        progress.is_doubtful |= !self.proof.can_avoid(term);
        if let Some((var, body)) = self.local_callee(var, term) {
            if self.entered.insert((var, body, progress.is_doubtful)) {
                self.explore(var, body, progress);
            }
            return;
        }
        let path = match progress.blame.or_else(|| Blame::find(self.survey, var, term)) {
            Some(blame) => self.path_to(blame.term, Some(blame.obstacle)),
            None => self.path_to(term, None),
        };
        self.keep_if_plainer(Escape { is_proven: !progress.is_doubtful, ..path });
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

    /// The current path, as one that ends at `term` and is not proven.
    fn path_to(&self, term: TermId, obstacle: Option<Obstacle>) -> Escape {
        let site = self.survey.core.site(term);
        Escape { conditions: self.conditions.clone(), site, obstacle, is_proven: false }
    }

    /// Keeps `path` if it is plainer than the best so far.
    fn keep_if_plainer(&mut self, path: Escape) {
        if self.best.as_ref().is_none_or(|best| path.obscurity() < best.obscurity()) {
            self.best = Some(path);
        }
    }
}

impl Escape {
    /// A key by which the path that explains most is the least: a proven one first, and then the
    /// one with the simplest obstacle.
    fn obscurity(&self) -> impl Ord {
        let of_obstacle = match self.obstacle {
            None => 0,
            Some(Obstacle::Delayed) => 1,
            Some(Obstacle::Effect) => 2,
            // "`f` is lazy because `f` is lazy" is the last resort.
            Some(Obstacle::Lazy(name)) if name == self.site.def.name => 4,
            Some(_) => 3,
        };
        (!self.is_proven, of_obstacle)
    }
}
