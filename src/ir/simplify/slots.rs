//! What a variable stands for, and whether its value is moved to a use or stays where it is bound.
//!
//! A value is simplified only when it is needed: at a use that it moves to, or after the code in
//! its scope if that code still mentions it. By then all of its calls are known.

use super::Simplifier;
use super::cases::Fact;
use super::continuation::{Cont, ContId, Slots};
use super::env::{Closure, Env};
use crate::ir::template::Definition;
use crate::ir::term::VarInfo;
use crate::ir::{Constructor, Origin, Term, TermId, Token, Var};
use crate::library::Type;
use crate::syntax::surface::Literal;

/// The largest function, and the largest fall-through, that is copied to each of several uses.
const SMALL_FUNCTION: usize = 48;
const SMALL_JOIN: usize = 8;

/// How many copies of an overloaded local binding are made at known types.
const MAX_INSTANCES: usize = 4;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct SlotId(u32);

impl SlotId {
    /// The first slot, a variable that nothing binds.
    pub const UNKNOWN: SlotId = SlotId(0);
}

pub(super) struct Slot {
    pub value: Value,
    info: VarInfo,
    /// Its variable in the output, once that is mentioned.
    var: Option<Var>,
    /// Whether it has, or has had, more than one use.
    is_shared: bool,
    is_forced: bool,
    /// The most arguments that its type shows or that a call supplies.
    arity: usize,
    lambdas: u32,
}

#[derive(Clone)]
pub(super) enum Value {
    /// A parameter or a field: only a variable.
    Neutral,
    Literal(Literal),
    Token(Token),
    Con(Constructor, Slots),
    Delayed(Closure),
    /// Never moved.
    Recursive(Closure),
    /// An overloaded binding of this template variable, with a slot for each instance so far.
    Overloaded(Var, SlotId, Vec<(Vec<Type>, SlotId)>),
    /// Another slot, reached through a variable of the source. See Note [Tracing binders].
    Traced(Var, SlotId),
}

pub(super) enum Pending {
    Let(SlotId),
    LetRec(Vec<SlotId>),
    Label(SlotId, ContId),
    Alternatives(ContId),
    /// With whether its value is evaluated already.
    Watch(Var, bool),
}

impl<'db> Simplifier<'db> {
    pub(super) fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.0 as usize]
    }

    fn slot_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id.0 as usize]
    }

    fn add_slot(&mut self, value: Value, origin: Origin) -> SlotId {
        let (info, lambdas) = (VarInfo { origin, ..VarInfo::default() }, self.lambdas);
        self.slots.push(Slot {
            value,
            info,
            var: None,
            is_shared: false,
            is_forced: false,
            arity: 0,
            lambdas,
        });
        SlotId(self.slots.len() as u32 - 1)
    }

    pub(super) fn neutral(&mut self, origin: Origin) -> (Var, SlotId) {
        let slot = self.add_slot(Value::Neutral, origin);
        (self.mention(slot), slot)
    }

    fn mention(&mut self, id: SlotId) -> Var {
        let slot = &mut self.slots[id.0 as usize];
        *slot.var.get_or_insert_with(|| self.out.add_var(slot.info))
    }

    pub(super) fn untraced(&self, id: SlotId) -> SlotId {
        match self.slot(id).value {
            Value::Traced(_, inner) => self.untraced(inner),
            _ => id,
        }
    }

    /// A slot for `closure`, which is not looked into yet.
    pub(super) fn delay(&mut self, closure: Closure) -> SlotId {
        let value = match self.scopes.term(closure) {
            Term::Var(var) => return self.scopes.lookup(closure.env, *var),
            Term::Literal(literal) => Value::Literal(*literal),
            Term::Token(token) => Value::Token(*token),
            Term::Con(con, fields) => {
                Value::Con(*con, fields.iter().map(|it| self.delay(closure.at(*it))).collect())
            }
            _ => Value::Delayed(closure),
        };
        let slot = self.add_slot(value, self.scopes.origin(closure));
        self.pending.push(Pending::Let(slot));
        slot
    }

    pub(super) fn share_slot(&mut self, id: SlotId) {
        if std::mem::replace(&mut self.slot_mut(id).is_shared, true) {
            return;
        }
        match self.slot(id).value.clone() {
            Value::Con(_, fields) => fields.into_iter().for_each(|field| self.share_slot(field)),
            Value::Traced(_, inner) | Value::Overloaded(_, inner, _) => self.share_slot(inner),
            _ => {}
        }
    }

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

    pub(super) fn jump(&mut self, label: SlotId, cont: ContId, origin: Origin) -> TermId {
        if let Value::Delayed(closure) = self.slot(label).value
            && (self.take_only_use(label) || self.may_copy(closure, SMALL_JOIN))
        {
            return self.simplify(closure, cont);
        }
        let label = self.mention(label);
        self.out.add(Term::Jump(label, Vec::new()), origin)
    }

    fn take_only_use(&mut self, id: SlotId) -> bool {
        !std::mem::replace(&mut self.slot_mut(id).is_shared, true)
    }

    fn may_copy(&mut self, closure: Closure, limit: usize) -> bool {
        let size = self.scopes.size(closure);
        size <= limit && self.afford(size)
    }

    pub(super) fn operands(&mut self, slots: &[SlotId], origin: Origin) -> Vec<TermId> {
        slots.iter().map(|slot| self.visit(*slot, ContId::STOP, origin)).collect()
    }

    /// The code for a use of `id` in the context `cont`.
    pub(super) fn visit(&mut self, id: SlotId, cont: ContId, origin: Origin) -> TermId {
        let (slot, supplied) = (self.slot(id), self.arguments(cont).0.len());
        let is_under_lambda = slot.lambdas < self.lambdas;
        let known = match slot.value {
            Value::Traced(stand_in, inner) => {
                let body = self.visit(inner, cont, origin);
                return self.out.add(Term::Touch(stand_in, body), origin);
            }
            Value::Overloaded(..) => {
                let instance = self.instantiate(id, Vec::new());
                return self.visit(instance, cont, origin);
            }
            Value::Literal(literal) => {
                self.match_literal(id, literal, cont).ok_or(Some(Term::Literal(literal)))
            }
            Value::Token(token) => Err(Some(Term::Token(token))),
            Value::Con(con, ref fields) => {
                let fields = fields.clone();
                self.match_constructor(id, con, &fields, cont).ok_or_else(|| {
                    let stays = !fields.is_empty() && !self.take_only_use(id);
                    (!stays).then(|| Term::Con(con, self.operands(&fields, origin)))
                })
            }
            Value::Delayed(closure) => {
                // A thunk that moved under a lambda would be evaluated at each call.
                let is_function =
                    supplied > 0 || matches!(self.scopes.term(closure), Term::Lambda(..));
                let moves = (is_function || !is_under_lambda) && self.take_only_use(id);
                if moves || supplied > 0 && self.may_copy(closure, SMALL_FUNCTION) {
                    return self.simplify(closure, cont);
                }
                Err(None)
            }
            Value::Neutral | Value::Recursive(_) => Err(None),
        };
        match known {
            Ok(term) => term,
            Err(Some(value)) => {
                let term = self.out.add(value, self.slot(id).info.origin);
                self.rebuild(term, cont)
            }
            Err(None) => self.visit_variable(id, cont, origin),
        }
    }

    fn visit_variable(&mut self, id: SlotId, cont: ContId, origin: Origin) -> TermId {
        let (var, supplied, is_match) =
            (self.mention(id), self.arguments(cont).0.len(), self.is_match(cont));
        let slot = self.slot_mut(id);
        (slot.arity, slot.is_forced, slot.is_shared) =
            (slot.arity.max(supplied), slot.is_forced || is_match, true);
        if is_match
            && let Some(Fact::Is(con, fields)) = self.facts.get(&var).cloned()
            && let Some(term) = self.match_constructor(id, con, &fields, cont)
        {
            return term;
        }
        let term = self.out.add(Term::Var(var), origin);
        match *self.cont(cont) {
            Cont::Match(matching, _) => self.residual_case(term, Some((var, id)), matching, cont),
            _ => self.rebuild(term, cont),
        }
    }

    /// Wraps `body` in the bindings since `mark` that it needs.
    pub(super) fn close(&mut self, mark: usize, mut body: TermId) -> TermId {
        while self.pending.len() > mark {
            body = match self.pending.pop() {
                Some(Pending::Let(slot)) => {
                    self.needed(slot).into_iter().fold(body, |body, (var, slot)| {
                        let value = self.value(slot);
                        self.out.add(Term::Let(var, value, body), self.out[var].origin)
                    })
                }
                Some(Pending::LetRec(slots)) => self.close_recursive(&slots, body),
                Some(Pending::Label(slot, cont)) => match *self.slot(slot) {
                    Slot { value: Value::Delayed(closure), var: Some(label), info, .. } => {
                        let value = self.simplify(closure, cont);
                        self.out
                            .add(Term::Join { label, params: Vec::new(), value, body }, info.origin)
                    }
                    _ => body,
                },
                Some(Pending::Alternatives(cont)) => self.join_points(cont, body),
                Some(Pending::Watch(var, is_evaluated)) => {
                    let origin = self.out[var].origin;
                    let body = if is_evaluated {
                        self.out.add(Term::Touch(var, body), origin)
                    } else {
                        body
                    };
                    self.out.add(Term::Watch(var, body), origin)
                }
                None => body,
            };
        }
        body
    }

    fn close_recursive(&mut self, slots: &[SlotId], body: TermId) -> TermId {
        let (mut bindings, mut done) = (Vec::new(), rustc_hash::FxHashSet::default());
        loop {
            let before = bindings.len();
            for &slot in slots {
                for (var, slot) in self.needed(slot) {
                    if done.insert(var) {
                        bindings.push((var, self.value(slot)));
                    }
                }
            }
            if bindings.len() == before {
                break;
            }
        }
        // Callees before callers, which is how a fixpoint settles soonest.
        bindings.reverse();
        match bindings.last() {
            Some((var, _)) => {
                self.out.add(Term::LetRec(bindings.clone(), body), self.out[*var].origin)
            }
            None => body,
        }
    }

    /// The instances of `id` that the output mentions. Tracing keeps those that the user defined.
    fn needed(&mut self, id: SlotId) -> smallvec::SmallVec<[(Var, SlotId); 1]> {
        if let Value::Overloaded(_, general, instances) = &self.slot(id).value {
            let instances: Slots = instances.iter().map(|(_, slot)| *slot).collect();
            if instances.is_empty() && self.traced && self.slot(*general).info.local.is_some() {
                let instance = self.instantiate(id, Vec::new());
                return self.needed(instance);
            }
            return instances.into_iter().flat_map(|slot| self.needed(slot)).collect();
        }
        if self.traced && self.slot(id).info.local.is_some() {
            self.mention(id);
        }
        self.slot(id).var.map(|var| (var, id)).into_iter().collect()
    }

    fn value(&mut self, id: SlotId) -> TermId {
        let Slot { info, is_forced, arity, .. } = *self.slot(id);
        let term = match self.slot(id).value.clone() {
            Value::Delayed(closure) | Value::Recursive(closure) => {
                let written = self.scopes.template(closure.env).core.function(closure.term).0.len();
                return self.function(
                    closure,
                    if is_forced && written == 0 { 0 } else { arity.max(written) },
                );
            }
            Value::Con(con, fields) => Term::Con(con, self.operands(&fields, info.origin)),
            _ => Term::Opaque(Vec::new()),
        };
        self.out.add(term, info.origin)
    }
}
