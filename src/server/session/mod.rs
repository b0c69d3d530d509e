//! The thread that owns the workspace, and does one job after another.

mod announcements;
mod configuration;
mod files;
mod indexing;
mod profile;
mod progress;
mod renewal;
mod requests;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{io, thread};

use serde_json::Value;
use tempfile::TempPath;
use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, MessageType, ShowDocumentParams, TextDocumentItem, Url,
};

pub use requests::Lane;

use super::capabilities::ClientSupport;
use super::document::{Document, path_on_disk};
use super::extensions::Explanation;
use super::pages;
use super::snapshot::{OpenFile, Snapshot};
use crate::project::encoding;
use crate::workspace::{STACK_SIZE, Workspace};
use announcements::{Announcements, Refresh};
use configuration::Configuration;
use files::Loading;
use indexing::Indexing;
use profile::Profiling;

/// How often the session looks for background work.
const TICK: Duration = Duration::from_millis(500);

/// A piece of work for the session's thread.
type Job = Box<dyn FnOnce(&mut Session) + Send>;

/// The way to the session, from any thread.
#[derive(Clone)]
pub struct Mailbox(mpsc::Sender<Job>);

pub struct Session {
    client: Client,
    runtime: Handle,
    mailbox: Mailbox,
    support: ClientSupport,
    workspace: Workspace,
    /// The one that was touched last comes last.
    documents: Vec<Document>,
    configuration: Configuration,
    announcements: Announcements,
    loading: Loading,
    indexing: Indexing,
    profiling: Profiling,
    /// Whether the client has hinted at a change on disk that has not been looked for yet.
    is_disk_check_scheduled: bool,
    /// The files behind explanations that the editor has open. They are deleted at shutdown.
    shown_pages: Vec<TempPath>,
    /// The version of the workspace at which it may be due for renewal.
    next_renewal: u64,
    is_shut_down: bool,
}

/// Starts the session's thread, which runs `jobs` for as long as the process lives.
pub fn start(
    client: Client,
    runtime: Handle,
    mailbox: Mailbox,
    jobs: mpsc::Receiver<Job>,
) -> io::Result<()> {
    let run = move || {
        let mut session = Session {
            client,
            runtime,
            mailbox,
            support: ClientSupport::default(),
            workspace: Workspace::new(),
            documents: Vec::new(),
            configuration: Configuration::default(),
            announcements: Announcements::default(),
            loading: Loading::default(),
            indexing: Indexing::default(),
            profiling: Profiling::default(),
            is_disk_check_scheduled: false,
            shown_pages: Vec::new(),
            next_renewal: renewal::MIN_CHANGES,
            is_shut_down: false,
        };
        while let Some(job) = session.next_job(&jobs) {
            // The panic has printed its message, and a request that it cut short gets an error.
            catch_unwind(AssertUnwindSafe(|| {
                job(&mut session);
                session.renew_workspace_if_due();
            }))
            .ok();
            session.announce_if_changed(Refresh::Needed);
        }
    };
    thread::Builder::new().name("session".into()).stack_size(STACK_SIZE).spawn(run).map(drop)
}

impl Mailbox {
    pub fn new() -> (Self, mpsc::Receiver<Job>) {
        let (sender, jobs) = mpsc::channel();
        (Self(sender), jobs)
    }

    /// Queues `job`, and does not wait for it.
    pub fn tell(&self, job: impl FnOnce(&mut Session) + Send + 'static) {
        self.0.send(Box::new(job)).ok();
    }
}

impl Session {
    pub fn initialize(&mut self, support: ClientSupport, folders: Vec<PathBuf>, options: Value) {
        self.support = support;
        self.workspace.change_scope(|scope| {
            scope.folders = folders;
            scope.is_interactive = true;
        });
        // This is no setting, since a workspace can have settings of its own.
        self.indexing.is_trusted = options["trusted"] == true;
        self.set_initial_settings(&options);
        // The session would be idle until the client has read the answer and opened a file.
        self.workspace.walk_ahead();
    }

    /// Starts all that has to wait until the client can be spoken to.
    pub fn start_background_work(&mut self) {
        let registrations = self.support.registrations();
        if !registrations.is_empty() {
            let client = self.client.clone();
            self.runtime.spawn(async move { client.register_capability(registrations).await });
        }
        self.report_settings_mistakes();
        self.fetch_settings();
        self.load_folders();
        self.start_polling_disk();
        self.start_ticking();
    }

    pub fn shut_down(&mut self) {
        self.is_shut_down = true;
        self.indexing.cancel();
        self.shown_pages.clear();
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        if let Some(document) = Document::open(item) {
            self.documents.retain(|open| open.path != document.path);
            // What it imports may be newer than what has been read so far.
            if !self.workspace.disk().is_empty() {
                self.schedule_disk_check();
            }
            self.withdraw_diagnostics_while_closed(&document.path);
            self.store_document(document);
        }
    }

    pub fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let Some(index) = self.index_of(&params.text_document.uri) else { return };
        let mut document = self.documents.remove(index);
        document.version = params.text_document.version;
        for change in params.content_changes {
            document.apply(change, self.support.encoding);
        }
        self.store_document(document);
    }

    /// A save is also a likely moment for the project to have been built since it was indexed.
    pub fn saved(&mut self) {
        self.schedule_disk_check();
        self.indexing.allow_retry();
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(index) = self.index_of(uri) else { return };
        let document = self.documents.remove(index);
        self.workspace.close_buffer(&document.path);
        self.schedule_disk_check();
        self.withdraw_diagnostics(&document.uri);
    }

    /// Opens the page in the editor, or else shows it as a message.
    pub fn show_explanation(&mut self, explanation: Explanation) {
        if self.support.shows_documents
            && let Ok(page) = pages::temporary(&explanation.markdown)
            && let Ok(uri) = Url::from_file_path(&page)
        {
            self.shown_pages.push(page);
            self.show_document(uri);
        } else {
            self.show_message(MessageType::INFO, &explanation.text);
        }
    }

    fn start_ticking(&self) {
        let mailbox = self.mailbox.clone();
        self.runtime.spawn(async move {
            loop {
                tokio::time::sleep(TICK).await;
                mailbox.tell(Session::tick);
            }
        });
    }

    /// Looks for background work that has become due.
    fn tick(&mut self) {
        if !self.is_shut_down {
            self.reload_profile_if_changed();
            self.index_if_needed();
        }
    }

    fn show_document(&self, uri: Url) {
        let client = self.client.clone();
        let params =
            ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
        self.runtime.spawn(async move { client.show_document(params).await });
    }

    /// What the client sends comes first. Announcements wait until it has been quiet for a moment.
    fn next_job(&self, jobs: &mpsc::Receiver<Job>) -> Option<Job> {
        match self.announcements.due() {
            Some(due) if !self.is_shut_down => {
                let job = jobs.recv_timeout(due.saturating_duration_since(Instant::now()));
                Some(job.unwrap_or_else(|_| Box::new(Self::announce)))
            }
            _ => jobs.recv().ok(),
        }
    }

    /// Takes in a document that was opened or edited.
    fn store_document(&mut self, document: Document) {
        // The client asks again by itself about the document that it changed, but not about others.
        let refresh = if self.documents.is_empty() { Refresh::NotNeeded } else { Refresh::Needed };
        self.workspace.set_buffer(&document.path, &document.text);
        self.documents.push(document);
        self.announce_if_changed(refresh);
        self.announcements.postpone();
    }

    /// The position of an open document in `documents`. A file may be spelled in several ways.
    fn index_of(&self, uri: &Url) -> Option<usize> {
        let path = path_on_disk(uri);
        self.documents.iter().position(|it| it.uri == *uri || Some(&it.path) == path.as_ref())
    }

    fn snapshot(&self) -> Snapshot {
        let open = self.documents.iter().filter_map(|Document { uri, version, text, path }| {
            let line_end = encoding::line_end(text);
            Some((
                self.workspace.file(path)?,
                OpenFile { uri: uri.clone(), version: *version, line_end },
            ))
        });
        Snapshot {
            db: self.workspace.db().clone(),
            support: self.support,
            style: self.configuration.style().clone(),
            open: open.collect(),
            leaks: self.profiling.leaks.clone(),
            files: None,
        }
    }

    fn show_message(&self, kind: MessageType, message: &str) {
        self.runtime.block_on(self.client.show_message(kind, message));
    }

    fn log_message(&self, kind: MessageType, message: &str) {
        self.runtime.block_on(self.client.log_message(kind, message));
    }
}
