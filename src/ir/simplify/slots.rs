//! What a variable stands for, and whether its value is moved to a use or stays where it is bound.

use super::Simplifier;
use super::cases::Fact;
use super::closing::Pending;
use super::continuation::{Cont, ContId, Slots};
use super::env::Closure;
use crate::ir::term::VarInfo;
use crate::ir::{Constructor, Origin, Term, TermId, Token, Var};
use crate::syntax::surface::Literal;
use crate::vocabulary::Type;

/// The largest function, and the largest fall-through, that is copied to each of several uses.
const SMALL_FUNCTION: usize = 48;
const SMALL_JOIN: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct SlotId(pub u32);

impl SlotId {
    /// The first slot, a variable that nothing binds.
    pub const UNKNOWN: SlotId = SlotId(0);
}

pub(super) struct Slot {
    pub value: Value,
    pub info: VarInfo,
    /// Its variable in the output, once that is mentioned.
    pub var: Option<Var>,
    /// Whether it has, or has had, more than one use.
    pub is_shared: bool,
    pub is_forced: bool,
    /// The most arguments that its type shows or that a call supplies.
    pub arity: usize,
    pub lambdas: u32,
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

impl<'db> Simplifier<'db> {
    pub(super) fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.0 as usize]
    }

    pub(super) fn slot_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.slots[id.0 as usize]
    }

    pub(super) fn add_slot(&mut self, value: Value, origin: Origin) -> SlotId {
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

    pub(super) fn mention(&mut self, id: SlotId) -> Var {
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
}
