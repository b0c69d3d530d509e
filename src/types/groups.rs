//! The order of inference. A definition with a signature is inferred alone. Those without are
//! inferred after the ones they mention, and together when they mention each other.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use super::infer::{Inference, infer};
use super::schemes::{declared_scheme, unknown};
use crate::names::code::Expr;
use crate::names::{Def, DefKey, ModuleKey, Owner, body, is_defined, outline, strongly_connected};
use crate::project::Db;
use crate::vocabulary::Scheme;

static UNKNOWN: LazyLock<Scheme> = LazyLock::new(unknown);

/// The type of `def`, stated or inferred, expanded and with all quantifiers in front.
pub fn scheme<'db>(db: &'db Db, key: DefKey<'db>) -> &'db Scheme {
    declared_scheme(db, key).or_else(|| inferred_scheme(db, key)).unwrap_or(&UNKNOWN)
}

/// What inference finds inside `def`.
pub fn inference<'db>(db: &'db Db, key: DefKey<'db>) -> Option<&'db Inference> {
    let def = key.def(db);
    let leader = match declared_scheme(db, key) {
        Some(_) => key,
        None => typing_group(db, key).first()?.key(db),
    };
    infer_group(db, leader).iter().find(|it| it.def == def)
}

/// A query of its own, so that an edit to a body reaches callers only if the type changes.
#[salsa::tracked(returns(as_ref))]
fn inferred_scheme<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Scheme> {
    if !is_defined(db, key) {
        return None;
    }
    inference(db, key)?.inferred.clone()
}

/// Infers a whole group, under the key of its first member.
#[salsa::tracked(returns(deref), lru = 256)]
fn infer_group<'db>(db: &'db dyn salsa::Database, leader: DefKey<'db>) -> Vec<Inference> {
    match declared_scheme(db, leader) {
        Some(_) => infer(db, &[leader.def(db)]),
        None => infer(db, typing_group(db, leader)),
    }
}

#[salsa::tracked(returns(deref))]
fn typing_group<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Arc<[Def]> {
    let def = key.def(db);
    typing_groups(db, def.module.key(db)).get(&def).cloned().unwrap_or_default()
}

/// The recursive group of each definition that has no signature.
#[salsa::tracked]
fn typing_groups<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> FxHashMap<Def, Arc<[Def]>> {
    let outline = outline(db, key);
    let is_unsigned = |def: &Def| {
        matches!(def.owner, Owner::Top | Owner::Matcher)
            && outline.definition(*def).is_some()
            && declared_scheme(db, def.key(db)).is_none()
    };
    let mentioned = |def: &Def| {
        let exprs = body(db, def.key(db)).into_iter().flat_map(|body| body.exprs());
        let defs = exprs.filter_map(|(_, expr, _)| match expr {
            Expr::Global(symbol) => Some(Def::top(*symbol)),
            Expr::Matcher(symbol) => Some(Def::matcher(*symbol)),
            _ => None,
        });
        defs.filter(is_unsigned)
    };
    let mut groups = FxHashMap::default();
    for members in strongly_connected(outline.defs.iter().copied().filter(is_unsigned), mentioned) {
        let members: Arc<[Def]> = members.into();
        groups.extend(members.iter().map(|def| (*def, members.clone())));
    }
    groups
}
