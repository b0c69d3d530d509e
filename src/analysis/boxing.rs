//! Box demand: whether a function is better off with an argument's fields than with the argument.
//!
//! Note [Reboxing]
//! A worker that takes the fields of `p` must build `p` again wherever it needs `p` whole. That is
//! a loss if every path does so, as in `f p@(a, _) = (p, a)`, and worth it if only some do, such
//! as the last round of a loop. A recursive call is taken to need no box.

use rustc_hash::FxHashMap;

use super::demand::signature;
use super::groups::group;
use super::survey::{Receiver, Role, Survey, Use};
use crate::ir::{Callee, Site, Term, TermId, UnitKey, Var, core};
use crate::project::Db;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoxDemand {
    /// The value is lazy, or is never taken apart, or is needed whole on every path.
    Boxed,
    /// With a place that needs it whole, if there is one.
    Unboxed { reboxed: Option<Site> },
}

/// For each parameter, supposing that its type has one constructor.
#[salsa::tracked(returns(deref))]
pub fn box_demands<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<BoxDemand> {
    let core = core(db, key);
    let (params, body) = core.function(core.root);
    let survey = Survey::new(db, core);
    let mut boxing =
        Boxing { db, survey: &survey, group: group(db, key), known: FxHashMap::default() };
    let demands = params.iter().zip(&signature(db, key).args);
    demands
        .map(
            |(param, demand)| {
                if demand.is_strict() { boxing.demand(*param, body) } else { BoxDemand::Boxed }
            },
        )
        .collect()
}

struct Boxing<'db, 'a> {
    db: &'db Db,
    survey: &'a Survey<'a>,
    group: &'db [UnitKey<'db>],
    known: FxHashMap<Var, BoxDemand>,
}

const UNBOXED: BoxDemand = BoxDemand::Unboxed { reboxed: None };

impl Boxing<'_, '_> {
    fn demand(&mut self, var: Var, body: TermId) -> BoxDemand {
        if let Some(known) = self.known.get(&var) {
            return *known;
        }
        self.known.insert(var, UNBOXED);
        let uses = self.survey.uses(var, body);
        let whole: Vec<_> =
            uses.iter().filter(|used| self.needs_box(**used)).map(|it| it.holder).collect();
        let demand = match whole.len() == uses.len()
            || self.always_reaches(&whole, body, &mut FxHashMap::default())
        {
            true => BoxDemand::Boxed,
            false => BoxDemand::Unboxed {
                reboxed: whole.first().map(|it| self.survey.core.own_site(*it)),
            },
        };
        self.known.insert(var, demand);
        demand
    }

    fn needs_box(&mut self, used: Use) -> bool {
        match (used.role, self.survey.receiver(used)) {
            (Role::Matched, _) => false,
            (_, Receiver::Local(param, body)) => self.demand(param, body) == BoxDemand::Boxed,
            (_, Receiver::Unit(unit, position)) => {
                let key = unit.clone().key(self.db);
                !self.group.contains(&key)
                    && box_demands(self.db, key)[position] == BoxDemand::Boxed
            }
            (Role::Argument(position), _) => match self.survey.core.callee(used.holder) {
                Some(Callee::Compiled(_, signature)) => {
                    !signature.args.get(position).is_some_and(|it| it.is_strict())
                }
                _ => true,
            },
            _ => true,
        }
    }

    /// Whether every path through `term` that returns passes one of `places`.
    fn always_reaches(
        &self,
        places: &[TermId],
        term: TermId,
        labels: &mut FxHashMap<Var, bool>,
    ) -> bool {
        let core = self.survey.core;
        places.contains(&term)
            || match &core[term] {
                Term::Case(scrutinee, alternatives) => {
                    let mut live = alternatives
                        .iter()
                        .filter(|it| self.survey.demands.outcome(it.body).may_return);
                    self.always_reaches(places, *scrutinee, labels)
                        || live.all(|it| self.always_reaches(places, it.body, labels))
                }
                Term::Join { label, value, body, .. } => {
                    let reaches = self.always_reaches(places, *value, labels);
                    labels.insert(*label, reaches);
                    self.always_reaches(places, *body, labels)
                }
                Term::Jump(label, _) if labels.get(label) == Some(&true) => true,
                _ => core
                    .children(term)
                    .into_iter()
                    .any(|it| self.always_reaches(places, it, labels)),
            }
    }
}
