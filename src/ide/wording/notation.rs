//! Signatures in the three notations.

use crate::ide::Notation;
use crate::vocabulary::{Count, Demand, Extent, Outcome, Signature, Strictness, Usage};

impl Notation {
    pub(in crate::ide) fn signature(self, signature: &Signature) -> String {
        let ending = match signature.outcome {
            Outcome::DIVERGES => "b",
            Outcome::THROWS => "x",
            _ => "",
        };
        signature.args.iter().map(|demand| self.demand(demand)).chain([ending.to_owned()]).collect()
    }

    pub(in crate::ide) fn demand(self, demand: &Demand) -> String {
        match self {
            Notation::Strictness => format!("<{},_>", demand.strictness),
            Notation::Classic => {
                format!("<{},{}>", demand.strictness, demand.usage)
            }
            Notation::Modern => format!("<{}>", modern(&demand.strictness, &demand.usage)),
        }
    }
}

fn modern(strictness: &Strictness, usage: &Usage) -> String {
    match (strictness, usage) {
        (Strictness::Hyper, Usage::Absent) => "B".to_owned(),
        (Strictness::Hyper, _) => "S".to_owned(),
        (_, Usage::Absent) => "A".to_owned(),
        (Strictness::Lazy, &Usage::ANY) => "L".to_owned(),
        (_, Usage::Used(count, extent)) => {
            format!(
                "{}{}",
                cardinality(*strictness != Strictness::Lazy, *count),
                sub_demand(strictness, extent)
            )
        }
    }
}

fn cardinality(is_certain: bool, count: Count) -> char {
    match (is_certain, count) {
        (true, Count::Once) => '1',
        (true, Count::Many) => 'S',
        (false, Count::Once) => 'M',
        (false, Count::Many) => 'L',
    }
}

fn sub_demand(strictness: &Strictness, extent: &Extent) -> String {
    let product = |count: usize| {
        let field = |position| {
            let forced = if let Strictness::Product(fields) = strictness {
                fields.get(position)
            } else {
                None
            };
            let used =
                if let Extent::Product(fields) = extent { fields.get(position) } else { None };
            modern(forced.unwrap_or(&Strictness::Lazy), used.unwrap_or(&Usage::ANY))
        };
        format!("P({})", (0..count).map(field).collect::<Vec<_>>().join(","))
    };
    let call = |is_certain, count, forced, used| {
        format!("C({},{})", cardinality(is_certain, count), sub_demand(forced, used))
    };
    match (strictness, extent) {
        (_, Extent::Head) => "A".to_owned(),
        (_, Extent::Product(fields)) => product(fields.len()),
        (Strictness::Product(fields), _) => product(fields.len()),
        (Strictness::Call(forced), Extent::Call(count, used)) => call(true, *count, forced, used),
        (Strictness::Call(forced), _) => call(true, Count::Many, forced, extent),
        (_, Extent::Call(count, used)) => call(false, *count, &Strictness::Lazy, used),
        (_, Extent::Whole) => "L".to_owned(),
    }
}
