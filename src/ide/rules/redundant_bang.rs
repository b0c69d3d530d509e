//! `redundant-bang`: a bang on what is evaluated anyway, at every optimisation level.
//!
//! A bang that only the demand analysis makes needless is not reported: it matters at `-O0`.

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use crate::analysis::source::bound_whole;
use crate::ide::Rule;
use crate::ide::remedy::Remedy;
use crate::ide::{Finding, places};
use crate::names::code::{Body, Clause, Pat, PatId};
use crate::names::{Def, body, constructor, spans};
use crate::project::Db;
use crate::types::{Lifting, inference};

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let has_bang = |body: &&Body| {
        body.pats().any(|(_, pat, node)| matches!(pat, Pat::Bang(_)) && node.is_some())
    };
    let (Some(body), Some((file, _))) = (body(db, def.key(db)).filter(has_bang), spans(db, def))
    else {
        return Vec::new();
    };
    // At the top of a binding, a bang is what makes the match happen at all.
    let bindings: FxHashSet<_> =
        body.all_groups().flat_map(|it| &it.bindings).map(|it| it.pattern).collect();
    let mut found = Vec::new();
    for (id, pat, _) in body.pats().filter(|(id, ..)| !bindings.contains(id)) {
        match pat {
            Pat::Bang(inner) if forces(db, body, *inner) => {
                found.push((id, "its pattern evaluates the value already", None))
            }
            Pat::Bang(inner) if is_unlifted(db, def, body, *inner) => {
                found.push((id, "an unlifted value is never a thunk", None))
            }
            _ => {}
        }
    }
    for (_, pat, _) in body.pats() {
        let Pat::Con(symbol, fields) = pat else { continue };
        let declared = constructor(db, *symbol).into_iter().flat_map(|con| &con.decl().fields);
        let strict = fields.iter().zip(declared).filter(|(_, field)| field.strict);
        found.extend(
            strict.map(|(field, _)| {
                (*field, "the field is strict, so it is evaluated already", None)
            }),
        );
    }
    for (expr, ..) in body.exprs().filter(|(id, ..)| body.clauses(*id).len() > 1) {
        let after = after_earlier_clause(db, body, body.clauses(expr)).into_iter();
        let after = after.filter(|(pat, _)| {
            matches!(body[*pat], Pat::Bang(_)) && !places::has_hidden_text(db, def)
        });
        found.extend(after.map(|(pat, earlier)| {
            (pat, "an earlier clause has evaluated the value", Some(earlier))
        }));
    }
    let finding = |(pat, reason, earlier): (PatId, &str, Option<PatId>)| {
        let start = places::range(db, def, body.pat_node(pat))
            .filter(|_| matches!(body[pat], Pat::Bang(_)))?
            .start();
        let range = file.text(db)[start.into()..]
            .starts_with('!')
            .then(|| TextRange::at(start, TextSize::new(1)))?;
        let earlier = earlier.and_then(|it| places::range(db, def, body.pat_node(it)));
        Some(Finding {
            related: Vec::from_iter(earlier.map(|it| (file, it, "evaluated here".to_owned()))),
            help: Some("Remove the bang.".into()),
            remedy: Some(Remedy::RemoveBang),
            ..Finding::new(
                Rule::RedundantBang,
                range,
                format!("This bang changes nothing: {reason}"),
            )
        })
    };
    found.into_iter().filter_map(finding).collect()
}

/// Each pattern whose column an earlier clause is sure to have forced, with the pattern that did.
fn after_earlier_clause(db: &Db, body: &Body, clauses: &[Clause]) -> Vec<(PatId, PatId)> {
    let (mut forced, mut found) = (vec![None; clauses[0].patterns.len()], Vec::new());
    for clause in clauses {
        let mut is_reached = true;
        for (pat, earlier) in clause.patterns.iter().zip(&mut forced) {
            found.extend(earlier.map(|earlier| (*pat, earlier)));
            *earlier = earlier.or((is_reached && forces(db, body, *pat)).then_some(*pat));
            is_reached &= !body.can_fail(db, *pat);
        }
    }
    found
}

/// Whether matching `pat` begins by evaluating the value.
fn forces(db: &Db, body: &Body, pat: PatId) -> bool {
    match &body[pat] {
        Pat::Bang(_) => true,
        Pat::Con(symbol, _) => constructor(db, *symbol).is_some_and(|con| !con.data.is_newtype),
        Pat::Bind(_, Some(inner)) | Pat::Typed(inner, ..) => forces(db, body, *inner),
        _ => false,
    }
}

fn is_unlifted(db: &Db, def: Def, body: &Body, pat: PatId) -> bool {
    let lifting = bound_whole(body, pat)
        .and_then(|local| Some(inference(db, def.key(db))?.local(local).lifting));
    matches!(lifting, Some(Lifting::Unlifted | Lifting::Token))
}
