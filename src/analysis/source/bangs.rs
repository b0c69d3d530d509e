//! Bangs on what is evaluated anyway, at every optimisation level.
//!
//! A bang that only the demand analysis makes needless is not among them: it matters at `-O0`.

use rustc_hash::FxHashSet;

use super::bound_whole;
use crate::names::code::{Body, Clause, Pat, PatId};
use crate::names::{Def, body, constructor};
use crate::project::Db;
use crate::types::{Lifting, inference};
use crate::vocabulary::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RedundantBang {
    pub pattern: PatId,
    pub reason: Redundancy,
}

/// What evaluates the value without the bang.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redundancy {
    /// The pattern under the bang.
    OwnPattern,
    /// Nothing has to, since its type is unlifted.
    Unlifted,
    /// This constructor, whose field is strict.
    StrictField(Symbol),
    /// This pattern, in an earlier clause.
    EarlierClause(PatId),
}

/// The redundant bangs of `def`. One with several reasons is listed once for each, with the most
/// local reason first.
pub fn redundant_bangs(db: &Db, def: Def) -> Vec<RedundantBang> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    if !body.pats().any(|(pat, ..)| is_written_bang(body, pat)) {
        return Vec::new();
    }
    let mut found = on_evaluated_patterns(db, def, body);
    found.extend(on_strict_fields(db, body));
    for (expr, ..) in body.exprs() {
        found.extend(after_earlier_clauses(db, body, body.clauses(expr)));
    }
    found
}

/// Whether `pat` is a bang that the user wrote, and not one that the `Strict` extension adds.
fn is_written_bang(body: &Body, pat: PatId) -> bool {
    matches!(body[pat], Pat::Bang(_)) && body.pat_node(pat).is_some()
}

/// The bangs on a pattern that forces the value itself, or on a variable of unlifted type.
fn on_evaluated_patterns(db: &Db, def: Def, body: &Body) -> Vec<RedundantBang> {
    // At the top of a binding, a bang is what makes the match happen at all.
    let binding_tops: FxHashSet<_> =
        body.all_groups().flat_map(|it| &it.bindings).map(|it| it.pattern).collect();
    let mut found = Vec::new();
    for (pattern, pat, _) in body.pats() {
        let Pat::Bang(inner) = *pat else { continue };
        if !is_written_bang(body, pattern) || binding_tops.contains(&pattern) {
            continue;
        }
        if forces(db, body, inner) {
            found.push(RedundantBang { pattern, reason: Redundancy::OwnPattern });
        } else if is_unlifted(db, def, body, inner) {
            found.push(RedundantBang { pattern, reason: Redundancy::Unlifted });
        }
    }
    found
}

fn on_strict_fields(db: &Db, body: &Body) -> Vec<RedundantBang> {
    let mut found = Vec::new();
    for (_, pat, _) in body.pats() {
        let Pat::Con(symbol, patterns) = pat else { continue };
        let Some(con) = constructor(db, *symbol) else { continue };
        for (&pattern, field) in patterns.iter().zip(&con.decl().fields) {
            if field.strict && is_written_bang(body, pattern) {
                found.push(RedundantBang { pattern, reason: Redundancy::StrictField(*symbol) });
            }
        }
    }
    found
}

/// The bangs on an argument that an earlier one of `clauses` is sure to have forced.
fn after_earlier_clauses(db: &Db, body: &Body, clauses: &[Clause]) -> Vec<RedundantBang> {
    let [first, _, ..] = clauses else { return Vec::new() };
    // For each column, the first pattern that is sure to have evaluated it.
    let mut forcers = vec![None; first.patterns.len()];
    let mut found = Vec::new();
    for (row, clause) in clauses.iter().enumerate() {
        // Matching goes from left to right, and stops at the first pattern that fails.
        let mut is_reached = true;
        for (column, (&pattern, forcer)) in clause.patterns.iter().zip(&mut forcers).enumerate() {
            match *forcer {
                Some(earlier)
                    if is_written_bang(body, pattern) && !is_style(body, clauses, row, column) =>
                {
                    found.push(RedundantBang {
                        pattern,
                        reason: Redundancy::EarlierClause(earlier),
                    });
                }
                None if is_reached && forces(db, body, pattern) => *forcer = Some(pattern),
                _ => {}
            }
            is_reached &= !body.can_fail(db, pattern);
        }
    }
    found
}

/// Whether the bang at `row` and `column` is repeated on purpose, so that each clause can be read
/// alone. That is assumed if most of the clauses that could have it do, or the nearest above does.
fn is_style(body: &Body, clauses: &[Clause], row: usize, column: usize) -> bool {
    let has_bang = |clause: &Clause| is_written_bang(body, clause.patterns[column]);
    let could_have_bang = |clause: &&Clause| {
        matches!(
            body[clause.patterns[column]],
            Pat::Bang(_) | Pat::Bind(_, None) | Pat::Wildcard | Pat::Typed(..)
        )
    };
    let with_bang = clauses.iter().filter(|it| has_bang(it)).count();
    let is_in_most =
        with_bang > 1 && 2 * with_bang > clauses.iter().filter(could_have_bang).count();
    is_in_most || clauses[..row].iter().rfind(could_have_bang).is_some_and(has_bang)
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
    let Some(variable) = bound_whole(body, pat) else { return false };
    inference(db, def.key(db))
        .is_some_and(|it| matches!(it.local(variable).lifting, Lifting::Unlifted | Lifting::Token))
}
