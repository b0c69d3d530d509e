//! whnf says what Haskell functions do with their arguments.
//!
//! The product is the `whnf` binary. `docs/architecture.md` describes the layers below, each of
//! which imports only from those before it.

// The blank lines keep rustfmt from sorting the layers by name.
mod syntax;

mod project;

mod vocabulary;

mod library;

mod indexer;

mod profile;

mod names;

mod types;

mod ir;

mod analysis;

mod ide;

mod workspace;

mod cli;
mod server;

pub use cli::run;
