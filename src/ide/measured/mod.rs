//! Findings from a heap profile.
