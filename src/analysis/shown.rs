//! Chooses the unit whose answers are shown for a definition.
//!
//! An editor cannot wait for a function that leads to much of a large program, so there such a
//! function gets a limit on its calls. See Note [Call depth]. The choice depends on the code alone,
//! and not on the time taken or on what has been asked before.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::groups::callees;
use crate::ir::{CallDepth, Unit, UnitKey};
use crate::names::code::Expr;
use crate::names::{Def, body, imported_files};
use crate::project::{Db, File, Mode};
use crate::vocabulary::Module;

/// A module that imports no more source than this, directly or not, never needs a limit.
const MAX_IMPORTED_BYTES: usize = 200_000;

/// The most expressions that a function without a limit may lead to, its own included.
const MAX_EXPRESSIONS: usize = 12_000;

/// The unit that hovers, hints and explanations show for `def` in general.
pub fn shown_unit(db: &Db, def: Def) -> Unit {
    limited_if_costly(db, Unit::general(db, def))
}

/// `unit`, with a limit on its calls if an editor would otherwise wait long for it.
pub fn limited_if_costly(db: &Db, unit: Unit) -> Unit {
    if Mode::get(db).is_interactive(db) && leads_far(db, unit.clone().key(db)) {
        Unit { call_depth: CallDepth::NEAR, ..unit }
    } else {
        unit
    }
}

/// Whether the unit is in a large program and leads to more than [`MAX_EXPRESSIONS`]. The cheap tests
/// come first, since the last one simplifies every function that it visits.
#[salsa::tracked(returns(copy))]
fn leads_far<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> bool {
    let unit = key.unit(db);
    let is_in_large_program = unit.modules().into_iter().any(|module| match module {
        Module::Source(file) => imports_much(db, file),
        Module::Library(_) => false,
    });
    if !is_in_large_program {
        return false;
    }
    // Names do not show which instances are used, so the calls are followed as well.
    weighs_more_than(MAX_EXPRESSIONS, unit.def, |def| size(db, def), |def| mentioned(db, def))
        || weighs_more_than(
            MAX_EXPRESSIONS,
            key,
            |key| size(db, key.unit(db).def),
            |key| callees(db, key).to_vec(),
        )
}

#[salsa::tracked(returns(copy))]
fn imports_much(db: &dyn salsa::Database, file: File) -> bool {
    let bytes = |imported: File| if imported == file { 0 } else { imported.text(db).len() };
    weighs_more_than(MAX_IMPORTED_BYTES, file, bytes, |file| imported_files(db, file).to_vec())
}

/// The number of expressions in `def`.
fn size(db: &Db, def: Def) -> usize {
    body(db, def.key(db)).map_or(0, |body| body.exprs().len())
}

/// The project's top-level names that occur in `def`.
fn mentioned(db: &Db, def: Def) -> Vec<Def> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let mut found = Vec::new();
    for (_, expr, _) in body.exprs() {
        if let Expr::Global(symbol) = expr
            && matches!(symbol.module, Module::Source(_))
        {
            found.push(Def::top(*symbol));
        }
    }
    found
}

/// Whether `root` and all that it leads to weigh more than `limit`. The search stops once they do.
fn weighs_more_than<T: Copy + Eq + Hash>(
    limit: usize,
    root: T,
    weight: impl Fn(T) -> usize,
    successors: impl Fn(T) -> Vec<T>,
) -> bool {
    let mut total = 0;
    let mut seen = FxHashSet::from_iter([root]);
    let mut pending = vec![root];
    while let Some(next) = pending.pop() {
        total += weight(next);
        if total > limit {
            return true;
        }
        pending.extend(successors(next).into_iter().filter(|it| seen.insert(*it)));
    }
    false
}
