//! Demands and signatures: the vocabulary that compiled interfaces and the analysis share.
//!
//! A demand is a pair. Its [`Strictness`] is a lower bound (what is certainly evaluated) and its
//! [`Usage`] an upper bound (what may be used, and how often). Build compound values with the
//! functions here: they normalise, so that `==` means equal.
//!
//! Note [Relative counts]
//! A strictness ends at the first lazy step, so it cannot say that `any p xs` calls `p` whenever it
//! evaluates `p`. The counts inside an [`Extent`] can. They speak only of runs that evaluate the
//! value, and so may have a lower bound even where the value is lazy. No analysis builds on those
//! bounds. They are what GHC's `LC(S,L)` and `MP(1L,A)` show.

use std::sync::Arc;

/// What a function does when it is given `args.len()` arguments and its result is evaluated.
///
/// Newtypes are transparent, and running an `IO` or `ST` action counts as one more argument.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub args: Vec<Demand>,
    pub outcome: Outcome,
}

/// How a computation can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outcome {
    pub may_return: bool,
    /// Whether a visible effect or a precise exception may happen.
    pub may_act: bool,
}

impl Outcome {
    pub const RETURNS: Outcome = Outcome { may_return: true, may_act: false };
    pub const ACTS: Outcome = Outcome { may_return: true, may_act: true };
    /// GHC's `b`.
    pub const DIVERGES: Outcome = Outcome { may_return: false, may_act: false };
    /// GHC's `x`.
    pub const THROWS: Outcome = Outcome { may_return: false, may_act: true };
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub strictness: Strictness,
    pub usage: Usage,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Strictness {
    /// `B`: the computation fails whatever the value is.
    Hyper,
    /// `S(..)`: evaluated, and so are the fields of its only constructor, as stated.
    Product(Arc<[Strictness]>),
    /// `C(..)`: called, and the result evaluated as stated.
    Call(Arc<Strictness>),
    /// `S`
    Head,
    /// `L`
    Lazy,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    /// `A`
    Absent,
    Used(Count, Extent),
}

/// How often a value is entered or a function is called. A use that follows the evaluation of a
/// variable sees its value, and does not enter it again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// `M`: once at most.
    Once,
    /// `L`: any number of times.
    Many,
    /// `1`. See Note [Relative counts].
    ExactlyOnce,
    /// `S`. See Note [Relative counts].
    AtLeastOnce,
}

/// How much of a value may be used.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// `H`: only its outermost constructor, as by `seq`.
    Head,
    /// `U(..)`
    Product(Arc<[Usage]>),
    /// `C1(..)` and `C(..)`: how often it is called, and how each result is used.
    Call(Count, Arc<Extent>),
    /// `U`
    Whole,
}

impl Demand {
    /// Nothing is proved.
    pub const LAZY: Demand = Demand { strictness: Strictness::Lazy, usage: Usage::ANY };
    pub const ABSENT: Demand = Demand { strictness: Strictness::Lazy, usage: Usage::Absent };
    pub const BOTTOM: Demand = Demand { strictness: Strictness::Hyper, usage: Usage::Absent };

    pub fn is_strict(&self) -> bool {
        self.strictness != Strictness::Lazy
    }

    /// Whether a field of the value's only constructor is never used.
    pub fn ignores_field(&self, position: usize) -> bool {
        match &self.usage {
            Usage::Absent | Usage::Used(_, Extent::Head) => true,
            Usage::Used(_, Extent::Product(fields)) => fields.get(position) == Some(&Usage::Absent),
            Usage::Used(..) => false,
        }
    }

    pub fn is_absent(&self) -> bool {
        self.usage == Usage::Absent
    }
}

impl Strictness {
    pub fn product(fields: Vec<Strictness>) -> Strictness {
        if fields.contains(&Strictness::Hyper) {
            Strictness::Hyper
        } else if fields.iter().all(|field| *field == Strictness::Lazy) {
            Strictness::Head
        } else {
            Strictness::Product(fields.into())
        }
    }

    pub fn call(result: Strictness) -> Strictness {
        match result {
            Strictness::Hyper => Strictness::Hyper,
            Strictness::Lazy => Strictness::Head,
            result => Strictness::Call(Arc::new(result)),
        }
    }
}

impl Count {
    pub fn is_at_most_once(self) -> bool {
        matches!(self, Count::Once | Count::ExactlyOnce)
    }

    pub fn is_at_least_once(self) -> bool {
        matches!(self, Count::ExactlyOnce | Count::AtLeastOnce)
    }

    /// The same upper bound, and at least once.
    pub fn certain(self) -> Count {
        if self.is_at_most_once() { Count::ExactlyOnce } else { Count::AtLeastOnce }
    }

    /// The same upper bound, and perhaps never.
    pub fn uncertain(self) -> Count {
        if self.is_at_most_once() { Count::Once } else { Count::Many }
    }
}

impl Usage {
    pub const ANY: Usage = Usage::Used(Count::Many, Extent::Whole);
}

impl Extent {
    pub fn product(fields: Vec<Usage>) -> Extent {
        if fields.iter().all(|field| *field == Usage::Absent) {
            Extent::Head
        } else if fields.iter().all(|field| *field == Usage::ANY) {
            Extent::Whole
        } else {
            Extent::Product(fields.into())
        }
    }

    pub fn call(count: Count, result: Extent) -> Extent {
        match (count, result) {
            (Count::Many, Extent::Whole) => Extent::Whole,
            (count, result) => Extent::Call(count, Arc::new(result)),
        }
    }
}
