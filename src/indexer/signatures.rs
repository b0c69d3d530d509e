//! Finds GHC's signature for a function or an instance method, and fits it to the source's view.
//!
//! GHC's signatures describe Core, where dictionaries are arguments and fields may be unpacked.

use super::shapes::{expand, is_function, is_unlifted, representation, state_thread, substitute};
use super::unfolding::{self, Forward};
use super::world::{Installed, World};
use crate::library::notation::{is_boxed_tuple, read_signature, read_type};
use crate::syntax::Name;
use crate::vocabulary::{
    Demand, Extent, Instance, Outcome, Signature, Strictness, Type, TypeDecl, Usage,
};

/// How many aliases and parentheses are followed.
const MAX_HOPS: usize = 12;

/// A signature in which dictionaries count as arguments.
///
/// Note [Functions behind a newtype]
/// For `Builder`, the unfolding of `mconcat` is `foldr append empty`, which forces its list. But a
/// builder is a function, so GHC compiles that to code which takes the builder's arguments first,
/// and `mconcat undefined` is a value. What is worked out from an unfolding therefore holds only if
/// the result is no function.
struct InCore {
    signature: Signature,
    /// Whether it was worked out from an unfolding, and is not GHC's verdict on the compiled code.
    is_derived: bool,
}

/// How many arguments a context such as `(Eq a, Show a) =>` is in Core.
///
/// Note [Constraint tuples]
/// GHC prints `((Eq a, Show a) :: Constraint) => a -> Int -> Int` just as it prints the usual
/// `(Eq a, Show a) => a -> Int -> Int`, but passes the first one dictionary and the second two. With
/// the wrong count, the demand on the `Int` would be taken for that on the `a`.
#[derive(Clone, Copy)]
enum Dictionaries {
    OneEach,
    OneTuple,
}

pub fn of_function(world: &World, module: &Installed, name: Name, ty: &Type) -> Option<Signature> {
    let in_core = of_binding(world, module, name, MAX_HOPS)?;
    let has_context = matches!(ty, Type::Forall(scheme) if scheme.context.len() > 1);
    let binding = world.dump(module).ok()?.bindings.get(&name)?;
    let signature = match &binding.first_parameter {
        Some(dictionary) if has_context => {
            let dictionary = world.in_scope(module, |scope| read_type(dictionary, scope));
            let is_tuple = dictionary.head().is_some_and(is_boxed_tuple);
            let dictionaries =
                if is_tuple { Dictionaries::OneTuple } else { Dictionaries::OneEach };
            fit(world, &in_core, ty, dictionaries)?
        }
        _ => fit_if_unambiguous(world, &in_core, ty)?,
    };
    Some(allowing_for_writes(module, signature))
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
    let in_core: Vec<Option<InCore>> = match unfolding.and_then(unfolding::dictionary_fields) {
        Some(fields) if fields.len() == class.context.len() + class.methods.len() => {
            let methods = fields[class.context.len()..].iter();
            methods.map(|method| of_expression(world, module, method, MAX_HOPS)).collect()
        }
        // The dictionary of a class with one method and no superclass is that method.
        None if class.context.is_empty() && class.methods.len() == 1 => {
            let method = of_binding(world, module, dictionary, MAX_HOPS)?;
            let signature = partially_applied(method.signature, instance.context.len())?;
            vec![Some(InCore { signature, ..method })]
        }
        _ => return None,
    };
    let fitted = class.methods.iter().zip(in_core).filter_map(|(method, signature)| {
        let ty = substitute(&method.ty, &class.params, &instance.head);
        let signature = fit_if_unambiguous(world, &signature?, &ty)?;
        Some((method.name, allowing_for_writes(module, signature)))
    });
    Some(fitted.collect())
}

/// Makes the arguments of an `IO` action lazy. GHC calls an action strict in what it forces after a
/// write to memory, as in `f ref x = writeIORef ref True >> (pure $! x)`, and whnf does not. A
/// signature does not say which came first. The core packages are exempt, since their actions of
/// that kind have models.
fn allowing_for_writes(module: &Installed, mut signature: Signature) -> Signature {
    if signature.outcome.may_act && !module.package.is_core() {
        make_lazy(&mut signature);
    }
    signature
}

fn make_lazy(signature: &mut Signature) {
    for arg in &mut signature.args {
        arg.strictness = Strictness::Lazy;
    }
}

/// GHC's signature for a binding, or else one derived from its unfolding in at most `hops` steps.
fn of_binding(world: &World, module: &Installed, name: Name, hops: usize) -> Option<InCore> {
    let binding = world.dump(module).ok()?.bindings.get(&name)?;
    if let Some(text) = &binding.strictness {
        return Some(InCore { signature: read_signature(text)?, is_derived: false });
    }
    let expression = unfolding::expression(binding.unfolding.as_ref()?)?;
    of_expression(world, module, expression, hops)
}

/// The signature of Core `text` that only passes its parameters on to another function.
fn of_expression(world: &World, module: &Installed, text: &str, hops: usize) -> Option<InCore> {
    let hops = hops.checked_sub(1)?;
    let forward = unfolding::forward(text)?;
    if forward.params.contains(&forward.function) {
        return None;
    }
    let callee = match forward.function.strip_prefix('(').and_then(|it| it.strip_suffix(')')) {
        Some(inner) => of_expression(world, module, inner, hops)?,
        None => {
            let symbol = world.in_scope(module, |scope| scope.symbol(forward.function));
            of_binding(world, world.home(symbol)?, symbol.name, hops)?
        }
    };
    let is_alias = forward.params.is_empty() && forward.args.is_empty();
    let signature = of_forwarding_lambda(&forward, callee.signature)?;
    Some(InCore { signature, is_derived: callee.is_derived || !is_alias })
}

/// The signature of a lambda that passes its parameters to `callee`. A parameter gets the callee's
/// demand if its only use is as a whole argument, and is lazy otherwise.
fn of_forwarding_lambda(forward: &Forward, callee: Signature) -> Option<Signature> {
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
    let rest = partially_applied(callee, forward.args.len())?;
    Some(Signature { args: [own, rest.args].concat(), ..rest })
}

/// The signature of a function that has been given `count` arguments.
fn partially_applied(signature: Signature, count: usize) -> Option<Signature> {
    Some(Signature { args: signature.args.get(count..)?.to_vec(), ..signature })
}

/// Fits a signature when it is not known how the context is passed. `None` if both ways fit and
/// give different results. See Note [Constraint tuples].
fn fit_if_unambiguous(world: &World, in_core: &InCore, ty: &Type) -> Option<Signature> {
    let usual = fit(world, in_core, ty, Dictionaries::OneEach)?;
    match fit(world, in_core, ty, Dictionaries::OneTuple) {
        Some(other) if other != usual => None,
        _ => Some(usual),
    }
}

/// Drops the dictionaries from the signature of a function of type `ty`, and trims the demands.
/// `None` if the type does not account for every argument.
fn fit(
    world: &World,
    in_core: &InCore,
    ty: &Type,
    dictionaries: Dictionaries,
) -> Option<Signature> {
    let mut demands = in_core.signature.args.iter();
    let mut signature = Signature { args: Vec::new(), outcome: in_core.signature.outcome };
    // The `s` of the last `State# s` parameter, which makes the function an `IO` or `ST` action.
    let mut thread = None;
    let mut ty = ty.clone();
    // Walk down the type, skipping the demands on dictionaries and keeping one for each arrow.
    while demands.len() > 0 {
        ty = match representation(world, &ty) {
            Type::Forall(scheme) => {
                let count = match dictionaries {
                    Dictionaries::OneEach => scheme.context.len(),
                    Dictionaries::OneTuple => scheme.context.len().min(1),
                };
                demands = demands.as_slice().get(count..).unwrap_or_default().iter();
                scheme.body.clone()
            }
            function => {
                let (param, result) = function.as_function()?;
                thread = state_thread(&representation(world, param)).cloned().or(thread);
                signature.args.push(trim(world, demands.next()?, param));
                result.clone()
            }
        };
    }
    // See Note [Functions behind a newtype].
    if in_core.is_derived && is_function(world, &ty) {
        return None;
    }
    let signature = match thread {
        Some(thread) => as_action(signature, &thread),
        None => signature,
    };
    let says_nothing = signature.args.is_empty() && signature.outcome.may_return;
    if says_nothing { None } else { Some(signature) }
}

/// Sets the outcome of an action in the state thread `thread`. GHC may mark an action as diverging
/// (`b`) although it first writes to memory. whnf counts that write as an effect, so it claims only
/// that the action throws.
fn as_action(mut signature: Signature, thread: &Type) -> Signature {
    if !signature.outcome.may_return {
        signature.outcome = Outcome::THROWS;
        make_lazy(&mut signature);
    } else if matches!(thread, Type::Con(symbol, _) if symbol.name == "RealWorld") {
        signature.outcome = Outcome::ACTS;
    }
    signature
}

/// Weakens a demand on a Core argument of type `ty` to what also holds of the source's argument.
fn trim(world: &World, demand: &Demand, ty: &Type) -> Demand {
    if is_unlifted(&representation(world, ty)) {
        return if demand.is_absent() { Demand::ABSENT } else { Demand::LAZY };
    }
    // An argument with a constraint is a function of its dictionary. Forcing that forces nothing
    // of what the caller wrote, and each call evaluates it anew.
    if matches!(expand(world, ty), Type::Forall(scheme) if !scheme.context.is_empty()) {
        return match demand.strictness {
            _ if demand.is_absent() => Demand::ABSENT,
            Strictness::Call(_) => Demand { strictness: Strictness::Head, ..Demand::LAZY },
            _ => Demand::LAZY,
        };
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

/// Trims the demand on each field. `None` unless `ty` is a tuple, since GHC may have unpacked the
/// fields of any other type.
fn each_field<T>(world: &World, fields: &[T], ty: &Type, trim: Trim<T>) -> Option<Vec<T>> {
    let Type::Con(symbol, types) = expand(world, ty) else { return None };
    if !is_boxed_tuple(symbol) || types.len() != fields.len() {
        return None;
    }
    let trimmed = fields.iter().zip(types.iter()).map(|(field, ty)| trim(world, field, ty));
    Some(trimmed.collect())
}

/// Trims the demand on the result of a call. `None` unless `ty` is a plain function type, since
/// otherwise the call in Core may pass a dictionary or go through a newtype.
fn of_result<T>(world: &World, result: &T, ty: &Type, trim: Trim<T>) -> Option<T> {
    match expand(world, ty) {
        Type::Forall(scheme) if scheme.context.is_empty() => {
            of_result(world, result, &scheme.body, trim)
        }
        ty => ty.as_function().map(|(_, ty)| trim(world, result, ty)),
    }
}
