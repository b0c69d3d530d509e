//! Finds the loops that a definition has or calls, and gathers their leaks.

use super::Leak;
use super::candidates::may_accumulate;
use super::loops::{Caller, Consumer, Loop, Shared};
use super::recursion::is_recursive;
use super::skipping::skipped_producers;
use crate::analysis::groups::callees;
use crate::analysis::source::are_mutually_recursive;
use crate::ir::{Callee, Core, Term, TermId, Unit, Var, core};
use crate::names::{DefKey, KNOWN, body};
use crate::project::Db;
use crate::syntax::NodeId;
use crate::types::{hidden_arity, scheme, type_parameters, usual_instance};
use crate::vocabulary::Type;

/// The leaks in the loops of a definition, and in those that it calls with functions or at types.
#[salsa::tracked(returns(deref))]
pub fn leaks<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Leak> {
    let def = key.def(db);
    if !may_accumulate(db, def) {
        return Vec::new();
    }
    let general = Unit::general(db, def);
    let mut search = Search {
        db,
        shared: Shared::default(),
        skipped: body(db, key).map(skipped_producers).unwrap_or_default(),
        found: Vec::new(),
    };
    search.own_loops(&general, &general);
    if search.found.is_empty()
        && let Some(typical) = as_typically_run(db, &general)
    {
        search.own_loops(&typical, &general);
    }
    search.called_loops(&general);
    search.found
}

struct Search<'db> {
    db: &'db Db,
    shared: Shared<'db>,
    /// The calls in the definition whose lists are skipped over.
    skipped: Vec<NodeId>,
    found: Vec<Leak>,
}

impl<'db> Search<'db> {
    /// Searches the recursive functions in `unit`. `general` is the general unit of the definition
    /// that is searched, of which `unit` may be a specialisation or a callee.
    fn own_loops(&mut self, unit: &Unit, general: &Unit) {
        let db = self.db;
        let core = core(db, unit.clone().key(db));
        for (variable, lambda) in recursive_functions(db, unit) {
            let consumer = Consumer::Unknown;
            let mut own = Loop { db, core, lambda, variable, caller: None, consumer };
            if unit.def == general.def && !self.skipped.is_empty() {
                let mut starts = own.calls().entries.into_iter().chain([lambda]);
                if starts.any(|start| self.is_skipped(core, start)) {
                    own.consumer = Consumer::Skips;
                }
            }
            self.found.extend(own.leaks(&mut self.shared));
        }
    }

    /// Searches the loops that leak only with the types, the functions or the consumer of a call.
    fn called_loops(&mut self, general: &Unit) {
        let db = self.db;
        let own = core(db, general.clone().key(db));
        let mut searched = vec![general];
        for (call, term) in own.terms() {
            let (Term::App(_, args), Some(Callee::Unit(unit))) = (term, own.callee(call)) else {
                continue;
            };
            // A callee in the same module may leak only at the types of this call.
            let is_specialised = unit.types.iter().any(|ty| *ty != Type::Unknown);
            if is_specialised
                && unit.def.module == general.def.module
                && !searched.contains(&unit)
                && may_accumulate(db, unit.def)
            {
                searched.push(unit);
                self.own_loops(unit, general);
            }
            // A recursive callee may leak only with these functions, or with its result skipped.
            let caller = Caller { core: own, args };
            let consumer =
                if self.is_skipped(own, call) { Consumer::Skips } else { Consumer::Unknown };
            if (caller.gives_function() || consumer == Consumer::Skips)
                && is_recursive(db, unit.def.key(db))
                && !are_mutually_recursive(db, general.def, unit.def)
            {
                let core = core(db, unit.clone().key(db));
                let caller = Some(caller);
                let called = Loop { db, core, lambda: core.root, variable: None, caller, consumer };
                self.found.extend(called.leaks(&mut self.shared));
            }
        }
    }

    fn is_skipped(&self, core: &Core, term: TermId) -> bool {
        core.own_site(term).node.is_some_and(|node| self.skipped.contains(&node))
    }
}

/// The definition at the usual instances of its classes, and applied to the arguments that a newtype
/// such as `State` hides. Generic and monadic code has loops only in that form. `None` if it would
/// show nothing that `general` does not.
fn as_typically_run(db: &Db, general: &Unit) -> Option<Unit> {
    let declared = scheme(db, general.def.key(db));
    let bindings: Vec<_> = type_parameters(declared)
        .map(|name| (name, usual_instance(db, declared, name).unwrap_or(Type::Unknown)))
        .collect();
    let arity = hidden_arity(db, &declared.body.substitute(&bindings));
    let types: Vec<_> = bindings.into_iter().map(|(_, ty)| ty).collect();
    let typical = Unit::new(db, general.def, &types, arity);

    let differs =
        if types.is_empty() { typical != *general } else { typical.types != general.types };
    if !differs {
        return None;
    }
    // A fold over any `Foldable` becomes a loop once that is a list.
    let may_loop = types.contains(&Type::con(KNOWN.list, []))
        || !recursive_functions(db, general).is_empty()
        || callees(db, general.clone().key(db)).iter().any(|it| it.unit(db).def == general.def);
    if may_loop { Some(typical) } else { None }
}

/// The lambda of each recursive function in a unit, with the variable of a local one.
fn recursive_functions(db: &Db, unit: &Unit) -> Vec<(Option<Var>, TermId)> {
    let core = core(db, unit.clone().key(db));
    let mut found = Vec::new();
    for (_, term) in core.terms() {
        if let Term::LetRec(bindings, _) = term {
            found.extend(bindings.iter().map(|(var, lambda)| (Some(*var), *lambda)));
        }
    }
    if is_recursive(db, unit.def.key(db)) {
        found.push((None, core.root));
    }
    found
}
