//! Where a variable is forced.

use std::iter;

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::places;
use crate::analysis::shown::shown_unit;
use crate::analysis::survey::Survey;
use crate::ir::{Site, traced_core};
use crate::names::code::{Body, Expr, LocalId};
use crate::names::{Def, body};
use crate::project::{Db, File};

/// A place where the source uses the variable.
struct Mention {
    range: TextRange,
    /// How many expressions are around it.
    nesting: usize,
}

/// The binder of the variable at `offset`, then the uses that force it when their branch is taken.
/// Empty if no use does.
pub fn highlights(db: &Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let Some((_, Named::Local(def, local))) = named_at(db, file, offset) else { return Vec::new() };
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let mentions = mentions(db, def, body, local);
    let mut ranges = Vec::new();
    for site in forcing_sites(db, def, local) {
        let Some((_, place)) = places::locate(db, site) else { continue };
        // In `f x (g x)` it is the outer `x` that `f` forces.
        let outermost = mentions
            .iter()
            .filter(|mention| place.contains_range(mention.range))
            .min_by_key(|mention| mention.nesting);
        if let Some(mention) = outermost {
            ranges.push(mention.range);
        } else if places::is_pattern(db, site) {
            ranges.push(place);
        }
    }
    if !ranges.is_empty()
        && let Some(binder) = places::range(db, def, body[local].node)
    {
        ranges.push(binder);
    }
    ranges.sort_by_key(|range| range.start());
    ranges.dedup();
    ranges
}

fn mentions(db: &Db, def: Def, body: &Body, local: LocalId) -> Vec<Mention> {
    let parents = body.parents();
    let mut mentions = Vec::new();
    for (id, expr, node) in body.exprs() {
        if *expr == Expr::Local(local)
            && let Some(range) = places::range(db, def, node)
        {
            let nesting = iter::successors(Some(&id), |child| parents.get(child)).count();
            mentions.push(Mention { range, nesting });
        }
    }
    mentions
}

/// The calls and matches in the source of `def` that force `local`.
fn forcing_sites(db: &Db, def: Def, local: LocalId) -> Vec<Site> {
    let core = traced_core(db, &shown_unit(db, def));
    let survey = Survey::new(db, &core);
    let (_, function_body) = core.function(core.root);
    let mut sites = Vec::new();
    // The simplifier may have made several copies of the variable.
    for (var, _) in core.vars().filter(|(_, info)| info.local == Some(local)) {
        for used in survey.uses(var, function_body) {
            let site = core.own_site(used.holder);
            if used.forces && site.node.is_some() {
                sites.push(site);
            }
        }
    }
    sites
}
