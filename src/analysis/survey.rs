//! A core with its demands, and the uses that it makes of a variable.

use super::demand::{Demands, annotate};
use super::scopes::Definitions;
use crate::ir::{Callee, Core, Term, TermId, Unit, Var};
use crate::project::Db;

pub struct Survey<'a> {
    pub core: &'a Core,
    pub demands: Demands,
    pub definitions: Definitions<'a>,
}

#[derive(Clone, Copy)]
pub struct Use {
    /// The match, call or constructor that has the variable, or else the variable itself.
    pub holder: TermId,
    pub role: Role,
    /// Whether the variable is forced when the branch that has this use is taken.
    pub forces: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Matched,
    Returned,
    Called,
    Argument(usize),
    Stored,
}

/// What an argument becomes.
pub enum Receiver<'a> {
    Unit(&'a Unit, usize),
    /// A parameter of a local function or a label, with the body that it is in scope in.
    Local(Var, TermId),
    Other,
}

impl<'a> Survey<'a> {
    pub fn new(db: &Db, core: &'a Core) -> Survey<'a> {
        Survey { core, demands: annotate(db, core), definitions: Definitions::of(core) }
    }

    /// The parameters and the body of a local function, a thunk or a label.
    pub fn definition(&self, var: Var) -> Option<(&'a [Var], TermId)> {
        self.definitions.get(var).map(|definition| (definition.params, definition.body))
    }

    /// The local function or label that `term` calls or jumps to.
    pub fn target(&self, term: TermId) -> Option<(&'a [Var], TermId)> {
        match self.core[self.core.call(term).0] {
            Term::Var(var) | Term::Jump(var, _) => self.definition(var),
            _ => None,
        }
    }

    pub fn receiver(&self, used: Use) -> Receiver<'a> {
        let Role::Argument(position) = used.role else { return Receiver::Other };
        match (self.core.callee(used.holder), self.target(used.holder)) {
            (Some(Callee::Unit(unit)), _) if position < unit.arity => {
                Receiver::Unit(unit, position)
            }
            (_, Some((params, body))) if position < params.len() => {
                Receiver::Local(params[position], body)
            }
            _ => Receiver::Other,
        }
    }

    /// The uses of `var` in `term`, in order, without those in code that can never run.
    pub fn uses(&self, var: Var, term: TermId) -> Vec<Use> {
        let mut search = Search { survey: self, var, found: Vec::new() };
        search.term(term, None, true);
        search.found
    }
}

struct Search<'a> {
    survey: &'a Survey<'a>,
    var: Var,
    found: Vec<Use>,
}

impl Search<'_> {
    /// `context` is what receives the value of `term`, unless that is returned.
    fn term(&mut self, term: TermId, context: Option<(TermId, Role)>, forces: bool) {
        let Survey { core, demands, .. } = self.survey;
        match &core[term] {
            Term::Var(var) | Term::Touch(var, _) if *var == self.var => {
                let (holder, role) = context.unwrap_or((term, Role::Returned));
                self.found.push(Use { holder, role, forces });
                core.children(term).into_iter().for_each(|it| self.term(it, context, forces));
            }
            Term::App(head, args) => {
                self.term(*head, Some((term, Role::Called)), forces);
                self.operands(term, args, Role::Argument, forces);
            }
            Term::Jump(_, args) | Term::Opaque(args) => {
                self.operands(term, args, Role::Argument, forces)
            }
            Term::Con(_, fields) => self.operands(term, fields, |_| Role::Stored, forces),
            Term::Lambda(_, body) => self.term(*body, None, false),
            Term::Let(var, value, body) => {
                self.term(*body, context, forces);
                self.value(*var, *value, forces);
            }
            Term::LetRec(bindings, body) => {
                self.term(*body, context, forces);
                bindings.iter().for_each(|(var, value)| self.value(*var, *value, forces));
            }
            Term::Case(scrutinee, alternatives) => {
                self.term(*scrutinee, Some((term, Role::Matched)), forces);
                let live = alternatives.iter().filter(|_| demands.outcome(*scrutinee).may_return);
                live.for_each(|it| self.term(it.body, context, forces));
            }
            _ => {
                core.children(term).into_iter().rev().for_each(|it| self.term(it, context, forces))
            }
        }
    }

    fn operands(
        &mut self,
        holder: TermId,
        terms: &[TermId],
        role: fn(usize) -> Role,
        forces: bool,
    ) {
        for (position, &term) in terms.iter().enumerate() {
            if let Some(demand) = self.survey.demands.passed(term).filter(|it| !it.is_absent()) {
                self.term(term, Some((holder, role(position))), forces && demand.is_strict());
            }
        }
    }

    /// A definition counts as a branch of its own.
    fn value(&mut self, var: Var, value: TermId, forces: bool) {
        if self.survey.demands.on(var).is_some_and(|demand| !demand.is_absent()) {
            self.term(self.survey.core.function(value).1, None, forces);
        }
    }
}
