//! Cheap tests that keep most code from being run: which definitions to search, and which of their
//! callees to enter.

use super::callees::{Callee, Primitive, is_convention};
use crate::names::code::{Body, Expr, Pat};
use crate::names::{ConstructorRef, Def, DefKey, KNOWN, body, constructor};
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

/// The most expressions in a function of the project that is entered at every call.
const TINY: usize = 24;
/// The most in one that is entered when it may have to do with the state.
const SMALL: usize = 200;

/// What code does to references and to the state of a monad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    None,
    Reads,
    Writes,
}

/// When to run a function's code, and not take it as unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entering {
    Always,
    /// When it is given state, or computes a new state.
    ForState,
    Never,
}

/// Whether `body` stores anything, itself or through a helper, or rebuilds a lazy record.
pub fn may_update(db: &Db, body: &Body) -> bool {
    strongest_access(db, body, |helper| access_through_helpers(db, helper.key(db)))
        == Access::Writes
        || rebuilds_lazy_record(db, body)
}

/// Whether `body` itself writes to a reference, or to the state of a monad.
pub fn writes_state(db: &Db, body: &Body) -> bool {
    strongest_access(db, body, |_| Access::None) == Access::Writes
}

/// When the run should enter this function.
#[salsa::tracked(returns(copy))]
pub fn entering<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Entering {
    let def = key.def(db);
    let Some(body) = body(db, key) else { return Entering::Never };
    if is_convention(def.module) {
        return Entering::Always;
    }
    if mentions(body, def.symbol()) {
        return Entering::Never;
    }
    if def.is_model() {
        // The library's loops are left to the analysis of loops, and its actions to the conventions.
        let has_loop = body.all_groups().any(|group| group.recursive);
        let passes_token = ["world", "thread"]
            .into_iter()
            .any(|token| mentions(body, Symbol { name: token.into(), ..KNOWN.unknown }));
        return if has_loop || passes_token { Entering::Never } else { Entering::Always };
    }
    match body.exprs().len() {
        size if size > SMALL => Entering::Never,
        _ if access_through_helpers(db, key) != Access::None => Entering::Always,
        // A constant may be a reference, which must be the same one at each mention.
        size if size <= TINY && body.parameter_count(body.root) > 0 => Entering::Always,
        _ => Entering::ForState,
    }
}

/// Whether the constructor is one of the project's records, with a lazy field.
pub fn is_lazy_record(con: ConstructorRef<'_>) -> bool {
    matches!(con.data_symbol.module, Module::Source(_))
        && !con.data.is_newtype
        && con.data.constructors.len() == 1
        && con.decl().fields.iter().any(|field| !field.strict)
}

/// Whether `body` both matches and builds the same lazy record. Record update syntax does both.
fn rebuilds_lazy_record(db: &Db, body: &Body) -> bool {
    body.pats().any(|(_, pat, _)| match *pat {
        Pat::Con(con @ Symbol { module: Module::Source(_), .. }, _) => {
            constructor(db, con).is_some_and(is_lazy_record) && mentions(body, con)
        }
        _ => false,
    })
}

fn mentions(body: &Body, symbol: Symbol) -> bool {
    body.exprs().any(|(_, expr, _)| *expr == Expr::Global(symbol))
}

/// What a small function does itself, or through the small functions that it names.
#[salsa::tracked(returns(copy))]
fn access_through_helpers<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Access {
    match body(db, key) {
        Some(body) if body.exprs().len() <= SMALL => {
            strongest_access(db, body, |helper| own_access(db, helper.key(db)))
        }
        _ => Access::None,
    }
}

/// What a small function does by the conventional names alone.
#[salsa::tracked(returns(copy))]
fn own_access<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Access {
    match body(db, key) {
        Some(body) if body.exprs().len() <= SMALL => strongest_access(db, body, |_| Access::None),
        _ => Access::None,
    }
}

/// The most that any name in `body` does to state. `of_helper` answers for the project's functions.
fn strongest_access(db: &Db, body: &Body, of_helper: impl Fn(Def) -> Access) -> Access {
    let mut strongest = Access::None;
    for (_, expr, _) in body.exprs() {
        let access = match Callee::of(db, expr) {
            Some(Callee::Primitive(Primitive::Store)) => Access::Writes,
            Some(Callee::Primitive(Primitive::Load)) => Access::Reads,
            // No convention is recursive, so this ends.
            Some(Callee::Function(def)) if is_convention(def.module) => own_access(db, def.key(db)),
            Some(Callee::Function(def)) if !def.is_model() => of_helper(def),
            _ => Access::None,
        };
        if access == Access::Writes {
            return access;
        }
        strongest = strongest.max(access);
    }
    strongest
}
