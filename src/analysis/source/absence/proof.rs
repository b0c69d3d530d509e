//! Asks the demand analysis whether a parameter is absent, without reading the whole program.
//!
//! A callee that plainly uses all its arguments cannot make a parameter absent, so its code is
//! never looked at.

use rustc_hash::FxHashMap;

use super::plain_use::{is_plainly_used, may_ignore_argument};
use crate::analysis::demand::{Binder, binders_from, shallow_signature, signature_among};
use crate::analysis::source::{Function, Parameter};
use crate::ir::{Unit, UnitKey};
use crate::names::DefKey;
use crate::names::code::LocalId;
use crate::project::Db;
use crate::vocabulary::{Demand, Signature};

/// Whether the demand analysis proves that the value of `parameter` is never used.
pub(super) fn is_absent(db: &Db, parameter: Parameter) -> bool {
    let Function { def, local, .. } = parameter.function;
    if is_plainly_used(db, parameter) {
        return false;
    }
    let unit = || Unit::general(db, def).key(db);
    let signature = match local {
        Some(local) => binders(db, def.key(db)).get(&local).and_then(|it| it.signature.as_ref()),
        None if parameter.is_mentioned(db) => Some(signature(db, unit())),
        // A parameter that is never mentioned reaches no callee, so none need be looked into.
        None => Some(shallow_signature(db, unit())),
    };
    signature.and_then(|it| it.args.get(parameter.position)).is_some_and(Demand::is_absent)
}

/// The signature of a unit, looking only into the callees that may ignore an argument.
#[salsa::tracked]
fn signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    signature_among(db, key, |def| may_ignore_argument(db, def))
}

/// The demands on the local variables of a definition, with [`signature`] for its callees.
#[salsa::tracked]
fn binders<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> FxHashMap<LocalId, Binder> {
    binders_from(db, &Unit::general(db, key.def(db)), signature)
}
