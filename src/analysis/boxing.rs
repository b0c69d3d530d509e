//! Box demand: whether a function is better off with an argument's fields than with the argument.
//!
//! Note [Reboxing]
//! A worker that takes the fields of `p` must build `p` again wherever it needs `p` whole. That is
//! a loss if every path does so, as in `f p@(a, _) = (p, a)`, and worth it if only some do, such
//! as the last round of a loop. A recursive call is taken to need no box.

use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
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

/// How many terms may be visited for one unit. Past that, the parameters that are left stay boxed.
const BUDGET: usize = 2_000_000;

/// For each parameter, supposing that its type has one constructor.
#[salsa::tracked(returns(deref))]
pub fn box_demands<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<BoxDemand> {
    let core = core(db, key);
    let (params, body) = core.function(core.root);
    let survey = Survey::new(db, core);
    let mut boxing = Boxing {
        db,
        survey: &survey,
        group: group(db, key),
        known: FxHashMap::default(),
        budget: Budget::new(BUDGET),
    };
    let mut found = Vec::new();
    for (param, demand) in params.iter().zip(&signature(db, key).args) {
        found.push(if demand.is_strict() { boxing.demand(*param, body) } else { BoxDemand::Boxed });
    }
    found
}

struct Boxing<'db, 'a> {
    db: &'db Db,
    survey: &'a Survey<'a>,
    /// The recursive group of the unit.
    group: &'db [UnitKey<'db>],
    known: FxHashMap<Var, BoxDemand>,
    budget: Budget,
}

impl Boxing<'_, '_> {
    /// The box demand on a parameter of the unit, of a local function or of a label.
    fn demand(&mut self, param: Var, body: TermId) -> BoxDemand {
        if let Some(known) = self.known.get(&param) {
            return *known;
        }
        let core = self.survey.core;
        if self.budget.is_exhausted() || self.budget.spend(core.descendants(body).count()).is_none()
        {
            return BoxDemand::Boxed;
        }
        // This is the answer for a loop that passes the parameter back to itself.
        self.known.insert(param, BoxDemand::Unboxed { reboxed: None });
        let uses = self.survey.uses(param, body);
        let whole: Vec<_> =
            uses.iter().filter(|used| self.needs_box(**used)).map(|used| used.holder).collect();
        let is_never_taken_apart = whole.len() == uses.len();
        let demand = if is_never_taken_apart
            || self.always_reaches(&whole, body, &mut FxHashSet::default())
        {
            BoxDemand::Boxed
        } else {
            BoxDemand::Unboxed { reboxed: whole.first().map(|place| core.own_site(*place)) }
        };
        self.known.insert(param, demand);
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

    /// Whether every path through `term` that returns passes one of `places`. `labels` gathers the
    /// join points of which that is true.
    fn always_reaches(&self, places: &[TermId], term: TermId, labels: &mut FxHashSet<Var>) -> bool {
        if places.contains(&term) {
            return true;
        }
        let Survey { core, demands, .. } = self.survey;
        match &core[term] {
            Term::Case(scrutinee, alternatives) => {
                let mut returning =
                    alternatives.iter().filter(|it| demands.outcome(it.body).may_return);
                self.always_reaches(places, *scrutinee, labels)
                    || returning.all(|it| self.always_reaches(places, it.body, labels))
            }
            Term::Join { label, value, body, .. } => {
                if self.always_reaches(places, *value, labels) {
                    labels.insert(*label);
                }
                self.always_reaches(places, *body, labels)
            }
            Term::Jump(label, _) if labels.contains(label) => true,
            _ => core.children(term).into_iter().any(|it| self.always_reaches(places, it, labels)),
        }
    }
}
