//! What kind of change an update makes, which says how much its chain of thunks wastes.

use crate::syntax::Name;

/// In ascending order of waste.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    /// Only constructors are applied.
    Rebuilt,
    /// Something is appended, so the value grows as fast as the chain.
    Appended,
    /// A function of which nothing is known computes the new value.
    Computed,
    /// A function that the caller supplies computes the new value.
    Supplied,
    /// An entry is inserted, which may replace another.
    Inserted,
    /// Entries are removed or replaced. The chain keeps all that is dropped.
    Revised,
    /// A number or a flag is recomputed, so the chain stands for a value of a few bytes.
    Counted,
}

const ARITHMETIC: [&str; 20] = [
    "+", "-", "*", "/", "div", "mod", "quot", "rem", "succ", "pred", "subtract", "negate", "max",
    "min", "not", "&&", "||", "xor", ".|.", ".&.",
];
const APPENDING: [&str; 10] =
    ["++", "<>", "mappend", "append", "snoc", "cons", "|>", "<|", "><", ">>"];
/// These are prefixes, of `insertWith` and `unions` among others.
const INSERTING: [&str; 2] = ["insert", "union"];
/// These are prefixes, of `filterWithKey` and `mapMaybe` among others.
const REVISING: [&str; 14] = [
    "delete",
    "filter",
    "map",
    "adjust",
    "alter",
    "update",
    "take",
    "drop",
    "difference",
    "\\\\",
    "without",
    "restrict",
    "partition",
    "nub",
];

impl Change {
    /// What the function of this name does to a value that it is given. Only severity rests on
    /// this, so the conventional names of libraries are evidence enough.
    pub fn by_name(name: Name) -> Change {
        let name = name.as_str();
        if ARITHMETIC.contains(&name) {
            Change::Counted
        } else if APPENDING.contains(&name) {
            Change::Appended
        } else if INSERTING.iter().any(|prefix| name.starts_with(prefix)) {
            Change::Inserted
        } else if REVISING.iter().any(|prefix| name.starts_with(prefix)) {
            Change::Revised
        } else {
            Change::Computed
        }
    }
}
