//! The one word for what is done with a variable.
//!
//! A demand says only what is proved, so its `L` covers two cases that a reader must not confuse:
//! whnf can show a way to return without forcing the variable, or it cannot see far enough to tell.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::analysis::demand::binders;
use crate::analysis::shown::shown_unit;
use crate::analysis::source::bound_whole;
use crate::analysis::survey::Survey;
use crate::analysis::why::{escape, shown_lazy};
use crate::ir::{Term, Unit, traced_core};
use crate::names::code::{Body, Expr, LocalId, Pat};
use crate::names::{Def, body};
use crate::project::Db;
use crate::types::{Lifting, inference};
use crate::vocabulary::{Demand, Signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Strict,
    Absent,
    /// Some call returns without forcing it.
    Lazy,
    /// Nothing is proved either way.
    Unknown,
}

/// What becomes of a variable that is no parameter of a named function.
///
/// Note [Evaluated is not strict]
/// In ``n `seq` (\u -> 0) n`` the value of `u` cannot be bottom, so the analysis may count `u` as
/// strict. But the lambda does not force it, and a reader would take "strict" to say that it does.
pub(super) enum Binding {
    /// Its value is evaluated before it is bound.
    Evaluated,
    /// The demand from where it is bound, with no claim about how often it is used.
    Demanded(Demand),
}

impl Binding {
    /// `None` for a variable of code that never runs, or that the analysis does not follow.
    pub fn of(db: &Db, def: Def, local: LocalId) -> Option<Binding> {
        let binder = binders(db, def.key(db)).get(&local)?;
        let demand = binder.demand.as_ref()?.repeatedly();
        if binder.is_evaluated {
            let is_used = is_used(body(db, def.key(db))?, local);
            return Some(if is_used {
                Binding::Evaluated
            } else {
                Binding::Demanded(Demand::ABSENT)
            });
        }
        let is_lifted = inference(db, def.key(db))?.local(local).lifting == Lifting::Lifted;
        Some(Binding::Demanded(if is_lifted { demand } else { demand.lazily() }))
    }
}

fn is_used(body: &Body, local: LocalId) -> bool {
    body.exprs().any(|(_, expr, _)| *expr == Expr::Local(local))
        || matched_variables(body).any(|matched| matched == local)
}

/// The variables with a bang, or with a pattern of their own as in `xs@(_ : _)`.
pub(super) fn matched_variables(body: &Body) -> impl Iterator<Item = LocalId> {
    body.pats().filter_map(|(_, pat, _)| match *pat {
        Pat::Bang(inner) => bound_whole(body, inner),
        Pat::Bind(local, Some(_)) => Some(local),
        _ => None,
    })
}

impl Verdict {
    /// `is_shown_lazy` is costly, and is asked only if the demand does not settle the matter.
    pub(super) fn of(demand: &Demand, is_shown_lazy: impl FnOnce() -> bool) -> Verdict {
        if demand.is_strict() {
            Verdict::Strict
        } else if demand.is_absent() {
            Verdict::Absent
        } else if is_shown_lazy() {
            Verdict::Lazy
        } else {
            Verdict::Unknown
        }
    }
}

/// The verdict on each argument in `signature`, which is that of `unit`.
pub(super) fn of_arguments(db: &Db, unit: &Unit, signature: &Signature) -> Vec<Verdict> {
    let verdict = |(position, demand)| {
        Verdict::of(demand, || shown_lazy(db, unit.clone().key(db)).get(position) == Some(&true))
    };
    signature.args.iter().enumerate().map(verdict).collect()
}

/// The variables of `def` whose scope is shown to have a way to return without forcing them. Each
/// takes a walk over all of `def`, so only those that `is_wanted` picks are tried.
pub(super) fn lazy_variables(
    db: &Db,
    def: Def,
    is_wanted: impl Fn(LocalId) -> bool,
) -> FxHashSet<LocalId> {
    let core = traced_core(db, &shown_unit(db, def));
    let survey = Survey::new(db, &core);
    let mut lazy = FxHashSet::default();
    // See Note [Tracing binders].
    for (_, term) in core.terms() {
        if let Term::Watch(stand_in, scope) = *term
            && let Some(local) = core[stand_in].local
            && is_wanted(local)
            && escape(&survey, stand_in, scope).is_some_and(|escape| escape.is_proven)
        {
            lazy.insert(local);
        }
    }
    lazy
}
