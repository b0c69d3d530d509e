//! `always-diverges`: a recursive binding that can never return.

use crate::analysis::source::divergence::{EndlessBinding, endless_bindings};
use crate::ide::{Finding, Rule, places};
use crate::names::{Def, body, has_hidden_text, spans};
use crate::project::Db;

/// How many of the recursive calls a finding points to.
const MAX_RELATED: usize = 3;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let endless = endless_bindings(db, def);
    if endless.is_empty() || has_hidden_text(db, def.key(db)) {
        return Vec::new();
    }
    endless.iter().filter_map(|binding| finding(db, def, binding)).collect()
}

fn finding(db: &Db, def: Def, binding: &EndlessBinding) -> Option<Finding> {
    let (file, _) = spans(db, def)?;
    let body = body(db, def.key(db))?;
    let (name, range) = match binding.local {
        Some(local) => (body[local].name, places::range(db, def, body[local].node)?),
        None => (def.name, *places::name_ranges(db, def).first()?),
    };
    let (reason, help) = if binding.has_parameters {
        (
            "every path leads to another recursive call",
            "Add a case that ends the recursion, or qualify the name if another function was meant.",
        )
    } else {
        (
            "its value is needed to compute itself",
            "A binding is in scope in its own definition. If an earlier value was meant, give this one a new name.",
        )
    };
    let uses = binding.recursive_uses.iter();
    let mut calls: Vec<_> =
        uses.filter_map(|it| places::range(db, def, body.expr_node(*it))).collect();
    calls.sort_by_key(|range| range.start());
    calls.truncate(MAX_RELATED);
    Some(Finding {
        label: Some("never returns".into()),
        help: Some(help.into()),
        related: calls.into_iter().map(|it| (file, it, "comes round again here".into())).collect(),
        ..Finding::new(Rule::AlwaysDiverges, range, format!("`{name}` can never return: {reason}"))
    })
}
