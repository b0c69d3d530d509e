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
//!
//! Note [Evaluated in place]
//! `clamp n = if n < 0 then 0 else n` mentions `n` twice but enters it once, since after `n < 0`
//! its value is known. So where a match or a primitive operation is sure to evaluate a variable, no
//! other use adds to its count. Other uses still add to the counts of its calls and of its fields.
//! A call of other code is different: `length xs + sum xs` hands `xs` over twice, as it is.

use smallvec::SmallVec;

use crate::ir::Var;
use crate::vocabulary::{Count, Demand, Extent, Outcome, Strictness, Usage};

/// An environment with no more variables than this is inserted into another, not merged with it.
const MAX_INSERTED: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Env {
    /// Sorted by variable. A variable that is left out is absent.
    uses: SmallVec<[VarUse; 1]>,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct VarUse {
    var: Var,
    demand: Demand,
    /// Only ever true of a strict demand. See Note [Evaluated in place].
    is_in_place: bool,
}

impl Env {
    pub fn new(outcome: Outcome) -> Env {
        Env { uses: SmallVec::new(), outcome }
    }

    /// Returns, and uses nothing.
    pub fn nothing() -> Env {
        Env::new(Outcome::RETURNS)
    }

    pub fn single(var: Var, demand: Demand) -> Env {
        let only = VarUse { var, demand, is_in_place: false };
        Env { uses: SmallVec::from_buf([only]), outcome: Outcome::RETURNS }
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.uses.iter().map(|it| it.var)
    }

    pub fn strict_vars(&self) -> impl Iterator<Item = Var> {
        self.uses.iter().filter(|it| it.demand.is_strict()).map(|it| it.var)
    }

    /// Takes out the demand on a variable that goes out of scope.
    pub fn remove(&mut self, var: Var) -> Demand {
        let demand = match self.position(var) {
            Ok(index) => self.uses.remove(index).demand,
            Err(_) => Demand::ABSENT,
        };
        under_outcome(demand, self.outcome)
    }

    /// Records that a strict variable is evaluated here. See Note [Evaluated in place].
    pub fn mark_in_place(&mut self, var: Var) {
        if let Ok(index) = self.position(var) {
            let found = &mut self.uses[index];
            if found.demand.is_strict()
                && let Usage::Used(count, _) = &mut found.demand.usage
            {
                *count = Count::Once;
                found.is_in_place = true;
            }
        }
    }

    /// One or the other.
    pub fn lub(self, other: Env) -> Env {
        let ours = self.outcome;
        let theirs = other.outcome;
        if ours == Outcome::DIVERGES && self.uses.is_empty() {
            return other;
        }
        if theirs == Outcome::DIVERGES && other.uses.is_empty() {
            return self;
        }
        let either_diverges = ours == Outcome::DIVERGES || theirs == Outcome::DIVERGES;
        self.merge(other, ours.lub(theirs), |a, b| {
            // Most variables are lazy on one side and absent on the other, which changes nothing.
            if !either_diverges && !a.demand.is_strict() && !b.demand.is_strict() {
                if b.demand.is_absent() {
                    return a;
                } else if a.demand.is_absent() {
                    return b;
                }
            }
            let is_in_place = (a.is_in_place || ours == Outcome::DIVERGES)
                && (b.is_in_place || theirs == Outcome::DIVERGES);
            let demand = under_outcome(a.demand, ours).lub(&under_outcome(b.demand, theirs));
            let is_once = matches!(demand.usage, Usage::Used(Count::Once, _));
            VarUse { var: a.var, demand, is_in_place: is_in_place && is_once }
        })
    }

    /// One and then the other. See Note [Effects].
    pub fn then(self, next: Env) -> Env {
        let outcome = self.outcome.then(next.outcome);
        if next.uses.is_empty() {
            return Env { outcome, ..self };
        }
        let next = if self.outcome.may_act { next.lazily() } else { next };
        let (mut large, small) =
            if self.uses.len() < next.uses.len() { (next, self) } else { (self, next) };
        if small.uses.len() > MAX_INSERTED {
            return large.merge(small, outcome, |a, b| {
                if b.demand == Demand::ABSENT {
                    a
                } else if a.demand == Demand::ABSENT {
                    b
                } else {
                    a.both(&b)
                }
            });
        }
        for used in small.uses {
            match large.position(used.var) {
                Ok(index) => large.uses[index] = large.uses[index].both(&used),
                Err(index) => large.uses.insert(index, used),
            }
        }
        large.outcome = outcome;
        large
    }

    /// This, or nothing at all.
    pub fn lazily(mut self) -> Env {
        self.uses.retain(|used| {
            match used.demand.strictness {
                Strictness::Product(_) | Strictness::Call(_) => used.demand = used.demand.lazily(),
                _ => used.demand.strictness = Strictness::Lazy,
            }
            used.is_in_place = false;
            !used.demand.is_absent()
        });
        self.outcome = Outcome::RETURNS;
        self
    }

    /// This, as often as `count` allows.
    pub fn times(mut self, count: Count) -> Env {
        if !count.is_at_most_once() {
            for used in &mut self.uses {
                if used.demand.usage != Usage::ANY {
                    used.demand = used.demand.repeatedly();
                }
                used.is_in_place = false;
            }
        }
        self
    }

    /// For code that may stop halfway, having evaluated a function but not called it yet.
    pub fn without_lower_bounds(mut self) -> Env {
        for used in &mut self.uses {
            used.demand.usage = used.demand.usage.without_lower_bounds();
        }
        self
    }

    /// See Note [Duplicated work].
    pub fn with_shared_results(mut self) -> Env {
        for used in &mut self.uses {
            if let Usage::Used(_, Extent::Call(..) | Extent::Product(_)) = used.demand.usage {
                used.demand.usage = used.demand.usage.with_shared_results();
            }
        }
        self
    }

    /// As the evaluation of a value, whose effects belong to whoever runs it.
    pub fn without_effects(mut self) -> Env {
        if self.outcome.may_act {
            self.outcome = Outcome::RETURNS;
        }
        self
    }

    /// The strictness alone, of at most `limit` variables, the oldest first.
    pub fn strictness(&self, limit: usize) -> Env {
        let strict = self.uses.iter().filter(|it| it.demand.is_strict()).take(limit);
        let without_usage = |used: &VarUse| {
            let demand =
                Demand { strictness: used.demand.strictness.clone(), usage: Usage::Absent };
            VarUse { var: used.var, demand: demand.trimmed(), is_in_place: false }
        };
        Env { uses: strict.map(without_usage).collect(), outcome: self.outcome }
    }

    fn position(&self, var: Var) -> Result<usize, usize> {
        self.uses.binary_search_by_key(&var, |it| it.var)
    }

    /// Combines what the two environments say of each variable that either has.
    fn merge(
        self,
        other: Env,
        outcome: Outcome,
        combine: impl Fn(VarUse, VarUse) -> VarUse,
    ) -> Env {
        let mut uses = SmallVec::with_capacity(self.uses.len().max(other.uses.len()));
        let mut ours = self.uses.into_iter().peekable();
        let mut theirs = other.uses.into_iter().peekable();
        loop {
            let var = match (ours.peek(), theirs.peek()) {
                (Some(a), Some(b)) => a.var.min(b.var),
                (Some(only), None) | (None, Some(only)) => only.var,
                (None, None) => return Env { uses, outcome },
            };
            let absent = || VarUse { var, demand: Demand::ABSENT, is_in_place: false };
            let a = ours.next_if(|it| it.var == var).unwrap_or_else(absent);
            let b = theirs.next_if(|it| it.var == var).unwrap_or_else(absent);
            let combined = combine(a, b);
            if combined.demand != Demand::ABSENT {
                uses.push(combined);
            }
        }
    }
}

impl VarUse {
    fn both(&self, other: &VarUse) -> VarUse {
        let mut demand = self.demand.both(&other.demand);
        let is_in_place = self.is_in_place || other.is_in_place;
        if is_in_place && let Usage::Used(count, _) = &mut demand.usage {
            *count = Count::Once;
        }
        VarUse { var: self.var, demand, is_in_place }
    }
}

/// The demand on a variable in a term with this outcome. See Note [Divergence].
fn under_outcome(demand: Demand, outcome: Outcome) -> Demand {
    if outcome == Outcome::DIVERGES {
        Demand { strictness: Strictness::Hyper, ..demand }
    } else {
        demand
    }
}
