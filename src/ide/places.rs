//! Where things stand in the source, and how they are quoted.

use rowan::{TextRange, TextSize};

use super::{Inline, line_index};
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, body, definition, outline, spans};
use crate::project::{Db, File, parse};
use crate::syntax::surface::{Binding, Definition, Path};
use crate::syntax::{Extension, NodeId, SyntaxKind, SyntaxToken, split_qualifier};
use crate::vocabulary::Module;

/// The most characters of code that a sentence quotes.
const MAX_EXCERPT: usize = 36;

pub fn defs(db: &Db, file: File) -> impl Iterator<Item = Def> {
    outline(db, Module::Source(file).key(db)).defs.iter().copied()
}

/// Models stand nowhere.
pub fn range(db: &Db, def: Def, node: Option<NodeId>) -> Option<TextRange> {
    spans(db, def)?.1.nodes.get(node?.index()).copied()
}

/// The name of `def` in each of its clauses.
pub fn name_ranges(db: &Db, def: Def) -> Vec<TextRange> {
    let nodes = match definition(db, def.key(db)).map(|it| &**it) {
        Some(Definition::Binding(Binding::Function { names, .. })) => {
            names.iter().map(|it| Some(it.id)).collect()
        }
        Some(Definition::Binding(Binding::Pattern(..))) => {
            let mut locals = body(db, def.key(db)).into_iter().flat_map(|body| body.locals());
            vec![locals.find(|(_, local)| local.name == def.name).and_then(|(_, local)| local.node)]
        }
        Some(Definition::PatternSynonym { name, .. }) => vec![Some(name.id)],
        None => Vec::new(),
    };
    nodes.into_iter().filter_map(|node| range(db, def, node)).collect()
}

/// A function or an operator stands for its call.
pub fn locate(db: &Db, site: Site) -> Option<(File, TextRange)> {
    let ((file, _), site) = (spans(db, site.def)?, call_of(db, site).unwrap_or(site));
    let Some(own) = range(db, site.def, site.node) else {
        return Some((file, *name_ranges(db, site.def).first()?));
    };
    Some((file, with_operands(db, file, site, own).unwrap_or(own)))
}

/// The outermost expression that was written at `site`, without the sugar around it.
pub fn expression(db: &Db, site: Site) -> Option<ExprId> {
    let body = body(db, site.def.key(db))?;
    let mut written = body.exprs().filter(|(.., node)| node.is_some() && *node == site.node);
    let call = written.clone().find(|(_, expr, _)| matches!(expr, Expr::App(..)));
    Some(call.or_else(|| written.next())?.0)
}

fn call_of(db: &Db, site: Site) -> Option<Site> {
    let body = body(db, site.def.key(db)).filter(|_| site.node.is_some())?;
    let is_head = |head: &ExprId| {
        matches!(body[*head], Expr::Global(_)) && body.expr_node(*head) == site.node
    };
    let (.., node) =
        body.exprs().find(|(_, expr, _)| matches!(expr, Expr::App(head, _) if is_head(head)))?;
    Some(Site { node: Some(node?), ..site })
}

pub fn is_pattern(db: &Db, site: Site) -> bool {
    body(db, site.def.key(db))
        .is_some_and(|body| body.pats().any(|(.., node)| node.is_some() && node == site.node))
}

fn with_operands(db: &Db, file: File, site: Site, operator: TextRange) -> Option<TextRange> {
    let token = token_at(db, file, operator.start()).filter(|it| it.text_range() == operator)?;
    let holder = token.parent()?;
    let chain = match (holder.kind(), token.kind()) {
        (SyntaxKind::BacktickOperator, _) => holder.parent()?,
        (SyntaxKind::Chain, SyntaxKind::VarSym | SyntaxKind::ConSym) => holder,
        _ => return None,
    };
    let body = body(db, site.def.key(db))?;
    let parts = body.descendants(expression(db, site)?);
    let inner = parts
        .filter_map(|part| range(db, site.def, body.expr_node(part)))
        .fold(operator, TextRange::cover);
    let links = chain.children_with_tokens().map(|link| link.text_range());
    links
        .filter(|link| link.intersect(inner).is_some_and(|it| !it.is_empty()))
        .reduce(TextRange::cover)
}

/// Between two tokens, a name is preferred.
pub fn token_at(db: &Db, file: File, offset: TextSize) -> Option<SyntaxToken> {
    let root = parse(db, file).syntax();
    let tokens =
        root.text_range().contains_inclusive(offset).then(|| root.token_at_offset(offset))?;
    tokens.max_by_key(|token| token.kind().is_name())
}

pub fn split_name(token: &SyntaxToken) -> Path {
    let (qualifier, name) = split_qualifier(token.text());
    Path { qualifier: qualifier.map(Into::into), name: name.into() }
}

pub fn line_number(db: &Db, file: File, offset: TextSize) -> u32 {
    line_index(db, file).line_col(offset).line + 1
}

/// The start of the code at `site`, on one line.
pub fn excerpt(db: &Db, site: Site) -> String {
    let Some((file, range)) = locate(db, site) else { return site.def.name.to_string() };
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
    let Some((file, range)) = locate(db, site) else { return Inline::Text("in a library".into()) };
    let line = line_number(db, file, range.start());
    let text = match file.path(db).file_name().filter(|_| file != from) {
        Some(name) => format!("{} line {line}", name.display()),
        None => format!("line {line}"),
    };
    Inline::Link { text, file, range }
}

/// Whether `def` may read otherwise under other CPP flags.
pub fn has_hidden_text(db: &Db, def: Def) -> bool {
    spans(db, def).is_some_and(|(file, spans)| {
        let (text, whole) = (file.text(db), spans.whole);
        let above = text[..whole.start().into()].rsplit('\n').nth(1);
        let below = text[whole.end().into()..].split('\n').nth(1);
        parse(db, file).extensions().has(Extension::CPP)
            && (text[whole].lines().chain(above).chain(below).any(|line| line.starts_with('#'))
                || is_conditional(text, whole.start()))
    })
}

/// Whether `offset` is between `#if` and `#endif`.
pub fn is_conditional(text: &str, offset: TextSize) -> bool {
    let directives = text[..offset.into()].lines().filter_map(|line| line.strip_prefix('#'));
    let count = |word| directives.clone().filter(|it| it.trim_start().starts_with(word)).count();
    count("if") > count("endif")
}
