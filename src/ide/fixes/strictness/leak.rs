//! The ways to force the thunk of a [`Leak`].

use super::applier;
use crate::analysis::leaks::{Carrier, Leak};
use crate::analysis::source::{Function, bound_whole};
use crate::ide::places;
use crate::ide::remedy::Strictness;
use crate::ide::wording::is_tuple;
use crate::ir::Site;
use crate::names::body;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::project::Db;
use crate::vocabulary::Module;

/// Best first.
pub(in crate::ide::fixes) fn for_leak(db: &Db, leak: &Leak) -> Vec<Strictness> {
    let mut ways = Vec::new();
    // The function to replace is the one that holds the thunk, or the one that was given its code.
    let holder = leak.library.map(|(_, call)| call);
    for call in holder.into_iter().chain(applier(db, leak.growth)) {
        match leak.field {
            None => ways.push(Strictness::Variant(call)),
            // A primed function forces the value that it stores, and nothing inside that.
            Some((constructor, _))
                if matches!(constructor.module, Module::Library(_)) && !is_tuple(constructor) =>
            {
                ways.push(Strictness::Container(call));
            }
            Some(_) => {}
        }
    }
    // A bang on the old value keeps the chain at one thunk.
    if leak.is_supplied {
        if let Some(variable) = loop_parameter(db, leak) {
            ways.push(Strictness::Bang(leak.round.def, variable));
        }
    } else if let Some(variable) = old_value(db, leak) {
        ways.push(Strictness::Bang(leak.growth.def, variable));
    }
    if let Some((constructor, position)) = leak.field {
        ways.push(Strictness::Field(constructor, position));
    }
    ways.push(Strictness::Evaluate(leak.growth));
    ways
}

/// The variable for the old value, if the thunk is built after that is bound. In
/// `fmap (\n -> n + 1)` the whole call of the lambda is the thunk, and a bang would be inside it.
fn old_value(db: &Db, leak: &Leak) -> Option<LocalId> {
    let def = leak.growth.def;
    let body = body(db, def.key(db))?;
    let thunk = places::expression(db, leak.growth)?;
    let is_carried_parameter = |local: LocalId| {
        let is_same_position = |(_, position)| leak.carrier == Carrier::Parameter(position);
        leak.field.is_none()
            && leak.library.is_none()
            && Function::with_parameter(db, def, local).is_some_and(is_same_position)
    };
    let variable = body.descendants(thunk).find_map(|expr| match body[expr] {
        Expr::Local(it) if Some(body[it].name) == leak.name || is_carried_parameter(it) => Some(it),
        _ => None,
    })?;
    let binder = places::range(db, def, body[variable].node)?;
    let binds_it = |expr: ExprId| {
        let mut patterns = body.clauses(expr).iter().flat_map(|it| &it.patterns);
        patterns.any(|pat| {
            places::range(db, def, body.pat_node(*pat)).is_some_and(|it| it.contains_range(binder))
        })
    };

    // Climb from the thunk to the binder, and look for an argument or a binding on the way.
    let parents = body.parents();
    let mut child = thunk;
    let mut is_delayed = false;
    loop {
        let parent = *parents.get(&child)?;
        is_delayed |= matches!(&body[parent], Expr::App(_, args) if args.contains(&child))
            || body.groups(parent).flat_map(|it| &it.bindings).any(|it| it.value == child);
        if binds_it(parent) {
            return if is_delayed { Some(variable) } else { None };
        }
        child = parent;
    }
}

/// The parameter of the loop, in the clause that makes the recursive call.
fn loop_parameter(db: &Db, leak: &Leak) -> Option<LocalId> {
    let Carrier::Parameter(position) = leak.carrier else { return None };
    if leak.field.is_some() {
        return None;
    }
    let Site { def, node } = leak.round;
    let body = body(db, def.key(db))?;
    let call = places::range(db, def, node)?;
    let mut clauses = body.clauses(body.root).iter();
    let clause = clauses
        .find(|it| places::range(db, def, it.node).is_some_and(|it| it.contains_range(call)))?;
    bound_whole(body, *clause.patterns.get(position)?)
}
