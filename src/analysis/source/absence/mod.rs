//! The named parameters on which no result depends, and why.
//!
//! The demand analysis must say that a parameter is absent, and each mention of it must then have a
//! [`Fate`] that the source shows. That leaves out witnesses such as `x` in `sizeOf x`, and code
//! that a flag has turned off.

mod callback;
mod fate;
mod plain_use;
mod witness;

use self::callback::is_fixed_by_callback;
use self::fate::is_in_rewrite_rule;
pub use self::fate::{Fate, mentions};
use self::plain_use::PlainUses;
use self::witness::{is_witness, may_pick_instance};
use super::{Function, Parameter};
use crate::analysis::groups::are_mutually_recursive;
use crate::names::code::{Expr, ExprId, Group, LocalId};
use crate::names::{Def, Owner};
use crate::project::{Db, same_package, warnings};
use crate::vocabulary::{Demand, Module, Outcome};

pub struct AbsentParameter {
    pub parameter: Parameter,
    /// The first variable that a clause binds it to, among those that do not start with `_`.
    pub variable: LocalId,
    pub mentions: Vec<(ExprId, Fate)>,
}

/// The absent parameters of `def` and of its local functions.
pub fn absent_parameters(db: &Db, def: Def) -> Vec<AbsentParameter> {
    let Some(top) = Function::top(db, def) else { return Vec::new() };
    let body = top.body(db);
    let mut used = PlainUses::new(db, top);
    let mut found = Vec::new();
    for function in Function::all(db, def) {
        // A class fixes the parameters of its methods.
        if function.local.is_none() && def.owner != Owner::Top {
            continue;
        }
        for (position, variables) in function.parameters(db).iter().enumerate() {
            let named = variables.iter().find(|it| !body[**it].name.starts_with('_'));
            let Some(&variable) = named else { continue };
            if used.has_any(variables) {
                continue;
            }
            let parameter = Parameter { function, position };
            if let Some(mentions) = idle_mentions(db, parameter) {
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

/// The mentions of a parameter that serves no purpose. `None` if it may serve one. The cheap
/// questions come first.
fn idle_mentions(db: &Db, parameter: Parameter) -> Option<Vec<(ExprId, Fate)>> {
    let function = parameter.function;
    if !is_mentioned(db, parameter) && allows_unused_matches(db, function.def)
        || is_witness(db, parameter)
        || is_fixed_by_callback(db, parameter)
    {
        return None;
    }
    let mentions = mentions(db, parameter)?;
    for (_, fate) in &mentions {
        if let Fate::Ignored(receiver) = *fate
            && !is_same_loop(db, function, receiver.function)
            && (is_witness(db, receiver)
                || may_pick_instance(db, receiver)
                || is_in_another_package(db, function.def, receiver.function.def))
        {
            return None;
        }
    }
    (is_absent(db, parameter) && !reaches_rewrite_rule(db, parameter)).then_some(mentions)
}

/// That `callee` ignores an argument is then its own business, and may change with its next version.
fn is_in_another_package(db: &Db, caller: Def, callee: Def) -> bool {
    match (caller.module, callee.module) {
        (Module::Source(here), Module::Source(there)) => !same_package(db, here, there),
        _ => false,
    }
}

fn is_mentioned(db: &Db, parameter: Parameter) -> bool {
    let variables = parameter.variables(db);
    let mut exprs = parameter.function.body(db).exprs();
    exprs.any(|(_, expr, _)| matches!(expr, Expr::Local(local) if variables.contains(local)))
}

/// Whether the project has told GHC that it does not mind a parameter that is never mentioned.
fn allows_unused_matches(db: &Db, def: Def) -> bool {
    matches!(def.module, Module::Source(file) if warnings(db, file).is_disabled("unused-matches"))
}

/// A function that never returns ignores everything, which is no fault of its parameters.
fn is_absent(db: &Db, parameter: Parameter) -> bool {
    parameter.function.signature(db).is_some_and(|signature| {
        signature.outcome != Outcome::DIVERGES
            && signature.args.get(parameter.position).is_some_and(Demand::is_absent)
    })
}

/// Whether `parameter`, or one that it is passed to, is that of a function with a rewrite rule.
fn reaches_rewrite_rule(db: &Db, parameter: Parameter) -> bool {
    let caller = parameter.function.def.module;
    let mut reached = vec![parameter];
    let mut visited = 0;
    while let Some(&next) = reached.get(visited) {
        if is_in_rewrite_rule(db, caller, next.function) {
            return true;
        }
        for (_, fate) in mentions(db, next).unwrap_or_default() {
            if let Fate::Ignored(receiver) = fate
                && !reached.contains(&receiver)
            {
                reached.push(receiver);
            }
        }
        visited += 1;
    }
    false
}
