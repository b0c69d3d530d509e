//! Looks through synonyms and newtypes, to see what a value of a type is at run time.

use std::sync::Arc;

use super::world::World;
use crate::library::notation::apply;
use crate::syntax::Name;
use crate::vocabulary::{Module, Scheme, Type, TypeDecl};

/// Ends the unwrapping of a recursive newtype.
const MAX_STEPS: usize = 50;

/// Expands synonyms until the outermost constructor is not one.
pub fn expand(world: &World, ty: &Type) -> Type {
    repeat(ty, |ty| synonym_body(world, ty))
}

/// Expands synonyms at every depth.
pub fn expand_fully(world: &World, ty: &Type) -> Type {
    map_parts(&expand(world, ty), &|part| expand_fully(world, part))
}

/// Expands synonyms and unwraps newtypes until the outermost constructor is neither.
pub fn representation(world: &World, ty: &Type) -> Type {
    repeat(ty, |ty| synonym_body(world, ty).or_else(|| newtype_field(world, ty)))
}

/// Whether a [`representation`] is that of a value that can never be a thunk.
pub fn is_unlifted(ty: &Type) -> bool {
    let Type::Con(symbol, _) = ty else { return false };
    symbol.name.starts_with("(#") || symbol.module == Module::Library("GHC.Prim".into())
}

/// The `s` of a [`representation`] that is `State# s`.
pub fn state_thread(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Con(symbol, args) if symbol.name == "State#" => args.first(),
        _ => None,
    }
}

/// `body`, with each of `params` replaced by its argument. Variables may be captured, which
/// changes no shape.
pub fn substitute(body: &Type, params: &[Name], args: &[Type]) -> Type {
    let value =
        |var: &Name| params.iter().position(|param| param == var).and_then(|at| args.get(at));
    if let Type::Forall(scheme) = body {
        let free = params.iter().zip(args).filter(|(param, _)| !scheme.vars.contains(param));
        let (params, args): (Vec<Name>, Vec<Type>) =
            free.map(|(param, arg)| (*param, arg.clone())).unzip();
        return map_parts(body, &|part| substitute(part, &params, &args));
    }
    let body = map_parts(body, &|part| substitute(part, params, args));
    let replaced = match &body {
        Type::Var(var) => value(var).cloned(),
        Type::App(var, rest) => value(var).map(|head| apply(head.clone(), rest)),
        _ => None,
    };
    replaced.unwrap_or(body)
}

fn map_parts(ty: &Type, change: &dyn Fn(&Type) -> Type) -> Type {
    match ty {
        Type::Con(symbol, args) => Type::Con(*symbol, args.iter().map(change).collect()),
        Type::App(var, args) => Type::App(*var, args.iter().map(change).collect()),
        Type::Forall(scheme) => Type::Forall(Arc::new(Scheme::new(
            scheme.vars.clone(),
            scheme.context.iter().map(change).collect(),
            change(&scheme.body),
        ))),
        Type::Var(_) | Type::Unknown => ty.clone(),
    }
}

fn repeat(ty: &Type, step: impl Fn(&Type) -> Option<Type>) -> Type {
    let steps = std::iter::successors(Some(ty.clone()), step);
    steps.take(MAX_STEPS).last().unwrap_or(Type::Unknown)
}

fn synonym_body(world: &World, ty: &Type) -> Option<Type> {
    let Type::Con(symbol, args) = ty else { return None };
    let TypeDecl::Synonym { params, body } = world.type_decl(*symbol)? else { return None };
    let (given, extra) = args.split_at_checked(params.len())?;
    Some(apply(substitute(body, params, given), extra))
}

fn newtype_field(world: &World, ty: &Type) -> Option<Type> {
    let Type::Con(symbol, args) = ty else { return None };
    let TypeDecl::Data(data) = world.type_decl(*symbol)? else { return None };
    let constructor =
        data.constructors.first().filter(|it| data.is_newtype && it.result.is_none())?;
    Some(substitute(&constructor.fields.first()?.ty, &data.params, args))
}
