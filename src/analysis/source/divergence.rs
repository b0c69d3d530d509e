//! Recursive bindings that can never return.
//!
//! A binding that mentions `error`, or anything else that fails by itself, is not reported: its
//! author is taken to have meant it not to return. A *knot* is a recursive group of units that
//! cheaper tests have found no way out of.

use super::Function;
use super::recursion::{are_mutually_recursive, has_way_out, possibly_endless};
use crate::analysis::demand::{
    Neighbourhood, binders_from, diverges_if, is_seen_to_diverge, library_signature,
    shallow_signature,
};
use crate::ir::{Callee, Core, Term, TermId, Unit, UnitKey, callee, core};
use crate::names::code::{Body, Expr, ExprId, Group, LocalId};
use crate::names::{Def, DefKey, Owner, body, declared_type, outline};
use crate::project::Db;
use crate::types::{Shape, scheme, type_parameters, usual_instance};
use crate::vocabulary::{Demand, Outcome, Type};

pub struct EndlessBinding {
    /// `None` for the definition itself.
    pub local: Option<LocalId>,
    pub has_parameters: bool,
    /// Its mentions of itself, and of the others in its recursive group.
    pub recursive_uses: Vec<ExprId>,
}

/// The local bindings of `def` that never return, or else `def` itself if it never does.
pub fn endless_bindings(db: &Db, def: Def) -> Vec<EndlessBinding> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let mut found = Vec::new();
    for group in body.all_groups() {
        if group.recursive && may_be_endless(db, body, group) {
            found.extend(endless_local(db, def, body, group));
        }
    }
    if found.is_empty()
        && let Some(definition) = endless_definition(db, def, body)
    {
        found.push(definition);
    }
    // A loop that writes to a reference has an effect, even if no other thread can see it.
    if !found.is_empty() && writes_to_reference(db, def) {
        return Vec::new();
    }
    found
}

fn writes_to_reference(db: &Db, def: Def) -> bool {
    let mut terms = core(db, Unit::general(db, def).key(db)).terms();
    terms.any(|(_, term)| matches!(term, Term::Global(callee) if **callee == Callee::Store))
}

/// The finding for `def` if it never returns. A knot of several definitions is reported only at the
/// one that comes first in the module.
fn endless_definition(db: &Db, def: Def, body: &Body) -> Option<EndlessBinding> {
    // Rule out most definitions by their source, and most others by one round of the analysis.
    if !is_possibly_endless(db, def.key(db)) {
        return None;
    }
    let key = typical_unit(db, def).key(db);
    if !is_suspect(db, key) {
        return None;
    }
    let Knot { members, endless } = knot(db, key)?;
    // Leave the finding to an earlier member that never returns, if there is one.
    let mut earlier = outline(db, def.module.key(db)).defs.iter().take_while(|it| **it != def);
    if earlier.any(|it| endless.contains(it) && is_possibly_endless(db, it.key(db))) {
        return None;
    }
    let mut functions = members.iter().filter_map(|member| Function::top(db, *member));
    if functions.any(|it| mentions_failure(db, it.def, it.body(db), it.value, &[])) {
        return None;
    }
    let is_member = |expr: &Expr| match expr {
        Expr::Global(symbol) => members.iter().any(|member| member.name == symbol.name),
        _ => false,
    };
    let uses = body.exprs().filter(|(_, expr, _)| is_member(expr));
    Some(EndlessBinding {
        local: None,
        has_parameters: Shape::of(&scheme(db, def.key(db)).body).parameters > 0
            || body.parameter_count(body.root) > 0,
        recursive_uses: uses.map(|(id, ..)| id).collect(),
    })
}

#[derive(PartialEq, Eq)]
struct Knot {
    members: Vec<Def>,
    /// The members that never return.
    endless: Vec<Def>,
}

/// Solves a suspect together with those that it leads to. `None` unless it is recursive and never
/// returns.
#[salsa::tracked(returns(as_ref))]
fn knot<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Option<Knot> {
    let solved =
        Neighbourhood::solve(db, key, |it| may_be_in_knot(db, it.unit(db)) && is_suspect(db, it));
    let never_returns = |unit: &Unit| solved.signature(unit).outcome == Outcome::DIVERGES;
    if solved.group.is_empty() || !never_returns(key.unit(db)) {
        return None;
    }
    let units = solved.group.iter();
    Some(Knot {
        members: units.clone().map(|unit| unit.def).collect(),
        endless: units.filter(|unit| never_returns(unit)).map(|unit| unit.def).collect(),
    })
}

/// Whether a unit has no way out but through callees that may have none themselves.
#[salsa::tracked(returns(copy))]
fn is_suspect<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> bool {
    let code = core(db, key);
    !plainly_returns(code, code.root) && diverges_if(db, key, |callee| may_be_in_knot(db, callee))
}

/// Whether `unit` may be part of an endless recursion. Default methods and the library's code always
/// may, since they can lead back to an instance that calls them.
fn may_be_in_knot(db: &Db, unit: &Unit) -> bool {
    let def = unit.def;
    def.is_model() || def.owner == Owner::Default || is_possibly_endless(db, def.key(db))
}

/// Whether the source shows no way out of the definition's recursion. This is a query of its own, so
/// that its users need not run again after an edit elsewhere in the module.
#[salsa::tracked(returns(copy))]
fn is_possibly_endless<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let def = key.def(db);
    possibly_endless(db, def.module.key(db)).contains(&def)
}

/// The unit at which `def` is judged. Without a signature, `sumTo n = n + sumTo (n - 1)` is
/// overloaded by accident, so it is judged at the types that it would be used at.
fn typical_unit(db: &Db, def: Def) -> Unit {
    let general = Unit::general(db, def);
    if def.owner != Owner::Top || declared_type(db, def.key(db)).is_some() {
        return general;
    }
    let inferred = scheme(db, def.key(db));
    let usual = |variable| usual_instance(db, inferred, variable).unwrap_or(Type::Unknown);
    let types: Vec<_> = type_parameters(inferred).map(usual).collect();
    Unit::new(db, def, &types, general.arity)
}

/// Whether a way out shows without any signature, which spares solving a large group.
fn plainly_returns(code: &Core, term: TermId) -> bool {
    let (parameters, _) = code.function(code.root);
    match &code[term] {
        Term::Lambda(_, body)
        | Term::Let(_, _, body)
        | Term::LetRec(_, body)
        | Term::Join { body, .. } => plainly_returns(code, *body),
        Term::Case(subject, alternatives) => {
            parameters.iter().any(|it| code[*subject] == Term::Var(*it))
                && alternatives.iter().any(|it| plainly_returns(code, it.body))
        }
        Term::Con(..) | Term::Literal(_) | Term::Opaque(_) => true,
        _ => match code.callee(term) {
            Some(Callee::Method(_) | Callee::Unresolved(_) | Callee::Unknown(_)) => true,
            Some(Callee::Compiled(_, signature)) => {
                signature.outcome.may_return && !signature.args.iter().any(Demand::is_strict)
            }
            _ => false,
        },
    }
}

/// The first binding of `group` that never returns.
fn endless_local(db: &Db, def: Def, body: &Body, group: &Group) -> Option<EndlessBinding> {
    let members: Vec<_> = group.bindings.iter().flat_map(|it| &it.binds).copied().collect();
    let local = *diverging_locals(db, def.key(db)).iter().find(|it| members.contains(it))?;
    if group.bindings.iter().any(|it| mentions_failure(db, def, body, it.value, &members)) {
        return None;
    }
    let value = group.bindings.iter().find(|it| it.binds.contains(&local))?.value;
    let is_member = |expr: &ExprId| matches!(&body[*expr], Expr::Local(it) if members.contains(it));
    Some(EndlessBinding {
        local: Some(local),
        has_parameters: body.parameter_count(value) > 0,
        recursive_uses: body.descendants(value).filter(is_member).collect(),
    })
}

/// The local variables of a definition that never return, whatever the project's functions do.
#[salsa::tracked(returns(deref))]
fn diverging_locals<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<LocalId> {
    let mut found = Vec::new();
    for (local, binder) in binders_from(db, &Unit::general(db, key.def(db)), library_signature) {
        if binder.signature.is_some_and(|it| it.outcome == Outcome::DIVERGES) {
            found.push(local);
        }
    }
    found.sort_unstable();
    found
}

/// Whether the source shows no way out for some binding of the recursive `group`.
fn may_be_endless(db: &Db, body: &Body, group: &Group) -> bool {
    let is_member = |expr: &Expr| match expr {
        Expr::Local(local) => group.bindings.iter().any(|it| it.binds.contains(local)),
        _ => false,
    };
    group.bindings.iter().any(|binding| !has_way_out(db, body, binding.value, is_member))
}

/// Whether `value` mentions something outside its own recursion that never returns. `members` are
/// the variables of its recursive group, and are empty for a top-level definition.
fn mentions_failure(db: &Db, def: Def, body: &Body, value: ExprId, members: &[LocalId]) -> bool {
    body.descendants(value).any(|expr| match body[expr] {
        Expr::Local(local) => !members.contains(&local) && is_seen_to_diverge(db, def, Some(local)),
        Expr::Global(symbol) => match callee(db, def.module, symbol, &[], 0) {
            Callee::Unit(unit)
                if members.is_empty() && are_mutually_recursive(db, def, unit.def) =>
            {
                false
            }
            Callee::Unit(unit) => !shallow_signature(db, unit.key(db)).outcome.may_return,
            Callee::Compiled(_, signature) => !signature.outcome.may_return,
            _ => false,
        },
        _ => false,
    })
}
