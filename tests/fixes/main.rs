//! Tests that fixes do no harm, by having GHC build and run programs before and after them.
//!
//! `cases` has a program for each known way in which a fix could go wrong, and `generated` plants
//! findings in random ones. `FIXES_COUNT` says how many generated fixes to try, and `FIXES_SEED`
//! where to start.

mod cases;
#[allow(dead_code, reason = "shared with the tests of the product")]
#[path = "../product/client.rs"]
mod client;
mod editor;
mod generated;
mod ghc;
mod grammar;
#[allow(dead_code, reason = "shared with the tests of the product")]
#[path = "../product/project.rs"]
mod project;
