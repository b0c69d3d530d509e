//! Binding the variables of a template to slots.

use super::Simplifier;
use super::closing::Pending;
use super::continuation::ContId;
use super::env::Env;
use super::slots::{Slot, SlotId, Value};
use crate::ir::template::Definition;
use crate::ir::term::VarInfo;
use crate::ir::{Origin, TermId, Var};
use crate::vocabulary::Type;

/// How many copies of an overloaded local binding are made at known types.
const MAX_INSTANCES: usize = 4;

impl Simplifier<'_> {
    /// Lets `var` stand for `slot`, which takes its name if it has none.
    pub(super) fn bind(&mut self, env: Env, var: Var, mut slot: SlotId) -> Env {
        let template = self.scopes.template(env);
        if template.uses(var) > 1 {
            self.share_slot(slot);
        }
        let info = self.info(env, var);
        self.offer_name(self.untraced(slot), VarInfo { local: None, ..info });
        if self.is_traced() && info.local.is_some() {
            let stand_in = self.out.add_var(info);
            let is_evaluated =
                self.slot(self.untraced(slot)).var.is_some_and(|it| self.facts.contains_key(&it));
            if is_evaluated {
                self.out.evaluated.push(stand_in);
            }
            self.pending.push(Pending::Watch(stand_in));
            slot = self.add_slot(Value::Traced(stand_in, slot), info.origin);
        }
        self.scopes.extend(env, var, slot)
    }

    /// What the output records of a variable of the template. Only variables of the definition
    /// itself keep their link to the source.
    fn info(&self, env: Env, var: Var) -> VarInfo {
        let info = self.scopes.template(env).core[var];
        let origin = self.scopes.placed(env, info.origin);
        let local = if origin.unfolding == 0 { info.local } else { None };
        VarInfo { origin, local, ..info }
    }

    /// Names a slot that has no name, or one from a model where the user wrote this one.
    fn offer_name(&mut self, id: SlotId, offered: VarInfo) {
        if offered.name.is_empty() {
            return;
        }
        let current = self.slot(id).info;
        let is_from_model = |info: VarInfo| self.out.def_of(info.origin).is_model();
        if current.name.is_empty() || is_from_model(current) && !is_from_model(offered) {
            self.slot_mut(id).info = offered;
            if let Some(var) = self.slot(id).var {
                self.out.vars[var.0 as usize] = offered;
            }
        }
    }

    /// `env` with the binding `let var = value`.
    pub(super) fn define(&mut self, env: Env, var: Var, value: TermId) -> Env {
        let slot = match self.scopes.template(env).definitions.get(&var) {
            Some(definition) if definition.arity > 0 || !definition.type_parameters.is_empty() => {
                let slot =
                    self.definition_slot(env, var, Some(definition), Value::Delayed(env.at(value)));
                self.pending.push(Pending::Let(slot));
                slot
            }
            _ => self.delay(env.at(value)),
        };
        self.bind(env, var, slot)
    }

    /// `outer` with a group of bindings that are in scope in each other.
    pub(super) fn define_recursive(&mut self, outer: Env, bindings: &[(Var, TermId)]) -> Env {
        let template = self.scopes.template(outer);
        let first_slot = self.slots.len();
        let mut slots = Vec::with_capacity(bindings.len());
        let mut env = outer;
        for &(var, value) in bindings {
            let value = Value::Recursive(outer.at(value));
            let slot = self.definition_slot(outer, var, template.definitions.get(&var), value);
            slots.push(slot);
            env = self.scopes.extend(env, var, slot);
        }
        // Tie the knot, now that the environment with all of them exists.
        for slot in &mut self.slots[first_slot..] {
            if let Value::Recursive(closure) = &mut slot.value {
                closure.env = env;
            }
        }
        self.pending.push(Pending::LetRec(slots));
        env
    }

    /// The slot for a local definition, which knows its name, its arity and whether it takes types.
    fn definition_slot(
        &mut self,
        env: Env,
        var: Var,
        definition: Option<&Definition>,
        value: Value,
    ) -> SlotId {
        let info = self.info(env, var);
        let slot = self.add_slot(value, info.origin);
        self.slot_mut(slot).info = info;
        let Some(definition) = definition else { return slot };
        self.slot_mut(slot).arity = definition.arity;
        if definition.type_parameters.is_empty() {
            return slot;
        }
        self.add_slot(Value::Overloaded { var, general: slot, instances: Vec::new() }, info.origin)
    }

    /// The copy of an overloaded binding at `types`. Any other slot is its own only copy.
    pub(super) fn instantiate(&mut self, id: SlotId, mut types: Vec<Type>) -> SlotId {
        let (var, general, instances) = match &self.slot(id).value {
            Value::Overloaded { var, general, instances } => (*var, *general, instances),
            &Value::Traced(stand_in, inner) => {
                let inner = self.instantiate(inner, types);
                return self.add_slot(Value::Traced(stand_in, inner), Origin::default());
            }
            _ => return id,
        };
        if instances.len() >= MAX_INSTANCES && instances.iter().all(|(known, _)| *known != types) {
            // All further uses share the copy at unknown types.
            types.clear();
        }
        if let Some((_, slot)) = instances.iter().find(|(known, _)| *known == types) {
            return *slot;
        }
        let mut value = self.slot(general).value.clone();
        if let Value::Delayed(closure) | Value::Recursive(closure) = &mut value {
            let names = &self.scopes.template(closure.env).definitions[&var].type_parameters;
            closure.env = self.scopes.with_types(closure.env, names, &types);
        }
        self.slots.push(Slot { value, ..*self.slot(general) });
        let slot = SlotId(self.slots.len() as u32 - 1);
        if let Value::Overloaded { instances, .. } = &mut self.slot_mut(id).value {
            instances.push((types, slot));
        }
        slot
    }

    /// `env` with a join point, whose value goes to `cont` as that of the code around it does.
    pub(super) fn define_label(
        &mut self,
        env: Env,
        label: Var,
        value: TermId,
        cont: ContId,
    ) -> Env {
        let slot = self.add_slot(Value::Delayed(env.at(value)), self.scopes.origin(env.at(value)));
        if self.scopes.template(env).uses(label) > 0 {
            self.share(cont);
        }
        self.pending.push(Pending::Label(slot, cont));
        self.bind(env, label, slot)
    }
}
