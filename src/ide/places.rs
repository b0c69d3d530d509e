//! Where definitions and their parameters stand in the source.

use rowan::TextRange;

use crate::names::code::{Body, Expr, ExprId, LocalId, Pat, PatId};
use crate::names::{Def, body, definition, spans};
use crate::project::{Db, File};
use crate::syntax::surface::{Binding, Definition};
use crate::syntax::{Name, NodeId};

/// Models stand nowhere.
pub(super) fn locate(db: &Db, def: Def, node: NodeId) -> Option<(File, TextRange)> {
    let (file, spans) = spans(db, def)?;
    Some((file, *spans.nodes.get(node.0 as usize)?))
}

/// The name of `def` in its first clause.
pub(super) fn name_range(db: &Db, def: Def) -> Option<TextRange> {
    let node = match &**definition(db, def.key(db))? {
        Definition::Binding(Binding::Function { names, .. }) => names.first()?.id,
        Definition::Binding(Binding::Pattern(..)) => {
            body(db, def.key(db))?.locals().find(|(_, local)| local.name == def.name)?.1.node?
        }
        Definition::PatternSynonym { name, .. } => name.id,
    };
    locate(db, def, node).map(|(_, range)| range)
}

/// For each parameter that is written, the first name that a clause gives it.
pub(super) fn parameter_names(db: &Db, def: Def) -> Vec<Option<Name>> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let name = |patterns: Vec<PatId>| {
        patterns.into_iter().find_map(|pat| Some(body[bound_whole(body, pat)?].name))
    };
    parameters(body, body.root).into_iter().map(name).collect()
}

/// For each parameter of `function`, its pattern in each clause. Lambdas that make up the whole
/// right side count too.
pub(super) fn parameters(body: &Body, function: ExprId) -> Vec<Vec<PatId>> {
    let clauses = match &body[function] {
        Expr::Lambda(clauses) => clauses,
        Expr::Typed(inner, _) => return parameters(body, *inner),
        _ => return Vec::new(),
    };
    let column = |position: usize| clauses.iter().map(|clause| clause.patterns[position]).collect();
    let mut columns: Vec<_> = (0..body.parameter_count(function)).map(column).collect();
    if let [clause] = &clauses[..]
        && let [arm] = &clause.arms[..]
    {
        columns.extend(parameters(body, arm.body));
    }
    columns
}

/// The variable that names all of what a pattern matches.
pub(super) fn bound_whole(body: &Body, pat: PatId) -> Option<LocalId> {
    match body[pat] {
        Pat::Bind(local, _) => body[local].node.map(|_| local),
        Pat::Bang(inner) | Pat::Lazy(inner) | Pat::Typed(inner, ..) => bound_whole(body, inner),
        _ => None,
    }
}
