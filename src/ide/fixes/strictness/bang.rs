//! Puts a bang on a variable.

use super::{Draft, Edits};
use crate::ide::places::{self, token_at};
use crate::names::code::{Body, Clause, Expr, ExprId, Guard, LocalId};
use crate::names::{Def, KNOWN, body, spans};
use crate::project::{Db, File, parse};
use crate::syntax::{Extension, SyntaxKind, SyntaxToken, ast};
use crate::vocabulary::Type;

/// Functions that may not run all of their arguments, so that a mention in one is no certain use.
const CHOOSING_FUNCTIONS: [&str; 8] =
    ["when", "unless", "maybe", "either", "bool", "&&", "||", "<|>"];

pub(super) fn draft(db: &Db, def: Def, variable: LocalId) -> Option<Draft<'_>> {
    let (file, _) = spans(db, def)?;
    let body = body(db, def.key(db))?;
    let name = body[variable].name;
    let binder = places::range(db, def, body[variable].node)?;
    let token = token_at(db, file, binder.start())?;
    let is_spelled = token.kind() == SyntaxKind::VarId && name == token.text();
    if !is_spelled || !may_force_binding(body, variable) || !can_take_bang(db, file, def, &token) {
        return None;
    }

    let is_pun = token.parent().and_then(ast::FieldBinding::cast).is_some_and(|it| it.is_pun());
    let before = &file.text(db)[..binder.start().into()];
    let mut edits = Edits::new(db);
    if is_pun {
        edits.insert(file, binder.end(), format!(" = !{name}"));
    } else if before.ends_with(|it: char| it.is_whitespace() || "([,".contains(it)) {
        edits.insert(file, binder.start(), "!");
    } else {
        // Without the space, `\!x` would be read as an operator.
        edits.insert(file, binder.start(), " !");
    }
    edits.enable(file, Extension::BangPatterns);
    Some(Draft::new(edits, format!("Add a bang to `{name}`")))
}

/// Whether a bang on `binder` is allowed and has an effect. That depends on the patterns around it,
/// and on the construct that they belong to.
fn can_take_bang(db: &Db, file: File, def: Def, binder: &SyntaxToken) -> bool {
    use SyntaxKind::*;
    let extensions = parse(db, file).extensions();
    for node in binder.parent_ancestors() {
        match node.kind() {
            LazyPattern | PatternSynonym => return false,
            BangPattern if Some(&node) == binder.parent().as_ref() => return false,
            // A strict pattern makes an applicative block need a monad, and a recursive one loop.
            BindStmt => {
                return !extensions.has(Extension::ApplicativeDo)
                    && !extensions.has(Extension::RecursiveDo);
            }
            // A bang is not allowed on a variable that is bound at the top level.
            Binding if def.name == binder.text() => {
                return node.parent().is_some_and(|parent| parent.kind() != Module);
            }
            Binding | Lambda | Alternative => return true,
            _ => {}
        }
    }
    false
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
                && !matches!(body[variable].signature.as_deref(), Some(Type::Forall(_)));
            if !is_plain_value {
                return false;
            }
            if let Expr::Let(_, inner) = &body[scope] {
                return always_mentions(body, *inner, variable);
            }
            // The binding is in the `where` of one of the clauses.
            let has_group =
                |clause: &&Clause| clause.wheres.iter().any(|it| std::ptr::eq(it, group));
            let clause = body.clauses(scope).iter().find(has_group);
            return clause.is_some_and(|clause| clause_always_mentions(body, clause, variable));
        }
    }
    // No `let` or `where` binds it, so it is a parameter or a part of one.
    true
}

/// Whether every branch of `expr` mentions `variable`.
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
            let is_choice = match body[head] {
                Expr::Global(function) => CHOOSING_FUNCTIONS.contains(&function.name.as_str()),
                _ => false,
            };
            !is_choice && args.iter().any(|it| always_mentions(body, *it, variable))
        }
        _ => false,
    }
}

/// Guards that can all fail lead on to the next clause, which does not have the binding.
fn clause_always_mentions(body: &Body, clause: &Clause, variable: LocalId) -> bool {
    let is_otherwise = |guard: &Guard| match guard {
        Guard::Match(_, test) => body[*test] == Expr::Global(KNOWN.otherwise),
        _ => false,
    };
    clause.arms.last().is_some_and(|last| last.guards.iter().all(is_otherwise))
        && clause.arms.iter().all(|arm| always_mentions(body, arm.body, variable))
}
