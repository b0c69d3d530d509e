//! Calls of top-level functions and methods: picking the instance, and whether to unfold.

use super::Simplifier;
use super::continuation::{Cont, ContId};
use super::env::Env;
use super::slots::Value;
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
    /// A use of an overloaded name, whose type arguments are now as well known as they will be.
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
                self.use_slot(slot, cont, origin)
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
        // At a primitive type, an overloaded literal is the plain literal.
        if (method == KNOWN.from_integer || method == KNOWN.from_rational)
            && types.first().is_some_and(is_primitive_number)
            && let (&[number], rest) = self.arguments(cont)
            && matches!(self.slot(number).value, Value::Literal(_))
        {
            return self.use_slot(number, rest, origin);
        }
        // The orphan instances that count are those visible where the user wrote the code.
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

    /// A use of a top-level function: its unfolded code, or else a call that the analyses follow.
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
            && self.try_spend_fuel(template.size(template.core.root))
        {
            let unfolding = self.out.unfoldings.len() as u32;
            self.out.unfoldings.push(Unfolding { def, site: Some(origin) });
            let closure = self.scopes.enter(template, types, unfolding, Some(env));
            return self.simplify(closure, cont);
        }
        let types = worth_specialising(self.db, self.module, def, types);
        let unit = Unit::new(self.db, def, &types, self.arguments(cont).0.len());
        self.residual(Callee::Unit(unit), cont, origin)
    }

    /// Writes out a call that is not unfolded.
    fn residual(&mut self, callee: Callee, cont: ContId, origin: Origin) -> TermId {
        let head = self.out.add(Term::Global(Box::new(callee)), origin);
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
