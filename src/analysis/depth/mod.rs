//! How deeply a function evaluates its arguments, by abstract interpretation.
//!
//! To learn whether a function evaluates some part of an argument, `probe` calls it on a value that
//! is undefined in just that part (Note [Flaws]), with the other arguments unknown. If the result is
//! bottom, the function evaluates that part. `interpreter` runs one call over the abstract values of
//! `domain`, and `solver` iterates recursive calls to a fixpoint.
//!
//! An abstract value records its own shape, so a polymorphic function needs no types to be analysed.

mod domain;
mod interpreter;
mod layout;
mod probe;
mod solver;

use self::domain::Value;
pub use self::layout::{Layout, Part, of_type as layout_of};
use self::probe::Probe;
use super::demand::visible_signature;
use crate::ir::UnitKey;
use crate::types::{Shape, scheme};
use crate::vocabulary::{Signature, Strictness, Symbol, Type};

/// What a function does to one argument, beyond what its demand says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Depth {
    pub forces: Forces,
    /// The function arguments, counted from 0, whose being strict makes a lazy argument strict.
    pub strict_if: Vec<usize>,
}

/// How much of a value is certainly evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Forces {
    #[default]
    Nothing,
    Head,
    /// Some recursive fields are followed to their end, each given by constructor and position.
    Along(Vec<(Symbol, usize)>),
    /// Every recursive field is followed to its end, and this much of each element is evaluated.
    Spine(Box<Forces>),
}

/// The signature that the user sees, with each argument strict that either analysis proves so.
#[salsa::tracked]
pub fn sharpest_signature<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Signature {
    let unit = key.unit(db);
    let mut signature = visible_signature(db, unit);
    let types = Shape::split(&scheme(db, unit.def.key(db)).body).0;
    for (position, demand) in signature.args.iter_mut().enumerate() {
        let is_undecided = !demand.is_strict()
            && !demand.is_absent()
            && !types.get(position).is_some_and(|ty| ty.is_unlifted());
        if is_undecided && Probe::new(db, key, position).fails_on(Value::Bottom) {
            demand.strictness = Strictness::Head;
        }
    }
    signature
}

/// The depth of each argument that the type shows.
#[salsa::tracked(returns(deref))]
pub fn depths<'db>(db: &'db dyn salsa::Database, key: UnitKey<'db>) -> Vec<Depth> {
    let unit = key.unit(db);
    let signature = sharpest_signature(db, key);
    let types = Shape::split(&scheme(db, unit.def.key(db)).body).0;
    let mut depths = Vec::with_capacity(signature.args.len());
    for (position, demand) in signature.args.iter().enumerate() {
        let ty = types.get(position).copied().unwrap_or(&Type::Unknown);
        let mut depth = Depth::default();
        if demand.is_strict() && !signature.outcome.may_return {
            // Every probe of a function that never returns would fail, which proves nothing.
            depth.forces = Forces::Head;
        } else if demand.is_strict() {
            depth.forces = Probe::new(db, key, position).forces(ty);
        } else if !demand.is_absent() && !ty.is_unlifted() {
            depth.strict_if = Probe::new(db, key, position).strict_if(&types);
        }
        depths.push(depth);
    }
    depths
}
