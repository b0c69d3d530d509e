//! A path that returns without forcing a lazy parameter, or what hides the answer.

use rustc_hash::FxHashSet;

use crate::analysis::survey::{Receiver, Survey, Use};
use crate::ir::{Alternative, Callee, Core, Pattern, Site, Term, TermId, Var};
use crate::syntax::Name;
use crate::syntax::surface::{Literal, Path};

/// How many terms the search visits before it settles for the best path so far.
const MAX_STEPS: usize = 2_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Escape {
    /// The branches that the path takes, as far as the user wrote them.
    pub conditions: Vec<Condition>,
    /// Where the path ends, or meets its obstacle.
    pub site: Site,
    pub obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    pub subject: Subject,
    pub test: Test,
    /// Whether the test succeeds.
    pub holds: bool,
    pub site: Site,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Variable(Name),
    Parameter(usize),
    Expression(Site),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Constructor(Name),
    Literal(Literal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It is kept in a constructor, a thunk or a function, for later.
    Delayed,
    /// It is forced, but only after an effect.
    Effect,
    /// A known function that is lazy in it.
    Lazy(Name),
    /// A function that is itself a variable.
    Variable(Option<Name>),
    Method(Name),
    Unknown(Name),
    Unresolved(Path),
    /// Code that whnf does not see into.
    Opaque,
}

/// The plainest reason why `body` is not strict in `var`.
pub fn escape(survey: &Survey<'_>, var: Var, body: TermId) -> Option<Escape> {
    let mut search = Search {
        survey,
        conditions: Vec::new(),
        entered: FxHashSet::default(),
        steps: 0,
        best: None,
    };
    search.explore(var, body, Progress::default());
    search.best
}

impl Condition {
    /// What it takes for the match `case` to choose the alternative at `position`.
    pub fn of(core: &Core, case: TermId, position: usize) -> Option<Condition> {
        let Term::Case(scrutinee, alternatives) = &core[case] else { return None };
        let test = |alternative: &Alternative| match alternative.pattern {
            Pattern::Con(con, _) => Some(Test::Constructor(con.symbol.name)),
            Pattern::Literal(literal) => Some(Test::Literal(literal)),
            Pattern::Any(_) => None,
        };
        let (test, holds) = match (test(&alternatives[position]), &alternatives[..]) {
            (Some(test), [_, _, ..]) => (test, true),
            (None, [only, _]) => (test(only)?, false),
            _ => return None,
        };
        let mut scrutinee = *scrutinee;
        while let Term::Touch(_, inner) = core[scrutinee] {
            scrutinee = inner;
        }
        let subject = match core[scrutinee] {
            Term::Var(var) => core.written_name(var).map(Subject::Variable).or_else(|| {
                core.function(core.root).0.iter().position(|it| *it == var).map(Subject::Parameter)
            })?,
            Term::App(..) if core.model_around(scrutinee).is_none() => {
                Subject::Expression(core.site(scrutinee))
            }
            _ => return None,
        };
        Some(Condition { subject, test, holds, site: core.site(case) })
    }
}

/// What a path has met so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    obstacle: Option<(Obstacle, TermId)>,
    effect: Option<TermId>,
}

struct Search<'a> {
    survey: &'a Survey<'a>,
    conditions: Vec<Condition>,
    entered: FxHashSet<(Var, TermId)>,
    steps: usize,
    best: Option<Escape>,
}

impl Search<'_> {
    fn explore(&mut self, var: Var, term: TermId, mut progress: Progress) {
        let Survey { core, demands, .. } = self.survey;
        self.steps += 1;
        if self.steps > MAX_STEPS || self.best.as_ref().is_some_and(|it| it.obstacle.is_none()) {
            return;
        } else if demands.forces(term, var) {
            return progress
                .effect
                .into_iter()
                .for_each(|it| self.offer(Some(Obstacle::Effect), it));
        }
        match &core[term] {
            Term::Case(scrutinee, alternatives) => {
                progress.obstacle = progress.obstacle.or_else(|| self.obstacle(var, *scrutinee));
                progress.effect =
                    progress.effect.or(demands.outcome(*scrutinee).may_act.then_some(*scrutinee));
                for (position, alternative) in alternatives.iter().enumerate() {
                    let known = self.conditions.len();
                    self.conditions.extend(Condition::of(core, term, position));
                    self.explore(var, alternative.body, progress);
                    self.conditions.truncate(known);
                }
            }
            Term::Effect(body) => self.explore(
                var,
                *body,
                Progress { effect: progress.effect.or(Some(term)), ..progress },
            ),
            Term::Let(_, _, body)
            | Term::LetRec(_, body)
            | Term::Join { body, .. }
            | Term::Watch(_, body)
            | Term::Touch(_, body) => self.explore(var, *body, progress),
            _ => self.ending(var, term, progress),
        }
    }

    /// A call of a local function is followed, under the name that the variable has there.
    fn ending(&mut self, var: Var, term: TermId, progress: Progress) {
        let core = self.survey.core;
        let uses = self.survey.uses(var, term);
        let is_full = |(params, _): &(&[Var], TermId)| {
            matches!(core[term], Term::Jump(..)) || params.len() == core.call(term).1.len()
        };
        let next = match (&uses[..], self.survey.target(term).filter(is_full)) {
            ([], Some((_, body))) => Some((var, body)),
            (&[only], Some(_)) if only.holder == term => match self.survey.receiver(only) {
                Receiver::Local(param, body) => Some((param, body)),
                _ => None,
            },
            _ => None,
        };
        if let Some((var, body)) = next {
            if self.entered.insert((var, body)) {
                self.explore(var, body, progress);
            }
            return;
        }
        match progress.obstacle.or_else(|| self.obstacle(var, term)) {
            Some((obstacle, term)) => self.offer(Some(obstacle), term),
            None => self.offer(None, term),
        }
    }

    /// What becomes of `var` in `term`, which does not force it, directly or through a local name.
    fn obstacle(&self, var: Var, term: TermId) -> Option<(Obstacle, TermId)> {
        let core = self.survey.core;
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if let Some(used) = self.survey.uses(var, next).first() {
                return Some(self.blame(*used, term));
            }
            let definitions = core
                .mentions(next)
                .filter(|it| seen.insert(*it))
                .filter_map(|it| self.survey.definition(it));
            pending.extend(definitions.map(|(_, body)| body));
        }
        None
    }

    /// The outermost call that takes the use lazily is to blame. With none, the use is under a lambda.
    fn blame(&self, used: Use, within: TermId) -> (Obstacle, TermId) {
        let Survey { core, demands, .. } = self.survey;
        let is_lazy_around = |part: &TermId| {
            demands.passed(*part).is_some_and(|it| !it.is_strict())
                && core.descendants(*part).any(|it| it == used.holder)
        };
        let outer =
            core.descendants(within).find(|term| core.children(*term).iter().any(is_lazy_around));
        let holder = outer.unwrap_or(used.holder);
        let obstacle = match (core.callee(holder), &core[core.call(holder).0]) {
            _ if outer.is_none() => Obstacle::Delayed,
            (Some(Callee::Unit(unit)), _) => Obstacle::Lazy(unit.def.name),
            (Some(Callee::Compiled(symbol, _)), _) => Obstacle::Lazy(symbol.name),
            (Some(Callee::Method(symbol)), _) => Obstacle::Method(symbol.name),
            (Some(Callee::Unknown(symbol)), _) => Obstacle::Unknown(symbol.name),
            (Some(Callee::Unresolved(path)), _) => Obstacle::Unresolved(*path),
            (_, Term::Var(function)) => {
                match (self.survey.definition(*function), core.written_name(*function)) {
                    (Some(([_, ..], _)), Some(name)) => Obstacle::Lazy(name),
                    (Some(([_, ..], _)), None) => core
                        .model_around(holder)
                        .map_or(Obstacle::Delayed, |it| Obstacle::Lazy(it.name)),
                    (_, name) => Obstacle::Variable(name),
                }
            }
            (_, Term::Opaque(_)) => {
                core.model_around(holder).map_or(Obstacle::Opaque, |it| Obstacle::Lazy(it.name))
            }
            _ => Obstacle::Delayed,
        };
        (obstacle, holder)
    }

    fn offer(&mut self, obstacle: Option<Obstacle>, term: TermId) {
        let site = self.survey.core.site(term);
        let rank = |obstacle: Option<Obstacle>| match obstacle {
            None => 0,
            Some(Obstacle::Delayed) => 1,
            Some(Obstacle::Effect) => 2,
            Some(Obstacle::Lazy(name)) if name == site.def.name => 4,
            Some(_) => 3,
        };
        if self.best.as_ref().is_none_or(|best| rank(obstacle) < rank(best.obstacle)) {
            self.best = Some(Escape { conditions: self.conditions.clone(), site, obstacle });
        }
    }
}
