//! `always-diverges`: a recursive binding that can never return.
//!
//! One that calls `error`, or anything else that fails by itself, is taken to mean it.

use rowan::TextRange;

use crate::analysis::demand::{binders, callee_signature};
use crate::analysis::groups::{are_mutually_recursive, group};
use crate::analysis::source::Function;
use crate::ide::Rule;
use crate::ide::{Finding, places};
use crate::ir::{Callee, Core, Term, TermId, Unit, callee, core};
use crate::names::code::{Body, Expr, ExprId, Group, LocalId};
use crate::names::{Def, body, spans};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Demand, Outcome};

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let groups = body.all_groups().filter(|group| group.recursive && may_be_endless(body, group));
    let mut found: Vec<_> = groups.flat_map(|group| in_group(db, def, body, group)).collect();
    found.extend(found.is_empty().then(|| at_top(db, def, body)).flatten());
    // A loop that writes to a reference has an effect, even if no other thread can see it.
    let writes = || {
        core(db, Unit::general(db, def).key(db))
            .terms()
            .any(|(_, it)| matches!(it, Term::Global(it) if **it == Callee::Store))
    };
    found.retain(|_| !places::has_hidden_text(db, def) && !writes());
    found
}

fn at_top(db: &Db, def: Def, body: &Body) -> Option<Finding> {
    let key = Unit::general(db, def).key(db);
    let code = core(db, key);
    if plainly_returns(code, code.root) {
        return None;
    }
    let members = Some(group(db, key)).filter(|it| !it.is_empty())?;
    let signature =
        Function::top(db, def)?.signature(db).filter(|it| it.outcome == Outcome::DIVERGES)?;
    let is_meant = members
        .iter()
        .filter_map(|it| Function::top(db, it.unit(db).def))
        .any(|it| fails(db, it.def, it.body(db), it.value, &[]));
    if is_meant {
        return None;
    }
    let is_member = |expr: &Expr| matches!(expr, Expr::Global(symbol) if members.iter().any(|it| it.unit(db).def.name == symbol.name));
    let calls = body.exprs().filter(|(_, expr, _)| is_member(expr)).map(|(id, ..)| id);
    finding(
        db,
        def,
        def.name,
        *places::name_ranges(db, def).first()?,
        !signature.args.is_empty(),
        calls,
    )
}

/// Whether a way out shows without any signature, which spares solving a large group.
fn plainly_returns(code: &Core, term: TermId) -> bool {
    let is_parameter =
        |term| code.function(code.root).0.iter().any(|it| code[term] == Term::Var(*it));
    match &code[term] {
        Term::Lambda(_, body)
        | Term::Let(_, _, body)
        | Term::LetRec(_, body)
        | Term::Join { body, .. } => plainly_returns(code, *body),
        Term::Case(subject, alternatives) => {
            is_parameter(*subject) && alternatives.iter().any(|it| plainly_returns(code, it.body))
        }
        Term::Con(..) | Term::Literal(_) | Term::Opaque(_) => true,
        _ => match code.callee(term) {
            Some(Callee::Method(_) | Callee::Unresolved(_) | Callee::Unknown(_)) => true,
            Some(Callee::Compiled(_, it)) => {
                it.outcome.may_return && !it.args.iter().any(Demand::is_strict)
            }
            _ => false,
        },
    }
}

fn in_group(db: &Db, def: Def, body: &Body, group: &Group) -> Vec<Finding> {
    let members: Vec<_> = group.bindings.iter().flat_map(|it| &it.binds).copied().collect();
    let mut found = Vec::new();
    for binding in &group.bindings {
        let is_endless = |local: &&LocalId| diverges(db, def, **local);
        let Some(&local) = binding.binds.iter().find(is_endless) else { continue };
        if group.bindings.iter().any(|it| fails(db, def, body, it.value, &members)) {
            break;
        }
        let calls = body
            .descendants(binding.value)
            .filter(|it| matches!(&body[*it], Expr::Local(it) if members.contains(it)));
        let (name, is_function) = (body[local].name, body.parameter_count(binding.value) > 0);
        found.extend(
            places::range(db, def, body[local].node)
                .and_then(|range| finding(db, def, name, range, is_function, calls)),
        );
    }
    found
}

/// A function with an arm that mentions no member of its group has a way out, and most have one.
fn may_be_endless(body: &Body, group: &Group) -> bool {
    let is_member = |expr| matches!(&body[expr], Expr::Local(local) if group.bindings.iter().any(|it| it.binds.contains(local)));
    group.bindings.iter().any(|binding| {
        let mut clauses = body.clauses(binding.value).iter().filter(|it| it.wheres.is_empty());
        !clauses.any(|clause| {
            clause
                .arms
                .iter()
                .any(|arm| arm.guards.is_empty() && !body.descendants(arm.body).any(is_member))
        })
    })
}

fn diverges(db: &Db, def: Def, local: LocalId) -> bool {
    let signature = binders(db, def.key(db)).get(&local).and_then(|it| it.signature.as_ref());
    signature.is_some_and(|it| it.outcome == Outcome::DIVERGES)
}

/// Whether `value` mentions something outside its own recursion that never returns.
fn fails(db: &Db, def: Def, body: &Body, value: ExprId, members: &[LocalId]) -> bool {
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

fn finding(
    db: &Db,
    def: Def,
    name: Name,
    range: TextRange,
    is_function: bool,
    calls: impl Iterator<Item = ExprId>,
) -> Option<Finding> {
    let (file, body) = (spans(db, def)?.0, body(db, def.key(db))?);
    let (reason, help) = match is_function {
        true => (
            "every path leads to another recursive call",
            "Add a case that ends the recursion, or qualify the name if another function was meant.",
        ),
        false => (
            "its value is needed to compute itself",
            "A binding is in scope in its own definition. If an earlier value was meant, give this one a new name.",
        ),
    };
    let mut calls: Vec<_> =
        calls.filter_map(|call| places::range(db, def, body.expr_node(call))).collect();
    calls.sort_by_key(|range| range.start());
    Some(Finding {
        label: Some("never returns".into()),
        help: Some(help.into()),
        related: calls
            .into_iter()
            .take(3)
            .map(|call| (file, call, "comes round again here".to_owned()))
            .collect(),
        ..Finding::new(Rule::AlwaysDiverges, range, format!("`{name}` can never return: {reason}"))
    })
}
