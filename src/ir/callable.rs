//! What a caller may see of a function.
//!
//! This is a query of its own so that a caller depends on a body only if it unfolds that body.

use super::{Callee, Unit};
use crate::names::code::{Body, Expr};
use crate::names::{Def, DefKey, Owner, body, calls_c, takes_constructor, value};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::{
    Shape, Target, dispatch, hidden_arity, is_near_orphan, scheme, type_parameters,
};
use crate::vocabulary::{
    Demand, Module, Outcome, Signature, Strictness, Symbol, Type, Usage, Value,
};

/// The most expressions in a function that is unfolded at every call, and at promising ones.
const TINY: usize = 12;
const SMALL: usize = 80;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Callable {
    Code(Unfold),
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
    signature.outcome == Outcome::DIVERGES && {
        let declared = scheme(db, def.key(db));
        let mut classes = declared.context.iter().filter_map(Type::head);
        signature.args.len() < Shape::of(&declared.body).parameters
            || classes.any(|class| class.name == "Whoops" || class.name == "TypeError")
    }
}

/// C is given values. A result type that is not the library's may be a newtype of `IO`, whose
/// evaluation makes no call yet.
fn of_foreign_call(db: &Db, def: Def) -> Option<Signature> {
    let ty = &scheme(db, def.key(db)).body;
    let (shape, result) = (Shape::of(ty), Shape::split(ty).1);
    let is_plain = || {
        matches!(result.head(), Some(Symbol { module: Module::Library(_), .. }))
            && hidden_arity(db, result) == 0
    };
    (calls_c(db, def) && (shape.is_action || is_plain())).then(|| {
        let mut args =
            vec![Demand { strictness: Strictness::Head, usage: Usage::ANY }; shape.parameters];
        args.extend(shape.is_action.then_some(Demand::LAZY));
        Signature { args, outcome: if shape.is_action { Outcome::ACTS } else { Outcome::RETURNS } }
    })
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

/// Note [Specialisation]
/// A call that is not unfolded gets a unit at its types. In a program written for any monad, that
/// would copy the whole of it for each stack of transformers. So a type constructor, unlike a type
/// such as `Int`, is passed on only to a small function of the same module, or to a model.
pub(super) fn worth_specialising(db: &Db, module: Module, def: Def, types: &[Type]) -> Vec<Type> {
    if types.iter().all(|ty| *ty == Type::Unknown) || def.is_model() {
        return types.to_vec();
    }
    let (is_small, constructors) = higher_kinded(db, def.key(db));
    let is_kept =
        |position: usize| *is_small && def.module == module || !constructors.contains(&position);
    types
        .iter()
        .enumerate()
        .map(|(at, ty)| if is_kept(at) { ty.clone() } else { Type::Unknown })
        .collect()
}

/// Whether a definition is small, and which of its type parameters take arguments.
#[salsa::tracked]
fn higher_kinded<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> (bool, Vec<usize>) {
    let scheme = scheme(db, key);

    let is_applied = |name: Name| {
        let classes =
            scheme.context.iter().filter(|it| it.arguments().last() == Some(&Type::Var(name)));
        classes.filter_map(Type::head).any(|class| takes_constructor(db, class))
    };
    let positions = type_parameters(scheme).enumerate().filter(|(_, name)| is_applied(*name));
    (
        body(db, key).is_none_or(|body| body.exprs().len() <= SMALL),
        positions.map(|(at, _)| at).collect(),
    )
}

/// `types`, unless `def` might pick other instances at them than its caller in `module` does.
pub(super) fn trusted<'a>(db: &Db, module: Module, def: Def, types: &'a [Type]) -> &'a [Type] {
    let is_blind = !types.is_empty() && def.module != module && is_near_orphan(db, module, types);
    if is_blind { &[] } else { types }
}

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
    match body.exprs().len() {
        _ if is_arithmetic => Unfold::Never,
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
