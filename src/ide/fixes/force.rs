//! Mends a leak with a bang, a strict field or `$!`.

use rowan::TextRange;

use super::{Edits, Fix, stricter};
use crate::analysis::leaks::{Carrier, Leak};
use crate::analysis::source::{Function, bound_whole};
use crate::ide::places::{self, token_at};
use crate::names::code::{Body, Expr, ExprId, LocalId};
use crate::names::{KNOWN, body, constructor, scope, spans};
use crate::project::{Db, File, parse};
use crate::syntax::SyntaxKind::{self, *};
use crate::syntax::surface::Path;
use crate::syntax::{Extension, SyntaxNode};
use crate::vocabulary::{Module, Namespace};

/// A bang on the old value keeps the chain at one thunk.
pub fn with_bang(db: &Db, leak: &Leak) -> Option<Fix> {
    let site = if leak.is_supplied { leak.round } else { leak.growth };
    let (file, body) = (spans(db, site.def)?.0, body(db, site.def.key(db))?);
    let expr = places::expression(db, site)?;
    let variable = if leak.is_supplied {
        loop_parameter(db, leak, body, expr)
    } else {
        old_value(db, leak, body, expr)
    }?;
    let start = places::range(db, site.def, body[variable].node)?.start();
    let token = token_at(db, file, start)?;
    let holder = token.parent_ancestors().find(|it| {
        matches!(
            it.kind(),
            LazyPattern | BangPattern | FieldBinding | Binding | Lambda | Alternative | BindStmt
        )
    })?;
    let is_pun = holder.kind() == FieldBinding && holder.first_token().as_ref() == Some(&token);
    let is_let =
        body.all_groups().flat_map(|it| &it.bindings).any(|it| it.binds.contains(&variable));
    if is_pun || is_let || matches!(holder.kind(), LazyPattern | BangPattern) {
        return None;
    }
    let is_apart = file.text(db)[..start.into()]
        .ends_with(|it: char| it.is_whitespace() || "([,".contains(it));
    let mut edits = Edits::new(db);
    edits.insert(file, start, if is_apart { "!" } else { " !" });
    edits.enable(file, Extension::BangPatterns);
    stricter(edits, &format!("Add a bang to `{}`", body[variable].name))
}

/// The variable for the old value, if the thunk is built after that is bound. In
/// `fmap (\n -> n + 1)` the whole call of the lambda is the thunk, and a bang would be inside it.
fn old_value(db: &Db, leak: &Leak, body: &Body, thunk: ExprId) -> Option<LocalId> {
    let is_old = |local: &LocalId| {
        let is_same_position = |(_, position)| leak.carrier == Carrier::Parameter(position);
        Some(body[*local].name) == leak.name
            || leak.field.is_none()
                && leak.library.is_none()
                && Function::with_parameter(db, leak.growth.def, *local)
                    .is_some_and(is_same_position)
    };
    let variable = body.descendants(thunk).find_map(|it| {
        if let Expr::Local(local) = body[it] { Some(local).filter(is_old) } else { None }
    })?;
    let (parents, binder) =
        (body.parents(), places::range(db, leak.growth.def, body[variable].node)?);
    let binds = |expr: ExprId| {
        body.clauses(expr).iter().flat_map(|it| &it.patterns).any(|pat| {
            places::range(db, leak.growth.def, body.pat_node(*pat))
                .is_some_and(|it| it.contains_range(binder))
        })
    };
    let steps = std::iter::successors(Some(thunk), |it| parents.get(it).copied())
        .filter_map(|child| Some((child, *parents.get(&child)?)));
    let mut is_delayed = false;
    for (child, parent) in steps {
        is_delayed |= matches!(&body[parent], Expr::App(_, args) if args.contains(&child))
            || body.groups(parent).flat_map(|it| &it.bindings).any(|it| it.value == child);
        if binds(parent) {
            return is_delayed.then_some(variable);
        }
    }
    None
}

/// The parameter of the loop, in the clause that makes the recursive call.
fn loop_parameter(db: &Db, leak: &Leak, body: &Body, call: ExprId) -> Option<LocalId> {
    let (Carrier::Parameter(position), None) = (leak.carrier, leak.field) else { return None };
    let (def, place) = (leak.round.def, places::range(db, leak.round.def, body.expr_node(call))?);
    let clause = body
        .clauses(body.root)
        .iter()
        .find(|it| places::range(db, def, it.node).is_some_and(|it| it.contains_range(place)))?;
    bound_whole(body, *clause.patterns.get(position)?)
}

pub fn with_strict_field(db: &Db, leak: &Leak) -> Option<Fix> {
    let (con, position) = leak.field?;
    let Module::Source(file) = con.module else { return None };
    let declarations = parse(db, file).syntax().children().filter(|it| it.kind() == DataDecl);
    let is_named = |node: &SyntaxNode| {
        node.children_with_tokens().any(|it| it.as_token().is_some_and(|it| con.name == it.text()))
    };
    let declaration = declarations
        .flat_map(|it| it.descendants())
        .find(|it| it.kind() == Constructor && is_named(it))?;
    let name = constructor(db, con)?.decl().fields[position].name;
    let field = match name {
        None => declaration.children().filter(|it| it.kind() == Field).nth(position)?,
        Some(name) => declaration.descendants().find(|it| {
            it.kind() == RecordField
                && !has(it, Comma)
                && it.first_token().is_some_and(|it| name == it.text())
        })?,
    };
    let ty = field
        .children_with_tokens()
        .filter(|it| it.kind().is_part())
        .last()
        .filter(|it| it.kind() != MarkedType)?;
    let mut edits = Edits::new(db);
    if matches!(ty.kind(), ConId | VarId | ParenType | TupleType | ListType) {
        edits.insert(file, ty.text_range().start(), "!");
    } else {
        edits.insert(file, ty.text_range().start(), "!(");
        edits.insert(file, ty.text_range().end(), ")");
    }
    let is_apart = file.text(db)[..ty.text_range().start().into()].ends_with(char::is_whitespace);
    let field = name.map_or(format!("field {} of `{}`", position + 1, con.name), |name| {
        format!("the field `{name}`")
    });
    stricter(edits, &format!("Make {field} strict")).filter(|_| is_apart)
}

/// For a thunk that is the last argument of a call, as in `writeIORef ref (n + 1)`.
pub fn with_strict_application(db: &Db, leak: &Leak) -> Option<Fix> {
    let (file, range) = places::locate(db, leak.growth)?;
    let operator = scope(db, leak.growth.def.module.key(db))
        .resolve(Namespace::Value, Path { qualifier: None, name: "$!".into() });
    let root = parse(db, file).syntax();
    let argument = root
        .covering_element(range)
        .into_node()
        .filter(|it| it.text_range() == range)?
        .parent()
        .filter(|it| it.kind() == Paren)?;
    let call = argument.parent().filter(|it| {
        it.kind() == Application && it.text_range().end() == argument.text_range().end()
    })?;
    let mut edits = Edits::new(db);
    edits.insert(file, argument.text_range().start(), spaced(db, file, argument.text_range()));
    if call
        .parent()
        .is_some_and(|it| matches!(it.kind(), Chain | Negation | LeftSection | RightSection))
    {
        edits.insert(file, call.text_range().start(), "(");
        edits.insert(file, call.text_range().end(), ")");
    }
    stricter(edits, "Evaluate it first, with `$!`")
        .filter(|_| operator.is_some_and(|it| it.module == KNOWN.apply.module))
}

fn spaced(db: &Db, file: File, argument: TextRange) -> &'static str {
    if file.text(db)[..argument.start().into()].ends_with(char::is_whitespace) {
        "$! "
    } else {
        " $! "
    }
}

fn has(node: &SyntaxNode, kind: SyntaxKind) -> bool {
    node.children_with_tokens().any(|it| it.kind() == kind)
}
