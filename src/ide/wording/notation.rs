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
        let demands: String = signature.args.iter().map(|demand| self.demand(demand)).collect();
        demands + ending
    }

    pub(in crate::ide) fn demand(self, demand: &Demand) -> String {
        match self {
            Notation::Strictness => format!("<{},_>", demand.strictness),
            Notation::Classic => {
                format!("<{},{}>", demand.strictness, demand.usage.without_lower_bounds())
            }
            Notation::Modern => format!("<{}>", modern(demand)),
        }
    }
}

/// As GHC writes a demand from version 9.6 on: how often the value is entered, then what is done
/// with it each time.
fn modern(demand: &Demand) -> String {
    match (&demand.strictness, &demand.usage) {
        (Strictness::Hyper, Usage::Absent) => "B".to_owned(),
        (Strictness::Hyper, Usage::Used(Count::Once, _)) => "1S".to_owned(),
        (Strictness::Hyper, _) => "S".to_owned(),
        (strictness, usage) => counted(&usage.as_field(strictness)),
    }
}

/// A usage whose counts have their lower bounds.
fn counted(usage: &Usage) -> String {
    match usage {
        Usage::Absent => "A".to_owned(),
        &Usage::ANY => "L".to_owned(),
        Usage::Used(count, extent) => format!("{}{}", cardinality(*count), sub_demand(extent)),
    }
}

fn cardinality(count: Count) -> char {
    match count {
        Count::ExactlyOnce => '1',
        Count::AtLeastOnce => 'S',
        Count::Once => 'M',
        Count::Many => 'L',
    }
}

fn sub_demand(extent: &Extent) -> String {
    match extent {
        Extent::Head => "A".to_owned(),
        Extent::Whole => "L".to_owned(),
        Extent::Product(fields) => {
            let fields: Vec<_> = fields.iter().map(counted).collect();
            format!("P({})", fields.join(","))
        }
        Extent::Call(count, result) => format!("C({},{})", cardinality(*count), sub_demand(result)),
    }
}
