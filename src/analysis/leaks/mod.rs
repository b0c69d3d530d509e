//! Thunks that pile up in a value which is carried round a loop.
//!
//! One arbitrary round of each loop is run with symbols for the old values (`machine`). A leak is
//! a round that hands on a thunk which needs the old value, where nothing has forced that
//! (`verdict`). Folds, monads and references are seen through their models, so no function is known
//! here by name. Whatever *may* force the value counts as forcing it, so doubt means silence.

mod machine;
mod places;
mod values;
mod verdict;

use self::machine::Functions;
use self::verdict::Loop;
use super::groups::{are_mutually_recursive, callees, group};
use super::why::Condition;
use crate::ir::{Callee, Core, Site, Term, Unit, core};
use crate::library::{Symbol, Type};
use crate::names::{Def, DefKey};
use crate::project::Db;
use crate::syntax::Name;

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
    let functions = &Functions::default();
    let general = Unit::general(db, def);
    let own = core(db, general.clone().key(db));
    search(db, functions, &general, &mut found);
    let mut searched = vec![&general];
    for (call, term) in own.terms().filter(|(_, term)| matches!(term, Term::App(..))) {
        let (Term::App(_, args), Some(Callee::Unit(unit))) = (term, own.callee(call)) else {
            continue;
        };
        let is_specialised = unit.types.iter().any(|ty| *ty != Type::Unknown);
        if is_specialised && unit.def.module == def.module && !searched.contains(&unit) {
            searched.push(unit);
            search(db, functions, unit, &mut found);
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
                    functions,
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

fn search(db: &Db, functions: &Functions, unit: &Unit, found: &mut Vec<Leak>) {
    let core = core(db, unit.clone().key(db));
    let local = core.terms().flat_map(|(_, term)| match term {
        Term::LetRec(bindings, _) => &bindings[..],
        _ => &[],
    });
    let loops = local
        .map(|(var, lambda)| (Some(*var), *lambda))
        .chain(recursive(db, unit).map(|_| (None, core.root)));
    for (variable, lambda) in loops {
        found.extend(Loop { db, functions, core, lambda, variable, call: None }.leaks());
    }
}

fn recursive<'db>(db: &'db Db, unit: &Unit) -> Option<&'db Core> {
    let key = unit.clone().key(db);
    ((1..=MAX_GROUP).contains(&group(db, key).len()) || callees(db, key).contains(&key))
        .then(|| core(db, key))
}
