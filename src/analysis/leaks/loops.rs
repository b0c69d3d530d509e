//! One recursive function, and the steps that decide whether it leaks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Leak;
use super::places::{Place, PlaceId, Places};
use super::trial::Trial;
use super::values::{Code, Spot};
use crate::analysis::demand::{Demands, annotate_from, quick_signature};
use crate::analysis::scopes::Scopes;
use crate::ir::{Callee, Core, CoreId, Term, TermId, Var};
use crate::project::Db;
use crate::vocabulary::{Extent, Strictness, Usage};

pub struct Loop<'db> {
    pub db: &'db Db,
    pub core: &'db Core,
    pub lambda: TermId,
    /// What a local loop is bound to. `None` for a top-level function.
    pub variable: Option<Var>,
    /// A call whose function arguments the loop is run with.
    pub caller: Option<Caller<'db>>,
    pub consumer: Consumer,
}

/// What becomes of the elements of a list that a loop yields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Consumer {
    /// Each may be forced before the next is asked for.
    Unknown,
    /// They are passed over, as by `!!`.
    Skips,
}

/// What is worked out once for all the loops of a definition.
#[derive(Default)]
pub struct Shared<'db> {
    scopes: Scopes<'db>,
    demands: FxHashMap<CoreId, Demands>,
}

/// A call of a top-level loop from another definition.
#[derive(Clone, Copy)]
pub struct Caller<'db> {
    pub core: &'db Core,
    pub args: &'db [TermId],
}

/// The calls of a loop in its own core.
pub struct Calls {
    /// Those in its body.
    pub rounds: Vec<TermId>,
    /// Those that start it.
    pub entries: Vec<TermId>,
}

impl<'db> Loop<'db> {
    /// The chains of thunks that this loop builds, and that GHC would not remove.
    pub fn leaks(&self, shared: &mut Shared<'db>) -> Vec<Leak> {
        let scopes = &shared.scopes;
        if self.only_descends() || !self.may_pass_on_thunk(scopes) {
            return Vec::new();
        }
        // Try without demand analysis first: it is costly and only removes findings.
        let first = Trial::run(self, scopes, &Strictness::Head);
        if first.is_none_or(|trial| trial.found.is_empty()) || self.is_brief(scopes) {
            return Vec::new();
        }
        // Run again, knowing how much of the result is forced, and keep the values that are used.
        let demands = shared
            .demands
            .entry(self.core.id())
            .or_insert_with(|| annotate_from(self.db, self.core, quick_signature));
        let on_result = self.only_entry().map_or(&Strictness::Head, |call| demands.need(call));
        let Some(trial) = Trial::run(self, scopes, on_result) else { return Vec::new() };
        let mut leaks = Vec::new();
        for (place, leak) in trial.found {
            if self.is_used(&trial.machine.places, place, demands) {
                leaks.push(leak);
            }
        }
        leaks
    }

    /// The lambda of the loop, by which the machine recognises a call of it.
    pub fn head(&self) -> Spot<'db> {
        Spot { core: self.core, term: self.lambda }
    }

    pub fn parameters(&self) -> &'db [Var] {
        self.core.function(self.lambda).0
    }

    pub fn calls(&self) -> Calls {
        let inside: FxHashSet<_> = self.core.descendants(self.lambda).collect();
        let mut calls = Calls { rounds: Vec::new(), entries: Vec::new() };
        for (call, term) in self.core.terms() {
            if !matches!(term, Term::App(head, _) if self.is_own_name(*head)) {
                continue;
            }
            if inside.contains(&call) {
                calls.rounds.push(call);
            } else {
                calls.entries.push(call);
            }
        }
        calls
    }

    /// Whether `term` names the loop.
    pub fn is_own_name(&self, term: TermId) -> bool {
        match (self.variable, self.core.callee(term)) {
            (Some(variable), _) => self.core[term] == Term::Var(variable),
            (None, Some(Callee::Unit(unit))) => unit.def == self.core.site(self.lambda).def,
            _ => false,
        }
    }

    /// Whether this is a `foldr` or the like, whose only parameter is a structure that it walks down.
    fn only_descends(&self) -> bool {
        let core = self.core;
        let ([param], body) = core.function(self.lambda) else { return false };
        let (Some(variable), Term::Case(subject, alternatives)) = (self.variable, &core[body])
        else {
            return false;
        };
        let is_part = |arg: TermId| {
            let mut parts = alternatives.iter().flat_map(|it| it.pattern.vars());
            parts.any(|part| core[arg] == Term::Var(*part))
        };
        core[*subject] == Term::Var(*param)
            && core.descendants(body).all(|term| match core.call(term) {
                (head, [arg, rest @ ..]) if core[head] == Term::Var(variable) => {
                    rest.is_empty() && is_part(*arg)
                }
                _ => true,
            })
    }

    /// The call that starts a local loop, if there is just one. GHC then moves what is done with
    /// the result into the loop.
    fn only_entry(&self) -> Option<TermId> {
        match (self.variable, &self.calls().entries[..]) {
            (Some(_), [entry]) => Some(*entry),
            _ => None,
        }
    }

    /// Whether anything uses the value at `place`. GHC drops a parameter, or a field of one, that
    /// nothing uses.
    fn is_used(&self, places: &Places, place: PlaceId, demands: &Demands) -> bool {
        // Start at the usage of the whole parameter, and narrow it field by field.
        let lineage: Vec<_> = places.lineage(place).collect();
        let mut usage = Usage::ANY;
        for part in lineage.into_iter().rev() {
            usage = match (places.get(part), usage) {
                (Place::Parameter(position), _) => {
                    let demand = demands.on(self.parameters()[position]);
                    demand.map_or(Usage::Absent, |it| it.usage.clone())
                }
                (Place::Field(..), Usage::Absent | Usage::Used(_, Extent::Head)) => Usage::Absent,
                (Place::Field(_, _, index), Usage::Used(_, Extent::Product(fields))) => {
                    fields.get(index).cloned().unwrap_or(Usage::ANY)
                }
                _ => Usage::ANY,
            };
        }
        usage != Usage::Absent
    }
}

impl<'db> Caller<'db> {
    pub fn gives_function(self) -> bool {
        (0..self.args.len()).any(|position| self.function(position).is_some())
    }

    /// The argument at `position`, if it is a lambda or a top-level name.
    pub fn function(self, position: usize) -> Option<Code<'db>> {
        let arg = *self.args.get(position)?;
        match self.core[arg] {
            Term::Lambda(..) | Term::Global(_) => Some(Code::closed(self.core, arg)),
            _ => None,
        }
    }
}
