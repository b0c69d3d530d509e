//! What the server says unasked after a change: diagnostics, and requests to ask again.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{Diagnostic, DiagnosticSeverity, MessageType, Position, Range, Url};

use super::Session;
use crate::project::{Config, File};
use crate::server::extensions;
use crate::server::snapshot::Stop;
use crate::workspace::Problem;

/// How long after a change the work starts. A hover that follows an edit has the cores to itself.
const DEBOUNCE: Duration = Duration::from_millis(40);

/// Whether the client must be told to ask again for hints and diagnostics.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Refresh {
    Needed,
    NotNeeded,
}

/// The diagnostics of one version of a document.
#[derive(PartialEq)]
struct Report {
    /// `None` for a file that is not open.
    version: Option<i32>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct Announcements {
    /// When to announce next, if there is anything to announce.
    due: Option<Instant>,
    /// The version of the workspace that has been taken note of.
    version: u64,
    /// Whether the client may hold answers that it does not know to be stale.
    needs_refresh: bool,
    /// What was last pushed for each file.
    pushed: FxHashMap<Url, Report>,
    /// The workspace's problems that the client has been told of.
    problems: BTreeSet<Problem>,
}

impl Announcements {
    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    /// Starts the wait again, as each keystroke does.
    pub fn postpone(&mut self) {
        self.due = Some(Instant::now() + DEBOUNCE);
    }

    /// Unlike `postpone`, this cannot put off for ever what is already due.
    pub fn schedule(&mut self, refresh: Refresh) {
        self.due.get_or_insert_with(|| Instant::now() + DEBOUNCE);
        self.needs_refresh |= refresh == Refresh::Needed;
    }
}

impl Session {
    pub(super) fn announce_if_changed(&mut self, refresh: Refresh) {
        if self.announcements.version != self.workspace.version() {
            self.announcements.version = self.workspace.version();
            self.announcements.schedule(refresh);
        }
    }

    pub(super) fn announce(&mut self) {
        self.announcements.due = None;
        self.check_disk_if_scheduled();
        self.announce_problems();
        if std::mem::take(&mut self.announcements.needs_refresh) && !self.documents.is_empty() {
            self.ask_for_refresh();
        }
        self.push_diagnostics();
    }

    pub(super) fn withdraw_diagnostics(&mut self, uri: &Url) {
        if self.announcements.pushed.remove(uri).is_some() {
            self.publish(uri.clone(), Vec::new(), None);
        }
    }

    /// Takes back what a profile found in a file that is being opened. It comes again with the
    /// document's other diagnostics, which the client may pull, or name in another way.
    pub(super) fn withdraw_diagnostics_while_closed(&mut self, path: &Path) {
        if let Ok(uri) = Url::from_file_path(path) {
            self.withdraw_diagnostics(&uri);
        }
    }

    fn ask_for_refresh(&self) {
        if self.support.refreshes_views {
            self.runtime.block_on(
                self.client.send_notification::<extensions::Refresh>(extensions::Empty {}),
            );
        }
        if self.support.refreshes_hints {
            let client = self.client.clone();
            self.runtime.spawn(async move { client.inlay_hint_refresh().await });
        }
        if self.support.pulls_diagnostics && self.support.refreshes_diagnostics {
            let client = self.client.clone();
            self.runtime.spawn(async move { client.workspace_diagnostic_refresh().await });
        }
    }

    /// The open documents unless the client pulls those, the last touched first, and then the
    /// other files in which a profile has findings.
    fn files_to_push(&self) -> Vec<File> {
        let open: Vec<_> =
            self.documents.iter().rev().filter_map(|it| self.workspace.file(&it.path)).collect();
        let mut files = if self.support.pulls_diagnostics { Vec::new() } else { open.clone() };
        for leak in self.profiling.leaks.iter() {
            if !open.contains(&leak.file()) && !files.contains(&leak.file()) {
                files.push(leak.file());
            }
        }
        files
    }

    fn push_diagnostics(&mut self) {
        let files = self.files_to_push();
        let snapshot = self.snapshot();
        let uris: Vec<_> = files.iter().filter_map(|file| snapshot.uri(*file)).collect();
        let pushed: Vec<_> = self.announcements.pushed.keys().cloned().collect();
        for uri in pushed.iter().filter(|uri| !uris.contains(uri)) {
            self.withdraw_diagnostics(uri);
        }
        if files.is_empty() {
            return;
        }

        let mailbox = self.mailbox.clone();
        let workspace_version = self.workspace.version();
        self.runtime.spawn_blocking(move || {
            for file in files {
                let version = snapshot.open.get(&file).map(|open| open.version);
                let attempt = snapshot.attempt(|snapshot| match version {
                    Some(_) => snapshot.diagnostics(file),
                    None => snapshot.measured_diagnostics(file),
                });
                let diagnostics = match attempt {
                    Ok(diagnostics) => diagnostics,
                    Err(Stop::Panicked) => Vec::new(),
                    Err(Stop::Cancelled) => {
                        return mailbox.tell(|it| it.announcements.schedule(Refresh::NotNeeded));
                    }
                };
                let Some(uri) = snapshot.uri(file) else { continue };
                let leaks = snapshot.leaks.clone();
                mailbox.tell(move |session| {
                    if session.workspace.version() == workspace_version
                        && Arc::ptr_eq(&leaks, &session.profiling.leaks)
                    {
                        session.push_if_new(uri, Report { version, diagnostics });
                    }
                });
            }
        });
    }

    fn push_if_new(&mut self, uri: Url, report: Report) {
        if self.version_of(&uri) == report.version
            && self.announcements.pushed.get(&uri) != Some(&report)
        {
            self.publish(uri.clone(), report.diagnostics.clone(), report.version);
            self.announcements.pushed.insert(uri, report);
        }
    }

    /// No client pulls the diagnostics of `whnf.toml` or a package's description, so all get them
    /// pushed.
    fn announce_problems(&mut self) {
        let now = self.workspace.problems().clone();
        let before = std::mem::replace(&mut self.announcements.problems, now.clone());
        let changed = now.symmetric_difference(&before).filter(|problem| problem.line.is_some());
        for path in changed.map(|problem| &problem.path).collect::<BTreeSet<_>>() {
            let diagnostics = now.iter().filter(|it| it.path == *path).filter_map(diagnostic);
            if let Ok(uri) = Url::from_file_path(path) {
                self.publish(uri, diagnostics.collect(), None);
            }
        }
        for problem in now.difference(&before) {
            let message = problem.describe(&problem.path.display().to_string());
            // The user wrote this file for whnf, so a mistake in it deserves more than a log line.
            if problem.path.ends_with(Config::FILE_NAME) {
                self.show_message(MessageType::WARNING, &message);
            } else {
                self.log_message(MessageType::WARNING, &message);
            }
        }
    }

    fn publish(&self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.runtime.block_on(self.client.publish_diagnostics(uri, diagnostics, version));
    }
}

/// `None` for a problem with no line.
fn diagnostic(problem: &Problem) -> Option<Diagnostic> {
    let line = problem.line? as u32;
    Some(Diagnostic {
        range: Range::new(Position::new(line.saturating_sub(1), 0), Position::new(line, 0)),
        severity: Some(DiagnosticSeverity::WARNING),
        source: Some("whnf".into()),
        message: problem.message.clone(),
        ..Diagnostic::default()
    })
}
