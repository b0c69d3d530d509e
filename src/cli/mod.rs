//! The command line: parses the arguments, and runs one command. Each command has a module.
//!
//! The exit status is 0, or 1 when `check` or `profile` finds a warning, or 2 when a command could
//! not run.

mod batches;
mod check;
mod explain;
mod fix;
mod index;
mod inputs;
mod output;
mod profile;
mod report;
mod rule;
mod signatures;
mod unknown;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::library::built_in;
use crate::server;
use crate::workspace::STACK_SIZE;

/// Says what Haskell functions do with their arguments. With no command, serves LSP.
#[derive(Parser)]
#[command(name = "whnf", version)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Serve LSP over standard input and output, which is also the default
    #[arg(long, global = true, hide = true)]
    stdio: bool,
    /// Passed by some editors; the server learns the same from `initialize`
    #[arg(long = "clientProcessId", global = true, hide = true)]
    client_process_id: Option<u32>,
    /// How many threads to use [default: one for each core]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

// With `defer`, clap builds only the chosen command's arguments, so the server starts sooner.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Print the demand signature of each top-level binding
    Signatures(signatures::Args),
    /// Report space leaks, absent arguments, redundant bangs and endless loops
    Check(check::Args),
    /// Say why, how deeply and in what order a function evaluates its arguments
    Explain(explain::Args),
    /// Find the lines that leak in a heap profile, or print how to record one
    Profile(profile::Args),
    /// Print the page of a rule, or list the rules
    Rule(rule::Args),
    /// Learn the signatures of the installed packages (needs GHC)
    Index(index::Args),
    /// Serve the Language Server Protocol over standard input and output
    Lsp,
}

/// A command's exit status, or why it could not run.
type Outcome = Result<ExitCode, String>;

const COULD_NOT_RUN: u8 = 2;

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    // This overlaps with reading the project. Without the thread, the first query does the work.
    std::thread::Builder::new().name("preload".into()).spawn(built_in::preload).ok();
    let Arguments { command, jobs, .. } = Arguments::parse();
    env_logger::init_from_env(env_logger::Env::new().filter_or("WHNF_LOG", "warn"));
    let outcome = match command.unwrap_or(Command::Lsp) {
        Command::Signatures(args) => on_workers(jobs, || signatures::run(&args)),
        Command::Check(args) => on_workers(jobs, || check::run(&args)),
        Command::Explain(args) => on_workers(Some(NonZeroUsize::MIN), || explain::run(&args)),
        Command::Profile(args) => on_workers(jobs, || profile::run(&args)),
        Command::Rule(args) => rule::run(&args),
        Command::Index(args) => on_workers(jobs, || index::run(&args)),
        Command::Lsp => {
            server::serve(jobs).map_err(|error| format!("cannot start the server: {error}"))
        }
    };
    outcome.unwrap_or_else(|why| {
        output::error(&why);
        ExitCode::from(COULD_NOT_RUN)
    })
}

/// Runs `command` in a pool of threads whose stacks are fit for queries.
fn on_workers(jobs: Option<NonZeroUsize>, command: impl FnOnce() -> Outcome + Send) -> Outcome {
    let build_pool = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build()
    };
    // To rayon, 0 means one thread for each core.
    let threads = jobs.map_or(0, NonZeroUsize::get);
    // Under a cap on address space, one stack may fit where many do not.
    let pool = build_pool(threads).or_else(|_| build_pool(1));
    let pool = pool.map_err(|error| format!("cannot start a thread: {error}"))?;
    match pool.install(|| inputs::catch_panic(command)) {
        Some(outcome) => outcome,
        None => Err("stopped by a fault in whnf".into()),
    }
}
