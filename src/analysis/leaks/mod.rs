//! Thunks that pile up in a value which is carried round a loop.
//!
//! One arbitrary round of each loop is run with symbols for the old values (`machine`). A leak is
//! a round that hands on a thunk which needs the old value, where nothing has forced that
//! (`verdict`). Folds, monads and references are seen through their models, so no function is known
//! here by name. Whatever *may* force the value counts as forcing it, so doubt means silence.

mod counters;
mod machine;
mod places;
mod scopes;
mod values;
mod verdict;

use self::scopes::Scopes;
use self::verdict::Loop;
use super::groups::{are_mutually_recursive, callees, group};
use super::why::Condition;
use crate::ir::{Callee, Core, Site, Term, TermId, Unit, Var, core};
use crate::names::{Def, DefKey, KNOWN};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::{hidden_arity, scheme, type_parameters, usual_instance};
use crate::vocabulary::{Symbol, Type};

/// The most functions that one round of a loop is followed through.
const MAX_GROUP: usize = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leak {
    pub carrier: Carrier,
    /// What the old value is called.
    pub name: Option<Name>,
    /// The constructor and the position of the field that holds the thunk, if one does.
    pub field: Option<(Symbol, usize)>,
    /// The thunk that is built in each round.
    pub growth: Site,
    /// Where the next round starts.
    pub round: Site,
    /// Whether the growth is in a function that the loop was given by its caller.
    pub is_supplied: bool,
    /// The library function that stores or passes the thunk, and its call.
    pub library: Option<(Def, Site)>,
    /// What keeps GHC from making the value strict. A reference needs no such reason.
    pub skip: Option<Skip>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Carrier {
    /// With its position.
    Parameter(usize),
    Reference(Option<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    /// The loop ends here without forcing the value.
    Exit(Site, Option<Condition>),
    /// This action comes before anything forces it.
    Effect(Site),
}

/// The leaks in the loops of a definition, and in those that it calls with functions or at types.
#[salsa::tracked(returns(deref))]
pub fn leaks<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<Leak> {
    let (def, mut found) = (key.def(db), Vec::new());
    let scopes = &Scopes::default();
    let general = Unit::general(db, def);
    let own = core(db, general.clone().key(db));
    search(db, scopes, &general, &mut found);
    if found.is_empty()
        && let Some(typical) = as_typically_run(db, &general)
    {
        search(db, scopes, &typical, &mut found);
    }
    let mut searched = vec![&general];
    for (call, term) in own.terms().filter(|(_, term)| matches!(term, Term::App(..))) {
        let (Term::App(_, args), Some(Callee::Unit(unit))) = (term, own.callee(call)) else {
            continue;
        };
        let is_specialised = unit.types.iter().any(|ty| *ty != Type::Unknown);
        if is_specialised && unit.def.module == def.module && !searched.contains(&unit) {
            searched.push(unit);
            search(db, scopes, unit, &mut found);
        }
        let gives_function =
            args.iter().any(|arg| matches!(own[*arg], Term::Lambda(..) | Term::Global(_)));
        let is_outside = || {
            (1..=MAX_GROUP).contains(&group(db, unit.clone().key(db)).len())
                && !are_mutually_recursive(db, def, unit.def)
        };
        if gives_function
            && is_outside()
            && let Some(callee) = recursive(db, unit)
        {
            found.extend(
                Loop {
                    db,
                    scopes,
                    core: callee,
                    lambda: callee.root,
                    variable: None,
                    call: Some((own, args)),
                }
                .leaks(),
            );
        }
    }
    found
}

/// The unit at common types, and given all that a newtype such as `State` hides. The loops of
/// generic and monadic code only show then.
fn as_typically_run(db: &Db, general: &Unit) -> Option<Unit> {
    let declared = scheme(db, general.def.key(db));
    let usual = |it| (it, usual_instance(db, declared, it).unwrap_or(Type::Unknown));
    let bindings: Vec<_> = type_parameters(declared).map(usual).collect();
    let arity = hidden_arity(db, &declared.body.substitute(&bindings));
    let types: Vec<_> = bindings.into_iter().map(|(_, ty)| ty).collect();
    let typical = Unit::new(db, general.def, &types, arity);

    let is_news =
        if types.is_empty() { typical != *general } else { typical.types != general.types };
    let may_loop = || {
        types.contains(&Type::con(KNOWN.list, []))
            || loops(db, general).next().is_some()
            || callees(db, general.clone().key(db)).iter().any(|it| it.unit(db).def == general.def)
    };
    (is_news && may_loop()).then_some(typical)
}

fn search(db: &Db, scopes: &Scopes, unit: &Unit, found: &mut Vec<Leak>) {
    let core = core(db, unit.clone().key(db));
    for (variable, lambda) in loops(db, unit) {
        found.extend(Loop { db, scopes, core, lambda, variable, call: None }.leaks());
    }
}

/// The lambda of each recursive function in a unit, with the variable of a local one.
fn loops<'db>(db: &'db Db, unit: &Unit) -> impl Iterator<Item = (Option<Var>, TermId)> + use<'db> {
    let local = core(db, unit.clone().key(db)).terms().flat_map(|(_, term)| match term {
        Term::LetRec(bindings, _) => &bindings[..],
        _ => &[],
    });
    let whole = recursive(db, unit).map(|core| (None, core.root));
    local.map(|(var, lambda)| (Some(*var), *lambda)).chain(whole)
}

fn recursive<'db>(db: &'db Db, unit: &Unit) -> Option<&'db Core> {
    let key = unit.clone().key(db);
    ((1..=MAX_GROUP).contains(&group(db, key).len()) || callees(db, key).contains(&key))
        .then(|| core(db, key))
}
