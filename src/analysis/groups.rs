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

use crate::ir::{Callee, Term, Unit, UnitKey, core};
use crate::names::{Def, Owner, import_cycle, outline, strongly_connected};
use crate::project::{Db, File};
use crate::vocabulary::Module;

/// How many units a search visits before it turns to the map.
const SHORT_SEARCH: usize = 48;

/// Whether each of two definitions may lead to a call of the other.
pub fn are_mutually_recursive(db: &Db, one: Def, other: Def) -> bool {
    group(db, Unit::general(db, one).key(db)).iter().any(|member| member.unit(db).def == other)
}

/// The units that `key` calls.
#[salsa::tracked(returns(deref))]
pub fn callees<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<UnitKey<'db>> {
    let mut seen = FxHashSet::default();
    let units = core(db, key).terms().filter_map(|(_, term)| match term {
        Term::Global(callee) => match &**callee {
            Callee::Unit(unit) if seen.insert(unit) => Some(unit.clone().key(db)),
            _ => None,
        },
        _ => None,
    });
    units.collect()
}

/// The units that call `key` and are called by it, directly or not, in an order that does not
/// depend on which of them is asked. Empty when it is not recursive.
#[salsa::tracked(returns(deref))]
pub fn group<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Arc<[UnitKey<'db>]> {
    let own = homes(db, key.unit(db));
    let (mut visited, mut mapped) = (0, None);
    let components = strongly_connected([key], |unit| {
        visited += 1;
        if visited > SHORT_SEARCH
            && let Some(home) = home(db, unit.unit(db).def.module)
        {
            let groups = module_groups(db, home);
            mapped = mapped.take().or_else(|| groups.get(&key).cloned());
            if mapped.is_some() || groups.contains_key(unit) {
                return Vec::new();
            }
        }
        calls_within(db, *unit, &own)
    });
    mapped.unwrap_or_else(|| in_order(db, components.into_iter().last().unwrap_or_default()))
}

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

fn in_order<'db>(db: &'db Db, mut members: Vec<UnitKey<'db>>) -> Arc<[UnitKey<'db>]> {
    if let [only] = members[..] {
        return if callees(db, only).contains(&only) { members.into() } else { Arc::default() };
    }
    members.sort_by_cached_key(|member| {
        let Unit { def, types, arity } = member.unit(db);
        let mut names = vec![def.name];
        names.extend(if let Owner::Instance(label) = def.owner { Some(label) } else { None });
        types.iter().for_each(|ty| ty.each_symbol(&mut |symbol| names.push(symbol.name)));
        let path = if let Module::Source(file) = def.module { Some(file.path(db)) } else { None };
        (names, *arity, path)
    });
    members.into()
}

fn calls_within<'db>(db: &'db Db, unit: UnitKey<'db>, files: &[File]) -> Vec<UnitKey<'db>> {
    let is_within = |callee: &UnitKey<'db>| {
        files.is_empty() || homes(db, callee.unit(db)).iter().any(|it| files.contains(it))
    };
    callees(db, unit).iter().copied().filter(is_within).collect()
}

/// See Note [Finding a group].
fn homes(db: &Db, unit: &Unit) -> SmallVec<[File; 2]> {
    let mut files = SmallVec::from_iter(home(db, unit.def.module));
    unit.types
        .iter()
        .for_each(|ty| ty.each_symbol(&mut |symbol| files.extend(home(db, symbol.module))));
    files
}

/// Modules that import each other count as one.
fn home(db: &Db, module: Module) -> Option<File> {
    let Module::Source(file) = module else { return None };
    Some(import_cycle(db, file).first().copied().unwrap_or(file))
}
