//! The expressions that are still thunks under `-O`, and what each keeps alive.
