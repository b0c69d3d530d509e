//! `lazy-accumulator`: thunks that pile up in a value which is carried round a loop.

use super::lazy_update::{self, field_name};
use super::notes::{lazy_field_or_constructor_note, note};
use crate::analysis::leaks::{Carrier, Leak, Skip, leaks};
use crate::analysis::source::Function;
use crate::analysis::why::Condition;
use crate::ide::finding::{Cause, Note};
use crate::ide::remedy::Remedy;
use crate::ide::wording::{Arguments, condition, flat, is_tuple};
use crate::ide::{Finding, Rule, places};
use crate::ir::Site;
use crate::names::Def;
use crate::project::Db;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    leaks(db, def.key(db)).iter().filter_map(|leak| finding(db, def, leak)).collect()
}

fn finding(db: &Db, def: Def, leak: &Leak) -> Option<Finding> {
    let site = place_to_change(def, leak)?;
    let (_, range) = places::locate(db, site)?;
    let (reason, skip) = why_unforced(db, leak.skip);
    let message = format!(
        "Thunks pile up in {}: it is rebuilt from its old value, and {reason}",
        subject(db, leak)
    );
    let mut finding = Finding::leak(Rule::LazyAccumulator, range, message, leak.severity);
    let is_at_thunk = site == leak.growth || leak.update.is_some();
    let label = if is_at_thunk {
        "a new thunk in each round, which holds the last"
    } else {
        "passed on unevaluated"
    };
    finding.label = Some(label.into());
    finding.help = Some(
        "Memory can grow with each round, even with -O. \
         Evaluate the value before it is passed on or stored."
            .into(),
    );
    finding.remedy = Some(Remedy::Force(Box::new(leak.clone())));
    finding.cause = match (&leak.update, leak.field) {
        (Some(update), _) => lazy_update::cause(update),
        (None, Some((con, _))) => Some(Cause::Accumulator(leak.round, con)),
        (None, None) => None,
    };

    let mut notes = Vec::new();
    if !is_at_thunk {
        notes.push(note(db, leak.growth, "a new thunk in each round"));
    }
    if leak.round.def != site.def {
        notes.push(note(db, leak.round, "this loop repeats it"));
    }
    notes.push(skip);
    notes.push(
        leak.field.and_then(|(con, position)| lazy_field_or_constructor_note(db, con, position)),
    );
    finding.related = notes.into_iter().flatten().filter(|(_, it, _)| *it != range).collect();
    Some(finding)
}

/// Where to report `leak`: at its thunk or its recursive call, whichever the author should change.
/// `None` if neither is in the module of `def`. The leak is then reported in their own module.
fn place_to_change(def: Def, leak: &Leak) -> Option<Site> {
    let candidates = match &leak.update {
        Some(update) => vec![update.thunk],
        None if leak.is_supplied => vec![leak.round, leak.growth],
        None => vec![leak.growth, leak.round],
    };
    candidates.into_iter().find(|site| site.def.module == def.module)
}

/// The end of the message, and the place that it speaks of.
fn why_unforced(db: &Db, skip: Option<Skip>) -> (String, Option<Note>) {
    match skip {
        Some(Skip::Exit(exit, when)) => {
            let when = when.map(|it| when_clause(db, exit.def, &it)).unwrap_or_default();
            let place = note(db, exit, format!("returns without forcing it{when}"));
            (format!("the loop can end without forcing it{when}"), place)
        }
        Some(Skip::Yield(element)) => (
            "the list goes on without forcing it".to_owned(),
            note(db, element, "yields an element without forcing it"),
        ),
        Some(Skip::Effect(action)) => (
            "an action comes before anything forces it".to_owned(),
            note(db, action, "runs first, so GHC cannot force it early"),
        ),
        None => ("nothing in the loop forces it".to_owned(), None),
    }
}

/// Such as " when `xs` is `[]`".
fn when_clause(db: &Db, def: Def, when: &Condition) -> String {
    let names = Function::top(db, def).map(|it| it.parameter_names(db)).unwrap_or_default();
    format!(" when {}", flat(&condition(db, when, &Arguments(names))))
}

/// The words that complete "Thunks pile up in".
fn subject(db: &Db, leak: &Leak) -> String {
    let whole = match leak.carrier {
        Carrier::Reference(Some(name)) => format!("the contents of `{name}`"),
        Carrier::Reference(None) => "the contents of a reference".to_owned(),
        Carrier::Parameter(_) => "the accumulator".to_owned(),
    };
    let Some((con, position)) = leak.field else {
        return match (leak.carrier, leak.name) {
            (Carrier::Parameter(_), Some(name)) => format!("`{name}`"),
            _ => whole,
        };
    };
    match (field_name(db, (con, position)), leak.name) {
        (Some(field), _) => format!("the field `{field}`"),
        (None, Some(name)) => format!("`{name}`"),
        (None, None) if is_tuple(con) => {
            format!("component {} of {whole}", position + 1)
        }
        (None, None) => format!("a value inside {whole}"),
    }
}
