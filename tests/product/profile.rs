//! `whnf profile`.
