//! Where things stand in the source, and how they are quoted.

use rowan::{NodeOrToken, TextRange, TextSize};

use super::{Inline, line_index};
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, body, definition, outline, spans};
use crate::project::{Db, File, parse};
use crate::syntax::surface::{Binding, Definition, Path};
use crate::syntax::{Name, NodeId, SyntaxKind, SyntaxToken, split_qualifier};
use crate::vocabulary::Module;

/// The most characters of code that a sentence quotes.
const MAX_EXCERPT: usize = 36;

/// The definitions of a file, in the order of the source.
pub fn defs(db: &Db, file: File) -> impl Iterator<Item = Def> {
    outline(db, Module::Source(file).key(db)).defs.iter().copied()
}

/// The name of the module that `file` holds.
pub fn module_name(db: &Db, file: File) -> Name {
    outline(db, Module::Source(file).key(db)).name()
}

/// Whether two ranges share some text. Ranges that only touch do not.
pub fn overlap(one: TextRange, other: TextRange) -> bool {
    one.intersect(other).is_some_and(|common| !common.is_empty())
}

/// Where a node of `def` is written. `None` for code that comes from sugar, which has no node, and
/// for library models, which have no source file.
pub fn range(db: &Db, def: Def, node: Option<NodeId>) -> Option<TextRange> {
    let (_, spans) = spans(db, def)?;
    spans.nodes.get(node?.index()).copied()
}

/// The name of `def` in each of its clauses.
pub fn name_ranges(db: &Db, def: Def) -> Vec<TextRange> {
    let Some(definition) = definition(db, def.key(db)) else { return Vec::new() };
    let nodes = match &*definition {
        Definition::Binding(Binding::Function { names, .. }) => {
            names.iter().map(|name| Some(name.id)).collect()
        }
        Definition::Binding(Binding::Pattern(..)) => vec![binder_in_pattern(db, def)],
        Definition::PatternSynonym { name, .. } => vec![Some(name.id)],
    };
    nodes.into_iter().filter_map(|node| range(db, def, node)).collect()
}

/// For a definition such as `(a, b) = …`, the variable of the pattern that `def` stands for.
fn binder_in_pattern(db: &Db, def: Def) -> Option<NodeId> {
    let (_, binder) = body(db, def.key(db))?.locals().find(|(_, local)| local.name == def.name)?;
    binder.node
}

/// The code to show for a site. A site at a function or an operator gives the whole call, and one
/// with no node gives the name of its definition.
pub fn locate(db: &Db, site: Site) -> Option<(File, TextRange)> {
    let (file, _) = spans(db, site.def)?;
    let site = call_of(db, site).unwrap_or(site);
    let Some(own) = range(db, site.def, site.node) else {
        return Some((file, *name_ranges(db, site.def).first()?));
    };
    Some((file, with_operands(db, file, site, own).unwrap_or(own)))
}

/// The expression that was written at `site`. Sugar can put several at one node, and then a call
/// goes before its parts.
pub fn expression(db: &Db, site: Site) -> Option<ExprId> {
    let body = body(db, site.def.key(db))?;
    let wanted = site.node?;
    let mut written = body.exprs().filter(|(.., node)| *node == Some(wanted));
    let call = written.clone().find(|(_, expr, _)| matches!(expr, Expr::App(..)));
    let (id, ..) = call.or_else(|| written.next())?;
    Some(id)
}

/// The call whose function is the top-level name at `site`.
fn call_of(db: &Db, site: Site) -> Option<Site> {
    let body = body(db, site.def.key(db))?;
    let function_node = site.node?;
    for (_, expr, node) in body.exprs() {
        if let Expr::App(function, _) = *expr
            && matches!(body[function], Expr::Global(_))
            && body.expr_node(function) == Some(function_node)
        {
            return Some(Site { node: Some(node?), ..site });
        }
    }
    None
}

/// Whether `site` is a pattern, as opposed to an expression.
pub fn is_pattern(db: &Db, site: Site) -> bool {
    let Some(body) = body(db, site.def.key(db)) else { return false };
    site.node.is_some() && body.pats().any(|(.., node)| node == site.node)
}

/// Widens the range of an infix operator to its operands. The tree keeps `a + b * c` as one flat
/// chain, so `b * c` has no node of its own. `None` if `operator` is something else.
fn with_operands(db: &Db, file: File, site: Site, operator: TextRange) -> Option<TextRange> {
    let token = token_at(db, file, operator.start())?;
    if token.text_range() != operator {
        return None;
    }
    let parent = token.parent()?;
    let chain = match (parent.kind(), token.kind()) {
        (SyntaxKind::BacktickOperator, _) => parent.parent()?,
        (SyntaxKind::Chain, SyntaxKind::VarSym | SyntaxKind::ConSym) => parent,
        _ => return None,
    };
    // The parts of the expression leave out outer parentheses, so take whole links of the chain.
    let body = body(db, site.def.key(db))?;
    let parts = body
        .descendants(expression(db, site)?)
        .filter_map(|part| range(db, site.def, body.expr_node(part)))
        .fold(operator, TextRange::cover);
    chain
        .children_with_tokens()
        .map(|link| link.text_range())
        .filter(|link| overlap(*link, parts))
        .reduce(TextRange::cover)
}

/// The token at `offset`. Between two tokens, a name is preferred.
pub fn token_at(db: &Db, file: File, offset: TextSize) -> Option<SyntaxToken> {
    let root = parse(db, file).syntax();
    if !root.text_range().contains_inclusive(offset) {
        return None;
    }
    // This narrows the search by bisection, where `token_at_offset` would pass every declaration.
    let start = offset.checked_sub(1.into()).unwrap_or(offset);
    let end = root.text_range().end().min(offset + TextSize::from(1));
    match root.covering_element(TextRange::new(start, end)) {
        NodeOrToken::Token(token) => Some(token),
        NodeOrToken::Node(node) => {
            node.token_at_offset(offset).max_by_key(|token| token.kind().is_name())
        }
    }
}

/// The qualifier and the name of a token such as `Map.insert`.
pub fn split_name(token: &SyntaxToken) -> Path {
    let (qualifier, name) = split_qualifier(token.text());
    Path { qualifier: qualifier.map(Into::into), name: name.into() }
}

/// Counted from 1.
pub fn line_number(db: &Db, file: File, offset: TextSize) -> u32 {
    line_index(db, file).line_col(offset).line + 1
}

/// The start of the code at `site`, on one line.
pub fn excerpt(db: &Db, site: Site) -> String {
    match locate(db, site) {
        Some((file, range)) => quote(db, file, range),
        None => site.def.name.to_string(),
    }
}

/// The start of the text in `range`, on one line.
pub fn quote(db: &Db, file: File, range: TextRange) -> String {
    let mut words = file.text(db)[range].split_whitespace();
    let mut text = words.next().unwrap_or_default().to_owned();
    for word in words {
        if text.chars().count() + word.chars().count() >= MAX_EXCERPT {
            return text + " …";
        }
        text = text + " " + word;
    }
    text
}

/// Such as "line 12", for a reader who is in the file `from`.
pub fn link(db: &Db, from: File, site: Site) -> Inline {
    match locate(db, site) {
        Some((file, range)) => link_to_range(db, from, file, range),
        None => Inline::Text("in a library".into()),
    }
}

/// As [`link`], for a range of `file`.
pub fn link_to_range(db: &Db, from: File, file: File, range: TextRange) -> Inline {
    let line = line_number(db, file, range.start());
    let text = match file.path(db).file_name() {
        Some(name) if file != from => format!("{} line {line}", name.display()),
        _ => format!("line {line}"),
    };
    Inline::Link { text, file, range }
}
