//! The call graph of units, and its recursive groups.
//!
//! Note [Finding a group]
//! Recursion can pass through instances, so it shows only once types are known. A unit can reach
//! only what its own modules import: that of its definition, and those of its type arguments. So
//! the members of a group have a module in common, and a search need follow no other call. Most
//! searches end soon. The others use a map of the whole module, which keeps the total linear.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::ir::{CallDepth, Callee, Term, Unit, UnitKey, core};
use crate::names::{Owner, import_cycle, outline, strongly_connected};
use crate::project::{Db, File};
use crate::vocabulary::Module;

/// How many units a search visits before it turns to the map.
const SHORT_SEARCH: usize = 48;

/// The units that `key` calls, each once.
#[salsa::tracked(returns(deref))]
pub fn callees<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<UnitKey<'db>> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    for (_, term) in core(db, key).terms() {
        if let Term::Global(callee) = term
            && let Callee::Unit(unit) = &**callee
            && seen.insert(unit)
        {
            found.push(unit.clone().key(db));
        }
    }
    found
}

/// The units that call `key` and are called by it, directly or not, in an order that does not
/// depend on which of them is asked. Empty when it is not recursive.
#[salsa::tracked(returns(deref))]
pub fn group<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Arc<[UnitKey<'db>]> {
    if key.unit(db).call_depth != CallDepth::Unlimited {
        return limited_group(db, key);
    }
    let own_homes = homes(db, key.unit(db));
    let mut visited = 0;
    let mut from_map = None;
    let mut components = strongly_connected([key], |unit| {
        visited += 1;
        if from_map.is_some() {
            return Vec::new();
        }
        if visited > SHORT_SEARCH
            && let Some(home) = home(db, unit.unit(db).def.module)
        {
            let groups = module_groups(db, home);
            from_map = groups.get(&key).cloned();
            // The map has the answer, or it has all that `unit` leads to and `key` is not there.
            if from_map.is_some() || groups.contains_key(unit) {
                return Vec::new();
            }
        }
        calls_within(db, *unit, &own_homes)
    });
    // The component in which a search starts is the last to be finished.
    from_map.unwrap_or_else(|| in_order(db, components.pop().unwrap_or_default()))
}

/// The group of a unit with a limit on its calls. A call never adds to what is left of the limit, so
/// all members have the same. See Note [Call depth].
fn limited_group<'db>(db: &'db Db, key: UnitKey<'db>) -> Arc<[UnitKey<'db>]> {
    let has_same_limit =
        |callee: &UnitKey<'db>| callee.unit(db).call_depth == key.unit(db).call_depth;
    let mut components =
        strongly_connected([key], |unit| callees(db, *unit).iter().copied().filter(has_same_limit));
    in_order(db, components.pop().unwrap_or_default())
}

/// The group of each unit that the definitions of a module lead to within that module.
#[salsa::tracked]
fn module_groups<'db>(
    db: &'db dyn salsa::Database,
    home: File,
) -> FxHashMap<UnitKey<'db>, Arc<[UnitKey<'db>]>> {
    let defs = outline(db, Module::Source(home).key(db)).defs.iter();
    let roots = defs.map(|def| Unit::general(db, *def).key(db));
    let mut groups = FxHashMap::default();
    for members in strongly_connected(roots, |unit| calls_within(db, *unit, &[home])) {
        let group = in_order(db, members.clone());
        groups.extend(members.into_iter().map(|member| (member, group.clone())));
    }
    groups
}

/// A strongly connected component as a group: sorted by name, and empty if it is no cycle.
fn in_order<'db>(db: &'db Db, mut members: Vec<UnitKey<'db>>) -> Arc<[UnitKey<'db>]> {
    if let [only] = members[..] {
        return if callees(db, only).contains(&only) { members.into() } else { Arc::default() };
    }
    members.sort_by_cached_key(|member| {
        let Unit { def, types, arity, .. } = member.unit(db);
        let mut names = vec![def.name];
        if let Owner::Instance(label) = def.owner {
            names.push(label);
        }
        for ty in types.iter() {
            ty.each_symbol(&mut |symbol| names.push(symbol.name));
        }
        let path = if let Module::Source(file) = def.module { Some(file.path(db)) } else { None };
        (names, *arity, path)
    });
    members.into()
}

/// The callees of `unit` that have a home among `files`, or all of them if there are no files.
fn calls_within<'db>(db: &'db Db, unit: UnitKey<'db>, files: &[File]) -> Vec<UnitKey<'db>> {
    if files.is_empty() {
        return callees(db, unit).to_vec();
    }
    let within = callees_by_home(db, unit).iter().filter(|(home, _)| files.contains(home));
    within.map(|(_, callee)| *callee).collect()
}

/// Each callee of `key`, once for each of its homes.
#[salsa::tracked(returns(deref))]
fn callees_by_home<'db>(
    db: &'db dyn salsa::Database,
    key: UnitKey<'db>,
) -> Vec<(File, UnitKey<'db>)> {
    let mut found = Vec::new();
    for &callee in callees(db, key) {
        found.extend(homes(db, callee.unit(db)).into_iter().map(|home| (home, callee)));
    }
    found
}

/// See Note [Finding a group].
fn homes(db: &Db, unit: &Unit) -> SmallVec<[File; 2]> {
    let mut homes = SmallVec::new();
    for home in unit.modules().into_iter().filter_map(|module| home(db, module)) {
        if !homes.contains(&home) {
            homes.push(home);
        }
    }
    homes
}

/// The file of a module, where modules that import each other count as one. `None` for the library.
fn home(db: &Db, module: Module) -> Option<File> {
    let Module::Source(file) = module else { return None };
    Some(import_cycle(db, file).first().copied().unwrap_or(file))
}
