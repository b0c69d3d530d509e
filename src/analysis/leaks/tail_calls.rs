//! Whether a recursive function can call itself last, which is the only way to a next round.
//!
//! Most recursive functions walk a tree, and do something more with each result. Running all their
//! paths is costly and finds nothing, so a look at their tail positions rules them out first.

use rustc_hash::FxHashSet;

use super::loops::Loop;
use super::machine::MAX_SIZE;
use super::recursion::is_recursive;
use super::values::Spot;
use crate::analysis::demand::is_large;
use crate::analysis::scopes::Scopes;
use crate::ir::{Callee, Core, CoreId, Term, TermId, Unit, Var, core};
use crate::names::{Def, KNOWN};
use crate::project::Db;

impl<'db> Loop<'db> {
    /// False if no path through the loop ends in a call of it.
    pub fn may_go_round(&self, scopes: &Scopes<'db>) -> bool {
        let core = self.core;
        let mut search = Search {
            db: self.db,
            home: core.def(),
            tails: vec![Spot { core, term: core.function(self.lambda).1 }],
            onward: FxHashSet::default(),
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

struct Search<'db> {
    db: &'db Db,
    /// The definition that the loop is in.
    home: Def,
    /// The terms in tail position that have yet to be looked at.
    tails: Vec<Spot<'db>>,
    /// The variables whose use may call the loop.
    onward: FxHashSet<(CoreId, Var)>,
    /// The callees whose tail positions have been taken up.
    entered: FxHashSet<CoreId>,
}

impl<'db> Search<'db> {
    /// Whether the term itself may be a call of the loop. Tail positions inside it are queued.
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
                if self.may_hold_round(core, *subject) {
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
        let args = caller.call(call).1;
        if unit.def == self.home {
            return true;
        }
        if is_large(self.db, unit.def) {
            return false;
        }
        let callee = core(self.db, unit.clone().key(self.db));
        let (params, body) = callee.function(callee.root);
        if args.len() != params.len() {
            return true;
        }
        let mut has_news = self.entered.insert(callee.id());
        for (param, arg) in params.iter().zip(args) {
            if self.leads_back(caller, *arg) {
                has_news |= self.onward.insert((callee.id(), *param));
            }
        }
        if has_news && callee.terms().len() <= MAX_SIZE {
            self.tails.push(Spot { core: callee, term: body });
        }
        false
    }

    /// Whether a part of the value of `term` may call the loop. The machine knows nothing of what
    /// the loop itself returns, or a function without code.
    fn may_hold_round(&self, core: &Core, term: TermId) -> bool {
        let is_opaque = match core.callee(term) {
            Some(Callee::Unit(unit)) => unit.def == self.home,
            Some(_) => true,
            None => false,
        };
        !is_opaque && self.leads_back(core, term)
    }

    /// Whether `term` mentions the loop, or anything that may call it.
    fn leads_back(&self, core: &Core, term: TermId) -> bool {
        core.descendants(term).any(|part| match (&core[part], core.callee(part)) {
            (Term::Var(var), _) => self.onward.contains(&(core.id(), *var)),
            (Term::Global(_), Some(Callee::Unit(Unit { def, .. }))) => {
                def.module == self.home.module && is_recursive(self.db, def.key(self.db))
            }
            _ => false,
        })
    }

    fn mark_onward(&mut self, core: &Core, vars: impl IntoIterator<Item = Var>) {
        self.onward.extend(vars.into_iter().map(|var| (core.id(), var)));
    }
}
