//! `retained-input`: a small thunk or a second use keeps a large value alive.

use super::input::{input_note, severity};
use super::notes::{lazy_field_note, note};
use crate::analysis::retention::{
    Destination, Held, LazySummary, TwoPasses, lazy_summaries, two_passes,
};
use crate::ide::places::{excerpt, locate};
use crate::ide::remedy::{Remedy, Strictness};
use crate::ide::{Finding, Rule};
use crate::names::Def;
use crate::project::Db;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let key = def.key(db);
    let passes = two_passes(db, key).iter().filter_map(|it| of_two_passes(db, it));
    let summaries = lazy_summaries(db, key).iter().filter_map(|it| of_summary(db, it));
    passes.chain(summaries).collect()
}

fn of_two_passes(db: &Db, leak: &TwoPasses) -> Option<Finding> {
    let TwoPasses { list, first, second, input } = *leak;
    let message = format!(
        "All of `{list}` is kept in memory: `{}` walks it while `{}` still needs it",
        excerpt(db, first),
        excerpt(db, second)
    );
    let related = [note(db, second, "the other pass"), input_note(db, input, first)];
    Some(Finding {
        label: Some("cannot free the cells that it has passed".into()),
        help: Some(
            "A list that is made on demand takes no room if it is walked once. \
             Do the work of both passes in one strict fold."
                .into(),
        ),
        related: related.into_iter().flatten().collect(),
        ..Finding::leak(Rule::RetainedInput, locate(db, first)?.1, message, severity(input))
    })
}

fn of_summary(db: &Db, leak: &LazySummary) -> Option<Finding> {
    let (held, origin) = match leak.held {
        Held::Variable(name, binder) => (format!("`{name}`"), note(db, binder, "this is held")),
        Held::ResultOf(action) => (format!("the whole result of `{}`", excerpt(db, action)), None),
        Held::Unpacked(action) => {
            (format!("the unpacked list from `{}`", excerpt(db, action)), None)
        }
    };
    let (fate, keeper) = match leak.destination {
        Destination::Returned => ("returned", None),
        Destination::Collected(traversal) => {
            ("returned", note(db, traversal, "keeps one for each element"))
        }
        Destination::Written | Destination::Added => ("stored", None),
        Destination::Carried => ("passed on", None),
    };
    let message = format!(
        "`{}` is {fate} unevaluated, and keeps {held} alive until it is forced",
        excerpt(db, leak.thunk)
    );
    let exit = leak.exit.and_then(|exit| note(db, exit, format!("{fate} here")));
    let field = leak.field.and_then(|(con, position)| lazy_field_note(db, con, position));
    let mut remedies = vec![Strictness::Evaluate(leak.thunk)];
    if let Some((con, position)) = leak.field {
        remedies.push(Strictness::Field(con, position));
    }
    Some(Finding {
        label: Some("small once evaluated, but a thunk until then".into()),
        help: Some(
            "Evaluate it first, with `$!`, `<$!>` or a bang, so that what it is computed from can be freed.".into(),
        ),
        related: [exit, origin, keeper, field].into_iter().flatten().collect(),
        remedy: Some(Remedy::AddStrictness(remedies)),
        ..Finding::leak(Rule::RetainedInput, locate(db, leak.thunk)?.1, message, leak.severity)
    })
}
