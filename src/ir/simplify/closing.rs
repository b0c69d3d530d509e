//! Writing out a binding, after the code in its scope and only if that still mentions it. By then
//! all of its calls are known.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::Simplifier;
use super::continuation::{ContId, Slots};
use super::slots::{Slot, SlotId, Value};
use crate::ir::{Term, TermId, Terms, Var, Vars};

/// Something that is in scope, and has yet to be wrapped around the code that is being written.
pub(super) enum Pending {
    Let(SlotId),
    LetRec(Vec<SlotId>),
    /// A join point of the template, with what is done with its value.
    Label(SlotId, ContId),
    /// The alternatives of a shared match, which become join points.
    Alternatives(ContId),
    /// See Note [Tracing binders].
    Watch(Var),
}

impl Simplifier<'_> {
    /// Wraps `body` in the bindings that it needs, of those that became pending after `mark`.
    pub(super) fn close(&mut self, mark: usize, mut body: TermId) -> TermId {
        while self.pending.len() > mark
            && let Some(pending) = self.pending.pop()
        {
            body = match pending {
                Pending::Let(slot) => self.close_let(slot, body),
                Pending::LetRec(slots) => self.close_recursive(&slots, body),
                Pending::Label(slot, cont) => self.close_label(slot, cont, body),
                Pending::Alternatives(cont) => self.join_points(cont, body),
                Pending::Watch(stand_in) => {
                    let origin = self.out[stand_in].origin;
                    // Later matches on the value are gone, so it must not look absent.
                    if self.out.is_bound_evaluated(stand_in) {
                        body = self.out.add(Term::Touch(stand_in, body), origin);
                    }
                    self.out.add(Term::Watch(stand_in, body), origin)
                }
            };
        }
        body
    }

    fn close_let(&mut self, slot: SlotId, mut body: TermId) -> TermId {
        for (var, instance) in self.needed_instances(slot) {
            let value = self.right_hand_side(instance);
            body = self.out.add(Term::Let(var, value, body), self.out[var].origin);
        }
        body
    }

    fn close_label(&mut self, slot: SlotId, cont: ContId, body: TermId) -> TermId {
        let Slot { value: Value::Delayed(closure), var: Some(label), info, .. } = *self.slot(slot)
        else {
            // No jump to it was written out.
            return body;
        };
        let value = self.simplify(closure, cont);
        self.out.add(Term::Join { label, params: Vars::new(), value, body }, info.origin)
    }

    fn close_recursive(&mut self, slots: &[SlotId], body: TermId) -> TermId {
        let mut bindings = Vec::new();
        let mut written = FxHashSet::default();
        // Writing out one member can make others needed.
        loop {
            let count_before = bindings.len();
            for &slot in slots {
                for (var, instance) in self.needed_instances(slot) {
                    if written.insert(var) {
                        bindings.push((var, self.right_hand_side(instance)));
                    }
                }
            }
            if bindings.len() == count_before {
                break;
            }
        }
        let Some(&(first_needed, _)) = bindings.first() else { return body };
        // Callees before callers, which is how a fixpoint settles soonest.
        bindings.reverse();
        self.out.add(Term::LetRec(bindings, body), self.out[first_needed].origin)
    }

    /// The slot `id` if the output mentions it, or its mentioned instances if it is overloaded.
    /// Traced code keeps all that the user defined, mentioned or not.
    fn needed_instances(&mut self, id: SlotId) -> SmallVec<[(Var, SlotId); 1]> {
        if let Value::Overloaded { general, instances, .. } = &self.slot(id).value {
            let mut instances: Slots = instances.iter().map(|(_, slot)| *slot).collect();
            if instances.is_empty() && self.is_kept_for_tracing(*general) {
                instances.push(self.instantiate(id, Vec::new()));
            }
            return instances.into_iter().flat_map(|slot| self.needed_instances(slot)).collect();
        }
        if self.is_kept_for_tracing(id) {
            self.output_variable(id);
        }
        match self.slot(id).var {
            Some(var) => smallvec![(var, id)],
            None => SmallVec::new(),
        }
    }

    fn is_kept_for_tracing(&self, id: SlotId) -> bool {
        self.is_traced() && self.slot(id).info.local.is_some()
    }

    fn right_hand_side(&mut self, id: SlotId) -> TermId {
        let Slot { info, is_forced, is_inlined, arity, .. } = *self.slot(id);
        let term = match self.slot(id).value.clone() {
            Value::Delayed(closure) | Value::Recursive(closure) => {
                let written = self.scopes.written_arity(closure);
                // A thunk that is forced must stay one, since forcing a lambda does nothing.
                let arity = if is_forced && written == 0 { 0 } else { arity.max(written) };
                let value = self.function(closure, arity);
                if is_inlined && written == 0 {
                    self.out.mark_duplicated(self.out.function(value).1);
                }
                return value;
            }
            Value::Con(con, fields) => Term::Con(con, self.operands(&fields, info.origin)),
            _ => Term::Opaque(Terms::new()),
        };
        self.out.add(term, info.origin)
    }
}
