//! Tests of the `whnf` binary, as a terminal and an editor use it.

mod cases;
mod client;
mod editing;
mod layers;
mod limits;
mod project;
mod protocol;
mod saved_files;
mod terminal;
mod with_ghc;
mod workspace;
