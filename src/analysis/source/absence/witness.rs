//! Parameters that may be there for their types.

use crate::analysis::source::Function;
use crate::names::code::Pat;
use crate::names::{Def, KNOWN};
use crate::project::Db;
use crate::types::{Lifting, Shape, inference, scheme, type_parameters};
use crate::vocabulary::{Symbol, Type};

/// Whether the parameter may be there for its type.
pub fn is_witness(db: &Db, function: Function, position: usize) -> bool {
    let (body, patterns) =
        (function.body(db), function.patterns(db).into_iter().nth(position).unwrap_or_default());
    let is_token = |head: Symbol| head.name.starts_with("Proxy") || head == KNOWN.unit;
    let is_marked = patterns.iter().any(|pat| matches!(body[*pat], Pat::Typed(..)))
        || function.parameters(db).into_iter().nth(position).into_iter().flatten().any(|local| {
            let typing = inference(db, function.def.key(db)).map(|it| it.local(local));
            typing.is_some_and(|it| it.lifting == Lifting::Token || it.head.is_some_and(is_token))
        });
    let scheme = match function.local.map(|local| &body[local].signature) {
        Some(Some(Type::Forall(scheme))) => scheme,
        Some(_) => return is_marked,
        None => scheme(db, function.def.key(db)),
    };
    let mut others = Shape::split(&scheme.body).0;
    let Some(own) = (position < others.len()).then(|| others.remove(position)) else {
        return is_marked;
    };
    let is_sole_source =
        |variable| own.mentions(variable) && !others.iter().any(|it| it.mentions(variable));
    let is_proxy =
        matches!(own, Type::App(head, _) if type_parameters(scheme).all(|it| it != *head));
    is_marked
        || is_proxy
        || own.head().is_some_and(is_token)
        || type_parameters(scheme).any(is_sole_source)
}

/// Such a parameter can fix a type for the caller: that of an instance, even where others mention
/// the same variables, or that of the result, as in `proxyOf :: a -> Proxy a`.
pub fn may_pick_instance(db: &Db, function: Function, position: usize) -> bool {
    let scheme = scheme(db, function.def.key(db));
    let (parameters, result) = Shape::split(&scheme.body);
    let Some(own) = parameters.get(position).filter(|_| function.local.is_none()) else {
        return false;
    };
    scheme.vars.iter().filter(|variable| own.mentions(**variable)).any(|&variable| {
        let sources = parameters.iter().filter(|it| it.mentions(variable)).count();
        !scheme.context.is_empty() || sources == 1 && result.mentions(variable)
    })
}

/// Whether the type of a parameter is a variable that occurs nowhere else, as for the second of
/// `const`. What is passed there tells the type checker nothing, unlike with `asTypeOf`.
pub(super) fn takes_anything(db: &Db, function: Symbol, position: usize) -> bool {
    let scheme = scheme(db, Def::top(function).key(db));
    let (parameters, result) = Shape::split(&scheme.body);
    let Some(&&Type::Var(variable)) = parameters.get(position) else { return false };
    scheme.context.is_empty()
        && !result.mentions(variable)
        && parameters.iter().filter(|it| it.mentions(variable)).count() == 1
}
