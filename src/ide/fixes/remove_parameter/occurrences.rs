//! Finds every mention of a function. See Note [Callers out of sight].

use rowan::TextRange;

use crate::analysis::source::{Function, Parameter};
use crate::ide::cursor::{Named, named};
use crate::ide::edits::hidden;
use crate::ide::fixes::Request;
use crate::ide::fixes::audience::{
    Reach, audience, is_outside_code, is_splice, may_mention_unspelled,
};
use crate::ide::places::{self, split_name};
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, body, defs_at, spans};
use crate::project::{Db, File, has_word, parse};
use crate::syntax::ast::{self, Application, Signature};
use crate::syntax::{SyntaxKind, SyntaxToken};

pub(super) struct Occurrence {
    pub file: File,
    pub role: Role,
}

pub(super) enum Role {
    Signature(Signature),
    /// The left side of one of its clauses.
    Clause(Application),
    Call(Call),
}

pub(super) struct Call {
    pub syntax: Application,
    pub caller: Def,
    /// Without type arguments.
    pub arguments: Vec<ExprId>,
}

/// `None` if some mention is of another kind, as when the function is passed on whole or used infix,
/// or if there may be one that whnf cannot see. `removed` are all the parameters that are to go.
pub(super) fn occurrences(
    request: Request<'_>,
    function: Function,
    removed: &[Parameter],
) -> Option<Vec<Occurrence>> {
    let db = request.db;
    let name = function.name(db);
    let mut found = Vec::new();
    for (file, extent) in extents(request, function)? {
        for token in ast::tokens_in(&parse(db, file).syntax(), extent) {
            if !token.kind().is_name() || !token.text().ends_with(name.as_str()) {
                continue;
            }
            let is_in_entry_list =
                token.parent_ancestors().any(|it| it.kind() == SyntaxKind::Entry);
            if split_name(&token).name != name || is_in_entry_list || is_type_variable(&token) {
                continue;
            }
            if refers_to(db, file, &token, function)? {
                found.push(Occurrence { file, role: role(db, file, &token, function, removed)? });
            }
        }
    }
    Some(found)
}

/// The stretches of text that can mention `function`.
fn extents(request: Request<'_>, function: Function) -> Option<Vec<(File, TextRange)>> {
    let db = request.db;
    let Some(local) = function.local else {
        let audience = audience(request, function.def.symbol())?;
        if audience.reach == Reach::World || audience.has_splices {
            return None;
        }
        let whole = |file: File| (file, parse(db, file).syntax().text_range());
        return Some(audience.files.into_iter().map(whole).collect());
    };
    let (file, spans) = spans(db, function.def)?;
    let name = function.name(db);
    let tokens = ast::tokens_in(&parse(db, file).syntax(), spans.whole);
    let is_unread = |token: &SyntaxToken| {
        is_outside_code(db, file, token) && has_word(token.text(), &name)
            || is_splice(token.kind())
            || token.parent().is_some_and(|it| is_splice(it.kind()))
    };
    // Sugar such as `C {..}` uses a variable without spelling it.
    let mut uses = function.body(db).exprs().filter(|(_, expr, _)| **expr == Expr::Local(local));
    if uses.any(|(.., node)| node.is_none())
        || tokens.iter().any(is_unread)
        || may_mention_unspelled(db, file, name)
    {
        return None;
    }
    Some(vec![(file, spans.whole)])
}

fn is_type_variable(token: &SyntaxToken) -> bool {
    use SyntaxKind::*;
    token.parent().is_some_and(|parent| {
        matches!(parent.kind(), FunctionType | TypeApplication | TupleType | ListType | Binders)
    })
}

/// `None` if it cannot be told what `token` names.
fn refers_to(db: &Db, file: File, token: &SyntaxToken, function: Function) -> Option<bool> {
    match named(db, file, token)? {
        Named::Definition(def) => Some(function.local.is_none() && def == function.def),
        Named::Global(symbol, _) => {
            Some(function.local.is_none() && symbol == function.def.symbol())
        }
        Named::Local(def, local) => Some(def == function.def && Some(local) == function.local),
        Named::Unresolved(_) => None,
    }
}

fn role(
    db: &Db,
    file: File,
    name: &SyntaxToken,
    function: Function,
    removed: &[Parameter],
) -> Option<Role> {
    if let Some(signature) = Signature::cast(name.parent()?) {
        // In `f, g :: T`, both must lose the same parameter.
        let position = removed.iter().find(|it| it.function == function)?.position;
        let loses_it = |name: &SyntaxToken| {
            let mut alike = removed.iter().filter(|it| it.position == position);
            alike.any(|it| refers_to(db, file, name, it.function) == Some(true))
        };
        let is_fixed = !hidden::may_vary(db, file, signature.0.text_range());
        let is_editable = is_fixed && signature.names().iter().all(loses_it);
        return if is_editable { Some(Role::Signature(signature)) } else { None };
    }
    let syntax = Application::of_function(name)?;
    let caller = defs_at(db, file, name.text_range()).next()?;
    if hidden::may_vary(db, file, spans(db, caller)?.1.whole) {
        return None;
    }
    let is_left_side = syntax.0.parent().is_some_and(|it| it.kind() == SyntaxKind::Binding);
    if is_left_side {
        return Some(Role::Clause(syntax));
    }
    let body = body(db, caller.key(db))?;
    let is_name =
        |head: ExprId| places::range(db, caller, body.expr_node(head)) == Some(name.text_range());
    let (call, ..) = body.exprs().find(|(_, expr, _)| {
        matches!(expr, Expr::App(head, _) if is_name(*head) && !matches!(body[*head], Expr::App(..)))
    })?;
    let (_, arguments) = body.call(call);
    if arguments.len() != syntax.arguments().len() {
        return None;
    }
    Some(Role::Call(Call { syntax, caller, arguments }))
}
