//! Finds the loops that a definition has or calls, and gathers their leaks.

use super::loops::{Caller, Loop};
use super::{Leak, MAX_GROUP};
use crate::analysis::groups::{are_mutually_recursive, callees, group};
use crate::analysis::scopes::Scopes;
use crate::ir::{Callee, Core, Term, TermId, Unit, Var, core};
use crate::names::{DefKey, KNOWN};
use crate::project::Db;
use crate::types::{hidden_arity, scheme, type_parameters, usual_instance};
use crate::vocabulary::Type;

/// The leaks in the loops of a definition, and in those that it calls with functions or at types.
#[salsa::tracked(returns(deref))]
pub fn leaks<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Leak> {
    let def = key.def(db);
    let scopes = Scopes::default();
    let general = Unit::general(db, def);
    let mut found = leaks_in(db, &scopes, &general);
    if found.is_empty()
        && let Some(typical) = as_typically_run(db, &general)
    {
        found = leaks_in(db, &scopes, &typical);
    }

    let own = core(db, general.clone().key(db));
    let mut searched = vec![&general];
    for (call, term) in own.terms() {
        let (Term::App(_, args), Some(Callee::Unit(unit))) = (term, own.callee(call)) else {
            continue;
        };
        // An overloaded loop may leak only at the types of this call.
        let is_specialised = unit.types.iter().any(|ty| *ty != Type::Unknown);
        if is_specialised && unit.def.module == def.module && !searched.contains(&unit) {
            searched.push(unit);
            found.extend(leaks_in(db, &scopes, unit));
        }
        // A higher-order loop may leak only with the functions of this call.
        let caller = Caller { core: own, args };
        if caller.gives_function()
            && is_small_group(db, unit)
            && !are_mutually_recursive(db, def, unit.def)
        {
            let core = core(db, unit.clone().key(db));
            let called = Loop { db, core, lambda: core.root, variable: None, caller: Some(caller) };
            found.extend(called.leaks(&scopes));
        }
    }
    found
}

/// The unit at common types, and given all that a newtype such as `State` hides. The loops of
/// generic and monadic code only show then. `None` if it would show nothing that `general` does not.
fn as_typically_run(db: &Db, general: &Unit) -> Option<Unit> {
    let declared = scheme(db, general.def.key(db));
    let bindings: Vec<_> = type_parameters(declared)
        .map(|name| (name, usual_instance(db, declared, name).unwrap_or(Type::Unknown)))
        .collect();
    let arity = hidden_arity(db, &declared.body.substitute(&bindings));
    let types: Vec<_> = bindings.into_iter().map(|(_, ty)| ty).collect();
    let typical = Unit::new(db, general.def, &types, arity);

    let differs =
        if types.is_empty() { typical != *general } else { typical.types != general.types };
    if !differs {
        return None;
    }
    // A fold over any `Foldable` becomes a loop once that is a list.
    let may_loop = types.contains(&Type::con(KNOWN.list, []))
        || !recursive_functions(db, general).is_empty()
        || callees(db, general.clone().key(db)).iter().any(|it| it.unit(db).def == general.def);
    if may_loop { Some(typical) } else { None }
}

/// The leaks in the unit's own loops.
fn leaks_in<'db>(db: &'db Db, scopes: &Scopes<'db>, unit: &Unit) -> Vec<Leak> {
    let core = core(db, unit.clone().key(db));
    let mut found = Vec::new();
    for (variable, lambda) in recursive_functions(db, unit) {
        found.extend(Loop { db, core, lambda, variable, caller: None }.leaks(scopes));
    }
    found
}

/// The lambda of each recursive function in a unit, with the variable of a local one.
fn recursive_functions(db: &Db, unit: &Unit) -> Vec<(Option<Var>, TermId)> {
    let key = unit.clone().key(db);
    let core: &Core = core(db, key);
    let mut found = Vec::new();
    for (_, term) in core.terms() {
        if let Term::LetRec(bindings, _) = term {
            found.extend(bindings.iter().map(|(var, lambda)| (Some(*var), *lambda)));
        }
    }
    if is_small_group(db, unit) || callees(db, key).contains(&key) {
        found.push((None, core.root));
    }
    found
}

/// Whether the unit is recursive, through few enough functions to be followed.
fn is_small_group(db: &Db, unit: &Unit) -> bool {
    (1..=MAX_GROUP).contains(&group(db, unit.clone().key(db)).len())
}
