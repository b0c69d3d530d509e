//! Leaks that are no chain of thunks: a large value that is kept, and frames or results that pile up.
//!
//! These depend on sizes and lifetimes, which the source only suggests. So the analyses here make no
//! claim. They read resolved code, where they know the usual library functions by name, and look for
//! the shapes that are known to leak. That works where imports are missing, and costs little.
//!
//! `collected`, `handlers`, `logs`, `passes`, `recursion` and `summaries` each find one kind of leak.
//! The other files answer their questions about code, types and monads.

mod binders;
mod callers;
mod code;
mod collected;
mod destinations;
mod exits;
mod flow;
mod handlers;
mod lengths;
mod logs;
mod loops;
mod monads;
mod parts;
mod passes;
mod recursion;
mod roles;
mod sizes;
mod summaries;
mod typing;
mod workload;

pub use collected::{Collected, collected_results};
pub use destinations::Destination;
pub use handlers::{NestedHandler, nested_handlers};
pub use lengths::{Input, InputSize};
pub use logs::{LeakyLoop, leaky_loops};
pub use monads::{LazyWriter, lazy_writers};
pub use passes::{TwoPasses, two_passes};
pub use recursion::{DeepRecursion, Recursion, deep_recursions};
pub use summaries::{Held, LazySummary, lazy_summaries};
pub use workload::{has_bulk_input, is_pure_action};
