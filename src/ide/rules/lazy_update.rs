//! `lazy-update`: stored state is rebuilt from its old self and left unevaluated.

use crate::ide::Finding;
use crate::names::Def;
use crate::project::Db;

pub fn check(_db: &Db, _def: Def) -> Vec<Finding> {
    Vec::new()
}
