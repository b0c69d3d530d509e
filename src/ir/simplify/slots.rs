//! What a variable stands for, and whether its value is moved to a use or stays where it is bound.

use super::Simplifier;
use super::cases::{Fact, Subject};
use super::closing::Pending;
use super::continuation::{Cont, ContId, Slots};
use super::env::Closure;
use crate::ir::term::VarInfo;
use crate::ir::{Constructor, Origin, Term, TermId, Terms, Token, Var};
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

/// What one or more variables of templates stand for.
pub(super) struct Slot {
    pub value: Value,
    pub info: VarInfo,
    /// Its variable in the output, once that is mentioned.
    pub var: Option<Var>,
    /// Whether it has, or has had, more than one use.
    pub is_shared: bool,
    /// Whether its code has been moved or copied to a use.
    pub is_inlined: bool,
    /// Whether the output has a match on its variable.
    pub is_forced: bool,
    /// The most arguments that its type shows or that a call supplies.
    pub arity: usize,
    /// How many lambdas of the output enclose its binding.
    pub lambda_depth: u32,
}

#[derive(Clone)]
pub(super) enum Value {
    /// A parameter or a field of the output, of which only its variable is known.
    Variable,
    Literal(Literal),
    Token(Token),
    Con(Constructor, Slots),
    /// Code that has not been looked into. It may still move to its use.
    Delayed(Closure),
    /// A member of a recursive group, which stays where it is bound.
    Recursive(Closure),
    /// A binding that takes types, and is copied for each list of them that it is used at.
    Overloaded {
        /// Its variable in the template.
        var: Var,
        /// The slot that is copied.
        general: SlotId,
        instances: Vec<(Vec<Type>, SlotId)>,
    },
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
        self.slots.push(Slot {
            value,
            info: VarInfo { origin, ..VarInfo::default() },
            var: None,
            is_shared: false,
            is_inlined: false,
            is_forced: false,
            arity: 0,
            lambda_depth: self.lambda_depth,
        });
        SlotId(self.slots.len() as u32 - 1)
    }

    /// A new parameter or field of the output.
    pub(super) fn fresh_variable(&mut self, origin: Origin) -> (Var, SlotId) {
        let slot = self.add_slot(Value::Variable, origin);
        (self.output_variable(slot), slot)
    }

    /// The variable of a slot. Asking for it is what makes its binding be written out.
    pub(super) fn output_variable(&mut self, id: SlotId) -> Var {
        let slot = &mut self.slots[id.0 as usize];
        *slot.var.get_or_insert_with(|| self.out.add_var(slot.info))
    }

    /// The slot behind any stand-ins.
    pub(super) fn untraced(&self, id: SlotId) -> SlotId {
        match self.slot(id).value {
            Value::Traced(_, inner) => self.untraced(inner),
            _ => id,
        }
    }

    /// A slot for `closure`, which is not looked into yet.
    pub(super) fn delay(&mut self, closure: Closure) -> SlotId {
        let value = match self.scopes.term(closure) {
            _ if self.scopes.is_repeated(closure) => Value::Delayed(closure),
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

    /// Records that a slot may have several uses, so that its code is not moved to one of them.
    pub(super) fn share_slot(&mut self, id: SlotId) {
        if self.slot(id).is_shared {
            return;
        }
        self.slot_mut(id).is_shared = true;
        match self.slot(id).value {
            Value::Con(_, ref fields) => {
                for field in fields.clone() {
                    self.share_slot(field);
                }
            }
            Value::Traced(_, inner) | Value::Overloaded { general: inner, .. } => {
                self.share_slot(inner)
            }
            _ => {}
        }
    }

    /// A jump to a join point of the template, or its code if that is small or has no other use.
    pub(super) fn jump(&mut self, label: SlotId, cont: ContId, origin: Origin) -> TermId {
        if let Value::Delayed(closure) = self.slot(label).value
            && (self.take_only_use(label) || self.may_copy(closure, SMALL_JOIN))
        {
            return self.simplify(closure, cont);
        }
        let label = self.output_variable(label);
        self.out.add(Term::Jump(label, Terms::new()), origin)
    }

    /// Whether this use of a slot is its only one. Any later use then finds it shared.
    fn take_only_use(&mut self, id: SlotId) -> bool {
        !std::mem::replace(&mut self.slot_mut(id).is_shared, true)
    }

    /// Whether `closure` has at most `limit` terms and there is fuel for them, which is then spent.
    fn may_copy(&mut self, closure: Closure, limit: usize) -> bool {
        let size = self.scopes.size(closure);
        size <= limit && self.try_spend_fuel(size)
    }

    /// The code for arguments or fields, which are left unevaluated.
    pub(super) fn operands(&mut self, slots: &[SlotId], origin: Origin) -> Terms {
        slots.iter().map(|slot| self.use_slot(*slot, ContId::STOP, origin)).collect()
    }

    /// The code for a use of `id` in the context `cont`.
    pub(super) fn use_slot(&mut self, id: SlotId, cont: ContId, origin: Origin) -> TermId {
        match self.slot(id).value {
            Value::Traced(stand_in, inner) => {
                let body = self.use_slot(inner, cont, origin);
                self.out.add(Term::Touch(stand_in, body), origin)
            }
            Value::Overloaded { .. } => {
                let instance = self.instantiate(id, Vec::new());
                self.use_slot(instance, cont, origin)
            }
            Value::Literal(literal) => match self.match_literal(id, literal, cont) {
                Some(alternative) => alternative,
                None => self.write_value(id, Term::Literal(literal), cont),
            },
            Value::Token(token) => self.write_value(id, Term::Token(token), cont),
            Value::Con(con, ref fields) => {
                let fields = fields.clone();
                if let Some(alternative) = self.match_constructor(id, con, &fields, cont) {
                    alternative
                } else if fields.is_empty() || self.take_only_use(id) {
                    let fields = self.operands(&fields, origin);
                    self.write_value(id, Term::Con(con, fields), cont)
                } else {
                    self.use_variable(id, cont, origin)
                }
            }
            Value::Delayed(closure) => self.use_code(id, closure, cont, origin),
            Value::Variable | Value::Recursive(_) => self.use_variable(id, cont, origin),
        }
    }

    /// A use of a slot that holds code, which is moved or copied here if it may be.
    fn use_code(&mut self, id: SlotId, closure: Closure, cont: ContId, origin: Origin) -> TermId {
        let is_called = !self.arguments(cont).0.is_empty();
        let is_thunk = self.scopes.written_arity(closure) == 0;
        let is_under_lambda = self.slot(id).lambda_depth < self.lambda_depth;
        // A thunk that moves under a lambda is evaluated at each call. That is worth it only where
        // it is called itself.
        let may_move = is_called || !is_thunk || !is_under_lambda;
        let is_moved = may_move && self.take_only_use(id);
        if !(is_moved || is_called && self.may_copy(closure, SMALL_FUNCTION)) {
            return self.use_variable(id, cont, origin);
        }
        self.slot_mut(id).is_inlined = true;
        let term = self.simplify(closure, cont);
        if is_thunk && (is_under_lambda || !is_moved) {
            self.out.mark_duplicated(term);
        }
        term
    }

    /// Writes out `value`, which is what the slot `id` holds, at a use of the slot.
    fn write_value(&mut self, id: SlotId, value: Term, cont: ContId) -> TermId {
        let term = self.out.add(value, self.slot(id).info.origin);
        self.rebuild(term, cont)
    }

    /// A use of a slot whose value stays where it is bound.
    fn use_variable(&mut self, id: SlotId, cont: ContId, origin: Origin) -> TermId {
        let var = self.output_variable(id);
        let supplied = self.arguments(cont).0.len();
        let slot = self.slot_mut(id);
        slot.arity = slot.arity.max(supplied);
        slot.is_shared = true;
        let Cont::Match(matching, _) = *self.cont(cont) else {
            let term = self.out.add(Term::Var(var), origin);
            return self.rebuild(term, cont);
        };
        self.slot_mut(id).is_forced = true;
        if let Some(Fact::Is(con, fields)) = self.facts.get(&var).cloned()
            && let Some(alternative) = self.match_constructor(id, con, &fields, cont)
        {
            return alternative;
        }
        let scrutinee = self.out.add(Term::Var(var), origin);
        self.residual_case(scrutinee, Some(Subject { var, slot: id }), matching, cont)
    }
}
