//! Whether a recursive function can call itself last with a new thunk, as it must to build a chain.
//!
//! Most recursive functions walk a tree: they do something more with each result, or pass on only
//! parts of their arguments. Running all their paths is costly and finds nothing, so a look at their
//! tail positions rules them out first.

use rustc_hash::FxHashSet;

use super::loops::Loop;
use super::machine::MAX_SIZE;
use super::recursion::is_recursive;
use super::values::Spot;
use crate::analysis::demand::is_large;
use crate::analysis::scopes::Scopes;
use crate::ir::{Callee, Core, CoreId, Term, TermId, Unit, Var, core};
use crate::names::KNOWN;

impl<'db> Loop<'db> {
    /// False if no path through the loop ends in a call of it that may hand on a new thunk.
    pub fn may_pass_on_thunk(&self, scopes: &Scopes<'db>) -> bool {
        let core = self.core;
        let mut search = Search {
            subject: self,
            tails: vec![Spot { core, term: core.function(self.lambda).1 }],
            onward: FxHashSet::default(),
            settled: self.parameters().iter().map(|var| (core.id(), *var)).collect(),
            entered: FxHashSet::default(),
        };
        // Any function from around the loop may call it.
        let outer = scopes.free_variables(core, self.lambda);
        let functions = outer.iter().copied().filter(|it| scopes.function(core, *it).is_some());
        search.mark_onward(core, functions);
        while let Some(tail) = search.tails.pop() {
            if search.may_be_round(tail) {
                return true;
            }
        }
        false
    }
}

struct Search<'a, 'db> {
    subject: &'a Loop<'db>,
    /// The terms in tail position that have yet to be looked at.
    tails: Vec<Spot<'db>>,
    /// The variables whose use may call the loop.
    onward: FxHashSet<(CoreId, Var)>,
    /// The variables that hold no thunk of this round: the parameters, their parts, and the results
    /// of which the machine knows nothing.
    settled: FxHashSet<(CoreId, Var)>,
    /// The callees whose tail positions have been taken up.
    entered: FxHashSet<CoreId>,
}

impl<'db> Search<'_, 'db> {
    /// Whether the term itself may call the loop with a new thunk. Tail positions in it are queued.
    fn may_be_round(&mut self, Spot { core, term }: Spot<'db>) -> bool {
        let inside = |term: &TermId| Spot { core, term: *term };
        match &core[term] {
            Term::Let(var, value, body) => {
                if self.leads_back(core, *value) {
                    self.mark_onward(core, [*var]);
                }
                self.tails.push(inside(body));
            }
            Term::LetRec(bindings, body) => {
                if bindings.iter().any(|(_, value)| self.leads_back(core, *value)) {
                    self.mark_onward(core, core.binds(term));
                }
                self.tails.push(inside(body));
            }
            Term::Case(subject, alternatives) => {
                if self.is_settled(core, *subject) || self.has_opaque_result(core, *subject) {
                    self.settled.extend(core.binds(term).into_iter().map(|var| (core.id(), var)));
                } else if self.leads_back(core, *subject) {
                    self.mark_onward(core, core.binds(term));
                }
                self.tails.extend(alternatives.iter().map(|it| inside(&it.body)));
            }
            Term::Join { value, body, .. } => self.tails.extend([inside(value), inside(body)]),
            Term::Effect(body) => self.tails.push(inside(body)),
            // The rest of a list is run by its consumer.
            Term::Con(con, fields) if con.symbol == KNOWN.cons => {
                self.tails.extend(fields.last().map(inside));
            }
            Term::Con(..) | Term::Lambda(..) => {}
            Term::App(head, args) if self.is_own_name(core, *head) => {
                return !args.iter().all(|arg| self.is_settled(core, *arg));
            }
            _ => {
                return match core.callee(term) {
                    Some(Callee::Unit(unit)) => {
                        self.leads_back(core, term) && self.may_call_be_round(core, term, unit)
                    }
                    // The machine does not see what a function without code does last.
                    Some(_) => false,
                    None => self.leads_back(core, term),
                };
            }
        }
        false
    }

    /// As [`Self::may_be_round`], for a call of `unit` that leads back to the loop.
    fn may_call_be_round(&mut self, caller: &Core, call: TermId, unit: &Unit) -> bool {
        let db = self.subject.db;
        let args = caller.call(call).1;
        if unit.def == self.subject.core.def() {
            return true;
        }
        if is_large(db, unit.def) {
            return false;
        }
        let callee = core(db, unit.clone().key(db));
        let (params, body) = callee.function(callee.root);
        if args.len() != params.len() {
            return true;
        }
        // A callee is looked at again if one more of its parameters may call the loop.
        let mut is_worth_a_look = self.entered.insert(callee.id());
        for (param, arg) in params.iter().zip(args) {
            if self.leads_back(caller, *arg) {
                is_worth_a_look |= self.onward.insert((callee.id(), *param));
            }
        }
        if is_worth_a_look && callee.terms().len() <= MAX_SIZE {
            self.tails.push(Spot { core: callee, term: body });
        }
        false
    }

    fn is_own_name(&self, core: &Core, term: TermId) -> bool {
        core.id() == self.subject.core.id() && self.subject.is_own_name(term)
    }

    /// Whether passing `term` on adds no thunk. A token may: the round can store one in a reference.
    fn is_settled(&self, core: &Core, term: TermId) -> bool {
        match &core[term] {
            Term::Var(var) => self.settled.contains(&(core.id(), *var)),
            Term::Con(_, fields) => fields.iter().all(|field| self.is_settled(core, *field)),
            Term::Literal(_) => true,
            _ => false,
        }
    }

    /// Whether `term` calls the loop or a function without code, whose result the machine cannot see.
    fn has_opaque_result(&self, core: &Core, term: TermId) -> bool {
        matches!(core[term], Term::App(head, _) if self.is_own_name(core, head))
            || !matches!(core.callee(term), None | Some(Callee::Unit(_) | Callee::Load))
    }

    /// Whether `term` mentions the loop, or anything that may call it.
    fn leads_back(&self, core: &Core, term: TermId) -> bool {
        let db = self.subject.db;
        let module = self.subject.core.def().module;
        core.descendants(term).any(|part| match (&core[part], core.callee(part)) {
            (Term::Var(var), _) => self.onward.contains(&(core.id(), *var)),
            (Term::Global(_), Some(Callee::Unit(Unit { def, .. }))) => {
                def.module == module && is_recursive(db, def.key(db))
            }
            _ => false,
        })
    }

    fn mark_onward(&mut self, core: &Core, vars: impl IntoIterator<Item = Var>) {
        self.onward.extend(vars.into_iter().map(|var| (core.id(), var)));
    }
}
