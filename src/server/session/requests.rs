//! Runs a request on a snapshot, and decides what becomes of one that an edit cuts short.

use std::sync::{Arc, Mutex};

use salsa::{CancellationToken, Database};
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use super::{Mailbox, Session};
use crate::project::File;
use crate::server::document::path_on_disk;
use crate::server::snapshot::{Snapshot, Stop};
use crate::workspace::is_source;

/// How often a request starts again when it is cancelled although nothing has changed, which
/// happens when it waits for a query of another request that stops.
const MAX_RESTARTS: usize = 3;

/// Where a request runs, and what a change does to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    /// On the session's own thread: it waits for no worker, and later edits wait for it.
    AtOnce,
    /// On a worker. An edit of its document fails it, and any other change restarts it.
    Worker,
    /// As `Worker`, once the whole workspace is loaded.
    WholeWorkspace,
    /// On a worker. It names no position, so every change restarts it.
    Latest,
}

/// Is given the request's document, or every file if it has none.
type Query<T> = dyn Fn(&Snapshot, &[File]) -> Option<T> + Send;

struct Request<T> {
    lane: Lane,
    /// `None` for a request about the whole workspace.
    uri: Option<Url>,
    /// The version of the document that the request's positions are in.
    version: Option<i32>,
    query: Box<Query<T>>,
    reply: oneshot::Sender<Result<Option<T>>>,
    running: Running,
    restarts: usize,
}

/// Stops the snapshot that is at work on a request.
type Running = Arc<Mutex<Option<CancellationToken>>>;

/// tower-lsp drops the handler of a request that the client cancels.
struct CancelOnDrop(Running);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        if let Ok(running) = self.0.lock()
            && let Some(token) = &*running
        {
            token.cancel();
        }
    }
}

impl Mailbox {
    /// `None` for a document that is neither open nor a Haskell file on disk.
    pub async fn ask<T: Send + 'static>(
        &self,
        lane: Lane,
        document: TextDocumentIdentifier,
        query: impl Fn(&Snapshot, File) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let query = Box::new(move |snapshot: &Snapshot, files: &[File]| query(snapshot, files[0]));
        self.submit(lane, Some(document.uri), query).await
    }

    /// Runs on a worker once the whole workspace is loaded, and starts again after any change.
    pub async fn ask_workspace<T: Send + 'static>(
        &self,
        query: impl Fn(&Snapshot, &[File]) -> T + Send + 'static,
    ) -> Result<T> {
        let query =
            Box::new(move |snapshot: &Snapshot, files: &[File]| Some(query(snapshot, files)));
        self.submit(Lane::WholeWorkspace, None, query).await?.ok_or_else(internal_error)
    }

    async fn submit<T: Send + 'static>(
        &self,
        lane: Lane,
        uri: Option<Url>,
        query: Box<Query<T>>,
    ) -> Result<Option<T>> {
        let (reply, answer) = oneshot::channel();
        let guard = CancelOnDrop(Running::default());
        let running = guard.0.clone();
        self.tell(move |session| {
            let version = uri.as_ref().and_then(|uri| session.version_of(uri));
            session.start(Request { lane, uri, version, query, reply, running, restarts: 0 });
        });
        answer.await.unwrap_or_else(|_| Err(internal_error()))
    }
}

impl Session {
    fn start<T: Send + 'static>(&mut self, request: Request<T>) {
        if request.reply.is_closed() {
            return;
        }
        let version_now = request.uri.as_ref().and_then(|uri| self.version_of(uri));
        if request.lane != Lane::Latest && request.version != version_now {
            return request.finish(Err(Error::content_modified()));
        }
        if request.lane == Lane::WholeWorkspace && self.loading.is_under_way() {
            return self.loading.run_afterwards(Box::new(|session| session.start(request)));
        }
        self.check_disk_if_scheduled();
        let files = match &request.uri {
            Some(uri) => match self.file_at(uri) {
                Some(file) => vec![file],
                None => return request.finish(Ok(None)),
            },
            None => self.workspace.files(),
        };
        let mut snapshot = self.snapshot();
        if request.lane == Lane::WholeWorkspace
            && files.iter().all(|file| self.workspace.holds_importers_of(*file))
        {
            snapshot.files = Some(self.workspace.files());
        }
        if let Ok(mut running) = request.running.lock() {
            *running = Some(snapshot.db.cancellation_token());
        }
        let lane = request.lane;
        let mailbox = self.mailbox.clone();
        let version = self.workspace.version();
        let work = move || match snapshot.attempt(|snapshot| (request.query)(snapshot, &files)) {
            Ok(answer) => request.finish(Ok(answer)),
            Err(Stop::Panicked) => request.finish(Err(internal_error())),
            Err(Stop::Cancelled) => mailbox.tell(move |session| session.restart(request, version)),
        };
        if lane == Lane::AtOnce {
            work();
        } else {
            self.runtime.spawn_blocking(work);
        }
    }

    /// `version` is what the workspace had when the request last started.
    fn restart<T: Send + 'static>(&mut self, mut request: Request<T>, version: u64) {
        if version == self.workspace.version() {
            request.restarts += 1;
        }
        if request.restarts > MAX_RESTARTS {
            request.finish(Err(internal_error()));
        } else {
            self.start(request);
        }
    }

    /// `None` for a document that is not open.
    pub(super) fn version_of(&self, uri: &Url) -> Option<i32> {
        self.index_of(uri).map(|index| self.documents[index].version)
    }

    /// A client may ask about a file without opening it.
    fn file_at(&mut self, uri: &Url) -> Option<File> {
        if let Some(index) = self.index_of(uri) {
            return self.workspace.file(&self.documents[index].path);
        }
        let path = path_on_disk(uri)?;
        if !is_source(&path) || !path.is_file() {
            return None;
        }
        if self.workspace.file(&path).is_none() {
            self.workspace.change_scope(|scope| {
                scope.files.insert(path.clone());
            });
        }
        self.workspace.file(&path)
    }
}

impl<T> Request<T> {
    fn finish(self, result: Result<Option<T>>) {
        self.reply.send(result).ok();
    }
}

fn internal_error() -> Error {
    let message = "whnf failed on this request; its log has the cause".into();
    Error { message, ..Error::internal_error() }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicBool, Ordering};

    use futures_util::FutureExt;
    use tower_lsp::LspService;
    use tower_lsp::jsonrpc::ErrorCode;
    use tower_lsp::lsp_types::TextDocumentItem;

    use super::*;
    use crate::server::handlers::Handlers;
    use crate::server::session::renewal::MIN_CHANGES;

    fn session_with_a_document() -> Mailbox {
        let (mailbox, jobs) = Mailbox::new();
        let (service, _) = LspService::new(|client| Handlers::new(client, mailbox.clone()));
        let runtime = tokio::runtime::Handle::current();
        crate::server::session::start(service.inner().client(), runtime, mailbox.clone(), jobs)
            .unwrap();
        open(&mailbox, "A", 1);
        mailbox
    }

    fn document(name: &str) -> TextDocumentIdentifier {
        TextDocumentIdentifier::new(Url::parse(&format!("untitled:{name}")).unwrap())
    }

    fn open(mailbox: &Mailbox, name: &str, version: i32) {
        let text = format!("x = {version}");
        let item = TextDocumentItem::new(document(name).uri, "haskell".into(), version, text);
        mailbox.tell(|session| session.open(item));
    }

    fn text(snapshot: &Snapshot, file: File) -> Option<String> {
        Some(file.text(&snapshot.db).to_owned())
    }

    /// A query that runs until it is cancelled, and answers when it is started again.
    fn endless_once() -> impl Fn(&Snapshot, File) -> Option<String> {
        let has_run = AtomicBool::new(false);
        move |snapshot, file| {
            if !has_run.swap(true, Ordering::Relaxed) {
                loop {
                    snapshot.db.unwind_if_revision_cancelled();
                }
            }
            text(snapshot, file)
        }
    }

    #[tokio::test]
    async fn a_panic_costs_one_request() {
        let mailbox = session_with_a_document();
        for lane in [Lane::AtOnce, Lane::Worker] {
            mailbox.tell(|_| panic!("on purpose"));
            let failed = mailbox.ask::<()>(lane, document("A"), |_, _| panic!("on purpose")).await;
            assert_eq!(failed.unwrap_err().code, ErrorCode::InternalError);
            assert_eq!(mailbox.ask(lane, document("A"), text).await, Ok(Some("x = 1".into())));
        }
    }

    #[tokio::test]
    async fn an_edit_fails_or_restarts_what_is_running() {
        for (lane, edited, expected) in [
            (Lane::Worker, "A", Err(Error::content_modified())),
            (Lane::Worker, "B", Ok(Some("x = 1".into()))),
            (Lane::Latest, "A", Ok(Some("x = 2".into()))),
        ] {
            let mailbox = session_with_a_document();
            open(&mailbox, "B", 1);
            let mut asked = Box::pin(mailbox.ask(lane, document("A"), endless_once()));
            assert!(asked.as_mut().now_or_never().is_none());
            open(&mailbox, edited, 2);
            assert_eq!(asked.await, expected);
        }
    }

    #[tokio::test]
    async fn a_hover_does_not_wait_for_busy_workers() {
        let mailbox = session_with_a_document();
        let mut diagnostics = Box::pin(mailbox.ask(Lane::Latest, document("A"), endless_once()));
        assert!(diagnostics.as_mut().now_or_never().is_none());
        assert_eq!(mailbox.ask(Lane::AtOnce, document("A"), text).await, Ok(Some("x = 1".into())));
        assert!(diagnostics.as_mut().now_or_never().is_none());
    }

    #[tokio::test]
    async fn a_long_session_gets_a_new_workspace_with_the_same_text() {
        let mailbox = session_with_a_document();
        let last = 2 * MIN_CHANGES as i32 + 10;
        for version in 2..=last {
            open(&mailbox, "A", version);
        }
        let (send, age) = oneshot::channel();
        mailbox.tell(|session| send.send(session.workspace.version()).unwrap());
        assert!(age.await.unwrap() < MIN_CHANGES);
        let answer = mailbox.ask(Lane::AtOnce, document("A"), text).await;
        assert_eq!(answer, Ok(Some(format!("x = {last}"))));
    }

    #[tokio::test]
    async fn a_cancelled_request_frees_the_session() {
        let mailbox = session_with_a_document();
        let (started, mut has_started) = tokio::sync::mpsc::unbounded_channel();
        let query = endless_once();
        let asked = mailbox.ask(Lane::AtOnce, document("A"), move |snapshot, file| {
            started.send(()).ok();
            query(snapshot, file)
        });
        tokio::select! {
            _ = asked => panic!("the query has no end"),
            _ = has_started.recv() => {}
        }
        assert_eq!(mailbox.ask(Lane::AtOnce, document("A"), text).await, Ok(Some("x = 1".into())));
    }
}
