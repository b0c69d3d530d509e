//! Indexes the dependencies of the workspace's projects in the background, without being asked.
//!
//! The work runs on a thread of its own, with no snapshot, so no request and no edit waits for it.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::MessageType;

use super::progress::Progress;
use super::{Mailbox, Session};
use crate::indexer::{self, Failure, Job, Trust};
use crate::workspace::STACK_SIZE;

/// The least time before the same jobs are run again, in case the user has built the project since.
const RETRY_INTERVAL: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Indexing {
    /// Whether the editor has said that the user trusts the workspace.
    pub is_trusted: bool,
    /// The version of the workspace at the last tick.
    seen_version: u64,
    /// The version of the workspace when it was last asked for its jobs.
    asked_version: Option<u64>,
    /// The jobs as they were when they last ran.
    tried: Vec<Job>,
    last_start: Option<Instant>,
    /// While a run is under way, the flag that stops it.
    stop: Option<Arc<AtomicBool>>,
}

impl Indexing {
    /// Lets the last jobs run again, unless they ran a moment ago.
    pub fn allow_retry(&mut self) {
        if self.last_start.is_some_and(|start| start.elapsed() >= RETRY_INTERVAL) {
            self.forget_attempts();
        }
    }

    pub fn cancel(&mut self) {
        if let Some(stop) = &self.stop {
            stop.store(true, Ordering::Relaxed);
        }
        self.forget_attempts();
    }

    fn forget_attempts(&mut self) {
        self.tried.clear();
        self.asked_version = None;
    }
}

impl Session {
    /// Runs on each tick. It waits for a pause, so that a half-typed import starts no compiler.
    pub(super) fn index_if_needed(&mut self) {
        let version = self.workspace.version();
        let is_settled = std::mem::replace(&mut self.indexing.seen_version, version) == version;
        if !self.configuration.is_indexing_enabled() {
            return self.indexing.cancel();
        }
        let is_busy = self.indexing.stop.is_some()
            || self.loading.is_under_way()
            || !self.configuration.is_settled();
        if is_busy || !is_settled || self.indexing.asked_version == Some(version) {
            return;
        }
        self.indexing.asked_version = Some(version);
        let wanted = self.workspace.index_jobs();
        let new: Vec<_> =
            wanted.iter().filter(|job| !self.indexing.tried.contains(job)).cloned().collect();
        if !new.is_empty() {
            self.indexing.tried = wanted;
            self.start_indexing(new);
        }
    }

    fn start_indexing(&mut self, jobs: Vec<Job>) {
        let stop = Arc::new(AtomicBool::new(false));
        let run = Run {
            trust: if self.indexing.is_trusted { Trust::Trusted } else { Trust::Untrusted },
            progress: self.begin_progress("indexing", "Indexing dependencies"),
            stop: stop.clone(),
            mailbox: self.mailbox.clone(),
        };
        self.indexing.stop = Some(stop);
        self.indexing.last_start = Some(Instant::now());
        let work = move || {
            for job in jobs.iter().take_while(|_| !run.is_stopped()) {
                run.index(job);
            }
        };
        // If the thread cannot start, dropping `work` ends the run.
        thread::Builder::new().name("indexing".into()).stack_size(STACK_SIZE).spawn(work).ok();
    }
}

/// The indexing thread's side of a run.
struct Run {
    trust: Trust,
    progress: Progress,
    stop: Arc<AtomicBool>,
    mailbox: Mailbox,
}

impl Run {
    fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    fn index(&self, job: &Job) {
        let mut report = |indexer::Progress { done, total, module }| {
            self.progress.report(format!("{done}/{total} {module}"));
            if self.is_stopped() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let (kind, outcome) = match job.run(self.trust, &mut report) {
            Ok(summary) => {
                self.progress.report(format!("Modules read: {}", summary.modules));
                (MessageType::INFO, describe(&summary))
            }
            Err(Failure::Cancelled) => return,
            // Working without GHC is usual, and no fault.
            Err(failure @ Failure::NoCompiler(_)) => (MessageType::INFO, failure.to_string()),
            Err(failure) => (MessageType::WARNING, failure.to_string()),
        };
        let message = format!("Indexing {}: {outcome}", job.folder.display());
        self.mailbox.tell(move |session| {
            session.workspace.reload_library();
            session.log_message(kind, &message);
        });
    }
}

/// Also runs when the indexer panics, so that a later run can start.
impl Drop for Run {
    fn drop(&mut self) {
        self.mailbox.tell(|session| session.indexing.stop = None);
    }
}

fn describe(summary: &indexer::Summary) -> String {
    let mut lines = vec![format!("modules read: {}", summary.modules)];
    if !summary.missing.is_empty() {
        let names: Vec<_> = summary.missing.iter().map(|name| name.as_str()).collect();
        lines.push(format!("not built yet: {}", names.join(", ")));
    }
    lines.extend(summary.skipped.iter().map(|reason| format!("skipped {reason}")));
    lines.join("\n")
}
