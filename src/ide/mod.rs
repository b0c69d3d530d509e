//! Hover, hints, findings, fixes and explanations, as plain data.
//!
//! The server and the terminal ask only through this file. Places are byte ranges in a file's
//! text. Nothing here does I/O or knows a protocol.

mod caveats;
mod check;
mod cursor;
mod edits;
mod evidence;
mod explain;
mod finding;
mod fixes;
#[cfg(test)]
pub mod fixture;
#[cfg(test)]
mod fuzz;
mod highlights;
mod hints;
mod hover;
mod lines;
pub mod measured;
mod page;
mod pinned;
mod places;
mod registry;
mod remedy;
mod rules;
mod signatures;
mod style;
mod summary;
mod suppression;
#[cfg(test)]
mod tests;
mod thunks;
mod verdict;
mod wording;

pub use check::{findings, findings_in, gather_findings, parts};
pub use edits::{Fix, Safety};
pub use explain::{Cell, Explanation, Subject, explain, subject_name};
pub use finding::Finding;
pub use fixes::fixes;
pub use highlights::highlights;
pub use hints::{Hint, hints};
pub use hover::hover;
pub use lines::{line_and_column, line_index};
pub use page::{Block, Emphasis, Inline, Line, Page};
pub use pinned::{PinnedLeak, with_measured};
pub use places::module_name;
pub use registry::Rule;
pub use rules::Part;
pub use signatures::{SignatureRow, signatures};
pub use style::{GhcNotation, HintLabels, Notation, Show, Style};
pub use thunks::{Thunk, thunks};
pub use verdict::Verdict;
