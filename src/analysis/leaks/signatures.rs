//! What the search for leaks in loops assumes of the functions that it does not run.

use crate::analysis::demand::{library_signature, shallow_signature};
use crate::ir::UnitKey;
use crate::names::{Def, body};
use crate::project::Db;
use crate::vocabulary::Signature;

/// The most expressions in a function whose code is read wherever a loop calls it.
const MAX_EXPRESSIONS: usize = 150;

/// A large function of the project is taken to force anything, which can only hide a leak.
pub fn quick_signature<'db>(db: &'db Db, key: UnitKey<'db>) -> &'db Signature {
    if is_large(db, key.unit(db).def) {
        library_signature(db, key)
    } else {
        shallow_signature(db, key)
    }
}

pub fn is_large(db: &Db, def: Def) -> bool {
    !def.is_model() && body(db, def.key(db)).is_some_and(|it| it.exprs().len() > MAX_EXPRESSIONS)
}
