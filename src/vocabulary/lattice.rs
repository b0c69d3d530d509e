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

    pub fn trimmed(&self, depth: usize) -> Strictness {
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

impl Extent {
    fn lub(&self, other: &Extent) -> Extent {
        use Extent::*;
        match (self, other) {
            (Head, only) | (only, Head) => only.clone(),
            (Product(a), Product(b)) if a.len() == b.len() => {
                Extent::product(zip(a, b, Usage::lub))
            }
            (Call(m, a), Call(n, b)) => Extent::call(*m.max(n), a.lub(b)),
            _ => Whole,
        }
    }

    fn both(&self, other: &Extent) -> Extent {
        use Extent::*;
        match (self, other) {
            (Product(a), Product(b)) if a.len() == b.len() => {
                Extent::product(zip(a, b, Usage::both))
            }
            (Call(_, a), Call(_, b)) => Extent::call(Count::Many, a.lub(b)),
            _ => self.lub(other),
        }
    }

    pub fn trimmed(&self, depth: usize) -> Extent {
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
            (Usage::Absent, only) | (only, Usage::Absent) => only.clone(),
            (Usage::Used(m, a), Usage::Used(n, b)) => Usage::Used(*m.max(n), a.lub(b)),
        }
    }

    fn both(&self, other: &Usage) -> Usage {
        match (self, other) {
            (Usage::Absent, only) | (only, Usage::Absent) => only.clone(),
            (Usage::Used(_, a), Usage::Used(_, b)) => Usage::Used(Count::Many, a.both(b)),
        }
    }

    pub fn trimmed(&self, depth: usize) -> Usage {
        match self {
            Usage::Absent => Usage::Absent,
            Usage::Used(count, extent) => Usage::Used(*count, extent.trimmed(depth)),
        }
    }
}

impl Demand {
    pub fn lub(&self, other: &Demand) -> Demand {
        Demand {
            strictness: self.strictness.lub(&other.strictness),
            usage: self.usage.lub(&other.usage),
        }
    }

    pub fn both(&self, other: &Demand) -> Demand {
        Demand {
            strictness: self.strictness.both(&other.strictness),
            usage: self.usage.both(&other.usage),
        }
    }

    /// This demand, or none.
    pub fn lazily(&self) -> Demand {
        Demand { strictness: Strictness::Lazy, usage: self.usage.clone() }
    }

    /// This demand, at least once.
    pub fn repeatedly(&self) -> Demand {
        Demand { strictness: self.strictness.clone(), usage: self.usage.both(&self.usage) }
    }

    pub fn trimmed(&self) -> Demand {
        Demand {
            strictness: self.strictness.trimmed(MAX_DEPTH),
            usage: self.usage.trimmed(MAX_DEPTH),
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
        match self.args.len() == other.args.len() {
            true => Signature {
                args: zip(&self.args, &other.args, Demand::lub),
                outcome: self.outcome.lub(other.outcome),
            },
            false => Signature::top(self.args.len().min(other.args.len())),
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

    fn is_below(a: &Demand, b: &Demand) -> bool {
        a.lub(b) == *b
    }

    proptest! {
        #[test]
        fn lub_is_a_bounded_semilattice(a in demand(), b in demand(), c in demand()) {
            prop_assert_eq!(a.lub(&b), b.lub(&a));
            prop_assert_eq!(a.lub(&b).lub(&c), a.lub(&b.lub(&c)));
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
