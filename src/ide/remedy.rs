//! What a finding knows of how to mend it.

use crate::analysis::leaks::Leak;
use crate::analysis::source::Parameter;

/// What a rule passes on, so that fixes need only be worked out when they are asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Remedy {
    RemoveBang,
    RemoveParameter(Parameter),
    Force(Box<Leak>),
}
