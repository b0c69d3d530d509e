//! The thread that owns the workspace, and does one job after another.

mod announcements;
mod configuration;
mod files;
mod requests;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;
use std::{io, thread};

use serde_json::Value;
use tempfile::TempPath;
use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, MessageType, ShowDocumentParams, TextDocumentItem, Url,
};

pub use requests::Lane;

use super::capabilities::Abilities;
use super::document::Document;
use super::features::Explanation;
use super::pages;
use super::snapshot::{OpenFile, Snapshot};
use crate::project::encoding;
use crate::workspace::{STACK_SIZE, Workspace};
use announcements::Announcements;
use configuration::Configuration;
use files::Loading;

type Job = Box<dyn FnOnce(&mut Session) + Send>;

/// The way to the session, from any thread.
#[derive(Clone)]
pub struct Mailbox(mpsc::Sender<Job>);

pub struct Session {
    client: Client,
    runtime: Handle,
    mailbox: Mailbox,
    abilities: Abilities,
    workspace: Workspace,
    /// The one that was touched last comes last.
    documents: Vec<Document>,
    configuration: Configuration,
    announcements: Announcements,
    loading: Loading,
    /// Whether the client has hinted at a change on disk that has not been looked for yet.
    is_disk_in_doubt: bool,
    shown_pages: Vec<TempPath>,
    is_shut_down: bool,
}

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
            abilities: Abilities::default(),
            workspace: Workspace::new(),
            documents: Vec::new(),
            configuration: Configuration::default(),
            announcements: Announcements::default(),
            loading: Loading::default(),
            is_disk_in_doubt: false,
            shown_pages: Vec::new(),
            is_shut_down: false,
        };
        while let Some(job) = session.next_job(&jobs) {
            // The panic has printed its message, and a request that it cut short gets an error.
            catch_unwind(AssertUnwindSafe(|| job(&mut session))).ok();
            session.notice_changes(true);
        }
    };
    thread::Builder::new().name("session".into()).stack_size(STACK_SIZE).spawn(run).map(drop)
}

impl Mailbox {
    pub fn new() -> (Self, mpsc::Receiver<Job>) {
        let (sender, jobs) = mpsc::channel();
        (Self(sender), jobs)
    }

    pub fn tell(&self, job: impl FnOnce(&mut Session) + Send + 'static) {
        self.0.send(Box::new(job)).ok();
    }
}

impl Session {
    pub fn initialize(&mut self, abilities: Abilities, folders: Vec<PathBuf>, options: Value) {
        self.abilities = abilities;
        self.workspace.change_scope(|scope| (scope.folders, scope.bounded) = (folders, true));
        self.set_initial_settings(&options);
    }

    /// Starts all that has to wait until the client can be spoken to.
    pub fn begin(&mut self) {
        let (client, registrations) = (self.client.clone(), self.abilities.registrations());
        if !registrations.is_empty() {
            self.runtime.spawn(async move { client.register_capability(registrations).await });
        }
        self.report_settings_mistakes();
        self.fetch_settings();
        self.load_folders();
        self.watch_disk();
    }

    pub fn shut_down(&mut self) {
        self.is_shut_down = true;
        self.shown_pages.clear();
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        if let Some(document) = Document::open(item) {
            self.documents.retain(|open| open.path != document.path);
            // What it imports may be as new as it is.
            self.doubt_disk();
            self.put(document);
        }
    }

    pub fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let Some(index) = self.index_of(&params.text_document.uri) else { return };
        let mut document = self.documents.remove(index);
        document.version = params.text_document.version;
        for change in params.content_changes {
            document.apply(change, self.abilities.encoding);
        }
        self.put(document);
    }

    pub fn close(&mut self, uri: &Url) {
        let Some(index) = self.index_of(uri) else { return };
        let document = self.documents.remove(index);
        self.workspace.close_buffer(&document.path);
        self.doubt_disk();
        self.withdraw_diagnostics(&document.uri);
    }

    /// Opens the page in the editor, or else shows it as a message.
    pub fn show(&mut self, explanation: Explanation) {
        let page = self.abilities.shows_documents.then(|| pages::temporary(&explanation.markdown));
        let page = page.and_then(Result::ok);
        let Some(uri) = page.as_ref().and_then(|page| Url::from_file_path(page).ok()) else {
            return self.say(MessageType::INFO, &explanation.text);
        };
        self.shown_pages.extend(page);
        let client = self.client.clone();
        let params =
            ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
        self.runtime.spawn(async move { client.show_document(params).await });
    }

    /// What the client sends comes first. Announcements wait until it has been quiet for a moment.
    fn next_job(&self, jobs: &mpsc::Receiver<Job>) -> Option<Job> {
        let Some(due) = self.announcements.due().filter(|_| !self.is_shut_down) else {
            return jobs.recv().ok();
        };
        let job = jobs.recv_timeout(due.saturating_duration_since(Instant::now()));
        Some(job.unwrap_or_else(|_| Box::new(Self::announce)))
    }

    fn put(&mut self, document: Document) {
        let has_others = !self.documents.is_empty();
        self.documents.push(document);
        if let Some(document) = self.documents.last() {
            self.workspace.set_buffer(&document.path, &document.text);
        }
        // The client asks again by itself about the document that it changed.
        self.notice_changes(has_others);
        self.announcements.postpone();
    }

    fn index_of(&self, uri: &Url) -> Option<usize> {
        let path = super::document::path_on_disk(uri);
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
            abilities: self.abilities,
            style: self.configuration.style().clone(),
            open: open.collect(),
            files: None,
        }
    }

    fn say(&self, kind: MessageType, message: &str) {
        self.runtime.block_on(self.client.show_message(kind, message));
    }
}
