//! The heap profile that the user has loaded: reads it, keeps its findings, and notices a new one.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::MessageType;

use super::announcements::Refresh;
use super::progress::Progress;
use super::{Mailbox, Session};
use crate::ide::PinnedLeak;
use crate::profile::Profile;
use crate::server::measured::{Measured, ProfileChanged, ProfileReport};

/// The protocol's code for a valid request that could not be carried out.
const REQUEST_FAILED: i64 = -32803;

#[derive(Default)]
pub struct Profiling {
    /// The file that the findings come from.
    eventlog: Option<Eventlog>,
    pub leaks: Arc<[PinnedLeak]>,
    /// Counts the requests, so that a slow load does not undo a later one.
    generation: u64,
    loads_under_way: usize,
}

struct Eventlog {
    path: PathBuf,
    /// What it was like when it was last read.
    read: Option<Stamp>,
    /// What it was like at the last look.
    seen: Option<Stamp>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: SystemTime,
}

/// One reading of an eventlog.
struct Load {
    path: PathBuf,
    stamp: Option<Stamp>,
    generation: u64,
    progress: Progress,
}

/// `None` for a load that a later request has overtaken.
type Reply = Result<Option<ProfileReport>>;

impl Profiling {
    /// Whether anything here refers to the files of the present workspace.
    pub fn is_in_use(&self) -> bool {
        !self.leaks.is_empty() || self.loads_under_way > 0
    }
}

impl Mailbox {
    /// If the file cannot be read, the findings that are there stay.
    pub async fn load_profile(&self, path: PathBuf) -> Reply {
        let (reply, answer) = oneshot::channel();
        self.tell(|session| session.start_load(path, |_, result| drop(reply.send(result))));
        answer.await.unwrap_or_else(|_| Err(Error::internal_error()))
    }
}

impl Session {
    pub fn clear_profile(&mut self) {
        self.profiling.generation += 1;
        self.profiling.eventlog = None;
        self.profiling.leaks = Arc::default();
        self.announcements.schedule(Refresh::Needed);
    }

    /// Reads the eventlog again once it has changed, and has then been left alone since the last
    /// look. A program that is still running goes on writing to it.
    pub(super) fn reload_profile_if_changed(&mut self) {
        let Some(eventlog) = &mut self.profiling.eventlog else { return };
        let now = Stamp::of(&eventlog.path);
        let is_settled = std::mem::replace(&mut eventlog.seen, now) == now;
        if now.is_none()
            || now == eventlog.read
            || !is_settled
            || self.profiling.loads_under_way > 0
        {
            return;
        }
        eventlog.read = now;
        let path = eventlog.path.clone();
        self.start_load(path, |session, result| match result {
            Ok(Some(report)) => {
                session
                    .runtime
                    .block_on(session.client.send_notification::<ProfileChanged>(report));
            }
            Ok(None) => {}
            Err(error) => session.show_message(MessageType::WARNING, &error.message),
        });
    }

    fn start_load(&mut self, path: PathBuf, done: impl FnOnce(&Session, Reply) + Send + 'static) {
        self.profiling.generation += 1;
        self.profiling.loads_under_way += 1;
        let load = Arc::new(Load {
            stamp: Stamp::of(&path),
            path,
            generation: self.profiling.generation,
            progress: self.begin_progress("profile", "Reading the heap profile"),
        });
        let mailbox = self.mailbox.clone();
        self.runtime.spawn(async move {
            let measured = measure(&mailbox, load.clone()).await;
            mailbox.tell(move |session| {
                session.profiling.loads_under_way -= 1;
                let reply = measured.map(|measured| session.finish_load(&load, measured));
                done(session, reply);
            });
        });
    }

    fn finish_load(&mut self, load: &Load, measured: Measured) -> Option<ProfileReport> {
        if load.generation != self.profiling.generation {
            return None;
        }
        let path = load.path.clone();
        self.profiling.eventlog = Some(Eventlog { path, read: load.stamp, seen: load.stamp });
        self.profiling.leaks = measured.leaks.into();
        self.announcements.schedule(Refresh::Needed);
        for caveat in measured.caveats {
            self.show_message(MessageType::WARNING, &format!("whnf: {caveat}."));
        }
        Some(measured.report)
    }
}

/// Reads the file on a thread of its own, which leaves the workers free, and then asks the workspace.
async fn measure(mailbox: &Mailbox, load: Arc<Load>) -> Result<Measured> {
    let (send, read) = oneshot::channel();
    std::thread::spawn(move || {
        let report =
            |done: u64, total: u64| load.progress.report(format!("{}%", done * 100 / total.max(1)));
        let profile = Profile::read(&load.path, &report).map_err(|error| Error {
            code: ErrorCode::ServerError(REQUEST_FAILED),
            message: format!("{}: {error}", load.path.display()).into(),
            data: None,
        });
        send.send(profile).ok();
    });
    let profile = read.await.map_err(|_| Error::internal_error())??;
    mailbox.ask_workspace(move |snapshot, files| snapshot.measure(files, &profile)).await
}

impl Stamp {
    fn of(path: &Path) -> Option<Stamp> {
        let metadata = fs::metadata(path).ok()?;
        Some(Stamp { length: metadata.len(), modified: metadata.modified().ok()? })
    }
}
