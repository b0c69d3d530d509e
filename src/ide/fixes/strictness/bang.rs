//! Puts a bang on a variable.

use super::{Draft, Edits};
use crate::ide::places::{self, token_at};
use crate::names::code::{Body, Clause, Expr, ExprId, Guard, LocalId};
use crate::names::{Def, KNOWN, body, spans};
use crate::project::{Db, parse};
use crate::syntax::Extension;
use crate::syntax::SyntaxKind::*;
use crate::syntax::ast::FieldBinding as FieldSyntax;
use crate::vocabulary::Type;

pub(super) fn draft(db: &Db, def: Def, variable: LocalId) -> Option<Draft<'_>> {
    let (file, _) = spans(db, def)?;
    let body = body(db, def.key(db))?;
    let name = body[variable].name;
    let binder = places::range(db, def, body[variable].node)?;
    let token = token_at(db, file, binder.start())?;
    if token.kind() != VarId || name != token.text() || !may_force_binding(body, variable) {
        return None;
    }
    let extensions = parse(db, file).extensions();
    // The nodes of the pattern, and the construct that has it.
    let mut around = token.parent_ancestors();
    loop {
        let node = around.next()?;
        match node.kind() {
            LazyPattern | PatternSynonym => return None,
            BangPattern if Some(&node) == token.parent().as_ref() => return None,
            // A strict pattern makes an applicative block need a monad, and a recursive one loop.
            BindStmt
                if extensions.has(Extension::ApplicativeDo)
                    || extensions.has(Extension::RecursiveDo) =>
            {
                return None;
            }
            // A bang is not allowed at the top level, and cannot stand on the name of a function.
            Binding if def.name == name && node.parent()?.kind() == Module => return None,
            Binding | Lambda | Alternative | BindStmt => break,
            _ => {}
        }
    }

    let mut edits = Edits::new(db);
    if token.parent().and_then(FieldSyntax::cast).is_some_and(|it| it.is_pun()) {
        edits.insert(file, binder.end(), format!(" = !{name}"));
    } else if file.text(db)[..binder.start().into()]
        .ends_with(|it: char| it.is_whitespace() || "([,".contains(it))
    {
        edits.insert(file, binder.start(), "!");
    } else {
        edits.insert(file, binder.start(), " !");
    }
    edits.enable(file, Extension::BangPatterns);
    Some(Draft::new(edits, format!("Add a bang to `{name}`")))
}

/// Note [Bindings that are only sometimes needed]
/// In `let x = head xs in if null xs then 0 else x`, the binding is lazy on purpose. So one gets a
/// bang only if every branch in its scope mentions it.
fn may_force_binding(body: &Body, variable: LocalId) -> bool {
    for (scope, ..) in body.exprs() {
        for group in body.groups(scope) {
            let Some(binding) = group.bindings.iter().find(|it| it.binds.contains(&variable))
            else {
                continue;
            };
            let is_plain_value = !group.recursive
                && body.variable(binding).is_some()
                && body.parameter_count(binding.value) == 0
                && !matches!(body[variable].signature, Some(Type::Forall(_)));
            let has_group =
                |clause: &&Clause| clause.wheres.iter().any(|it| std::ptr::eq(it, group));
            return is_plain_value
                && match (&body[scope], body.clauses(scope).iter().find(has_group)) {
                    (Expr::Let(_, inner), _) => always_mentions(body, *inner, variable),
                    (_, Some(clause)) => clause_always_mentions(body, clause, variable),
                    _ => false,
                };
        }
    }
    true
}

fn always_mentions(body: &Body, expr: ExprId, variable: LocalId) -> bool {
    let in_all =
        |clauses: &[Clause]| clauses.iter().all(|it| clause_always_mentions(body, it, variable));
    match &body[expr] {
        Expr::Local(local) => *local == variable,
        Expr::Let(_, inner) | Expr::Typed(inner, _) => always_mentions(body, *inner, variable),
        Expr::Case(subject, clauses) => {
            always_mentions(body, *subject, variable) || in_all(clauses)
        }
        Expr::Lambda(clauses) => in_all(clauses),
        Expr::App(..) => {
            let (head, args) = body.call(expr);
            // These choose among their arguments.
            let is_choice = matches!(body[head], Expr::Global(it) if ["when", "unless", "maybe", "either", "bool", "&&", "||", "<|>"].contains(&it.name.as_str()));
            !is_choice && args.iter().any(|it| always_mentions(body, *it, variable))
        }
        _ => false,
    }
}

/// Guards that can all fail lead on to the next clause, which does not have the binding.
fn clause_always_mentions(body: &Body, clause: &Clause, variable: LocalId) -> bool {
    let is_otherwise = |guard: &Guard| matches!(guard, Guard::Match(_, test) if body[*test] == Expr::Global(KNOWN.otherwise));
    clause.arms.last().is_some_and(|last| last.guards.iter().all(is_otherwise))
        && clause.arms.iter().all(|arm| always_mentions(body, arm.body, variable))
}
