//! `absent-argument`: a named parameter on which no result depends.
//!
//! The analysis says that it is absent, and each mention must then have a reason that the source
//! shows. That leaves out witnesses such as `x` in `sizeOf x`, and code that a flag has turned off.

use std::cell::LazyCell;

use rowan::TextRange;

use crate::analysis::groups::are_mutually_recursive;
use crate::analysis::source::Function;
use crate::analysis::source::absence::{
    Fate, is_witness, may_pick_instance, mentions, plainly_used,
};
use crate::ide::Rule;
use crate::ide::remedy::Remedy;
use crate::ide::wording::{code, flat, listed};
use crate::ide::{Finding, places};
use crate::names::code::{Expr, LocalId};
use crate::names::{Def, Owner, outline, spans};
use crate::project::Db;
use crate::syntax::surface::{Item, Unread};
use crate::vocabulary::{Demand, Outcome, Signature};

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let Some(top) = Function::top(db, def) else { return Vec::new() };
    let (body, used, mut found) =
        (top.body(db), LazyCell::new(|| plainly_used(db, top)), Vec::new());
    for function in
        Function::all(db, def).filter(|it| it.local.is_some() || def.owner == Owner::Top)
    {
        for (position, variables) in function.parameters(db).iter().enumerate() {
            let named = variables.iter().find(|it| !body[**it].name.starts_with('_'));
            let is_absent = |it: Signature| {
                it.outcome != Outcome::DIVERGES
                    && it.args.get(position).is_some_and(Demand::is_absent)
            };
            if let Some(variable) = named.filter(|_| !variables.iter().any(|it| used.contains(it)))
                && function.signature(db).is_some_and(is_absent)
            {
                found.extend(finding(db, function, position, *variable));
            }
        }
    }
    found
}

fn finding(db: &Db, function: Function, position: usize, variable: LocalId) -> Option<Finding> {
    let (def, body) = (function.def, function.body(db));
    if is_witness(db, function, position)
        || places::has_hidden_text(db, def)
        || is_in_rules(db, function)
    {
        return None;
    }
    let (file, mentions) = (spans(db, def)?.0, mentions(db, function, position)?);
    let (mut is_round, mut ignorers, mut bindings, mut related) =
        (false, Vec::new(), Vec::new(), Vec::new());
    for (mention, fate) in mentions {
        let note = match fate {
            Fate::Ignored(callee, _)
                if function == callee || is_same_loop(db, function, callee) =>
            {
                is_round = true;
                "passed round here".to_owned()
            }
            Fate::Ignored(callee, at)
                if is_witness(db, callee, at)
                    || may_pick_instance(db, callee, at)
                    || places::has_hidden_text(db, callee.def) =>
            {
                return None;
            }
            Fate::Ignored(callee, at) => {
                let name = vec![code(callee.name(db))];
                if !ignorers.contains(&name) {
                    let pattern = callee
                        .patterns(db)
                        .get(at)
                        .and_then(|it| callee.body(db).pat_node(*it.first()?));
                    let place = spans(db, callee.def).zip(places::range(db, callee.def, pattern));
                    related.extend(place.map(|((file, _), range)| {
                        (file, range, format!("{} ignores it", flat(&name)))
                    }));
                    ignorers.push(name.clone());
                }
                format!("given to {} here", flat(&name))
            }
            Fate::Unneeded(local) => {
                let name = vec![code(body[local].name)];
                bindings.extend((!bindings.contains(&name)).then(|| name.clone()));
                format!("used for {} here", flat(&name))
            }
        };
        related.push((file, places::range(db, def, body.expr_node(mention))?, note));
    }
    let mut reasons = Vec::from_iter(is_round.then(|| "passed round the recursion".to_owned()));
    let verb = if ignorers.len() == 1 { "ignores" } else { "ignore" };
    reasons.extend(
        (!ignorers.is_empty())
            .then(|| format!("given to {}, which {verb} it", flat(&listed(ignorers, "and")))),
    );
    reasons.extend((!bindings.is_empty()).then(|| {
        format!("used to define {}, which nothing needs", flat(&listed(bindings, "and")))
    }));
    let name = body[variable].name;
    let reason = match (&reasons[..], shadow(db, function, variable)) {
        ([], None) => "never mentioned".to_owned(),
        ([], Some(range)) => {
            related.push((file, range, format!("this `{name}` is the one in use")));
            format!("never mentioned, since another `{name}` hides it")
        }
        _ => format!("only {}", reasons.join(", and ")),
    };
    let message =
        format!("`{}` never uses its argument `{name}`: it is {reason}", function.name(db));
    Some(Finding {
        label: Some("never used".into()),
        help: Some(format!("Use it, remove it, or call it `_{name}` if this is meant.")),
        related,
        remedy: Some(Remedy::RemoveParameter(function, position)),
        ..Finding::new(Rule::AbsentArgument, places::range(db, def, body[variable].node)?, message)
    })
}

/// The binder of another variable with the same name, which the function does mention.
fn shadow(db: &Db, function: Function, variable: LocalId) -> Option<TextRange> {
    let body = function.body(db);
    let hider = body.descendants(function.value).find_map(|expr| match body[expr] {
        Expr::Local(local) if body[local].name == body[variable].name => Some(local),
        _ => None,
    })?;
    places::range(db, function.def, body[hider].node)
}

fn is_same_loop(db: &Db, one: Function, other: Function) -> bool {
    match (one.local, other.local) {
        (None, None) => are_mutually_recursive(db, one.def, other.def),
        (Some(one_local), Some(other_local)) => one.body(db).all_groups().any(|group| {
            [one_local, other_local]
                .iter()
                .all(|local| group.bindings.iter().any(|it| it.binds.contains(local)))
        }),
        _ => false,
    }
}

/// A rewrite rule may use what the definition does not.
fn is_in_rules(db: &Db, function: Function) -> bool {
    let mut items = outline(db, function.def.module.key(db)).surface.items.iter();
    function.local.is_none() && items.any(|item| matches!(item, Item::Unread { kind: Unread::Rules, mentions } if mentions.contains(&function.def.name)))
}
