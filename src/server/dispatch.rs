//! The loop that hands messages to tower-lsp.
//!
//! It stands in for `tower_lsp::Server`, which ends at a malformed message or a panic, outlives
//! `exit`, refuses what is sent right behind `initialize`, and cannot cancel while it is busy.

use std::io;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use futures_util::{FutureExt, SinkExt, StreamExt};
use serde_json::Value;
use tokio::task::JoinSet;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LspService};
use tower_service::Service;

use super::handlers::Handlers;
use super::leniency;
use super::spellings::Spellings;
use super::transport::{self, Incoming, Outbox};

/// How long requests that are under way may keep the process after its client has left.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(2);

/// How often to look whether the editor's process is still there.
const PARENT_POLL_INTERVAL: Duration = Duration::from_secs(1);

struct Dispatcher {
    service: LspService<Handlers>,
    outbox: Outbox,
    spellings: Spellings,
    running: JoinSet<()>,
    is_initialized: bool,
    is_shut_down: bool,
    /// The editor's folder in `/proc`, if it has one that this process can see.
    editor: Option<PathBuf>,
}

/// Succeeds if the client asked to shut down before it left.
pub async fn run(service: LspService<Handlers>, socket: ClientSocket) -> io::Result<ExitCode> {
    let mut incoming = transport::read_stdin()?;
    let spellings = Spellings::default();
    let (outbox, written) = transport::write_stdout(spellings.clone())?;
    let (mut calls_to_client, mut replies) = socket.split();
    let mut parent_poll = tokio::time::interval(PARENT_POLL_INTERVAL);
    let mut dispatcher = Dispatcher {
        service,
        outbox: outbox.clone(),
        spellings,
        running: JoinSet::new(),
        is_initialized: false,
        is_shut_down: false,
        editor: None,
    };
    let forwarding = tokio::spawn({
        let outbox = outbox.clone();
        async move {
            while let Some(call) = calls_to_client.next().await {
                outbox.send(&call);
            }
        }
    });
    loop {
        tokio::select! {
            message = incoming.recv() => match message {
                None => break,
                Some(Incoming::Call(call)) if call.method() == "exit" => break,
                Some(Incoming::Call(call)) => dispatcher.dispatch(call),
                Some(Incoming::Reply(reply)) => drop(replies.send(reply).await),
                Some(Incoming::Malformed(error)) => outbox.send(&error),
            },
            Some(_) = dispatcher.running.join_next() => {}
            _ = parent_poll.tick() => if dispatcher.is_editor_gone() { break },
            () = outbox.closed() => break,
        }
    }
    let status = if dispatcher.is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    let finish_pending_work = async {
        dispatcher.running.join_all().await;
        forwarding.abort();
        drop((outbox, dispatcher.outbox));
        written.await
    };
    tokio::time::timeout(SHUTDOWN_GRACE, finish_pending_work).await.ok();
    Ok(status)
}

impl Dispatcher {
    fn is_editor_gone(&self) -> bool {
        self.editor.as_ref().is_some_and(|folder| !folder.exists())
    }

    /// Starts the handler of a request or a notification, and answers at once if it need not wait.
    fn dispatch(&mut self, call: Request) {
        log::debug!("received {}", call.method());
        if let Some(params) = call.params() {
            self.spellings.learn(params);
        }
        let id = call.id().cloned();
        let is_initialize = call.method() == "initialize";
        if is_initialize && !self.is_initialized {
            self.editor = call.params().and_then(editor_process);
        }
        self.is_shut_down |= call.method() == "shutdown" && self.is_initialized;

        let outbox = self.outbox.clone();
        let handling = AssertUnwindSafe(self.service.call(leniency::repair(call))).catch_unwind();
        // Gives whether the call was a request that succeeded.
        let mut answering = Box::pin(async move {
            let response = match handling.await {
                Ok(Ok(Some(response))) => Some(response),
                // tower-lsp drops an unknown request whose name starts with `$/`.
                Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
                Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
            };
            let Some(response) = response else { return false };
            outbox.send(&response);
            response.is_ok()
        });
        // A handler queues its work before it first waits, so this keeps the order of arrival.
        match answering.as_mut().now_or_never() {
            Some(succeeded) => self.is_initialized |= is_initialize && succeeded,
            None => drop(self.running.spawn(answering.map(drop))),
        }
    }
}

/// Where there is no `/proc`, or the editor is in another container, the end of input has to do.
fn editor_process(initialize: &Value) -> Option<PathBuf> {
    let folder = PathBuf::from(format!("/proc/{}", initialize["processId"].as_u64()?));
    if folder.exists() { Some(folder) } else { None }
}
