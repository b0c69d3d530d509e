//! Signatures that are worked out from only a part of the call graph.
//!
//! A full [`signature`] needs the code of all that a function leads to, which in an application is
//! most of the program. The rules that run on every file cannot wait for that. They follow only the
//! calls that can matter to them, and take the rest as lazy and used, which is always true.

use rustc_hash::FxHashMap;

use super::fixpoint::solve_group;
use super::infer::Analyser;
use super::{Binder, binders_from, signature};
use crate::analysis::groups::callees;
use crate::ir::{Unit, UnitKey, core};
use crate::names::code::LocalId;
use crate::names::{Def, DefKey, body, strongly_connected};
use crate::project::Db;
use crate::vocabulary::{Outcome, Signature};

/// The most units that are solved together.
const MAX_UNITS: usize = 64;
/// The most expressions in a function that is not large.
const MAX_EXPRESSIONS: usize = 150;

/// The signatures of a unit and of the callees that were followed from it.
pub struct Neighbourhood<'db> {
    signatures: FxHashMap<&'db Unit, Signature>,
    /// Those that call the unit and are called by it. Empty if it is not seen to be recursive.
    pub group: Vec<&'db Unit>,
}

impl<'db> Neighbourhood<'db> {
    /// Follows the calls of models, and of the units that `is_followed` picks.
    pub fn solve(
        db: &'db Db,
        root: UnitKey<'db>,
        is_followed: impl Fn(UnitKey<'db>) -> bool,
    ) -> Neighbourhood<'db> {
        let mut signatures = FxHashMap::default();
        let mut followed = vec![root];
        let components = strongly_connected([root], |caller| {
            let mut onward = Vec::new();
            for &callee in callees(db, *caller) {
                let unit = callee.unit(db);
                if signatures.contains_key(unit) {
                    continue;
                }
                if followed.contains(&callee) {
                    onward.push(callee);
                } else if unit.is_library_only() {
                    signatures.insert(unit, signature(db, callee).clone());
                } else if followed.len() < MAX_UNITS && (unit.def.is_model() || is_followed(callee))
                {
                    followed.push(callee);
                    onward.push(callee);
                } else {
                    signatures.insert(unit, Signature::top(unit.arity));
                }
            }
            onward
        });

        // Each component comes after those that it calls, so the root's is the last.
        let mut group = Vec::new();
        for members in components {
            let units: Vec<_> = members.iter().map(|member| member.unit(db)).collect();
            let known = |unit: &Unit| &signatures[unit];
            let solved = match members[..] {
                [only] if !callees(db, only).contains(&only) => {
                    group.clear();
                    vec![Analyser::new(core(db, only)).function(&known)]
                }
                _ => {
                    group.clone_from(&units);
                    solve_group(db, &members, known)
                }
            };
            signatures.extend(units.into_iter().zip(solved));
        }
        Neighbourhood { signatures, group }
    }

    /// `unit` is the root, or a member of its group.
    pub fn signature(&self, unit: &Unit) -> &Signature {
        &self.signatures[unit]
    }
}

/// The signature of `key` when only the definitions that `is_followed` picks are looked into.
pub fn signature_among<'db>(
    db: &'db Db,
    key: UnitKey<'db>,
    is_followed: impl Fn(Def) -> bool,
) -> Signature {
    let unit = key.unit(db);
    if unit.is_library_only() {
        signature(db, key).clone()
    } else if unit.def.is_model() || is_followed(unit.def) {
        Neighbourhood::solve(db, key, |it| is_followed(it.unit(db).def)).signature(unit).clone()
    } else {
        Signature::top(unit.arity)
    }
}

/// Knows only the library, and so reads none of the project's code.
#[salsa::tracked]
pub fn library_signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    signature_among(db, key, |_| false)
}

/// What a unit's own code shows, with that of the library and of the small functions in it.
#[salsa::tracked]
pub fn shallow_signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    signature_among(db, key, |def| def == key.unit(db).def)
}

/// As [`shallow_signature`], but a large function of the project is not read at all.
pub fn quick_signature<'db>(db: &'db Db, key: UnitKey<'db>) -> &'db Signature {
    if is_large(db, key.unit(db).def) {
        library_signature(db, key)
    } else {
        shallow_signature(db, key)
    }
}

pub fn is_large(db: &Db, def: Def) -> bool {
    !def.is_model() && body(db, def.key(db)).is_some_and(|it| it.exprs().len() > MAX_EXPRESSIONS)
}

/// Whether `key` would never return if the callees that `is_endless` picks did not. That is the
/// first round of a fixpoint, so it rules out most recursion at a small cost.
pub fn diverges_if<'db>(
    db: &'db Db,
    key: UnitKey<'db>,
    is_endless: impl Fn(&Unit) -> bool,
) -> bool {
    let mut assumed = FxHashMap::default();
    for &callee in callees(db, key) {
        let unit = callee.unit(db);
        if !unit.is_library_only() && is_endless(unit) {
            assumed.insert(unit, Signature::bottom(unit.arity));
        } else {
            assumed.insert(unit, library_signature(db, callee).clone());
        }
    }
    Analyser::new(core(db, key)).function(&|unit| &assumed[unit]).outcome == Outcome::DIVERGES
}

/// Whether a definition or one of its local functions is seen never to return, by the
/// [`quick_signature`] of each function that it calls.
pub fn is_seen_to_diverge(db: &Db, def: Def, local: Option<LocalId>) -> bool {
    let Some(local) = local else {
        let code = core(db, Unit::general(db, def).key(db));
        let of_callee = |unit: &Unit| quick_signature(db, unit.clone().key(db));
        return Analyser::new(code).function(&of_callee).outcome == Outcome::DIVERGES;
    };
    let signature = quick_binders(db, def.key(db)).get(&local).and_then(|it| it.signature.as_ref());
    signature.is_some_and(|it| it.outcome == Outcome::DIVERGES)
}

#[salsa::tracked]
fn quick_binders<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
) -> FxHashMap<LocalId, Binder> {
    binders_from(db, &Unit::general(db, key.def(db)), quick_signature)
}
