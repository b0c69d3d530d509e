//! The named parameters on which no result depends, and why.
//!
//! The demand analysis must say that a parameter is absent, and each mention of it must then have a
//! [`Fate`] that the source shows. That leaves out witnesses such as `x` in `sizeOf x`, and code
//! that a flag has turned off.

mod callback;
mod fate;
mod plain_use;
mod proof;
mod witness;

use self::callback::{is_handed_on_elsewhere, is_shaped_by_context};
pub use self::fate::{Fate, mentions};
use self::fate::{Trace, all_receivers, is_in_rewrite_rule, trace};
use self::plain_use::doubtful_parameters;
use self::proof::is_absent;
use self::witness::{is_witness, may_pick_instance};
use super::{Function, Parameter, are_mutually_recursive};
use crate::analysis::demand::is_seen_to_diverge;
use crate::names::code::{Expr, ExprId, Group, LocalId};
use crate::names::{Def, Owner};
use crate::project::{Db, same_package, warnings};
use crate::vocabulary::Module;

pub struct AbsentParameter {
    pub parameter: Parameter,
    /// The first variable that a clause binds it to, among those that do not start with `_`.
    pub variable: LocalId,
    pub mentions: Vec<(ExprId, Fate)>,
}

/// The absent parameters of `def` and of its local functions.
pub fn absent_parameters(db: &Db, def: Def) -> Vec<AbsentParameter> {
    let doubtful = doubtful_parameters(db, def.key(db));
    let mut found = Vec::new();
    if doubtful.is_empty() {
        return found;
    }
    for function in Function::all(db, def) {
        // A class fixes the parameters of its methods.
        if function.local.is_none() && def.owner != Owner::Top {
            continue;
        }
        let body = function.body(db);
        for (position, variables) in function.parameters(db).iter().enumerate() {
            let named = variables.iter().find(|it| !body[**it].name.starts_with('_'));
            let Some(&variable) = named else { continue };
            if !doubtful.contains(&(function.local, position)) {
                continue;
            }
            let parameter = Parameter { function, position };
            if let Some(Trace { mentions, receivers }) = trace_if_idle(db, parameter)
                && let Some(receivers) = all_receivers(db, parameter, receivers)
                && !receivers.iter().any(|it| is_in_rewrite_rule(db, def.module, it.function))
            {
                found.push(AbsentParameter { parameter, variable, mentions });
            }
        }
    }
    found
}

impl AbsentParameter {
    /// Another variable of the same name, which the function does mention.
    pub fn shadowing_variable(&self, db: &Db) -> Option<LocalId> {
        let function = self.parameter.function;
        let body = function.body(db);
        body.descendants(function.value).find_map(|expr| match body[expr] {
            Expr::Local(local) if body[local].name == body[self.variable].name => Some(local),
            _ => None,
        })
    }
}

/// Whether two functions are the same, or each may lead to a call of the other.
pub fn is_same_loop(db: &Db, one: Function, other: Function) -> bool {
    match (one.local, other.local) {
        _ if one == other => true,
        (None, None) => are_mutually_recursive(db, one.def, other.def),
        (Some(one_local), Some(other_local)) => {
            let binds =
                |group: &Group, local| group.bindings.iter().any(|it| it.binds.contains(&local));
            one.body(db).all_groups().any(|it| binds(it, one_local) && binds(it, other_local))
        }
        _ => false,
    }
}

/// What becomes of a parameter that serves no purpose. `None` if it may serve one. The cheap
/// questions come first.
fn trace_if_idle(db: &Db, parameter: Parameter) -> Option<Trace> {
    let function = parameter.function;
    if !parameter.is_mentioned(db) && allows_unused_matches(db, function.def)
        || is_shaped_by_context(db, parameter)
        || is_witness(db, parameter)
    {
        return None;
    }
    let trace = trace(db, parameter)?;
    // A function outside its own recursion may need the argument even though it ignores the value.
    for (_, fate) in &trace.mentions {
        if let Fate::Ignored(receiver) = *fate
            && !is_same_loop(db, function, receiver.function)
            && (is_witness(db, receiver)
                || may_pick_instance(db, receiver)
                || is_in_another_package(db, function.def, receiver.function.def))
        {
            return None;
        }
    }
    // A function that never returns ignores everything, which is no fault of its parameters.
    let is_idle = is_absent(db, parameter)
        && !is_handed_on_elsewhere(db, parameter)
        && !is_seen_to_diverge(db, function.def, function.local);
    if is_idle { Some(trace) } else { None }
}

/// Whether the two are in different packages. A callee from another package may begin to use its
/// argument in its next version, so the caller is right to pass it.
fn is_in_another_package(db: &Db, caller: Def, callee: Def) -> bool {
    match (caller.module, callee.module) {
        (Module::Source(here), Module::Source(there)) => !same_package(db, here, there),
        _ => false,
    }
}

/// Whether the project has told GHC that it does not mind a parameter that is never mentioned.
fn allows_unused_matches(db: &Db, def: Def) -> bool {
    matches!(def.module, Module::Source(file) if warnings(db, file).is_disabled("unused-matches"))
}
