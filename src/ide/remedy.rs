//! What a finding knows of how to mend it.
//!
//! A rule says only what should change. How to write that down, and whether it is safe to, is worked
//! out in `fixes` when someone asks.

use crate::analysis::leaks::Leak;
use crate::analysis::source::Parameter;
use crate::analysis::source::bangs::RedundantBang;
use crate::ir::Site;
use crate::names::Def;
use crate::names::code::LocalId;
use crate::vocabulary::Symbol;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Remedy {
    RemoveBang(Def, RedundantBang),
    RemoveParameter(Parameter),
    /// Evaluate the thunk of a leak, in any of the ways that its details suggest.
    Force(Box<Leak>),
    /// Alternatives, best first. Those that cannot be written safely are not offered.
    AddStrictness(Vec<Strictness>),
}

/// One way to have a value evaluated sooner.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Call the primed twin of the library function that is called here, as `modify'` for `modify`.
    Variant(Site),
    /// Call the function of this name in place of the one that is called here, as `mapM_` for `mapM`.
    /// The rule vouches that the result is the same.
    Substitute(Site, &'static str),
    /// Take the function of a lazy map that is called here from the `Strict` module.
    Container(Site),
    /// Make whatever receives the thunk that is built here strict: a library function or a field.
    Receiver(Site),
    /// Evaluate this expression before it is returned, stored or passed.
    Evaluate(Site),
    /// Put a bang on this variable.
    Bang(Def, LocalId),
    /// Make the field at this position of a constructor strict.
    Field(Symbol, usize),
}

impl Strictness {
    /// What may help when all that is known is that thunks are built at `site`.
    pub(super) fn at(site: Site) -> Vec<Strictness> {
        [Self::Variant, Self::Container, Self::Receiver, Self::Evaluate].map(|way| way(site)).into()
    }
}
