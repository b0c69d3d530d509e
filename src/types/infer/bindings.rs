//! Inferring and generalising local bindings.

use std::rc::Rc;

use super::{Checker, Constrained, LocalType};
use crate::names::code::{Binding, Group, LocalId};
use crate::names::dependency_order;
use crate::syntax::{Extension, Name};
use crate::types::expand::prenex;
use crate::types::table::Ty;
use crate::vocabulary::{Scheme, Type};

impl Checker<'_> {
    pub(super) fn groups(&mut self, groups: &[Group]) {
        for group in groups {
            self.group(group);
        }
    }

    fn group(&mut self, group: &Group) {
        let body = self.body();
        for &local in group.bindings.iter().flat_map(|binding| &binding.binds) {
            if let Some(signature) = &body[local].signature {
                let ty = self.local_signature(signature);
                self.set_local(local, LocalType::Plain(ty));
            }
        }
        if let [only] = &group.bindings[..] {
            return self.bindings_together(&[only]);
        }
        // A signature cuts a cycle: what only reaches itself through one is polymorphic there.
        for positions in dependency_order(&group.bindings, |local| body[local].signature.is_none())
        {
            self.bindings_together(
                &positions.into_iter().map(|it| &group.bindings[it]).collect::<Vec<_>>(),
            );
        }
    }

    /// The type of a signature, with all its quantifiers in front.
    pub(super) fn local_signature(&mut self, signature: &Type) -> Ty {
        // Only the signature's own variables may shadow those in scope. Listing the others first has the
        // variables of synonyms and inner quantifiers renamed apart from them.
        let is_own =
            |name: &Name| matches!(signature, Type::Forall(scheme) if scheme.vars.contains(name));
        let outer: Vec<_> =
            self.scoped.iter().map(|(name, _)| *name).filter(|it| !is_own(it)).collect();
        let outer_count = outer.len();
        let mut scheme = prenex(self.db, Scheme::new(outer, Vec::new(), signature.clone()));
        scheme.vars.drain(..outer_count);
        scheme.specified -= outer_count;
        let is_plain = scheme.vars.is_empty() && scheme.context.is_empty();
        let ty = if is_plain { scheme.body } else { Type::Forall(scheme.into()) };
        self.table.import(&ty, &self.scoped)
    }

    /// Checks one binding against its signature, or infers bindings that depend on each other.
    fn bindings_together(&mut self, bindings: &[&Binding]) {
        let body = self.body();
        let is_signed = |local: &LocalId| body[*local].signature.is_some();
        if let [only] = bindings
            && let Some(local) = body.banged_variable(only).filter(is_signed)
        {
            let signature = self.member().locals[local.0 as usize].ty();
            let parameters = self.check_signature(only.value, signature);
            self.member().parameters.insert(local, parameters);
            if self.has_context(signature) {
                self.mark_constrained(only.value, Constrained::Binding);
            }
            return;
        }
        let first_wanted = self.wanted.len();
        self.table.level += 1;
        let locals: Vec<_> =
            bindings.iter().flat_map(|it| &it.binds).copied().filter(|it| !is_signed(it)).collect();
        let types: Vec<_> = locals.iter().map(|_| self.table.fresh()).collect();
        for (local, ty) in locals.iter().zip(&types) {
            self.set_local(*local, LocalType::Recursive(*ty));
        }
        for binding in bindings {
            let ty = self.table.fresh();
            self.pattern(binding.pattern, ty);
            self.check(binding.value, ty);
            self.member().operands.push((binding.value, ty));
        }
        self.table.level -= 1;
        self.generalise_bindings(bindings, &locals, &types, first_wanted);
    }

    /// Gives `locals` their final types. The constraints from `first_wanted` on arose in `bindings`.
    fn generalise_bindings(
        &mut self,
        bindings: &[&Binding],
        locals: &[LocalId],
        types: &[Ty],
        first_wanted: usize,
    ) {
        let body = self.body();
        let are_variables = bindings.iter().all(|binding| body.variable(binding).is_some());
        let are_functions =
            are_variables && bindings.iter().all(|it| body.parameter_count(it.value) > 0);
        let is_restricted =
            !are_functions && self.extensions.has(Extension::MonomorphismRestriction);
        if is_restricted {
            // The restriction leaves constrained variables to be solved by the uses.
            for constraint in &self.wanted[first_wanted..] {
                self.table.lower_levels(*constraint, self.table.level);
            }
        }
        let generalised = Rc::new(self.generalise(types, first_wanted));
        // What is unknown may bring a constraint of its own.
        let may_hide_constraint = self.table.uncertain
            && (!generalised.variables.is_empty()
                || self.extensions.has(Extension::ImplicitParams));
        let has_signed_context = bindings.iter().flat_map(|it| &it.binds).any(|local| {
            let ty = self.member().locals[local.0 as usize].ty();
            self.has_context(ty)
        });
        if has_signed_context
            || !is_restricted && (!generalised.constraints.is_empty() || may_hide_constraint)
        {
            for binding in bindings {
                self.mark_constrained(binding.value, Constrained::Binding);
            }
        }
        // GHC may not generalise here, and then one use fixes the type of another.
        self.table.uncertain |=
            !generalised.variables.is_empty() && self.extensions.has(Extension::MonoLocalBinds);
        for (&local, &ty) in locals.iter().zip(types) {
            if generalised.variables.is_empty() {
                self.set_local(local, LocalType::Plain(ty));
                continue;
            }
            self.set_local(local, LocalType::Generalised(ty, generalised.clone()));
            if are_variables {
                self.member().parameters.insert(local, generalised.parameters.clone());
            }
        }
    }
}
