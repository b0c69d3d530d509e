//! Backward demand analysis: what evaluating a term does to its variables.
//!
//! A caller depends on a callee's [`signature`] alone, so an edit spreads only while signatures
//! change. A recursive group is solved inside one query, where it can give up safely.

mod bindings;
mod calls;
mod env;
mod fixpoint;
mod infer;
mod nearby;
mod need;
mod record;

use rustc_hash::{FxHashMap, FxHashSet};

use self::fixpoint::solve_group;
use self::infer::Analyser;
pub use self::nearby::{
    Neighbourhood, diverges_if, is_large, is_seen_to_diverge, library_signature, quick_signature,
    shallow_signature, signature_among,
};
pub use self::record::Demands;
use super::groups::{callees, group};
use crate::analysis::shown::shown_unit;
use crate::ir::{Callee, Core, Unit, UnitKey, core, shape, traced_core};
use crate::names::DefKey;
use crate::names::code::LocalId;
use crate::project::Db;
use crate::types::{Shape, scheme};
use crate::vocabulary::{Demand, Signature, Strictness, Type, Usage};

/// Where the signatures of callees come from: [`signature`], or a query that reads less code.
pub type SignatureOf = for<'db> fn(&'db Db, UnitKey<'db>) -> &'db Signature;

/// What a full call of a unit does to its arguments.
#[salsa::tracked]
pub fn signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    let members = group(db, key);
    match members.iter().position(|member| *member == key) {
        Some(position) => solve(db, members[0])[position].clone(),
        None => Analyser::new(core(db, key)).function(&known_signatures(db, &[key], &[])),
    }
}

/// `None` for a function of which nothing is known.
pub fn callee_signature<'a>(db: &'a Db, callee: &'a Callee) -> Option<&'a Signature> {
    match callee {
        Callee::Unit(unit) => Some(signature(db, unit.clone().key(db))),
        Callee::Compiled(_, signature) => Some(signature),
        _ => None,
    }
}

/// The signature of a unit as the user sees it.
pub fn visible_signature(db: &Db, unit: &Unit) -> Signature {
    let parameters = shape(db, unit.def).parameters;
    visible(signature(db, unit.clone().key(db)), &scheme(db, unit.def.key(db)).body, parameters)
}

/// `signature` with the arguments that `ty` shows. An unlifted one is never called strict.
pub fn visible(signature: &Signature, ty: &Type, parameters: usize) -> Signature {
    let (types, _) = Shape::split(ty);
    let argument = |index: usize| {
        let demand = signature.args.get(index).unwrap_or(&Demand::LAZY);
        match types.get(index) {
            Some(ty) if ty.is_unlifted() => on_unlifted(demand, ty),
            _ => demand.clone(),
        }
    };
    Signature { args: (0..parameters).map(argument).collect(), outcome: signature.outcome }
}

/// An unlifted value is never entered, so GHC counts nothing of it. An unboxed tuple is the
/// exception: it counts as entered once, so that what happens to its fields is certain.
fn on_unlifted(demand: &Demand, ty: &Type) -> Demand {
    let is_tuple = ty.head().is_some_and(|symbol| symbol.name.starts_with("(#"));
    let usage = match &demand.usage {
        Usage::Absent => Usage::Absent,
        used if is_tuple => used.as_field(&demand.strictness),
        Usage::Used(..) => Usage::ANY,
    };
    Demand { strictness: Strictness::Lazy, usage }
}

/// The demand on every variable and term of `core`.
pub fn annotate(db: &Db, core: &Core) -> Demands {
    annotate_from(db, core, signature)
}

pub fn annotate_from(db: &Db, core: &Core, signature_of: SignatureOf) -> Demands {
    record(db, core, Demands::with_terms(), signature_of)
}

fn record(db: &Db, core: &Core, demands: Demands, signature_of: SignatureOf) -> Demands {
    Analyser::new(core).annotate(demands, &|unit: &Unit| signature_of(db, unit.clone().key(db)))
}

/// What is known of one variable of the source.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Binder {
    /// From where it is bound, when the definition is called in full. Its counts mean nothing.
    pub demand: Option<Demand>,
    /// For a local function, and for a variable that is defined in terms of itself.
    pub signature: Option<Signature>,
    /// Whether its value is always evaluated before it is bound. Its demand then counts as strict,
    /// even if nothing goes on to force it.
    pub is_evaluated: bool,
}

/// A variable of code that can never run has no entry.
#[salsa::tracked]
pub fn binders<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> FxHashMap<LocalId, Binder> {
    binders_from(db, &shown_unit(db, key.def(db)), signature)
}

/// As [`binders`], for any unit and with `signature_of` for its callees.
pub fn binders_from(db: &Db, unit: &Unit, signature_of: SignatureOf) -> FxHashMap<LocalId, Binder> {
    let core = traced_core(db, unit);
    let demands = record(db, &core, Demands::default(), signature_of);
    let mut binders = FxHashMap::<_, Binder>::default();
    // A variable of the source may have been copied, and only what holds of each copy is known.
    for (var, info) in core.vars() {
        let Some(local) = info.local else { continue };
        let binder = binders.entry(local).or_default();
        if let Some(demand) = demands.on(var)
            && demands.is_watched(var)
        {
            let is_evaluated = core.is_bound_evaluated(var);
            if let Some(earlier) = &binder.demand {
                binder.demand = Some(earlier.lub(demand));
                binder.is_evaluated &= is_evaluated;
            } else {
                binder.demand = Some(demand.clone());
                binder.is_evaluated = is_evaluated;
            }
        }
        if let Some(signature) = demands.signature(var) {
            binder.signature = Some(match &binder.signature {
                Some(earlier) => earlier.lub(signature),
                None => signature.clone(),
            });
        }
    }
    binders
}

/// The signatures of a recursive group, in the order of [`group`].
#[salsa::tracked(returns(deref))]
fn solve<'db>(db: &'db dyn salsa::Database, leader: UnitKey<'db>) -> Vec<Signature> {
    let members = group(db, leader);
    solve_group(db, members, known_signatures(db, members, members))
}

/// The signatures of all that `callers` call, but for `unsolved`. They are fetched ahead of the
/// analysis so that a long chain of calls needs little stack.
fn known_signatures<'db>(
    db: &'db Db,
    callers: &[UnitKey<'db>],
    unsolved: &[UnitKey<'db>],
) -> impl Fn(&Unit) -> &'db Signature + use<'db> {
    let unsolved: FxHashSet<_> = unsolved.iter().collect();
    let wanted =
        callers.iter().flat_map(|caller| callees(db, *caller)).filter(|it| !unsolved.contains(it));
    let found: FxHashMap<_, _> = wanted.map(|key| (key.unit(db), signature(db, *key))).collect();
    move |unit| found[unit]
}
