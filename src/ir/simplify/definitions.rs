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
    pub(super) fn alias(&mut self, env: Env, var: Var, mut slot: SlotId) -> Env {
        let template = self.scopes.template(env);
        if template.uses(var) > 1 {
            self.share_slot(slot);
        }
        let info = self.info(env, var);
        self.name(self.untraced(slot), VarInfo { local: None, ..info });
        if self.traced && info.local.is_some() {
            let stand_in = self.out.add_var(info);
            let is_evaluated =
                self.slot(self.untraced(slot)).var.is_some_and(|it| self.facts.contains_key(&it));
            self.pending.push(Pending::Watch(stand_in, is_evaluated));
            slot = self.add_slot(Value::Traced(stand_in, slot), info.origin);
        }
        self.scopes.extend(env, var, slot)
    }

    fn info(&self, env: Env, var: Var) -> VarInfo {
        let info = self.scopes.template(env).core[var];
        let origin = self.scopes.placed(env, info.origin);
        VarInfo { origin, local: info.local.filter(|_| origin.unfolding == 0), ..info }
    }

    /// A name that the user wrote is preferred to one from a model.
    fn name(&mut self, id: SlotId, info: VarInfo) {
        let worth = |info: &VarInfo| {
            (!info.name.is_empty()).then(|| !self.out.def_of(info.origin).is_model())
        };
        if !info.name.is_empty() && worth(&info) > worth(&self.slot(id).info) {
            self.slot_mut(id).info = info;
            if let Some(var) = self.slot(id).var {
                self.out.vars[var.0 as usize] = info;
            }
        }
    }

    pub(super) fn define(&mut self, env: Env, var: Var, value: TermId) -> Env {
        let slot = match self.scopes.template(env).definitions.get(&var) {
            Some(definition) if definition.arity > 0 || !definition.type_parameters.is_empty() => {
                let slot =
                    self.definition(env, var, Some(definition), Value::Delayed(env.at(value)));
                self.pending.push(Pending::Let(slot));
                slot
            }
            _ => self.delay(env.at(value)),
        };
        self.alias(env, var, slot)
    }

    pub(super) fn define_recursive(&mut self, outer: Env, bindings: &[(Var, TermId)]) -> Env {
        let template = self.scopes.template(outer);
        let first = self.slots.len();
        let declare = |(var, value): &(Var, TermId)| {
            self.definition(
                outer,
                *var,
                template.definitions.get(var),
                Value::Recursive(outer.at(*value)),
            )
        };
        let slots: Vec<_> = bindings.iter().map(declare).collect();
        let env = bindings
            .iter()
            .zip(&slots)
            .fold(outer, |env, ((var, _), slot)| self.scopes.extend(env, *var, *slot));
        for slot in &mut self.slots[first..] {
            if let Value::Recursive(closure) = &mut slot.value {
                closure.env = env;
            }
        }
        self.pending.push(Pending::LetRec(slots));
        env
    }

    fn definition(
        &mut self,
        env: Env,
        var: Var,
        definition: Option<&Definition>,
        value: Value,
    ) -> SlotId {
        let info = self.info(env, var);
        let slot = self.add_slot(value, info.origin);
        (self.slot_mut(slot).info, self.slot_mut(slot).arity) =
            (info, definition.map_or(0, |it| it.arity));
        match definition {
            Some(it) if !it.type_parameters.is_empty() => {
                self.add_slot(Value::Overloaded(var, slot, Vec::new()), info.origin)
            }
            _ => slot,
        }
    }

    pub(super) fn instantiate(&mut self, id: SlotId, mut types: Vec<Type>) -> SlotId {
        let (var, general, instances) = match &self.slot(id).value {
            Value::Overloaded(var, general, instances) => (*var, *general, instances),
            &Value::Traced(stand_in, inner) => {
                let inner = self.instantiate(inner, types);
                return self.add_slot(Value::Traced(stand_in, inner), Origin::default());
            }
            _ => return id,
        };
        if instances.len() >= MAX_INSTANCES && instances.iter().all(|(known, _)| *known != types) {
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
        if let Value::Overloaded(_, _, instances) = &mut self.slot_mut(id).value {
            instances.push((types, slot));
        }
        slot
    }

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
        self.alias(env, label, slot)
    }
}
