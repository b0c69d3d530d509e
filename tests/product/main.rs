//! Tests of the `whnf` binary, as a terminal and an editor use it.

mod cases;
mod client;
mod directives;
mod editing;
mod eventlog;
mod fixes;
mod index;
mod layers;
mod leaks;
mod limits;
mod profile;
mod project;
mod projects;
mod protocol;
mod saved_files;
mod terminal;
mod thunks;
mod with_ghc;
mod workspace;
