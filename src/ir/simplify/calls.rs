//! Calls of top-level functions and methods, and whether to unfold them.

use std::sync::Arc;

use super::Simplifier;
use super::continuation::{Cont, ContId};
use super::env::{Closure, Env};
use super::slots::Value;
use super::targets::{Instance, Overloaded, TargetKind};
use crate::ir::callable::Unfold;
use crate::ir::template::Template;
use crate::ir::term::{Reference, Unfolding};
use crate::ir::{Callee, Origin, Pattern, Term, TermId, shape};
use crate::names::Def;
use crate::vocabulary::{Module, Type};

/// How many unfoldings may lie inside each other, and how many of those may be of the user's code.
const MAX_NESTING: usize = 32;
const MAX_OWN_NESTING: usize = 6;

impl<'db> Simplifier<'db> {
    /// A use of an overloaded name, whose type arguments are now as well known as they will be.
    pub(super) fn reference(
        &mut self,
        reference: &Reference,
        place: Closure,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        let target = match reference {
            Reference::Local(var, types) => {
                let types = self.scopes.close_types(place.env, types);
                let slot = self.instantiate(self.scopes.lookup(place.env, *var), types);
                return self.use_slot(slot, cont, origin);
            }
            Reference::Function(def, types) => {
                self.target(Overloaded::Function(*def), types, place)
            }
            Reference::Method(method, types) => {
                // The orphan instances that count are those visible where the user wrote the code.
                let viewer = match self.out.def_of(origin).module {
                    Module::Library(_) => self.unit.def.module,
                    written_in => written_in,
                };
                self.target(Overloaded::Method(*method, viewer), types, place)
            }
        };
        if target.converts_literal
            && let (&[number], rest) = self.arguments(cont)
            && matches!(self.slot(number).value, Value::Literal(_))
        {
            return self.use_slot(number, rest, origin);
        }
        match &target.kind {
            TargetKind::Code(instance) => self.call(instance, place.env, cont, origin),
            TargetKind::Opaque(callee) => self.residual(callee.clone(), cont, origin),
        }
    }

    /// A use of a function with code: that code, or else a call that the analyses follow.
    fn call(&mut self, callee: &Instance<'db>, env: Env, cont: ContId, origin: Origin) -> TermId {
        let def = callee.def;
        if self.is_worth_unfolding(def, callee.policy, cont)
            && let Some((template, bindings)) = callee.template(self.db)
            && self.may_unfold(template, &callee.types, env, cont)
            && self.try_spend_fuel(template.size(template.core.root))
        {
            let unfolding = self.out.unfoldings.len() as u32;
            self.out.unfoldings.push(Unfolding { def, site: Some(origin) });
            let closure =
                self.scopes.enter_callee(template, bindings.clone(), callee.id, unfolding, env);
            return self.simplify(closure, cont);
        }
        let supplied = self.arguments(cont).0.len();
        self.residual(callee.residual_callee(self.db, self.unit, supplied), cont, origin)
    }

    /// Writes out a call that is not unfolded.
    fn residual(&mut self, callee: Arc<Callee>, cont: ContId, origin: Origin) -> TermId {
        let head = self.out.add(Term::Global(callee), origin);
        self.rebuild(head, cont)
    }

    fn is_worth_unfolding(&self, def: Def, policy: Unfold, cont: ContId) -> bool {
        let takes_functions = match policy {
            Unfold::Always => return true,
            Unfold::Never => return false,
            Unfold::IfPromising { takes_functions } => takes_functions,
        };
        let (args, rest) = self.arguments(cont);
        if let Cont::Match(matching, _) = self.cont(rest)
            && matching.alternatives.iter().any(|it| matches!(it.pattern, Pattern::Con(..)))
        {
            return true;
        }
        // Any argument of a combinator may turn out to be a function or an action.
        let is_combinator = || takes_functions || args.len() > shape(self.db, def).parameters;
        args.iter().any(|arg| match self.slot(self.untraced(*arg)).value {
            Value::Con(..) => true,
            Value::Delayed(closure) => {
                matches!(self.scopes.term(closure), Term::Lambda(..)) || is_combinator()
            }
            _ => false,
        })
    }

    /// Whether unfolding `template` within the code of `env` is of use, and is sure to end.
    fn may_unfold(&self, template: &Template, types: &[Type], env: Env, cont: ContId) -> bool {
        let is_function = !template.core.function(template.core.root).0.is_empty();
        if is_function && self.arguments(cont).0.is_empty() {
            return false;
        }
        let def = template.core.def();
        let mut nesting = 0;
        let mut own_nesting = 0;
        for frame in self.scopes.ancestry(env) {
            let outer = frame.template.core.def();
            // Instances of the library recur at smaller types, as `StateT s (StateT t m)` does.
            let has_same_types =
                || frame.types.iter().zip(types).all(|((_, ours), theirs)| ours == theirs);
            // The definition that is being simplified may be unfolded once within itself.
            let is_repeat = outer == def && frame.is_unfolded();
            if is_repeat && (!def.is_model() || has_same_types()) {
                return false;
            }
            nesting += 1;
            if !outer.is_model() {
                own_nesting += 1;
            }
        }
        nesting < MAX_NESTING && (def.is_model() || own_nesting < MAX_OWN_NESTING)
    }
}
