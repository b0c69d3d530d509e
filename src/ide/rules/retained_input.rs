//! `retained-input`: a small thunk or a second use keeps a large value alive.

use crate::ide::Finding;
use crate::names::Def;
use crate::project::Db;

pub fn check(_db: &Db, _def: Def) -> Vec<Finding> {
    Vec::new()
}
