//! What is wanted of a term when it is evaluated.

use crate::ir::Constructor;
use crate::vocabulary::{Count, Demand, Extent, MAX_DEPTH, Strictness, Usage};

/// One evaluation of a term, and what is then done with its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    /// Neither lazy nor hyperstrict.
    pub strictness: Strictness,
    extent: Extent,
}

/// What a [`Need`] says of the full calls of a function with some number of parameters.
pub struct Calls {
    /// Whether there is certainly one.
    pub are_certain: bool,
    /// How many there may be. It has a lower bound if each evaluation leads to one.
    pub count: Count,
    /// Whether the function is only ever evaluated, with some of its arguments or with none.
    pub are_absent: bool,
    pub result: Need,
}

impl Need {
    /// The value is evaluated, and no more. This is what `seq` needs.
    pub const HEAD: Need = Need { strictness: Strictness::Head, extent: Extent::Head };
    /// The value is evaluated, and may be used in any way.
    pub const WHOLE: Need = Need { strictness: Strictness::Head, extent: Extent::Whole };

    /// What `demand` does if it evaluates the value at all.
    pub fn of(demand: &Demand) -> Option<Need> {
        let Usage::Used(_, extent) = &demand.usage else { return None };
        Some(Need::new(&demand.strictness, extent.clone()))
    }

    /// For a value that is evaluated in any case, and then meets `demand`.
    pub fn evaluated_before(demand: &Demand) -> Need {
        match &demand.usage {
            Usage::Absent => Need::HEAD,
            Usage::Used(_, extent) if demand.is_strict() => {
                Need::new(&demand.strictness, extent.clone())
            }
            Usage::Used(_, extent) => Need::new(&Strictness::Head, extent.or_head()),
        }
    }

    fn new(strictness: &Strictness, extent: Extent) -> Need {
        match strictness {
            Strictness::Hyper | Strictness::Lazy => Need { strictness: Strictness::Head, extent },
            _ => Need { strictness: strictness.clone(), extent },
        }
    }

    /// For a value with one constructor, whose fields meet these demands.
    pub fn product(fields: Vec<Demand>) -> Need {
        let usages = fields.iter().map(|field| field.usage.as_field(&field.strictness)).collect();
        let forced = fields.into_iter().map(|field| field.strictness).collect();
        let whole = Demand {
            strictness: Strictness::product(forced),
            usage: Usage::Used(Count::Once, Extent::product(usages)),
        };
        Need::of(&whole.trimmed()).unwrap_or(Need::HEAD)
    }

    /// One call with `arity` arguments, whose result meets this need.
    pub fn after_call(&self, arity: usize) -> Need {
        let mut need = if arity > MAX_DEPTH { Need::WHOLE } else { self.clone() };
        for _ in 0..arity.min(MAX_DEPTH) {
            need = Need {
                strictness: Strictness::call(need.strictness),
                extent: Extent::call(Count::ExactlyOnce, need.extent),
            };
        }
        need
    }

    /// As the demand on a variable that is entered once.
    pub fn once(self) -> Demand {
        Demand { strictness: self.strictness, usage: Usage::Used(Count::Once, self.extent) }
    }

    /// The demand on one of the `count` fields of a constructor.
    pub fn field(&self, con: Constructor, position: usize, count: usize) -> Demand {
        let strictness = match &self.strictness {
            Strictness::Product(fields) if con.is_product && fields.len() == count => {
                fields[position].clone()
            }
            _ => Strictness::Lazy,
        };
        let usage = match &self.extent {
            Extent::Head => Usage::Absent,
            // A demand keeps its own lower bound in its strictness, and not in its count.
            Extent::Product(fields) if con.is_product && fields.len() == count => {
                fields[position].or_absent()
            }
            _ => Usage::ANY,
        };
        Demand { strictness, usage }
    }

    pub fn calls(&self, arity: usize) -> Calls {
        let mut strictness = &self.strictness;
        let mut extent = &self.extent;
        let mut count = Count::ExactlyOnce;
        let mut are_absent = false;
        for _ in 0..arity {
            strictness = match strictness {
                Strictness::Call(result) => result,
                _ => &Strictness::Lazy,
            };
            if let Extent::Call(here, result) = extent {
                count = count.lub(*here);
                extent = result;
            } else {
                are_absent |= *extent == Extent::Head;
                count = Count::Many;
                extent = &Extent::Whole;
            }
        }
        Calls {
            are_certain: *strictness != Strictness::Lazy,
            count,
            are_absent,
            result: Need::new(strictness, extent.clone()),
        }
    }
}

impl Calls {
    /// Whether the function is never evaluated without being called in full.
    pub fn follow_evaluation(&self) -> bool {
        self.are_certain || self.count.is_at_least_once()
    }
}
