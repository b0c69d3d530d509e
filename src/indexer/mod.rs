//! Reads the interfaces of installed packages with GHC, and makes archives of them.
//!
//! | Step | Modules |
//! | --- | --- |
//! | Find the compiler and the packages | [`job`], [`compiler`], [`installation`], [`packages`] |
//! | Get each interface as text, and split it | [`session`], [`dump`], [`world`] |
//! | Make facts of it | [`link`], [`signatures`], [`naming`], [`describe`] |
//! | Keep them | [`update`] in the cache, and [`built_in`] for the binary |

mod built_in;
mod compiler;
mod describe;
mod dump;
mod installation;
mod job;
mod link;
mod naming;
mod packages;
mod session;
mod shapes;
mod signatures;
mod unfolding;
mod update;
mod world;

use std::fmt;
use std::ops::ControlFlow;

pub use built_in::write_built_in_archive;
pub use job::{CompilerChoice, Job, SharedJob, Trust};

use crate::syntax::Name;

/// Told before each module is read. `Break` cancels the work, and nothing is then written.
pub type OnProgress<'a> = &'a mut dyn FnMut(Progress) -> ControlFlow<()>;

#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub done: usize,
    /// Grows as the modules turn out to mention others.
    pub total: usize,
    pub module: Name,
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// How many modules were read, not counting those that were known already.
    pub modules: usize,
    /// How many packages were asked for and found, GHC's own aside.
    pub packages: usize,
    /// The modules that could not be read, each with the reason.
    pub skipped: Vec<String>,
    /// The dependencies that are not installed.
    pub missing: Vec<Name>,
}

/// Why the index stays as it was.
#[derive(Clone, Debug)]
pub enum Failure {
    Cancelled,
    /// There is no GHC that whnf may run, which is no fault: the rest of whnf works without one.
    NoCompiler(String),
    Other(String),
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Cancelled => out.write_str("indexing was cancelled"),
            Failure::NoCompiler(message) | Failure::Other(message) => out.write_str(message),
        }
    }
}
