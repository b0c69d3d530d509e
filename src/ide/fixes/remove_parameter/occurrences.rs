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
use crate::names::code::{Expr, ExprId, LocalId};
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

/// The stretches of text that can mention `function`. `None` if a mention may be out of sight.
fn extents(request: Request<'_>, function: Function) -> Option<Vec<(File, TextRange)>> {
    let db = request.db;
    if let Some(local) = function.local {
        return Some(vec![local_extent(db, function, local)?]);
    }
    let audience = audience(request, function.def.symbol())?;
    if audience.reach == Reach::World || audience.has_splices {
        return None;
    }
    let whole = |file: File| (file, parse(db, file).syntax().text_range());
    Some(audience.files.into_iter().map(whole).collect())
}

/// The definition around a local function, which is bound to `local`.
fn local_extent(db: &Db, function: Function, local: LocalId) -> Option<(File, TextRange)> {
    let (file, spans) = spans(db, function.def)?;
    let name = function.name(db);
    let tokens = ast::tokens_in(&parse(db, file).syntax(), spans.whole);
    let may_hide_a_use = |token: &SyntaxToken| {
        (is_outside_code(db, file, token) && has_word(token.text(), &name))
            || is_splice(token.kind())
            || token.parent().is_some_and(|it| is_splice(it.kind()))
    };
    // Sugar such as `C {..}` uses a variable without spelling it.
    let is_used_by_sugar = function
        .body(db)
        .exprs()
        .any(|(_, expr, node)| *expr == Expr::Local(local) && node.is_none());
    if is_used_by_sugar
        || tokens.iter().any(may_hide_a_use)
        || may_mention_unspelled(db, file, name)
    {
        return None;
    }
    Some((file, spans.whole))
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

/// What the mention of `function` at `name` is. `None` if it cannot be edited.
fn role(
    db: &Db,
    file: File,
    name: &SyntaxToken,
    function: Function,
    removed: &[Parameter],
) -> Option<Role> {
    if let Some(signature) = Signature::cast(name.parent()?) {
        let position = removed.iter().find(|it| it.function == function)?.position;
        if !is_editable(db, file, &signature, position, removed) {
            return None;
        }
        return Some(Role::Signature(signature));
    }
    let syntax = Application::of_function(name)?;
    let caller = defs_at(db, file, name.text_range()).next()?;
    let (_, caller_spans) = spans(db, caller)?;
    if hidden::may_vary(db, file, caller_spans.whole) {
        return None;
    }
    let is_left_side = syntax.0.parent().is_some_and(|it| it.kind() == SyntaxKind::Binding);
    if is_left_side {
        return Some(Role::Clause(syntax));
    }
    let arguments = resolved_arguments(db, caller, name)?;
    if arguments.len() != syntax.arguments().len() {
        return None;
    }
    Some(Role::Call(Call { syntax, caller, arguments }))
}

/// Whether the parameter at `position` can go from `signature`. In `f, g :: T`, both functions must
/// lose it.
fn is_editable(
    db: &Db,
    file: File,
    signature: &Signature,
    position: usize,
    removed: &[Parameter],
) -> bool {
    let loses_it = |name: &SyntaxToken| {
        removed.iter().any(|it| {
            it.position == position && refers_to(db, file, name, it.function) == Some(true)
        })
    };
    !hidden::may_vary(db, file, signature.0.text_range()) && signature.names().iter().all(loses_it)
}

/// The arguments of the call in `caller` whose function is written at `name`.
fn resolved_arguments(db: &Db, caller: Def, name: &SyntaxToken) -> Option<Vec<ExprId>> {
    let body = body(db, caller.key(db))?;
    for (call, expr, _) in body.exprs() {
        if let Expr::App(head, _) = *expr
            && !matches!(body[head], Expr::App(..))
            && places::range(db, caller, body.expr_node(head)) == Some(name.text_range())
        {
            let (_, arguments) = body.call(call);
            return Some(arguments.into_vec());
        }
    }
    None
}
