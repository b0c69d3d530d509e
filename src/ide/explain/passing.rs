//! How each argument would be passed to a worker.

use crate::analysis::boxing::{BoxDemand, box_demands};
use crate::ide::summary::Summary;
use crate::ide::wording::{code, phrase, text};
use crate::ide::{Line, places};
use crate::ir::{Site, Unit};
use crate::names::ConstructorRef;
use crate::project::{Db, File};
use crate::types::representation;
use crate::vocabulary::{Demand, Outcome, Symbol, Type};

/// GHC gives a worker no more arguments than this for the fields of one.
const MAX_FIELDS: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Dropped,
    Unboxed { con: Symbol, reboxed: Option<Site> },
    ByValue,
    ByNeed,
}

pub fn convention(db: &Db, unit: &Unit, summary: &Summary) -> Vec<Passing> {
    let boxes = box_demands(db, unit.clone().key(db));
    let passing = |(position, demand): (usize, &Demand)| {
        let ty = summary.types.get(position).unwrap_or(&Type::Unknown);
        match (boxes[position], only_constructor(db, ty, demand)) {
            _ if demand.is_absent() => Passing::Dropped,
            _ if ty.is_unlifted() => Passing::ByValue,
            _ if !demand.is_strict() || summary.signature.outcome == Outcome::DIVERGES => {
                Passing::ByNeed
            }
            (BoxDemand::Unboxed { reboxed }, Some(con)) => Passing::Unboxed { con, reboxed },
            _ => Passing::ByValue,
        }
    };
    summary.signature.args.iter().enumerate().map(passing).collect()
}

/// The constructor of a type that can be taken apart ahead of a call.
fn only_constructor(db: &Db, ty: &Type, demand: &Demand) -> Option<Symbol> {
    let con = ConstructorRef::all(db, representation(db, ty).head()?).next()?;
    let decl = con.decl();
    let mut known = con.data.params.clone();
    decl.fields.iter().for_each(|field| field.ty.collect_variables(&mut known));
    let is_plain =
        decl.result.is_none() && decl.context.is_empty() && known.len() == con.data.params.len();
    let is_recursive = decl.fields.iter().any(|field| field.ty.head() == Some(con.data_symbol));
    let used = (0..decl.fields.len()).filter(|position| !demand.ignores_field(*position)).count();
    (con.data.constructors.len() == 1 && is_plain && !is_recursive && used <= MAX_FIELDS)
        .then(|| con.symbol())
}

impl Passing {
    pub fn name(self) -> &'static str {
        match self {
            Passing::Dropped => "dropped",
            Passing::Unboxed { .. } => "unboxed",
            Passing::ByValue => "by-value",
            Passing::ByNeed => "by-need",
        }
    }

    pub fn describe(self, db: &Db, from: File) -> Vec<Line> {
        let mut lines = vec![match self {
            Passing::Dropped => vec![text("dropped: a worker would not take it")],
            Passing::Unboxed { con, .. } => phrase(
                "passed unboxed: a worker would take what is inside {}",
                [vec![code(con.name)]],
            ),
            Passing::ByValue => {
                vec![text("passed by value: evaluated before the call, and kept whole")]
            }
            Passing::ByNeed => vec![text("passed by need: it may be a thunk")],
        }];
        if let Passing::Unboxed { reboxed: Some(site), .. } = self {
            let place = [vec![code(places::excerpt(db, site))], vec![places::link(db, from, site)]];
            lines.push(phrase("warning: unboxing would rebox it for {} ({})", place));
        }
        lines
    }
}
