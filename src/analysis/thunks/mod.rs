//! The expressions of a definition that are still thunks when it is compiled with `-O`.
//!
//! A thunk is allocated for an argument, a field or a binding that is not certainly forced and is
//! not a value already. This is a forecast and no claim: GHC may inline what whnf does not.

mod allocations;
mod reasons;

use rustc_hash::FxHashSet;

use self::allocations::{Allocation, allocations};
pub use self::reasons::Reason;
use self::reasons::Source;
use super::scopes::Scopes;
use super::survey::Survey;
use crate::analysis::shown::shown_unit;
use crate::ir::{Site, TermId, core};
use crate::names::{Def, DefKey, body};
use crate::syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Thunk {
    /// The expression, which is in the definition that was asked about.
    pub site: Site,
    pub reason: Reason,
    /// The variables of the source that the thunk holds until it is forced.
    pub keeps_alive: Vec<Name>,
}

/// One thunk for each site. A thunk's own code may build more, so sites can nest.
#[salsa::tracked(returns(deref))]
pub fn thunks<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Thunk> {
    let def = key.def(db);
    let Some(body) = body(db, key) else { return Vec::new() };
    let survey = Survey::new(db, core(db, shown_unit(db, def).key(db)));
    let source = Source::new(db, def, body);
    let scopes = Scopes::default();
    let mut thunks: Vec<Thunk> = Vec::new();
    let mut sites = FxHashSet::default();
    for allocation in allocations(&survey, &source) {
        // GHC floats an expression without local variables to the top level.
        let is_constant = scopes.free_variables(survey.core, allocation.term).is_empty();
        if is_constant || belongs_to_callee(&survey, def, &allocation) {
            continue;
        }
        let Some((site, reason)) = source.describe(&survey, &allocation) else { continue };
        if sites.insert(site) {
            let keeps_alive = held_names(&survey, &scopes, def, allocation.term);
            thunks.push(Thunk { site, reason, keeps_alive });
        }
    }
    thunks
}

/// Whether the thunk came with another function of the user's that was unfolded into `def`.
fn belongs_to_callee(survey: &Survey<'_>, def: Def, allocation: &Allocation) -> bool {
    let core = survey.core;
    core.site(allocation.term).def != def
        && core.own_site(allocation.term) == core.own_site(allocation.holder)
}

/// The variables of `def` that `thunk` holds, directly or through a temporary.
fn held_names(survey: &Survey<'_>, scopes: &Scopes<'_>, def: Def, thunk: TermId) -> Vec<Name> {
    let core = survey.core;
    let mut names = Vec::new();
    let mut seen = FxHashSet::default();
    let mut pending = vec![thunk];
    while let Some(term) = pending.pop() {
        for &var in scopes.free_variables(core, term).iter() {
            if !seen.insert(var) {
                continue;
            }
            let is_own = core.def_of(core[var].origin) == def;
            match (core.written_name(var), survey.definitions.get(var)) {
                (Some(name), _) if is_own => {
                    if !names.contains(&name) {
                        names.push(name);
                    }
                }
                (_, Some(definition)) => pending.push(definition.value),
                (_, None) => {}
            }
        }
    }
    names
}
