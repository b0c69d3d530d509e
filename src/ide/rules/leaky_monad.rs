//! `leaky-monad`: a monad or a traversal piles up frames or results.

use crate::ide::Finding;
use crate::names::Def;
use crate::project::Db;

pub fn check(_db: &Db, _def: Def) -> Vec<Finding> {
    Vec::new()
}
