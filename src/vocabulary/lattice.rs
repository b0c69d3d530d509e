//! The operations on demands: `lub` for alternatives, and `both` for things that all happen.

use super::{Count, Demand, Extent, Outcome, Signature, Strictness, Usage};

/// How deep a demand may go, since recursive types would let it grow without end. A call counts
/// once, and a level of fields this many times.
pub const MAX_DEPTH: usize = 14;
const PRODUCT_DEPTH: usize = 3;

fn zip<T>(ours: &[T], theirs: &[T], combine: fn(&T, &T) -> T) -> Vec<T> {
    ours.iter().zip(theirs).map(|(a, b)| combine(a, b)).collect()
}

impl Strictness {
    pub fn lub(&self, other: &Strictness) -> Strictness {
        use Strictness::*;
        match (self, other) {
            (Hyper, only) | (only, Hyper) => only.clone(),
            (Lazy, _) | (_, Lazy) => Lazy,
            (Product(a), Product(b)) if a.len() == b.len() => {
                Strictness::product(zip(a, b, Strictness::lub))
            }
            (Call(a), Call(b)) => Strictness::call(a.lub(b)),
            _ => Head,
        }
    }

    /// Two calls may have different arguments, so only what both do to their results is certain.
    pub fn both(&self, other: &Strictness) -> Strictness {
        use Strictness::*;
        match (self, other) {
            (Hyper, _) | (_, Hyper) => Hyper,
            (Lazy, only) | (only, Lazy) => only.clone(),
            (Head, only) | (only, Head) => only.clone(),
            (Product(a), Product(b)) if a.len() == b.len() => {
                Strictness::product(zip(a, b, Strictness::both))
            }
            _ => self.lub(other),
        }
    }

    fn depth(&self) -> usize {
        match self {
            Strictness::Product(fields) => {
                PRODUCT_DEPTH + fields.iter().map(Strictness::depth).max().unwrap_or(0)
            }
            Strictness::Call(result) => 1 + result.depth(),
            Strictness::Hyper | Strictness::Head | Strictness::Lazy => 0,
        }
    }

    /// Without what it says below `depth`.
    fn trimmed(&self, depth: usize) -> Strictness {
        match self {
            Strictness::Product(fields) if depth >= PRODUCT_DEPTH => Strictness::product(
                fields.iter().map(|field| field.trimmed(depth - PRODUCT_DEPTH)).collect(),
            ),
            Strictness::Call(result) if depth > 0 => Strictness::call(result.trimmed(depth - 1)),
            Strictness::Product(_) | Strictness::Call(_) => Strictness::Head,
            flat => flat.clone(),
        }
    }
}

impl Count {
    pub fn lub(self, other: Count) -> Count {
        let is_once = self.is_at_most_once() && other.is_at_most_once();
        let count = if is_once { Count::Once } else { Count::Many };
        if self.is_at_least_once() && other.is_at_least_once() { count.certain() } else { count }
    }

    /// Counts inside two uses of a value. Either use may be the only one that happens, so a lower
    /// bound holds only if both have it. See Note [Relative counts].
    fn both(self, other: Count) -> Count {
        self.lub(other).lub(Count::AtLeastOnce)
    }
}

impl Extent {
    fn lub(&self, other: &Extent) -> Extent {
        use Extent::*;
        match (self, other) {
            (Head, only) | (only, Head) => only.or_head(),
            (Product(a), Product(b)) if a.len() == b.len() => {
                Extent::product(zip(a, b, Usage::lub))
            }
            (Call(m, a), Call(n, b)) => Extent::call(m.lub(*n), a.lub(b)),
            _ => Whole,
        }
    }

    /// Two calls add their counts, but each result is used by one of them.
    fn both(&self, other: &Extent) -> Extent {
        use Extent::*;
        match (self, other) {
            (Product(a), Product(b)) if a.len() == b.len() => {
                Extent::product(zip(a, b, Usage::both))
            }
            (Call(m, a), Call(n, b)) => Extent::call(m.both(*n), a.lub(b)),
            _ => self.lub(other),
        }
    }

    /// This, or nothing beyond the evaluation of the value.
    pub fn or_head(&self) -> Extent {
        match self {
            Extent::Product(fields) => {
                Extent::product(fields.iter().map(Usage::or_absent).collect())
            }
            Extent::Call(count, result) => Extent::call(count.uncertain(), Extent::clone(result)),
            Extent::Head | Extent::Whole => self.clone(),
        }
    }

    /// With the lower bounds that follow from forcing the value as `strictness` says.
    fn with_lower_bounds(&self, strictness: &Strictness) -> Extent {
        match (strictness, self) {
            (Strictness::Call(forced), Extent::Call(count, result)) => {
                // Of several calls, only some need have their results forced.
                let bounded = if count.is_at_most_once() {
                    result.with_lower_bounds(forced)
                } else {
                    Extent::clone(result)
                };
                if count.is_at_least_once() && bounded == **result {
                    self.clone()
                } else {
                    Extent::call(count.certain(), bounded)
                }
            }
            (Strictness::Call(_), Extent::Whole) => Extent::call(Count::AtLeastOnce, Extent::Whole),
            (Strictness::Product(forced), Extent::Product(used)) if forced.len() == used.len() => {
                let fields = used.iter().zip(forced.iter());
                Extent::product(fields.map(|(used, forced)| used.as_field(forced)).collect())
            }
            (Strictness::Product(forced), Extent::Whole) => {
                Extent::product(forced.iter().map(|forced| Usage::ANY.as_field(forced)).collect())
            }
            _ => self.clone(),
        }
    }

    fn with_shared_results(&self) -> Extent {
        match self {
            Extent::Product(fields) => {
                Extent::product(fields.iter().map(Usage::with_shared_results).collect())
            }
            Extent::Call(count, result) => {
                Extent::call(*count, result.both(result).with_shared_results())
            }
            Extent::Head | Extent::Whole => self.clone(),
        }
    }

    fn without_lower_bounds(&self) -> Extent {
        match self {
            Extent::Product(fields) => {
                Extent::product(fields.iter().map(Usage::without_lower_bounds).collect())
            }
            Extent::Call(count, result) => {
                Extent::call(count.uncertain(), result.without_lower_bounds())
            }
            Extent::Head | Extent::Whole => self.clone(),
        }
    }

    fn depth(&self) -> usize {
        match self {
            Extent::Product(fields) => {
                PRODUCT_DEPTH + fields.iter().map(Usage::depth).max().unwrap_or(0)
            }
            Extent::Call(_, result) => 1 + result.depth(),
            Extent::Head | Extent::Whole => 0,
        }
    }

    fn trimmed(&self, depth: usize) -> Extent {
        match self {
            Extent::Product(fields) if depth >= PRODUCT_DEPTH => Extent::product(
                fields.iter().map(|field| field.trimmed(depth - PRODUCT_DEPTH)).collect(),
            ),
            Extent::Call(count, result) if depth > 0 => {
                Extent::call(*count, result.trimmed(depth - 1))
            }
            Extent::Head => Extent::Head,
            _ => Extent::Whole,
        }
    }
}

impl Usage {
    fn lub(&self, other: &Usage) -> Usage {
        match (self, other) {
            (Usage::Absent, only) | (only, Usage::Absent) => only.or_absent(),
            (Usage::Used(m, a), Usage::Used(n, b)) => Usage::Used(m.lub(*n), a.lub(b)),
        }
    }

    fn both(&self, other: &Usage) -> Usage {
        match (self, other) {
            (Usage::Absent, only) | (only, Usage::Absent) => only.or_absent(),
            (Usage::Used(m, a), Usage::Used(n, b)) => Usage::Used(m.both(*n), a.both(b)),
        }
    }

    /// This, or no use at all.
    pub fn or_absent(&self) -> Usage {
        match self {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => Usage::Used(count.uncertain(), extent.clone()),
        }
    }

    /// The usage of a field that is forced as `strictness` says, with the lower bounds of that.
    pub fn as_field(&self, strictness: &Strictness) -> Usage {
        match self {
            Usage::Used(count, extent) if *strictness != Strictness::Lazy => {
                Usage::Used(count.certain(), extent.with_lower_bounds(strictness))
            }
            _ => self.clone(),
        }
    }

    /// This, where the result of each call may be used any number of times.
    pub fn with_shared_results(&self) -> Usage {
        match self {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => Usage::Used(*count, extent.with_shared_results()),
        }
    }

    /// The upper bounds alone, which are all that GHC had up to version 9.0.
    pub fn without_lower_bounds(&self) -> Usage {
        match self {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => {
                Usage::Used(count.uncertain(), extent.without_lower_bounds())
            }
        }
    }

    fn depth(&self) -> usize {
        match self {
            Usage::Absent => 0,
            Usage::Used(_, extent) => extent.depth(),
        }
    }

    fn trimmed(&self, depth: usize) -> Usage {
        match self {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => Usage::Used(*count, extent.trimmed(depth)),
        }
    }
}

impl Demand {
    pub fn lub(&self, other: &Demand) -> Demand {
        if self == other {
            return self.clone();
        }
        // The lower bounds of either side are kept in its usage, in case the result is lazy.
        let usage = self.relative_usage().lub(&other.relative_usage());
        Demand { strictness: self.strictness.lub(&other.strictness), usage }
    }

    pub fn both(&self, other: &Demand) -> Demand {
        let strictness = self.strictness.both(&other.strictness);
        let mut usage = self.usage.both(&other.usage);
        // GHC keeps no lower bound across two lazy uses, as in `f x : map f xs`, so neither do we.
        let are_both_used = !self.is_absent() && !other.is_absent();
        if strictness == Strictness::Lazy
            && are_both_used
            && let Usage::Used(_, extent) = &mut usage
        {
            *extent = extent.or_head();
        }
        Demand { strictness, usage }
    }

    /// This demand, or none.
    pub fn lazily(&self) -> Demand {
        Demand { strictness: Strictness::Lazy, usage: self.relative_usage() }
    }

    /// This demand, at least once.
    pub fn repeatedly(&self) -> Demand {
        Demand { strictness: self.strictness.clone(), usage: self.usage.both(&self.usage) }
    }

    /// No deeper than [`MAX_DEPTH`].
    pub fn trimmed(mut self) -> Demand {
        if self.strictness.depth() > MAX_DEPTH {
            self.strictness = self.strictness.trimmed(MAX_DEPTH);
        }
        if self.usage.depth() > MAX_DEPTH {
            self.usage = self.usage.trimmed(MAX_DEPTH);
        }
        self
    }

    /// The usage, with what the strictness says of runs that evaluate the value.
    /// See Note [Relative counts].
    fn relative_usage(&self) -> Usage {
        match &self.usage {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => {
                Usage::Used(*count, extent.with_lower_bounds(&self.strictness))
            }
        }
    }
}

impl Outcome {
    pub fn lub(self, other: Outcome) -> Outcome {
        Outcome {
            may_return: self.may_return || other.may_return,
            may_act: self.may_act || other.may_act,
        }
    }

    /// One computation, and then another if the first returns.
    pub fn then(self, next: Outcome) -> Outcome {
        Outcome {
            may_return: self.may_return && next.may_return,
            may_act: self.may_act || self.may_return && next.may_act,
        }
    }
}

impl Signature {
    pub fn bottom(arity: usize) -> Signature {
        Signature { args: vec![Demand::BOTTOM; arity], outcome: Outcome::DIVERGES }
    }

    pub fn top(arity: usize) -> Signature {
        Signature { args: vec![Demand::LAZY; arity], outcome: Outcome::ACTS }
    }

    /// Signatures of different arities hold for different calls, and have nothing in common.
    pub fn lub(&self, other: &Signature) -> Signature {
        if self.args.len() != other.args.len() {
            return Signature::top(self.args.len().min(other.args.len()));
        }
        Signature {
            args: zip(&self.args, &other.args, Demand::lub),
            outcome: self.outcome.lub(other.outcome),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// Demands on one type: a pair of a function and a pair of atoms.
    fn demand() -> impl Strategy<Value = Demand> {
        fn strictness(
            inner: impl Strategy<Value = Strictness> + 'static,
        ) -> impl Strategy<Value = Strictness> {
            prop_oneof![1 => Just(Strictness::Hyper), 2 => Just(Strictness::Lazy), 6 => inner]
        }
        fn usage(inner: impl Strategy<Value = Extent> + 'static) -> impl Strategy<Value = Usage> {
            let extent = prop_oneof![1 => Just(Extent::Head), 1 => Just(Extent::Whole), 4 => inner];
            prop_oneof![1 => Just(Usage::Absent), 5 => (count(), extent).prop_map(|(n, it)| Usage::Used(n, it))]
        }
        fn count() -> impl Strategy<Value = Count> {
            prop_oneof![Just(Count::Once), Just(Count::Many)]
        }
        let atoms = || {
            proptest::collection::vec(strictness(Just(Strictness::Head)), 2)
                .prop_map(Strictness::product)
        };
        let fields = (strictness(atoms().prop_map(Strictness::call)), strictness(atoms()));
        let strict = strictness(fields.prop_map(|(a, b)| Strictness::product(vec![a, b])));
        let atoms =
            || proptest::collection::vec(usage(Just(Extent::Whole)), 2).prop_map(Extent::product);
        let fields =
            (usage((count(), atoms()).prop_map(|(n, it)| Extent::call(n, it))), usage(atoms()));
        let used = usage(fields.prop_map(|(a, b)| Extent::product(vec![a, b])));
        (strict, used).prop_map(|(strictness, usage)| Demand { strictness, usage })
    }

    /// The laws are about strictness and upper bounds. Lower bounds have a test of their own.
    fn plain(demand: Demand) -> Demand {
        Demand { usage: demand.usage.without_lower_bounds(), ..demand }
    }

    fn is_below(a: &Demand, b: &Demand) -> bool {
        plain(a.lub(b)) == plain(b.clone())
    }

    #[test]
    fn a_call_stays_certain_relative_to_evaluation_until_a_use_only_evaluates() {
        let usage = |count, calls| Usage::Used(count, Extent::call(calls, Extent::Whole));
        let called = Demand {
            strictness: Strictness::call(Strictness::Head),
            usage: usage(Count::Once, Count::Once),
        };
        let evaluated =
            Demand { strictness: Strictness::Head, usage: Usage::Used(Count::Once, Extent::Head) };
        let perhaps_called = called.lub(&Demand::ABSENT);
        assert_eq!(perhaps_called, called.lazily());
        assert_eq!(perhaps_called.usage, usage(Count::Once, Count::ExactlyOnce));
        assert_eq!(perhaps_called.repeatedly().usage, usage(Count::Many, Count::AtLeastOnce));
        assert_eq!(perhaps_called.lub(&evaluated).usage, usage(Count::Once, Count::Once));
        assert_eq!(perhaps_called.both(&evaluated).usage, usage(Count::Many, Count::Once));
    }

    proptest! {
        #[test]
        fn lub_is_a_bounded_semilattice(a in demand(), b in demand(), c in demand()) {
            prop_assert_eq!(a.lub(&b), b.lub(&a));
            prop_assert_eq!(plain(a.lub(&b).lub(&c)), plain(a.lub(&b.lub(&c))));
            prop_assert_eq!(&a.lub(&a), &a);
            prop_assert!(is_below(&Demand::BOTTOM, &a) && is_below(&a, &Demand::LAZY));
        }

        #[test]
        fn both_is_a_commutative_monoid(a in demand(), b in demand(), c in demand()) {
            prop_assert_eq!(a.both(&b), b.both(&a));
            prop_assert_eq!(a.both(&b).both(&c), a.both(&b.both(&c)));
            prop_assert_eq!(&a.both(&Demand::ABSENT), &a);
        }

        #[test]
        fn both_never_forgets_a_use(a in demand(), b in demand()) {
            prop_assert!(is_below(&a.lazily(), &a.both(&b).lazily()));
            prop_assert_eq!(a.both(&b).is_strict(), a.is_strict() || b.is_strict());
        }

        #[test]
        fn weakening_only_loses_claims(a in demand(), depth in 0..8usize) {
            let trimmed = Demand { strictness: a.strictness.trimmed(depth), usage: a.usage.trimmed(depth) };
            prop_assert!(is_below(&a, &a.lazily()) && is_below(&a, &a.repeatedly()) && is_below(&a, &trimmed));
            prop_assert_eq!(a.repeatedly().repeatedly(), a.repeatedly());
        }
    }
}
