//! Witnesses: parameters that are there for their types, and not for their values.

use crate::analysis::source::Parameter;
use crate::analysis::source::known_types::{determines, is_plain};
use crate::names::code::Pat;
use crate::names::{Def, KNOWN};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::{Lifting, Shape, inference, scheme, type_parameters};
use crate::vocabulary::{Scheme, Symbol, Type};

/// Whether the parameter may be there for its type.
pub(super) fn is_witness(db: &Db, parameter: Parameter) -> bool {
    let function = parameter.function;
    if is_bound_as_witness(db, parameter) {
        return true;
    }
    match function.local {
        None => is_typed_as_witness(db, scheme(db, function.def.key(db)), parameter.position),
        Some(local) => match function.body(db)[local].signature.as_deref() {
            Some(Type::Forall(scheme)) => is_typed_as_witness(db, scheme, parameter.position),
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

/// Whether the parameter at `position` is a proxy, or the only one to fix a type variable that matters.
fn is_typed_as_witness(db: &Db, scheme: &Scheme, position: usize) -> bool {
    let (mut others, result) = Shape::split(&scheme.body);
    if position >= others.len() {
        return false;
    }
    let own = others.remove(position);
    // As in `proxy a`, where nothing is asked of `proxy`.
    let is_any_proxy =
        matches!(own, Type::App(head, _) if type_parameters(scheme).all(|it| it != *head));
    // A variable can hide in a type family, or in a type that whnf cannot resolve.
    let may_mention = |ty: &Type, variable| ty.mentions(variable) || !is_plain(db, ty);
    let picks = |variable: Name| {
        if others.iter().any(|it| determines(db, it, variable)) {
            return false;
        }
        let is_constrained = scheme.context.iter().any(|it| may_mention(it, variable));
        let is_in_result = determines(db, result, variable);
        if own.mentions(variable) {
            // It alone fixes the variable, which picks an instance or is needed by another type.
            let mut rest = others.iter().chain([&result]);
            is_constrained || !is_in_result && rest.any(|it| may_mention(it, variable))
        } else {
            // The variable may be hidden in its type, since nothing else can fix it.
            !is_plain(db, own)
                && is_constrained
                && !is_in_result
                && others.iter().all(|it| is_plain(db, it))
        }
    };
    is_any_proxy
        || own.head().is_some_and(holds_no_information)
        || scheme.vars.iter().copied().any(picks)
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
