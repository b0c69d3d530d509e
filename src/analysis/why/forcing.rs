//! The chain of places that force a strict parameter.

use crate::analysis::survey::{Receiver, Role, Survey, Use};
use crate::ir::{Callee, Core, Pattern, Site, Term, TermId, Unit, Var, core};
use crate::project::Db;
use crate::syntax::Name;

/// How many functions a chain follows the parameter into.
const MAX_CALLS: usize = 8;

/// One place on the way from a parameter to where it is forced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub site: Site,
    pub how: How,
}

/// What is done with the value at a [`Step`].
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
    let mut chain = Chain { db, steps: Vec::new(), entered: Vec::new() };
    chain.follow(survey, var, body, &mut Vec::new());
    chain.steps.dedup_by_key(|step| step.site);
    chain.steps
}

struct Chain<'db> {
    db: &'db Db,
    steps: Vec<Step>,
    /// The top-level functions that the value was followed into, each with its position there.
    entered: Vec<(Unit, usize)>,
}

impl Chain<'_> {
    /// Adds the steps from `var` on. `aliases` has the names that the value has had in this core.
    fn follow(&mut self, survey: &Survey<'_>, var: Var, body: TermId, aliases: &mut Vec<Var>) {
        aliases.push(var);
        let own = survey.core.own_site(body).def;
        let is_recursive = |used: &Use| match survey.receiver(*used) {
            Receiver::Unit(unit, position) => {
                unit.def == own || self.entered.contains(&(unit.clone(), position))
            }
            Receiver::Local(param, _) => aliases.contains(&param),
            Receiver::Other => false,
        };
        // A recursive call explains nothing, so any other use is preferred.
        let forcing = survey.uses(var, body).into_iter().filter(|used| used.forces);
        let Some(used) = forcing.min_by_key(is_recursive) else { return };
        let is_last = is_recursive(&used) || self.entered.len() + aliases.len() > MAX_CALLS;

        // The user wrote no jump, so one is followed but not shown.
        if !matches!(survey.core[used.holder], Term::Jump(..)) {
            self.add_steps(survey.core, used);
        }
        if is_last {
            return;
        }
        match survey.receiver(used) {
            Receiver::Local(param, body) => self.follow(survey, param, body, aliases),
            Receiver::Unit(unit, position) if !unit.def.is_model() => {
                self.entered.push((unit.clone(), position));
                let core = core(self.db, unit.clone().key(self.db));
                let (params, body) = core.function(core.root);
                self.follow(&Survey::new(self.db, core), params[position], body, &mut Vec::new());
            }
            _ => {}
        }
    }

    /// Adds a step for each call that was unfolded on the way to `used`, and one for the use.
    fn add_steps(&mut self, core: &Core, used: Use) {
        let mut how = How::of(core, used);
        let mut innermost_first = Vec::new();
        for site in core.trail(core.origin(used.holder)) {
            let is_new = self.steps.iter().all(|step| step.site != site);
            if is_new && !site.def.is_model() {
                innermost_first.push(Step { site, how });
            }
            how = How::Passed(Some(site.def.name));
        }
        self.steps.extend(innermost_first.into_iter().rev());
    }
}

impl How {
    fn of(core: &Core, used: Use) -> How {
        match used.role {
            Role::Matched if has_patterns(&core[used.holder]) => How::Matched,
            Role::Matched | Role::Stored => How::Evaluated,
            Role::Returned => How::Returned,
            Role::Called => How::Called,
            Role::Argument(_) => How::Passed(callee_name(core, used.holder)),
        }
    }
}

/// Whether `term` is a match that looks at its scrutinee, as opposed to only evaluating it.
fn has_patterns(term: &Term) -> bool {
    let Term::Case(_, alternatives) = term else { return false };
    alternatives.first().is_some_and(|first| !matches!(first.pattern, Pattern::Any(_)))
}

fn callee_name(core: &Core, call: TermId) -> Option<Name> {
    let (head, _) = core.call(call);
    match (core.callee(call), &core[head]) {
        (Some(Callee::Unit(unit)), _) => Some(unit.def.name),
        (Some(Callee::Compiled(symbol, _)), _) => Some(symbol.name),
        (_, Term::Var(function)) => core.written_name(*function),
        _ => None,
    }
}
