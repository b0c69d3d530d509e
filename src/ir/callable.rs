//! What a caller may see of a function.
//!
//! This is a query of its own so that a caller depends on a body only if it unfolds that body.

use super::{Callee, Unit};
use crate::library::{Module, Signature, Symbol, Type, Value};
use crate::names::code::{Body, Expr};
use crate::names::{Def, DefKey, Owner, body, value};
use crate::project::Db;
use crate::types::{Shape, Target, dispatch, is_near_orphan, scheme};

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
            Some(Value::Function { signature: Some(signature), .. }) => {
                Callable::Compiled(signature.clone())
            }
            _ => Callable::Unknown,
        },
    }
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
        ..=TINY => Unfold::Always,
        ..=SMALL => {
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
