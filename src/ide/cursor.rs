//! What the name at some place refers to.

use rowan::{TextRange, TextSize};

use super::places::{self, name_ranges, split_name, token_at};
use crate::names::code::{Body, Expr, ExprId, LocalId};
use crate::names::{Def, body, defs_at, scope};
use crate::project::{Db, File};
use crate::syntax::surface::Path;
use crate::syntax::{NodeId, SyntaxKind, SyntaxNode, SyntaxToken};
use crate::vocabulary::{Module, Namespace, Symbol};

/// What a name in the source refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// A definition, named on the left of one of its own clauses.
    Definition(Def),
    /// A top-level or imported name. It has an expression if it stands in code, and none in a type
    /// signature or an export list.
    Global(Symbol, Option<(Def, ExprId)>),
    /// A variable of this definition, where it is bound or used.
    Local(Def, LocalId),
    Unresolved(Path),
}

/// The range of the name at `offset`, and what it refers to.
pub fn named_at(db: &Db, file: File, offset: TextSize) -> Option<(TextRange, Named)> {
    let token = token_at(db, file, offset)?;
    if !token.kind().is_name() {
        return None;
    }
    Some((token.text_range(), named(db, file, &token)?))
}

/// `None` for a name that is no value, such as a type or a module.
pub fn named(db: &Db, file: File, token: &SyntaxToken) -> Option<Named> {
    for def in defs_at(db, file, token.text_range()) {
        if let Some(named) = named_in_definition(db, def, token) {
            return Some(named);
        }
    }
    let declaration = declaration_of(token)?;
    if declaration.kind() != SyntaxKind::Entry && !is_top_level_signature(&declaration) {
        return None;
    }
    let scope = scope(db, Module::Source(file).key(db));
    let symbol = scope.resolve(Namespace::Value, split_name(token))?;
    Some(Named::Global(symbol, None))
}

/// Whether `node` is the type signature of a top-level function, a method or a foreign import.
fn is_top_level_signature(node: &SyntaxNode) -> bool {
    use SyntaxKind::{ClassDecl, ForeignDecl, Module, Signature};
    node.kind() == Signature
        && node
            .parent()
            .is_some_and(|parent| matches!(parent.kind(), Module | ClassDecl | ForeignDecl))
}

fn named_in_definition(db: &Db, def: Def, token: &SyntaxToken) -> Option<Named> {
    let body = body(db, def.key(db))?;
    let name = split_name(token).name;
    let covers_token = |node: Option<NodeId>| {
        places::range(db, def, node).is_some_and(|range| range.contains_range(token.text_range()))
    };

    if def.name == name
        && name_ranges(db, def).iter().any(|range| range.contains_range(token.text_range()))
    {
        return Some(Named::Definition(def));
    }
    for (local, binder) in body.locals() {
        if binder.name == name && covers_token(binder.node) {
            return Some(Named::Local(def, local));
        }
    }
    for (id, expr, node) in body.exprs() {
        let named = match *expr {
            Expr::Local(local) if body[local].name == name => Named::Local(def, local),
            Expr::Global(symbol) if symbol.name == name => Named::Global(symbol, Some((def, id))),
            Expr::Unresolved(path) if path.name == name => Named::Unresolved(path),
            _ => continue,
        };
        if covers_token(node) {
            return Some(named);
        }
    }
    let local = local_declared_by(db, def, body, token)?;
    Some(Named::Local(def, local))
}

/// The local function that `token` names in its signature or in a later clause. Only the name in
/// the first clause is its binder, so this looks for a namesake that is bound in the same block.
fn local_declared_by(db: &Db, def: Def, body: &Body, token: &SyntaxToken) -> Option<LocalId> {
    let block = declaring_block(token)?;
    let root = block.ancestors().last()?;
    let name = split_name(token).name;
    for (local, binder) in body.locals() {
        if binder.name == name
            && let Some(range) = places::range(db, def, binder.node)
            && let Some(binder_token) = root.token_at_offset(range.start()).right_biased()
            && declaring_block(&binder_token).as_ref() == Some(&block)
        {
            return Some(local);
        }
    }
    None
}

/// The signature or export that lists a name, or the clause that has it on its left. `None` for a
/// name to the right of `::`.
fn declaration_of(token: &SyntaxToken) -> Option<SyntaxNode> {
    use SyntaxKind::{Application, BacktickOperator, Chain, DoubleColon, ParenOperator};
    let declaration = token
        .parent_ancestors()
        .find(|it| !matches!(it.kind(), ParenOperator | BacktickOperator | Application | Chain))?;
    let is_left_of_type = declaration
        .children_with_tokens()
        .take_while(|child| child.kind() != DoubleColon)
        .any(|child| child.text_range().contains_range(token.text_range()));
    if is_left_of_type { Some(declaration) } else { None }
}

/// The block in which `token` declares a function, by a clause or a signature.
fn declaring_block(token: &SyntaxToken) -> Option<SyntaxNode> {
    let parent = token.parent()?;
    let is_parameter =
        parent.kind() == SyntaxKind::Application && parent.first_token().as_ref() != Some(token);
    let declaration = declaration_of(token)?;
    if is_parameter || !matches!(declaration.kind(), SyntaxKind::Binding | SyntaxKind::Signature) {
        return None;
    }
    declaration.parent()
}
