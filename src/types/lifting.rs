//! Which types are unlifted: the primitive ones, and the data types and newtypes built like them.

use super::representation;
use crate::names::{Def, DefKey, KNOWN, extensions, type_decl, written_kind};
use crate::project::Db;
use crate::syntax::Extension;
use crate::vocabulary::{Module, Symbol, Type, TypeDecl};

/// Whether a value can be a thunk. An unlifted one is evaluated where it is bound or passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifting {
    Lifted,
    Unlifted,
    /// Unlifted, and perhaps the state of the world or a tuple with it, so that evaluating it may
    /// have an effect.
    Token,
    /// The type or its kind is not known, in code that works with unlifted types.
    Unsure,
}

/// Whether values of the expanded type `ty` are, or may be, unlifted.
pub fn is_unlifted(db: &Db, ty: &Type) -> bool {
    ty.is_unlifted() || ty.head().is_some_and(|head| declared_lifting(db, head) != Lifting::Lifted)
}

/// The lifting of a data type or a newtype, whatever its arguments.
pub(super) fn declared_lifting(db: &Db, symbol: Symbol) -> Lifting {
    lifting_of(db, Def::top(symbol).key(db))
}

#[salsa::tracked(returns(copy))]
fn lifting_of<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Lifting {
    let symbol = key.def(db).symbol();
    let Some(TypeDecl::Data(data)) = type_decl(db, symbol) else { return Lifting::Lifted };
    let is_in_source = matches!(symbol.module, Module::Source(_));
    let has = |extension| is_in_source && extensions(db, symbol.module.key(db)).has(extension);
    if !data.is_newtype {
        return match written_kind(db, symbol).result {
            Some(kind) if kind == "UnliftedType" => Lifting::Unlifted,
            Some(kind) if kind != "Type" && has(Extension::UnliftedDatatypes) => Lifting::Unsure,
            _ => Lifting::Lifted,
        };
    }
    if is_in_source && !has(Extension::UnliftedNewtypes) {
        return Lifting::Lifted;
    }
    let itself = Type::con(symbol, data.params.iter().copied().map(Type::Var));
    match representation(db, &itself).head() {
        Some(inner) if inner == KNOWN.state_token || inner.name.starts_with("(#") => Lifting::Token,
        Some(inner) if inner.is_unlifted() => Lifting::Unlifted,
        Some(inner) if !is_newtype(db, inner) => declared_lifting(db, inner),
        _ if is_in_source => Lifting::Unsure,
        _ => Lifting::Lifted,
    }
}

fn is_newtype(db: &Db, symbol: Symbol) -> bool {
    matches!(type_decl(db, symbol), Some(TypeDecl::Data(data)) if data.is_newtype)
}
