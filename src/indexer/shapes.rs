//! Looks through synonyms and newtypes, to see what a value of a type is at run time.

use super::world::World;
use crate::syntax::Name;
use crate::vocabulary::{Module, Type, TypeDecl};

/// How many synonyms and newtypes are unwrapped, since a recursive newtype would go on for ever.
const MAX_STEPS: usize = 50;

/// Expands synonyms until the outermost constructor is not one.
pub fn expand(world: &World, ty: &Type) -> Type {
    repeat(ty, |ty| synonym_body(world, ty))
}

/// Expands synonyms at every depth of an instance's head, which has no `forall`.
pub fn expand_fully(world: &World, ty: &Type) -> Type {
    let expand_each = |args: &[Type]| args.iter().map(|arg| expand_fully(world, arg)).collect();
    match expand(world, ty) {
        Type::Con(symbol, args) => Type::Con(symbol, expand_each(&args)),
        Type::App(var, args) => Type::App(var, expand_each(&args)),
        other => other,
    }
}

/// Expands synonyms and unwraps newtypes until the outermost constructor is neither.
pub fn representation(world: &World, ty: &Type) -> Type {
    repeat(ty, |ty| synonym_body(world, ty).or_else(|| newtype_field(world, ty)))
}

/// Whether a value of this type is a function at run time.
pub fn is_function(world: &World, ty: &Type) -> bool {
    let ty = representation(world, ty);
    // Under a `forall` there is nearly always a function or a dictionary.
    matches!(ty, Type::Forall(_)) || ty.as_function().is_some()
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

/// `body`, with each of `params` replaced by its argument.
pub fn substitute(body: &Type, params: &[Name], args: &[Type]) -> Type {
    let bindings: Vec<(Name, Type)> = params.iter().copied().zip(args.iter().cloned()).collect();
    body.substitute(&bindings)
}

/// Takes `step` until it no longer applies.
fn repeat(ty: &Type, step: impl Fn(&Type) -> Option<Type>) -> Type {
    let mut ty = ty.clone();
    for _ in 0..MAX_STEPS {
        match step(&ty) {
            Some(next) => ty = next,
            None => break,
        }
    }
    ty
}

fn synonym_body(world: &World, ty: &Type) -> Option<Type> {
    let Type::Con(symbol, args) = ty else { return None };
    let TypeDecl::Synonym { params, body } = world.type_decl(*symbol)? else { return None };
    let (given, extra) = args.split_at_checked(params.len())?;
    Some(substitute(body, params, given).applied(extra))
}

fn newtype_field(world: &World, ty: &Type) -> Option<Type> {
    let Type::Con(symbol, args) = ty else { return None };
    let TypeDecl::Data(data) = world.type_decl(*symbol)? else { return None };
    let constructor = data.constructors.first()?;
    // In GADT syntax the field's variables are not the type's parameters.
    if !data.is_newtype || constructor.result.is_some() {
        return None;
    }
    Some(substitute(&constructor.fields.first()?.ty, &data.params, args))
}
