//! Recursive bindings that can never return.
//!
//! One that calls `error`, or anything else that fails by itself, is taken to mean it.

use super::Function;
use crate::analysis::demand::{binders, callee_signature};
use crate::analysis::groups::{are_mutually_recursive, group};
use crate::ir::{Callee, Core, Term, TermId, Unit, callee, core};
use crate::names::code::{Body, Expr, ExprId, Group, LocalId};
use crate::names::{Def, body};
use crate::project::Db;
use crate::vocabulary::{Demand, Outcome};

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
        if group.recursive && may_be_endless(body, group) {
            found.extend(endless_locals(db, def, body, group));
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

fn endless_definition(db: &Db, def: Def, body: &Body) -> Option<EndlessBinding> {
    let key = Unit::general(db, def).key(db);
    let code = core(db, key);
    if plainly_returns(code, code.root) {
        return None;
    }
    let members: Vec<Def> = group(db, key).iter().map(|it| it.unit(db).def).collect();
    if members.is_empty() {
        return None;
    }
    let signature = Function::top(db, def)?.signature(db)?;
    if signature.outcome != Outcome::DIVERGES {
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
        has_parameters: !signature.args.is_empty(),
        recursive_uses: uses.map(|(id, ..)| id).collect(),
    })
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

fn endless_locals(db: &Db, def: Def, body: &Body, group: &Group) -> Vec<EndlessBinding> {
    let members: Vec<_> = group.bindings.iter().flat_map(|it| &it.binds).copied().collect();
    let is_member = |expr: &ExprId| matches!(&body[*expr], Expr::Local(it) if members.contains(it));
    let mut found = Vec::new();
    for binding in &group.bindings {
        let Some(&local) = binding.binds.iter().find(|it| diverges(db, def, **it)) else {
            continue;
        };
        if group.bindings.iter().any(|it| mentions_failure(db, def, body, it.value, &members)) {
            break;
        }
        found.push(EndlessBinding {
            local: Some(local),
            has_parameters: body.parameter_count(binding.value) > 0,
            recursive_uses: body.descendants(binding.value).filter(is_member).collect(),
        });
    }
    found
}

/// A function with an arm that mentions no member of its group has a way out, and most have one.
fn may_be_endless(body: &Body, group: &Group) -> bool {
    let is_member = |expr| match &body[expr] {
        Expr::Local(local) => group.bindings.iter().any(|it| it.binds.contains(local)),
        _ => false,
    };
    group.bindings.iter().any(|binding| {
        let clauses = body.clauses(binding.value).iter().filter(|it| it.wheres.is_empty());
        let mut unguarded = clauses.flat_map(|it| &it.arms).filter(|arm| arm.guards.is_empty());
        unguarded.all(|arm| body.descendants(arm.body).any(is_member))
    })
}

fn diverges(db: &Db, def: Def, local: LocalId) -> bool {
    let signature = binders(db, def.key(db)).get(&local).and_then(|it| it.signature.as_ref());
    signature.is_some_and(|it| it.outcome == Outcome::DIVERGES)
}

/// Whether `value` mentions something outside its own recursion that never returns. `members` are
/// the variables of its recursive group, and are empty for a top-level definition.
fn mentions_failure(db: &Db, def: Def, body: &Body, value: ExprId, members: &[LocalId]) -> bool {
    body.descendants(value).any(|expr| match body[expr] {
        Expr::Local(local) => !members.contains(&local) && diverges(db, def, local),
        Expr::Global(symbol) => match callee(db, def.module, symbol, &[], 0) {
            Callee::Unit(unit)
                if members.is_empty() && are_mutually_recursive(db, def, unit.def) =>
            {
                false
            }
            other => callee_signature(db, &other).is_some_and(|it| !it.outcome.may_return),
        },
        _ => false,
    })
}
