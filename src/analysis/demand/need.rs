//! What is wanted of a term when it is evaluated.

use crate::vocabulary::MAX_DEPTH;
use crate::vocabulary::{Count, Demand, Extent, Strictness, Usage};

/// One evaluation of a term, and what is then done with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    /// Neither lazy nor hyperstrict.
    pub strictness: Strictness,
    extent: Extent,
}

/// What a [`Need`] says of the calls of a function with some number of parameters.
pub struct Calls {
    pub are_certain: bool,
    pub count: Count,
    pub result: Need,
}

impl Need {
    pub const HEAD: Need = Need { strictness: Strictness::Head, extent: Extent::Head };
    pub const WHOLE: Need = Need { strictness: Strictness::Head, extent: Extent::Whole };

    /// What `demand` does if it evaluates the value at all.
    pub fn of(demand: &Demand) -> Option<Need> {
        let Usage::Used(_, extent) = &demand.usage else { return None };
        Some(Need::new(&demand.strictness, extent.clone()))
    }

    fn new(strictness: &Strictness, extent: Extent) -> Need {
        match strictness {
            Strictness::Hyper | Strictness::Lazy => Need { strictness: Strictness::Head, extent },
            _ => Need { strictness: strictness.clone(), extent },
        }
    }

    pub fn product(fields: Vec<Demand>) -> Need {
        let (strictness, usages) =
            fields.into_iter().map(|field| (field.strictness, field.usage)).unzip();
        Need::new(
            &Strictness::product(strictness).trimmed(MAX_DEPTH),
            Extent::product(usages).trimmed(MAX_DEPTH),
        )
    }

    /// One call with `arity` arguments, whose result meets this need.
    pub fn after_call(&self, arity: usize) -> Need {
        (0..arity.min(MAX_DEPTH)).fold(
            if arity > MAX_DEPTH { Need::WHOLE } else { self.clone() },
            |need, _| Need {
                strictness: Strictness::call(need.strictness),
                extent: Extent::call(Count::Once, need.extent),
            },
        )
    }

    pub fn once(self) -> Demand {
        Demand { strictness: self.strictness, usage: Usage::Used(Count::Once, self.extent) }
    }

    /// The demand on one of the `count` fields of a constructor.
    pub fn field(&self, position: usize, count: usize, is_product: bool) -> Demand {
        let strictness = match &self.strictness {
            Strictness::Product(fields) if is_product && fields.len() == count => {
                fields[position].clone()
            }
            _ => Strictness::Lazy,
        };
        let usage = match &self.extent {
            Extent::Head => Usage::Absent,
            Extent::Product(fields) if is_product && fields.len() == count => {
                fields[position].clone()
            }
            _ => Usage::ANY,
        };
        Demand { strictness, usage }
    }

    /// A function that is only evaluated counts as called. See Note [Eta expansion].
    pub fn calls(&self, arity: usize) -> Calls {
        let (mut strictness, mut extent, mut count) = (&self.strictness, &self.extent, Count::Once);
        for _ in 0..arity {
            strictness =
                if let Strictness::Call(result) = strictness { result } else { &Strictness::Lazy };
            (count, extent) = match extent {
                Extent::Call(here, result) => (count.max(*here), &**result),
                _ => (Count::Many, &Extent::Whole),
            };
        }
        Calls {
            are_certain: *strictness != Strictness::Lazy,
            count,
            result: Need::new(strictness, extent.clone()),
        }
    }
}
