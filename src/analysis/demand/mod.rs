//! Backward demand analysis: what evaluating a term does to its variables.
//!
//! A caller depends on a callee's [`signature`] alone, so an edit spreads only while signatures
//! change. A recursive group is solved inside one query, where it can give up safely.

mod bindings;
mod calls;
mod env;
mod infer;
mod need;
mod record;

use rustc_hash::{FxHashMap, FxHashSet};

use self::infer::{Analyser, MAX_ROUNDS};
pub use self::record::Demands;
use super::groups::{callees, group};
use crate::ir::{Callee, Core, Unit, UnitKey, core, shape, traced_core};
use crate::names::code::LocalId;
use crate::names::{DefKey, strongly_connected};
use crate::project::Db;
use crate::types::{Shape, scheme};
use crate::vocabulary::{Demand, Signature, Strictness, Type, Usage};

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
    record(db, core, Demands::with_terms())
}

fn record(db: &Db, core: &Core, demands: Demands) -> Demands {
    Analyser::new(core).annotate(demands, &|unit: &Unit| signature(db, unit.clone().key(db)))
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
    let core = traced_core(db, &Unit::general(db, key.def(db)));
    let demands = record(db, &core, Demands::default());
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
///
/// Note [Fixpoints]
/// Iteration starts from "diverges, and uses nothing", which is false, so only a round that changes
/// nothing may be believed. Loops inside a loop take one step for each round of the outermost,
/// from where they last stood, so that nesting does not multiply rounds. If the rounds run out,
/// every signature that is still being solved becomes lazy and used.
#[salsa::tracked(returns(deref))]
fn solve<'db>(db: &'db dyn salsa::Database, leader: UnitKey<'db>) -> Vec<Signature> {
    let members = group(db, leader);
    let positions: FxHashMap<_, _> =
        members.iter().zip(0..).map(|(key, at)| (key.unit(db), at)).collect();
    let outside = known_signatures(db, members, members);
    let mut signatures: Vec<_> =
        members.iter().map(|key| Signature::bottom(key.unit(db).arity)).collect();
    let mut analysers: Vec<_> = members.iter().map(|key| Analyser::new(core(db, *key))).collect();
    let callees_of = |at: &usize| {
        callees(db, members[*at]).iter().filter_map(|it| positions.get(it.unit(db)).copied())
    };
    let mut callers = vec![Vec::new(); members.len()];
    for caller in 0..members.len() {
        for callee in callees_of(&caller) {
            callers[callee].push(caller);
        }
    }
    let order = strongly_connected([0], callees_of).concat();

    // A member is analysed again only if one of its own loops has moved, or a callee's signature.
    let mut is_stale = vec![true; members.len()];
    for _ in 0..MAX_ROUNDS {
        for &at in order.iter().rev() {
            if !is_stale[at] {
                continue;
            }
            db.unwind_if_revision_cancelled();
            let lookup = |unit: &Unit| match positions.get(unit) {
                Some(member) => &signatures[*member],
                None => outside(unit),
            };
            let (found, loops_changed) = analysers[at].round(&lookup);
            is_stale[at] = loops_changed;
            let next = signatures[at].lub(&found);
            if next != signatures[at] {
                signatures[at] = next;
                for &caller in &callers[at] {
                    is_stale[caller] = true;
                }
            }
        }
        if !is_stale.contains(&true) {
            return signatures;
        }
    }
    members.iter().map(|key| Signature::top(key.unit(db).arity)).collect()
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
