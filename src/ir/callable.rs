//! What a caller may see of a function.
//!
//! This is a query of its own so that a caller depends on a body only if it unfolds that body.

use super::{Callee, Unit};
use crate::names::code::{Body, Expr};
use crate::names::{Def, DefKey, Owner, body, calls_c, takes_constructor, value};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::{
    Shape, Target, dispatch, hidden_arity, may_miss_instance, scheme, type_parameters,
};
use crate::vocabulary::{
    Demand, Module, Outcome, Signature, Strictness, Symbol, Type, Usage, Value,
};

/// The most expressions in a function that is unfolded at every call, and at promising ones.
const TINY: usize = 12;
const SMALL: usize = 80;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Callable {
    /// The user's code or a model, with when to unfold it.
    Code(Unfold),
    /// Known by its signature alone.
    Compiled(Signature),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unfold {
    Always,
    /// Where the call shows more than a signature can use: a lambda, a constructor, or a match on
    /// the result.
    IfPromising {
        takes_functions: bool,
    },
    Never,
}

#[salsa::tracked]
pub(super) fn callable<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Callable {
    let def = key.def(db);
    match (body(db, key), def.owner) {
        (Some(body), _) => Callable::Code(policy(db, def, body)),
        // A derived method, whose code is made when it is lowered.
        (None, Owner::Instance(_)) => {
            Callable::Code(Unfold::IfPromising { takes_functions: false })
        }
        (None, _) => match value(db, def.symbol()) {
            Some(Value::Function { signature: Some(signature), .. })
                if !is_placeholder(db, def, signature) =>
            {
                Callable::Compiled(signature.clone())
            }
            _ => of_foreign_call(db, def).map_or(Callable::Unknown, Callable::Compiled),
        },
    }
}

/// Whether the compiled code is an `error` that stands for the real thing. GHC replaces
/// `unsafeCoerce#` as it compiles, and containers hides withdrawn functions behind a type error.
fn is_placeholder(db: &Db, def: Def, signature: &Signature) -> bool {
    if signature.outcome != Outcome::DIVERGES {
        return false;
    }
    let declared = scheme(db, def.key(db));
    let mut classes = declared.context.iter().filter_map(Type::head);
    signature.args.len() < Shape::of(&declared.body).parameters
        || classes.any(|class| class.name == "Whoops" || class.name == "TypeError")
}

/// The signature of a foreign import of a C function, which is strict in all its arguments.
fn of_foreign_call(db: &Db, def: Def) -> Option<Signature> {
    if !calls_c(db, def) {
        return None;
    }
    let ty = &scheme(db, def.key(db)).body;
    let shape = Shape::of(ty);
    let strict = Demand { strictness: Strictness::Head, usage: Usage::ANY };
    let mut args = vec![strict; shape.parameters];
    if shape.is_action {
        args.push(Demand::LAZY);
        return Some(Signature { args, outcome: Outcome::ACTS });
    }
    // Any other result type may be a newtype of `IO`, whose evaluation makes no call yet.
    let (_, result) = Shape::split(ty);
    let is_plain_value = matches!(result.head(), Some(Symbol { module: Module::Library(_), .. }))
        && hidden_arity(db, result) == 0;
    if is_plain_value { Some(Signature { args, outcome: Outcome::RETURNS }) } else { None }
}

/// What a use of `symbol` at `types` calls, in code that stands in `module`.
pub fn callee(db: &Db, module: Module, symbol: Symbol, types: &[Type], supplied: usize) -> Callee {
    let (def, types) = match value(db, symbol) {
        Some(Value::Method { .. }) => match dispatch(db, module, symbol, types) {
            Some(Target::Code(def, types)) => (*def, &types[..]),
            Some(Target::Compiled(signature)) => {
                return Callee::Compiled(symbol, signature.clone());
            }
            None => return Callee::Method(symbol),
        },
        _ => (Def::top(symbol), types),
    };
    match callable(db, def.key(db)) {
        Callable::Code(_) => {
            Callee::Unit(Unit::new(db, def, trusted(db, module, def, types), supplied))
        }
        Callable::Compiled(signature) => Callee::Compiled(symbol, signature.clone()),
        Callable::Unknown => Callee::Unknown(symbol),
    }
}

/// `types`, with those made unknown that a call of `def` from `caller` is not specialised at.
///
/// Note [Specialisation]
/// A call that is not unfolded gets a unit at its types. In a program written for any monad, that
/// would copy the whole of it for each stack of transformers. So a type constructor, unlike a type
/// such as `Int`, is passed on only to a small function of the same module, or to a model.
///
/// A compiler whose passes work on any of its intermediate languages would likewise be copied for
/// each of them. So a large function gets a type of the user's only from its own module, and from
/// code that names the type, as opposed to a copy that was given it in turn.
pub(super) fn worth_specialising(db: &Db, caller: &Unit, def: Def, types: &[Type]) -> Vec<Type> {
    let mut types = types.to_vec();
    if types.iter().all(|ty| *ty == Type::Unknown) || def.is_model() {
        return types;
    }
    let generic = genericity(db, def.key(db));
    let is_same_module = def.module == caller.def.module;
    if generic.is_small && is_same_module {
        return types;
    }
    let is_caller_general = caller.types.iter().all(|ty| *ty == Type::Unknown);
    let takes_any_type =
        generic.is_small || def == caller.def || is_same_module && is_caller_general;
    for (position, ty) in types.iter_mut().enumerate() {
        let is_users = matches!(ty.head(), Some(Symbol { module: Module::Source(_), .. }));
        if generic.higher_kinded.contains(&position) || is_users && !takes_any_type {
            *ty = Type::Unknown;
        }
    }
    types
}

/// Whether `def` is small enough to be specialised at any type. See Note [Specialisation].
pub(super) fn is_small(db: &Db, def: Def) -> bool {
    genericity(db, def.key(db)).is_small
}

/// What decides which types a function is specialised at. See Note [Specialisation].
#[derive(PartialEq, Eq)]
struct Genericity {
    is_small: bool,
    /// The positions of the type parameters that take arguments themselves, as a monad does.
    higher_kinded: Vec<usize>,
}

#[salsa::tracked]
fn genericity<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Genericity {
    let scheme = scheme(db, key);
    // Kinds are not inferred, so a parameter is told by its classes, such as `Monad`.
    let is_higher_kinded = |name: Name| {
        let constraints =
            scheme.context.iter().filter(|it| it.arguments().last() == Some(&Type::Var(name)));
        constraints.filter_map(Type::head).any(|class| takes_constructor(db, class))
    };
    let parameters = type_parameters(scheme).enumerate();
    Genericity {
        is_small: body(db, key).is_none_or(|body| body.exprs().len() <= SMALL),
        higher_kinded: parameters
            .filter(|(_, name)| is_higher_kinded(*name))
            .map(|(position, _)| position)
            .collect(),
    }
}

/// `types`, unless `def` might pick other instances at them than its caller in `module` does.
pub(super) fn trusted<'a>(db: &Db, module: Module, def: Def, types: &'a [Type]) -> &'a [Type] {
    let is_blind = !types.is_empty()
        && def.module != module
        && may_miss_instance(db, module, def.module, types);
    if is_blind { &[] } else { types }
}

/// When calls of `def` are unfolded.
fn policy(db: &Db, def: Def, body: &Body) -> Unfold {
    let is_itself = |expr: &Expr| matches!(expr, Expr::Global(symbol) if Def::top(*symbol) == def);
    if body.exprs().any(|(_, expr, _)| is_itself(expr)) {
        return Unfold::Never;
    }
    if def.is_model() || def.owner == Owner::Matcher {
        return Unfold::Always;
    }
    let (parameters, result) = Shape::split(&scheme(db, def.key(db)).body);
    // A signature says all there is to say of a function from numbers to a number.
    let is_arithmetic =
        is_primitive_number(result) && parameters.iter().all(|ty| is_primitive_number(ty));
    if is_arithmetic {
        return Unfold::Never;
    }
    match body.exprs().len() {
        size if size <= TINY => Unfold::Always,
        size if size <= SMALL => {
            let takes_functions =
                parameters.iter().any(|ty| ty.head().is_none() || Shape::of(ty).arity() > 0);
            Unfold::IfPromising { takes_functions }
        }
        _ => Unfold::Never,
    }
}

/// Whether `ty` is one of the library's number types, whose literals are plain values and whose
/// equality is strict.
pub fn is_primitive_number(ty: &Type) -> bool {
    ty.head().is_some_and(|symbol| match symbol.module {
        Module::Library(module) if module.starts_with("GHC.") => {
            let family = symbol.name.trim_end_matches(|c: char| c.is_ascii_digit());
            matches!(family, "Int" | "Word" | "Double" | "Float" | "Integer" | "Natural")
        }
        _ => false,
    })
}
