//! Finds GHC's signature for a function or an instance method, and fits it to the source's view.
//!
//! GHC's signatures describe Core, where dictionaries are arguments and fields may be unpacked.

use super::shapes::{expand, is_unlifted, representation, state_thread, substitute};
use super::unfolding::{self, Forward};
use super::world::{Installed, World};
use crate::library::notation::{function_parts, is_boxed_tuple, read_signature};
use crate::syntax::Name;
use crate::vocabulary::{
    Demand, Extent, Instance, Outcome, Signature, Strictness, Type, TypeDecl, Usage,
};

/// How many aliases and parentheses are followed.
const MAX_HOPS: usize = 12;

pub fn of_function(world: &World, module: &Installed, name: Name, ty: &Type) -> Option<Signature> {
    fit(world, of_binding(world, module, name, MAX_HOPS)?, ty)
}

/// The signatures of the methods in the dictionary that the binding `dictionary` builds.
pub fn of_methods(
    world: &World,
    module: &Installed,
    dictionary: Name,
    instance: &Instance,
) -> Option<Vec<(Name, Signature)>> {
    let TypeDecl::Class(class) = world.type_decl(instance.class)? else { return None };
    let unfolding = world.dump(module).ok()?.bindings.get(&dictionary)?.unfolding.as_deref();
    let in_core: Vec<Option<Signature>> = match unfolding.and_then(unfolding::dictionary_fields) {
        Some(fields) if fields.len() == class.context.len() + class.methods.len() => {
            let methods = fields[class.context.len()..].iter();
            methods.map(|method| of_expression(world, module, method, MAX_HOPS)).collect()
        }
        // The dictionary of a class with one method and no superclass is that method.
        None if class.context.is_empty() && class.methods.len() == 1 => {
            vec![after(of_binding(world, module, dictionary, MAX_HOPS)?, instance.context.len())]
        }
        _ => return None,
    };
    let fitted = class.methods.iter().zip(in_core).filter_map(|(method, signature)| {
        let ty = substitute(&method.ty, &class.params, &instance.head);
        Some((method.name, fit(world, signature?, &ty)?))
    });
    Some(fitted.collect())
}

/// GHC calls an `IO` action strict in what it forces after a write to memory, and whnf does not:
/// `f ref x = writeIORef ref True >> (pure $! x)`. A signature does not say which came first. In
/// the embedded packages, the actions of that kind have models.
pub fn allow_for_writes(signature: &mut Signature) {
    if signature.outcome.may_act {
        signature.args.iter_mut().for_each(|arg| arg.strictness = Strictness::Lazy);
    }
}

fn of_binding(world: &World, module: &Installed, name: Name, hops: usize) -> Option<Signature> {
    let binding = world.dump(module).ok()?.bindings.get(&name)?;
    match &binding.strictness {
        Some(text) => read_signature(text),
        None => {
            of_expression(world, module, unfolding::expression(binding.unfolding.as_ref()?)?, hops)
        }
    }
}

fn of_expression(world: &World, module: &Installed, text: &str, hops: usize) -> Option<Signature> {
    let hops = hops.checked_sub(1)?;
    let forward = unfolding::forward(text).filter(|it| !it.params.contains(&it.function))?;
    let callee = match forward.function.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        Some(inner) => of_expression(world, module, inner, hops)?,
        None => {
            let symbol = world.in_scope(module, |scope| scope.symbol(forward.function));
            of_binding(world, world.home(symbol)?, symbol.name, hops)?
        }
    };
    through(&forward, callee)
}

/// The signature of a lambda that passes its parameters to `callee`.
fn through(forward: &Forward, callee: Signature) -> Option<Signature> {
    let demand = |param: &&str| {
        let is_named = |word: &str| word.split([' ', '(', ')', ',']).any(|name| name == *param);
        let mut uses = forward.args.iter().enumerate().filter(|(_, arg)| is_named(arg));
        match (uses.next(), uses.next()) {
            (Some((position, arg)), None) if arg == param && !is_named(forward.function) => {
                callee.args.get(position).cloned().unwrap_or(Demand::LAZY)
            }
            _ => Demand::LAZY,
        }
    };
    let own: Vec<Demand> = forward.params.iter().map(demand).collect();
    let rest = after(callee, forward.args.len())?;
    Some(Signature { args: [own, rest.args].concat(), ..rest })
}

/// The signature of a function that has been given `count` arguments.
fn after(signature: Signature, count: usize) -> Option<Signature> {
    Some(Signature { args: signature.args.get(count..)?.to_vec(), ..signature })
}

/// Drops the dictionaries from the signature of a function of type `ty`, and trims the demands.
/// `None` if the type does not account for every argument.
fn fit(world: &World, in_core: Signature, ty: &Type) -> Option<Signature> {
    let mut demands = in_core.args.into_iter();
    let mut signature = Signature { args: Vec::new(), outcome: in_core.outcome };
    let mut thread = None;
    let mut ty = ty.clone();
    while demands.len() > 0 {
        ty = match representation(world, &ty) {
            Type::Forall(scheme) => {
                demands.by_ref().take(scheme.context.len()).for_each(drop);
                scheme.body.clone()
            }
            function => {
                let (param, result) = function_parts(&function)?;
                thread = state_thread(&representation(world, param)).cloned().or(thread);
                signature.args.push(trim(world, &demands.next()?, param));
                result.clone()
            }
        };
    }
    let signature = match thread {
        Some(thread) => in_thread(signature, &thread),
        None => signature,
    };
    Some(signature).filter(|it| !it.args.is_empty() || !it.outcome.may_return)
}

/// GHC's `b` allows for writes to memory before the failure, and whnf counts those as effects.
fn in_thread(mut signature: Signature, thread: &Type) -> Signature {
    if !signature.outcome.may_return {
        signature.outcome = Outcome::THROWS;
        signature.args.iter_mut().for_each(|arg| arg.strictness = Strictness::Lazy);
    } else if matches!(thread, Type::Con(symbol, _) if symbol.name == "RealWorld") {
        signature.outcome = Outcome::ACTS;
    }
    signature
}

fn trim(world: &World, demand: &Demand, ty: &Type) -> Demand {
    if is_unlifted(&representation(world, ty)) {
        return if demand.is_absent() { Demand::ABSENT } else { Demand::LAZY };
    }
    let strictness = trim_strictness(world, &demand.strictness, ty);
    Demand { strictness, usage: trim_usage(world, &demand.usage, ty) }
}

fn trim_strictness(world: &World, strictness: &Strictness, ty: &Type) -> Strictness {
    let trimmed = match strictness {
        Strictness::Product(fields) => {
            each_field(world, fields, ty, trim_strictness).map(Strictness::product)
        }
        Strictness::Call(result) => {
            of_result(world, &**result, ty, trim_strictness).map(Strictness::call)
        }
        _ => Some(strictness.clone()),
    };
    trimmed.unwrap_or(Strictness::Head)
}

fn trim_usage(world: &World, usage: &Usage, ty: &Type) -> Usage {
    match usage {
        Usage::Used(count, extent) => Usage::Used(*count, trim_extent(world, extent, ty)),
        Usage::Absent => Usage::Absent,
    }
}

fn trim_extent(world: &World, extent: &Extent, ty: &Type) -> Extent {
    let trimmed = match extent {
        Extent::Product(fields) => each_field(world, fields, ty, trim_usage).map(Extent::product),
        Extent::Call(count, result) => {
            of_result(world, &**result, ty, trim_extent).map(|result| Extent::call(*count, result))
        }
        _ => Some(extent.clone()),
    };
    trimmed.unwrap_or(Extent::Whole)
}

type Trim<T> = fn(&World, &T, &Type) -> T;

/// Only a tuple certainly has the same fields in Core as in the source.
fn each_field<T>(world: &World, fields: &[T], ty: &Type, trim: Trim<T>) -> Option<Vec<T>> {
    let Type::Con(symbol, types) = expand(world, ty) else { return None };
    let trimmed = fields.iter().zip(types.iter()).map(|(field, ty)| trim(world, field, ty));
    (is_boxed_tuple(symbol) && types.len() == fields.len()).then(|| trimmed.collect())
}

/// Only a plain arrow is certainly a call with an argument that the source shows.
fn of_result<T>(world: &World, result: &T, ty: &Type, trim: Trim<T>) -> Option<T> {
    match expand(world, ty) {
        Type::Forall(scheme) if scheme.context.is_empty() => {
            of_result(world, result, &scheme.body, trim)
        }
        ty => function_parts(&ty).map(|(_, ty)| trim(world, result, ty)),
    }
}
