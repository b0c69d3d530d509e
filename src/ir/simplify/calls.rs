//! Calls of top-level functions and methods: picking the instance, and whether to unfold.

use super::Simplifier;
use super::continuation::{Cont, ContId};
use super::env::{Env, Frame};
use super::slots::{SlotId, Value};
use crate::ir::callable::{Callable, Unfold, callable, trusted, worth_specialising};
use crate::ir::template::{Template, template};
use crate::ir::term::{Reference, Unfolding};
use crate::ir::{Callee, Origin, Pattern, Term, TermId, Unit, is_primitive_number, shape};
use crate::names::{Def, KNOWN};
use crate::types::{Target, dispatch};
use crate::vocabulary::{Module, Symbol, Type};

/// How many unfoldings may lie inside each other, and how many of those may be of the user's code.
const MAX_NESTING: usize = 32;
const MAX_OWN_NESTING: usize = 6;

impl<'db> Simplifier<'db> {
    pub(super) fn reference(
        &mut self,
        reference: &Reference,
        env: Env,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        let (Reference::Function(_, types)
        | Reference::Method(_, types)
        | Reference::Local(_, types)) = reference;
        let types = self.scopes.close_types(env, types);
        match *reference {
            Reference::Function(def, _) => self.call(def, &types, env, cont, origin),
            Reference::Method(method, _) => self.method(method, &types, env, cont, origin),
            Reference::Local(var, _) => {
                let slot = self.instantiate(self.scopes.lookup(env, var), types);
                self.visit(slot, cont, origin)
            }
        }
    }

    fn method(
        &mut self,
        method: Symbol,
        types: &[Type],
        env: Env,
        cont: ContId,
        origin: Origin,
    ) -> TermId {
        if (method == KNOWN.from_integer || method == KNOWN.from_rational)
            && types.first().is_some_and(is_primitive_number)
            && let (&[number], rest) = self.arguments(cont)
            && matches!(self.slot(number).value, Value::Literal(_))
        {
            return self.visit(number, rest, origin);
        }
        let viewer = match self.out.def_of(origin).module {
            Module::Library(_) => self.module,
            written_in => written_in,
        };
        match dispatch(self.db, viewer, method, types) {
            Some(Target::Code(def, types)) => self.call(*def, types, env, cont, origin),
            Some(Target::Compiled(signature)) => {
                self.residual(Callee::Compiled(method, signature.clone()), cont, origin)
            }
            None => self.residual(Callee::Method(method), cont, origin),
        }
    }

    fn call(&mut self, def: Def, types: &[Type], env: Env, cont: ContId, origin: Origin) -> TermId {
        let key = def.key(self.db);
        let policy = match callable(self.db, key) {
            Callable::Code(policy) => *policy,
            Callable::Compiled(signature) => {
                return self.residual(
                    Callee::Compiled(def.symbol(), signature.clone()),
                    cont,
                    origin,
                );
            }
            Callable::Unknown => return self.residual(Callee::Unknown(def.symbol()), cont, origin),
        };
        let types = trusted(self.db, self.module, def, types);
        if self.is_worth_unfolding(def, policy, cont)
            && let Some(template) = template(self.db, key)
            && self.may_unfold(template, types, env, cont)
        {
            self.out.unfoldings.push(Unfolding { def, site: Some(origin) });
            let closure =
                self.scopes.enter(template, types, self.out.unfoldings.len() as u32 - 1, Some(env));
            return self.simplify(closure, cont);
        }
        let types = worth_specialising(self.db, self.module, def, types);
        let unit = Unit::new(self.db, def, &types, self.arguments(cont).0.len());
        self.residual(Callee::Unit(unit), cont, origin)
    }

    fn residual(&mut self, callee: Callee, cont: ContId, origin: Origin) -> TermId {
        let head = self.out.add(Term::Global(Box::new(callee)), origin);
        self.rebuild(head, cont)
    }

    fn is_worth_unfolding(&self, def: Def, policy: Unfold, cont: ContId) -> bool {
        let Unfold::IfPromising { takes_functions } = policy else {
            return policy == Unfold::Always;
        };
        let (args, rest) = self.arguments(cont);
        let is_matched = matches!(self.cont(rest), Cont::Match(it, _) if it.alternatives.iter().any(|it| matches!(it.pattern, Pattern::Con(..))));
        let is_combinator = || takes_functions || args.len() > shape(self.db, def).parameters;
        let is_informative = |arg: &SlotId| match self.slot(self.untraced(*arg)).value {
            Value::Con(..) => true,
            Value::Delayed(closure) => {
                matches!(self.scopes.term(closure), Term::Lambda(..)) || is_combinator()
            }
            _ => false,
        };
        is_matched || args.iter().any(is_informative)
    }

    fn may_unfold(&mut self, template: &Template, types: &[Type], env: Env, cont: ContId) -> bool {
        let root = template.core.root;
        let is_model = |template: &Template| template.core.def_of(Origin::default()).is_model();
        // Only instances of the library recur at smaller types, as `StateT s (StateT t m)` does.
        let is_same = |frame: &Frame<'_>| {
            std::ptr::eq(frame.template, template)
                && (!is_model(template)
                    || frame.types.iter().zip(types).all(|((_, ours), theirs)| ours == theirs))
        };
        let mut ancestry = self.scopes.ancestry(env);
        let is_allowed = (template.core.function(root).0.is_empty()
            || !self.arguments(cont).0.is_empty())
            && ancestry.clone().count() < MAX_NESTING
            && (is_model(template)
                || ancestry.clone().filter(|it| !is_model(it.template)).count() < MAX_OWN_NESTING)
            && !ancestry.any(is_same);
        drop(ancestry);
        is_allowed && self.afford(template.size(root))
    }
}
