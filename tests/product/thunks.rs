//! The thunks that `explain` lists.
