//! Finds the terms of simplified code that are allocated as thunks.

use super::reasons::Source;
use crate::analysis::demand::callee_signature;
use crate::analysis::survey::Survey;
use crate::ir::{Alternative, Pattern, Term, TermId, Var};
use crate::vocabulary::{Demand, Outcome};

pub struct Allocation {
    /// The code of the thunk.
    pub term: TermId,
    /// The call, constructor or `let` that it is allocated for.
    pub holder: TermId,
    pub role: Role,
}

/// What a thunk is to its holder. Positions count from 0.
#[derive(Clone, Copy)]
pub enum Role {
    Operand(usize),
    Definition(Var),
}

/// Outermost first, and without those in code that can never run.
pub fn allocations(survey: &Survey<'_>, source: &Source<'_>) -> Vec<Allocation> {
    let mut walk = Walk { survey, source, evaluated: Vec::new(), found: Vec::new() };
    walk.visit(survey.core.root);
    walk.found
}

struct Walk<'a> {
    survey: &'a Survey<'a>,
    source: &'a Source<'a>,
    /// The variables that the matches around the current term have evaluated.
    evaluated: Vec<Var>,
    found: Vec<Allocation>,
}

impl Walk<'_> {
    fn visit(&mut self, term: TermId) {
        let core = self.survey.core;
        match &core[term] {
            // The thunks for a call that fails, such as the message of `error`, are of no interest.
            Term::App(..) if self.survey.demands.outcome(term) == Outcome::DIVERGES => {}
            Term::App(head, args) => {
                self.visit(*head);
                self.visit_operands(term, args);
            }
            Term::Con(_, operands) | Term::Jump(_, operands) | Term::Opaque(operands) => {
                self.visit_operands(term, operands);
            }
            Term::Let(var, value, body) => {
                self.visit_definition(term, *var, *value);
                self.visit(*body);
            }
            Term::LetRec(bindings, body) => {
                for (var, value) in bindings {
                    self.visit_definition(term, *var, *value);
                }
                self.visit(*body);
            }
            Term::Case(scrutinee, alternatives) => self.visit_case(*scrutinee, alternatives),
            _ => {
                for child in core.children(term) {
                    self.visit(child);
                }
            }
        }
    }

    fn visit_operands(&mut self, holder: TermId, operands: &[TermId]) {
        for (position, &term) in operands.iter().enumerate() {
            let allocation = Allocation { term, holder, role: Role::Operand(position) };
            self.visit_delayed(allocation, self.survey.demands.passed(term));
        }
    }

    fn visit_definition(&mut self, holder: TermId, var: Var, term: TermId) {
        let allocation = Allocation { term, holder, role: Role::Definition(var) };
        self.visit_delayed(allocation, self.survey.demands.on(var));
    }

    /// Visits an operand or the value of a binding, and records it if it is a thunk: it is used,
    /// `demand` is not strict, and it is not a value already.
    fn visit_delayed(&mut self, allocation: Allocation, demand: Option<&Demand>) {
        let Some(demand) = demand else { return };
        if demand.is_absent() {
            return;
        }
        let term = allocation.term;
        if !demand.is_strict() && !self.is_value(term) {
            self.found.push(allocation);
        }
        self.visit(term);
    }

    fn visit_case(&mut self, scrutinee: TermId, alternatives: &[Alternative]) {
        self.visit(scrutinee);
        let outer = self.evaluated.len();
        for Alternative { pattern, body } in alternatives {
            if let Term::Var(var) = self.survey.core[scrutinee] {
                self.evaluated.push(var);
            }
            for (position, var) in pattern.vars().iter().enumerate() {
                let is_lazy_field =
                    matches!(pattern, Pattern::Con(con, _) if !con.is_strict_in(position));
                if !is_lazy_field {
                    self.evaluated.push(*var);
                }
            }
            self.visit(*body);
            self.evaluated.truncate(outer);
        }
    }

    /// Whether GHC can pass `term` on without suspending any work.
    fn is_value(&self, term: TermId) -> bool {
        match &self.survey.core[term] {
            Term::App(head, args) => self.arity(*head) > args.len() || self.is_speculated(term),
            // GHC floats the bindings out, so that only the body decides.
            Term::Let(_, _, body) | Term::LetRec(_, body) => self.is_value(*body),
            // A strict field that is given an evaluated value, or a field of an unboxed argument.
            Term::Case(scrutinee, alternatives) => match &alternatives[..] {
                [only] => self.is_speculated(*scrutinee) && self.is_value(only.body),
                _ => false,
            },
            Term::Opaque(parts) => parts.is_empty(),
            Term::Join { .. } | Term::Jump(..) | Term::Effect(_) => false,
            _ => true,
        }
    }

    /// How many arguments the function `head` is known to wait for.
    fn arity(&self, head: TermId) -> usize {
        let Survey { db, core, definitions, .. } = self.survey;
        match &core[head] {
            Term::Global(callee) => callee_signature(*db, callee).map_or(0, |it| it.args.len()),
            Term::Var(var) => definitions.get(*var).map_or(0, |it| it.params.len()),
            _ => 0,
        }
    }

    /// Whether `term` is evaluated already, or is machine arithmetic on values that are. GHC does
    /// such arithmetic at once, since it costs less than a thunk.
    fn is_speculated(&self, term: TermId) -> bool {
        let Survey { core, demands, .. } = self.survey;
        match &core[term] {
            Term::Literal(_) => true,
            Term::Var(var) => {
                self.evaluated.contains(var) || demands.on(*var).is_some_and(Demand::is_strict)
            }
            Term::App(head, args) => {
                args.iter().all(|arg| self.is_speculated(*arg))
                    && self.source.is_machine_arithmetic(core.site(*head))
            }
            _ => false,
        }
    }
}
