//! The chain of places that force a strict parameter.

use crate::analysis::survey::{Receiver, Role, Survey, Use};
use crate::ir::{Callee, Pattern, Site, Term, TermId, Unit, Var, core};
use crate::project::Db;
use crate::syntax::Name;

/// How many functions a chain follows the parameter into.
const MAX_CALLS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub site: Site,
    pub how: How,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum How {
    Matched,
    /// By a bang, `seq` or a strict field.
    Evaluated,
    Returned,
    Called,
    /// With the name of the function, if it has one.
    Passed(Option<Name>),
}

/// Follows `var`, which is in scope in `body`. Empty when nothing forces it, as when it is strict
/// only because the call fails.
pub fn forcing_chain(db: &Db, survey: &Survey<'_>, var: Var, body: TermId) -> Vec<Step> {
    let mut chain = Chain { db, steps: Vec::new(), units: Vec::new() };
    chain.follow(survey, var, body, &mut Vec::new());
    chain.steps.dedup_by_key(|step| step.site);
    chain.steps
}

struct Chain<'db> {
    db: &'db Db,
    steps: Vec<Step>,
    units: Vec<(Unit, usize)>,
}

impl Chain<'_> {
    fn follow(&mut self, survey: &Survey<'_>, var: Var, body: TermId, seen: &mut Vec<Var>) {
        seen.push(var);
        let own = survey.core.own_site(body).def;
        let is_round = |used: &Use| match survey.receiver(*used) {
            Receiver::Unit(unit, at) => unit.def == own || self.units.contains(&(unit.clone(), at)),
            Receiver::Local(param, _) => seen.contains(&param),
            Receiver::Other => false,
        };
        let forcing = survey.uses(var, body).into_iter().filter(|used| used.forces);
        let Some(used) = forcing.min_by_key(is_round) else { return };
        let goes_on = !is_round(&used) && self.units.len() + seen.len() <= MAX_CALLS;
        if !matches!(survey.core[used.holder], Term::Jump(..)) {
            self.describe(survey, used);
        }
        match survey.receiver(used) {
            Receiver::Local(param, body) if goes_on => self.follow(survey, param, body, seen),
            Receiver::Unit(unit, position) if goes_on && !unit.def.is_model() => {
                self.units.push((unit.clone(), position));
                let core = core(self.db, unit.clone().key(self.db));
                let (params, body) = core.function(core.root);
                self.follow(&Survey::new(self.db, core), params[position], body, &mut Vec::new());
            }
            _ => {}
        }
    }

    /// Adds a step for each call that was unfolded on the way to `used`, and one for the use.
    fn describe(&mut self, survey: &Survey<'_>, used: Use) {
        let core = survey.core;
        let mut how = match (used.role, &core[used.holder]) {
            (Role::Matched, Term::Case(_, alternatives)) => {
                match alternatives.first().map(|it| &it.pattern) {
                    Some(Pattern::Any(_)) | None => How::Evaluated,
                    Some(_) => How::Matched,
                }
            }
            (Role::Returned, _) => How::Returned,
            (Role::Called, _) => How::Called,
            (Role::Argument(_), _) => {
                How::Passed(match (core.callee(used.holder), &core[core.call(used.holder).0]) {
                    (Some(Callee::Unit(unit)), _) => Some(unit.def.name),
                    (Some(Callee::Compiled(symbol, _)), _) => Some(symbol.name),
                    (_, Term::Var(function)) => core.written_name(*function),
                    _ => None,
                })
            }
            _ => How::Evaluated,
        };
        let mut steps = Vec::new();
        for site in core.trail(core.origin(used.holder)) {
            steps.extend((!site.def.is_model()).then_some(Step { site, how }));
            how = How::Passed(Some(site.def.name));
        }
        steps.retain(|step| self.steps.iter().all(|known| known.site != step.site));
        self.steps.extend(steps.into_iter().rev());
    }
}
