//! `deep-recursion`: the stack grows with the input where a loop would do.

use crate::ide::Finding;
use crate::names::Def;
use crate::project::Db;

pub fn check(_db: &Db, _def: Def) -> Vec<Finding> {
    Vec::new()
}
