//! What evaluating a term does: a demand on each free variable, and an outcome.
//!
//! Note [Divergence]
//! A term that certainly fails is strict in every variable, mentioned or not, so that
//! `f b y = if b then error "no" else y` is strict in `y`. It still uses what it mentions.
//!
//! Note [Effects]
//! Nothing that comes after a visible effect or a precise exception is strict, since forcing it
//! early could hide the effect: `f y = putStrLn "hi" >> (pure $! y)` is lazy in `y`. Models run an
//! `IO` action by passing it the token `world`, and a call acts if it may use that token.

use smallvec::SmallVec;

use crate::ir::Var;
use crate::vocabulary::{Count, Demand, Outcome, Strictness, Usage};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Env {
    /// Sorted. A variable that is left out is absent.
    demands: SmallVec<[(Var, Demand); 1]>,
    pub outcome: Outcome,
}

impl Env {
    pub fn new(outcome: Outcome) -> Env {
        Env { demands: SmallVec::new(), outcome }
    }

    pub fn nothing() -> Env {
        Env::new(Outcome::RETURNS)
    }

    pub fn single(var: Var, demand: Demand) -> Env {
        Env { demands: SmallVec::from_buf([(var, demand)]), outcome: Outcome::RETURNS }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.demands.iter().map(|(var, _)| *var)
    }

    pub fn strict_vars(&self) -> impl Iterator<Item = Var> {
        self.demands.iter().filter(|(_, demand)| demand.is_strict()).map(|(var, _)| *var)
    }

    /// Takes out the demand on a variable that goes out of scope.
    pub fn remove(&mut self, var: Var) -> Demand {
        let found = self.demands.binary_search_by_key(&var, |(var, _)| *var);
        let demand = found.map_or(Demand::ABSENT, |index| self.demands.remove(index).1);
        settled(demand, self.outcome)
    }

    /// One or the other.
    pub fn lub(self, other: Env) -> Env {
        let (ours, theirs) = (self.outcome, other.outcome);
        let lub = |a: Option<Demand>, b: Option<Demand>| {
            settled(a.unwrap_or(Demand::ABSENT), ours)
                .lub(&settled(b.unwrap_or(Demand::ABSENT), theirs))
        };
        match (ours, theirs) {
            (Outcome::DIVERGES, _) if self.demands.is_empty() => other,
            (_, Outcome::DIVERGES) if other.demands.is_empty() => self,
            _ => self.merge(other, ours.lub(theirs), lub),
        }
    }

    /// One and then the other. See Note [Effects].
    pub fn then(self, next: Env) -> Env {
        let outcome = self.outcome.then(next.outcome);
        let next = if self.outcome.may_act { next.lazily() } else { next };
        let (mut large, small) =
            if self.demands.len() < next.demands.len() { (next, self) } else { (self, next) };
        if small.demands.len() > 4 {
            return large.merge(small, outcome, |a, b| {
                a.unwrap_or(Demand::ABSENT).both(&b.unwrap_or(Demand::ABSENT))
            });
        }
        for (var, demand) in small.demands {
            match large.demands.binary_search_by_key(&var, |(var, _)| *var) {
                Ok(index) => large.demands[index].1 = large.demands[index].1.both(&demand),
                Err(index) => large.demands.insert(index, (var, demand)),
            }
        }
        Env { outcome, ..large }
    }

    /// This, or nothing at all.
    pub fn lazily(mut self) -> Env {
        self.demands.retain(|(_, demand)| {
            demand.strictness = Strictness::Lazy;
            !demand.is_absent()
        });
        Env { outcome: Outcome::RETURNS, ..self }
    }

    pub fn times(mut self, count: Count) -> Env {
        if count == Count::Many {
            self.demands.iter_mut().for_each(|(_, demand)| *demand = demand.repeatedly());
        }
        self
    }

    /// As the evaluation of a value, whose effects belong to whoever runs it.
    pub fn without_effects(self) -> Env {
        Env { outcome: if self.outcome.may_act { Outcome::RETURNS } else { self.outcome }, ..self }
    }

    /// The strictness alone, of at most `limit` variables, the oldest first.
    pub fn strictness(&self, limit: usize) -> Env {
        let strict = self.demands.iter().filter(|(_, demand)| demand.is_strict()).take(limit);
        let alone = |(var, demand): &(Var, Demand)| {
            (*var, Demand { strictness: demand.strictness.clone(), usage: Usage::Absent }.trimmed())
        };
        Env { demands: strict.map(alone).collect(), outcome: self.outcome }
    }

    fn merge(
        self,
        other: Env,
        outcome: Outcome,
        combine: impl Fn(Option<Demand>, Option<Demand>) -> Demand,
    ) -> Env {
        let mut demands = SmallVec::with_capacity(self.demands.len().max(other.demands.len()));
        let (mut ours, mut theirs) =
            (self.demands.into_iter().peekable(), other.demands.into_iter().peekable());
        while let Some(var) =
            [ours.peek(), theirs.peek()].into_iter().flatten().map(|(var, _)| *var).min()
        {
            let [a, b] =
                [&mut ours, &mut theirs].map(|side| side.next_if(|it| it.0 == var).map(|it| it.1));
            let demand = combine(a, b);
            if demand != Demand::ABSENT {
                demands.push((var, demand));
            }
        }
        Env { demands, outcome }
    }
}

/// See Note [Divergence].
fn settled(demand: Demand, outcome: Outcome) -> Demand {
    if outcome == Outcome::DIVERGES {
        Demand { strictness: Strictness::Hyper, ..demand }
    } else {
        demand
    }
}
