//! Writing out a binding, after the code in its scope and only if that still mentions it. By then
//! all of its calls are known.

use super::Simplifier;
use super::continuation::{ContId, Slots};
use super::slots::{Slot, SlotId, Value};
use crate::ir::{Term, TermId, Var};

pub(super) enum Pending {
    Let(SlotId),
    LetRec(Vec<SlotId>),
    Label(SlotId, ContId),
    Alternatives(ContId),
    /// With whether its value is evaluated already.
    Watch(Var, bool),
}

impl Simplifier<'_> {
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
