//! What the name at some place refers to.

use rowan::{TextRange, TextSize};

use super::places::{self, name_ranges, split_name, token_at};
use crate::names::code::{Expr, ExprId, LocalId};
use crate::names::{Def, body, defs_at, scope};
use crate::project::{Db, File};
use crate::syntax::surface::Path;
use crate::syntax::{SyntaxKind, SyntaxNode, SyntaxToken};
use crate::vocabulary::{Module, Namespace, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// In one of its own clauses.
    Definition(Def),
    /// With the expression, if the name is one.
    Global(Symbol, Option<(Def, ExprId)>),
    Local(Def, LocalId),
    Unresolved(Path),
}

pub fn named_at(db: &Db, file: File, offset: TextSize) -> Option<(TextRange, Named)> {
    let token = token_at(db, file, offset).filter(|token| token.kind().is_name())?;
    Some((token.text_range(), named(db, file, &token)?))
}

pub fn named(db: &Db, file: File, token: &SyntaxToken) -> Option<Named> {
    if let Some(found) =
        defs_at(db, file, token.text_range()).find_map(|def| in_code(db, def, token))
    {
        return Some(found);
    }
    let holder = declaration(token)?;
    let is_member = holder.parent().is_some_and(|it| {
        matches!(it.kind(), SyntaxKind::Module | SyntaxKind::ClassDecl | SyntaxKind::ForeignDecl)
    });
    let symbol =
        scope(db, Module::Source(file).key(db)).resolve(Namespace::Value, split_name(token))?;
    (holder.kind() == SyntaxKind::Entry || holder.kind() == SyntaxKind::Signature && is_member)
        .then_some(Named::Global(symbol, None))
}

fn in_code(db: &Db, def: Def, token: &SyntaxToken) -> Option<Named> {
    let (body, name) = (body(db, def.key(db))?, split_name(token).name);
    let covers =
        |node| places::range(db, def, node).is_some_and(|it| it.contains_range(token.text_range()));
    if def.name == name
        && name_ranges(db, def).iter().any(|it| it.contains_range(token.text_range()))
    {
        return Some(Named::Definition(def));
    }
    let used = body.exprs().find_map(|(id, expr, node)| match *expr {
        Expr::Local(local) if body[local].name == name && covers(node) => {
            Some(Named::Local(def, local))
        }
        Expr::Global(symbol) if symbol.name == name && covers(node) => {
            Some(Named::Global(symbol, Some((def, id))))
        }
        Expr::Unresolved(path) if path.name == name && covers(node) => {
            Some(Named::Unresolved(path))
        }
        _ => None,
    });
    let mut namesakes = body.locals().filter(|(_, local)| local.name == name);
    let bound = namesakes.clone().find(|(_, local)| covers(local.node)).or_else(|| {
        // A later clause, or the signature, of a local function.
        let own = block(token).filter(|_| used.is_none())?;
        let root = own.ancestors().last()?;
        namesakes.find(|(_, local)| {
            let binder = places::range(db, def, local.node)
                .and_then(|it| root.token_at_offset(it.start()).right_biased());
            binder.and_then(|it| block(&it)).as_ref() == Some(&own)
        })
    });
    bound.map(|(local, _)| Named::Local(def, local)).or(used)
}

/// The signature or export that lists a name, or the clause that has it on its left.
fn declaration(token: &SyntaxToken) -> Option<SyntaxNode> {
    use SyntaxKind::*;
    let holder = token
        .parent_ancestors()
        .find(|it| !matches!(it.kind(), ParenOperator | BacktickOperator | Application | Chain))?;
    let mut left = holder.children_with_tokens().take_while(|it| it.kind() != DoubleColon);
    left.any(|it| it.text_range().contains_range(token.text_range())).then_some(holder)
}

fn block(token: &SyntaxToken) -> Option<SyntaxNode> {
    let is_head = token.parent().is_some_and(|it| {
        it.kind() != SyntaxKind::Application || it.first_token().as_ref() == Some(token)
    });
    declaration(token)
        .filter(|it| is_head && matches!(it.kind(), SyntaxKind::Binding | SyntaxKind::Signature))?
        .parent()
}
