//! The import graph, and the cycles in it.

use super::imports::{Origin, imports};
use super::strongly_connected;
use crate::project::{Db, File};
use crate::vocabulary::Module;

/// The files that import `file` and are imported by it, directly or not, in path order. Empty
/// when it is in no cycle.
#[salsa::tracked(returns(deref))]
pub fn import_cycle(db: &dyn salsa::Database, file: File) -> Vec<File> {
    if !reaches_cycle(db, file) {
        return Vec::new();
    }
    let components = strongly_connected([file], |file| imported_files(db, *file).to_vec());
    let mut members = components.into_iter().last().unwrap_or_default();
    if members.len() == 1 && !imported_files(db, file).contains(&file) {
        members.clear();
    }
    members.sort_by_key(|member| member.path(db));
    members
}

#[salsa::tracked(returns(deref))]
pub fn imported_files(db: &dyn salsa::Database, file: File) -> Vec<File> {
    let imports = imports(db, Module::Source(file).key(db)).iter();
    let files = imports.filter_map(|import| match import.origin {
        Origin::Known(Module::Source(file)) => Some(file),
        _ => None,
    });
    files.collect()
}

/// Spares the usual, acyclic project a search of the whole graph from each of its modules.
#[salsa::tracked(returns(copy), cycle_initial = found_cycle)]
fn reaches_cycle(db: &dyn salsa::Database, file: File) -> bool {
    imported_files(db, file).iter().any(|imported| reaches_cycle(db, *imported))
}

fn found_cycle(_: &Db, _: salsa::Id, _: Option<&bool>, _: File) -> bool {
    true
}
