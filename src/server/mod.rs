//! The language server. `docs/protocol.md` says what it answers.
//!
//! A message goes from `transport` through `dispatch` to tower-lsp, whose `handlers` queue it for
//! the `session`. The session has the workspace to itself, on one thread, so whatever a client
//! sends takes effect in the order in which it was sent. `features` and `extensions` turn the
//! answers of `ide` into the protocol's types.

mod capabilities;
mod dispatch;
mod document;
mod encoding;
mod extensions;
mod features;
mod handlers;
mod leniency;
mod measured;
mod pages;
mod session;
mod settings;
mod snapshot;
mod spellings;
mod transport;

use std::io;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use tower_lsp::LspService;

use crate::workspace::STACK_SIZE;
use handlers::Handlers;
use session::Mailbox;

/// Enough for hints not to wait for diagnostics. More would compete with hovers for the cores.
const WORKERS: usize = 2;

/// Serves one client over standard input and output, until it leaves.
pub fn serve(workers: Option<NonZeroUsize>) -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(workers.map_or(WORKERS, NonZeroUsize::get))
        .thread_stack_size(STACK_SIZE)
        .build()?;
    let (mailbox, jobs) = Mailbox::new();
    let (service, socket) = LspService::build(|client| Handlers::new(client, mailbox.clone()))
        .custom_method("whnf/explain", Handlers::explain)
        .custom_method("whnf/thunks", Handlers::thunks)
        .custom_method("whnf/profile", Handlers::profile)
        .finish();
    session::start(service.inner().client(), runtime.handle().clone(), mailbox, jobs)?;
    let status = runtime.block_on(dispatch::run(service, socket));
    runtime.shutdown_background();
    status
}
