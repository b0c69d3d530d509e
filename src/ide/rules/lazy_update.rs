//! `lazy-update`: stored state is rebuilt from its old self and left unevaluated.

use super::notes::{lazy_field_or_constructor_note, note};
use crate::analysis::leaks::{Change, Home, Lifetime, Update, lazy_updates, loop_calling};
use crate::ide::finding::Cause;
use crate::ide::remedy::{Remedy, Strictness};
use crate::ide::wording::is_tuple;
use crate::ide::{Finding, Rule, places};
use crate::names::{Def, constructor};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol};

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    lazy_updates(db, def.key(db)).iter().filter_map(|update| finding(db, def, update)).collect()
}

/// A thunk that is made in another module is reported there.
fn finding(db: &Db, def: Def, update: &Update) -> Option<Finding> {
    if update.thunk.def.module != def.module {
        return None;
    }
    let severity = update.severity(db)?;
    let (file, range) = places::locate(db, update.thunk)?;
    let message = format!(
        "Thunks pile up in {}: `{}` rebuilds it from its old value, and leaves it unevaluated",
        subject(db, update),
        update.thunk.def.name
    );
    let mut finding = Finding::leak(Rule::LazyUpdate, range, message, severity);
    finding.label = Some("a new thunk at each call, which holds the last".into());
    finding.help = Some(format!("{} {}", cost(update), advice(db, update)));
    finding.remedy = Some(Remedy::AddStrictness(remedies(update)));

    finding.cause = cause(update);
    if let Some((con, position)) = own_field(update) {
        finding.related.extend(lazy_field_or_constructor_note(db, con, position));
    }
    if let Some((store_file, store)) = update.store.and_then(|site| places::locate(db, site))
        && (store_file != file || store.intersect(range).is_none())
    {
        finding.related.push((store_file, store, "it is stored here".into()));
    }
    if def != update.thunk.def
        && let Some(site) = loop_calling(db, def, update.thunk.def)
    {
        finding.related.extend(note(db, site, "this loop repeats it"));
    }
    Some(finding)
}

/// What groups this update with others into one finding: the same lazy field, or the shared state
/// of a monad as a whole.
pub(super) fn cause(update: &Update) -> Option<Cause> {
    match (own_field(update), update.home) {
        (Some((con, position)), _) => Some(Cause::Field(con, position)),
        (None, Home::State(Lifetime::Shared)) if update.path.is_empty() => Some(Cause::State),
        _ => None,
    }
}

/// The field that holds the thunk, if the project declares it.
fn own_field(update: &Update) -> Option<(Symbol, usize)> {
    let (con, position) = *update.path.last()?;
    if matches!(con.module, Module::Source(_)) { Some((con, position)) } else { None }
}

pub(super) fn field_name(db: &Db, (con, position): (Symbol, usize)) -> Option<Name> {
    constructor(db, con)?.decl().fields[position].name
}

/// The words that complete "Thunks pile up in".
fn subject(db: &Db, update: &Update) -> String {
    let whole = match update.home {
        Home::Reference(Some(name), _) => format!("the contents of `{name}`"),
        Home::Reference(None, _) => "the contents of a reference".to_owned(),
        Home::State(_) => "the state".to_owned(),
        Home::Record => "a record".to_owned(),
    };
    let Some(&(con, position)) = update.path.last() else { return whole };
    if let Some(name) = field_name(db, (con, position)) {
        return format!("the field `{name}`");
    }
    let around = match update.path.iter().rev().find_map(|field| field_name(db, *field)) {
        Some(name) => format!("the field `{name}`"),
        None => whole,
    };
    match con.module {
        _ if is_tuple(con) => format!("component {} of {around}", position + 1),
        Module::Source(_) => format!("field {} of `{}`", position + 1, con.name),
        Module::Library(_) => format!("a value inside {around}"),
    }
}

fn cost(update: &Update) -> &'static str {
    match update.change {
        Change::Counted => {
            "Until something reads it, a small value takes more memory with each call."
        }
        Change::Revised => {
            "Until something reads it, all that was removed or replaced stays in memory."
        }
        _ => {
            "Until something reads it, each call keeps the old value and its own arguments in memory."
        }
    }
}

fn advice(db: &Db, update: &Update) -> String {
    if let Some(field) = own_field(update) {
        match field_name(db, field) {
            Some(name) => format!("Make `{name}` a strict field."),
            None => "Make the field strict.".to_owned(),
        }
    } else if update.path.is_empty() {
        "Evaluate the new value before it is stored.".to_owned()
    } else {
        "Evaluate this value: forcing what is around it does not.".to_owned()
    }
}

/// Best first.
fn remedies(update: &Update) -> Vec<Strictness> {
    let mut remedies = Vec::new();
    if let Some((con, position)) = own_field(update) {
        remedies.push(Strictness::Field(con, position));
    } else if !update.path.is_empty() {
        remedies.push(Strictness::Container(update.thunk));
    } else if let Some(store) = update.store {
        remedies.push(Strictness::Variant(store));
    }
    remedies.push(Strictness::Evaluate(update.thunk));
    remedies
}
