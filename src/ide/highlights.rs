//! Where a variable is forced.

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::places;
use crate::analysis::survey::Survey;
use crate::ir::{Unit, traced_core};
use crate::names::body;
use crate::names::code::Expr;
use crate::project::{Db, File};

/// The binder of the variable at `offset`, then the uses that force it when their branch is taken.
pub fn highlights(db: &Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let Some((_, Named::Local(def, local))) = named_at(db, file, offset) else { return Vec::new() };
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let mentions = body.exprs().filter(|(_, expr, _)| **expr == Expr::Local(local));
    let mentions: Vec<_> = mentions.filter_map(|(.., node)| places::range(db, def, node)).collect();

    let core = traced_core(db, &Unit::general(db, def));
    let survey = Survey::new(db, &core);
    let variables = core.vars().filter(|(_, info)| info.local == Some(local));
    let uses = variables.flat_map(|(var, _)| survey.uses(var, core.function(core.root).1));
    let parents = body.parents();
    let mut found = Vec::new();
    for used in uses.filter(|used| used.forces) {
        let site = core.own_site(used.holder);
        let Some((_, place)) = places::locate(db, site).filter(|_| site.node.is_some()) else {
            continue;
        };
        let inside = body.exprs().filter(|(_, expr, node)| {
            **expr == Expr::Local(local)
                && places::range(db, def, *node).is_some_and(|it| place.contains_range(it))
        });
        // The mention that is nearest to the call or the match is the one that it has.
        let nearest = inside
            .min_by_key(|(id, ..)| std::iter::successors(Some(id), |it| parents.get(it)).count());
        let is_pattern =
            !mentions.iter().any(|it| place.contains_range(*it)) && places::is_pattern(db, site);
        found.extend(
            nearest
                .and_then(|(.., node)| places::range(db, def, node))
                .or(is_pattern.then_some(place)),
        );
    }
    found.extend(places::range(db, def, body[local].node).filter(|_| !found.is_empty()));
    found.sort_by_key(|range| range.start());
    found.dedup();
    found
}
