//! Witnesses: parameters that are there for their types, and not for their values.

use crate::analysis::source::Parameter;
use crate::names::code::Pat;
use crate::names::{Def, KNOWN};
use crate::project::Db;
use crate::types::{Lifting, Shape, inference, scheme, type_parameters};
use crate::vocabulary::{Scheme, Symbol, Type};

/// Whether the parameter may be there for its type.
pub(super) fn is_witness(db: &Db, parameter: Parameter) -> bool {
    let function = parameter.function;
    if is_bound_as_witness(db, parameter) {
        return true;
    }
    match function.local {
        None => is_typed_as_witness(scheme(db, function.def.key(db)), parameter.position),
        Some(local) => match &function.body(db)[local].signature {
            Some(Type::Forall(scheme)) => is_typed_as_witness(scheme, parameter.position),
            _ => false,
        },
    }
}

/// Whether a clause annotates the parameter, or binds it at a type that holds no information.
fn is_bound_as_witness(db: &Db, parameter: Parameter) -> bool {
    let body = parameter.function.body(db);
    if parameter.patterns(db).iter().any(|pat| matches!(body[*pat], Pat::Typed(..))) {
        return true;
    }
    let Some(types) = inference(db, parameter.function.def.key(db)) else { return false };
    parameter.variables(db).into_iter().any(|variable| {
        let typing = types.local(variable);
        typing.lifting == Lifting::Token || typing.head.is_some_and(holds_no_information)
    })
}

/// Whether the parameter at `position` is a proxy, or the only one that fixes a constrained variable.
fn is_typed_as_witness(scheme: &Scheme, position: usize) -> bool {
    let (mut others, _) = Shape::split(&scheme.body);
    if position >= others.len() {
        return false;
    }
    let own = others.remove(position);
    // As in `proxy a`, where nothing is asked of `proxy`.
    let is_any_proxy =
        matches!(own, Type::App(head, _) if type_parameters(scheme).all(|it| it != *head));
    let is_sole_source =
        |variable| own.mentions(variable) && !others.iter().any(|it| it.mentions(variable));
    is_any_proxy
        || own.head().is_some_and(holds_no_information)
        || type_parameters(scheme).any(is_sole_source)
}

/// Proxies go by name, since many packages define their own.
fn holds_no_information(constructor: Symbol) -> bool {
    constructor == KNOWN.unit || matches!(constructor.name.as_str(), "Proxy" | "Proxy#")
}

/// Whether the argument for this parameter can fix a type for the caller: that of an instance, even
/// where other parameters mention the same variables, or that of the result, as in
/// `proxyOf :: a -> Proxy a`.
pub(super) fn may_pick_instance(db: &Db, parameter: Parameter) -> bool {
    if parameter.function.local.is_some() {
        return false;
    }
    let scheme = scheme(db, parameter.function.def.key(db));
    let (parameters, result) = Shape::split(&scheme.body);
    let Some(own) = parameters.get(parameter.position) else { return false };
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
