//! How each argument would be passed to a worker.

use crate::analysis::boxing::{BoxDemand, box_demands};
use crate::analysis::constructed::constructed_result;
use crate::ide::summary::Summary;
use crate::ide::wording::{code, phrase, text};
use crate::ide::{Line, places};
use crate::ir::{Site, Unit};
use crate::project::{Db, File};
use crate::vocabulary::{Demand, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    Dropped,
    /// As the fields of `con`, with a place where the worker would have to build it again.
    Unboxed {
        con: Symbol,
        reboxed: Option<Site>,
    },
    ByValue,
    ByNeed,
}

/// For each argument that the type shows.
pub fn convention(db: &Db, unit: &Unit, summary: &Summary) -> Vec<Passing> {
    let key = unit.clone().key(db);
    let boxes = box_demands(db, key);
    let passing = |(position, demand): (usize, &Demand)| {
        let is_unlifted = summary.types.get(position).is_some_and(|ty| ty.is_unlifted());
        if demand.is_absent() {
            Passing::Dropped
        } else if let BoxDemand::Unboxed { con, returned } = boxes[position] {
            // A result that is unboxed too need not be built.
            let reboxed = if constructed_result(db, key).is_some() { None } else { returned };
            Passing::Unboxed { con, reboxed }
        } else if is_unlifted || demand.is_strict() {
            Passing::ByValue
        } else {
            Passing::ByNeed
        }
    };
    summary.signature.args.iter().enumerate().map(passing).collect()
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
