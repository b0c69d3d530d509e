//! Loads the workspace's folders in the background, and follows what changes on disk.

use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::announcements::Refresh;
use super::{Job, Mailbox, Session};
use crate::workspace::{Loaded, Workspace};

/// How long the loading of the folders waits. An editor opens its documents as soon as the server
/// has started, and the first answers about them should have the cores to themselves.
const HEAD_START: Duration = Duration::from_millis(30);

/// The least time between two looks at the disk.
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// In a large workspace, the pause after a look is this many times as long as the look.
const POLL_PAUSE_FACTOR: u32 = 100;

/// Counts the loads of the folders, of which several can run at once.
#[derive(Default)]
pub struct Loading {
    started: u32,
    finished: u32,
    /// What is to run once they have all finished.
    waiting: Vec<Job>,
}

impl Loading {
    pub fn is_under_way(&self) -> bool {
        self.finished < self.started
    }

    pub fn run_afterwards(&mut self, job: Job) {
        self.waiting.push(job);
    }
}

impl Session {
    pub fn change_folders(&mut self, added: Vec<PathBuf>, removed: &[PathBuf]) {
        self.workspace.change_scope(|scope| {
            scope.folders.retain(|folder| !removed.contains(folder) && !added.contains(folder));
            scope.folders.extend(added);
            scope.whole = false;
        });
        self.load_folders();
    }

    /// Events come in floods and leave things out, so they count only as a reason to look.
    pub fn schedule_disk_check(&mut self) {
        self.is_disk_check_scheduled = true;
        self.announcements.schedule(Refresh::NotNeeded);
    }

    pub(super) fn check_disk_if_scheduled(&mut self) {
        if std::mem::take(&mut self.is_disk_check_scheduled) {
            self.workspace.reread(&self.workspace.disk().stale_paths());
        }
    }

    /// Until this is done, the workspace holds just what the open documents need.
    pub(super) fn load_folders(&mut self) {
        if self.workspace.scope().folders.is_empty() {
            return;
        }
        self.loading.started += 1;
        let progress = self.begin_progress("loading", "Loading the workspace");
        let mailbox = self.mailbox.clone();
        thread::spawn(move || {
            thread::sleep(HEAD_START);
            let Some(loader) = copy_from_workspace(&mailbox, Workspace::loader) else { return };
            let loaded = loader.run();
            mailbox.tell(move |session| {
                session.finish_loading(loaded);
                progress.report(format!("Haskell files: {}", session.workspace.files().len()));
            });
        });
    }

    /// Runs for all clients: even one that watches does not see the index, or outside its folders.
    pub(super) fn start_polling_disk(&self) {
        let mailbox = self.mailbox.clone();
        thread::spawn(move || {
            let mut pause = POLL_INTERVAL;
            loop {
                thread::sleep(pause);
                let Some(disk) = copy_from_workspace(&mailbox, |it| it.disk().clone()) else {
                    return;
                };
                let start = Instant::now();
                let stale = disk.stale_paths();
                pause =
                    POLL_INTERVAL.max(start.elapsed().min(POLL_INTERVAL / 10) * POLL_PAUSE_FACTOR);
                if !stale.is_empty() {
                    mailbox.tell(move |session| session.workspace.reread(&stale));
                }
            }
        });
    }

    fn finish_loading(&mut self, loaded: Loaded) {
        self.loading.finished += 1;
        if self.loading.is_under_way() {
            return self.workspace.adopt_readings(loaded);
        }
        self.workspace.adopt(loaded);
        // An event may have come for a file that only the loading thread had read.
        self.schedule_disk_check();
        for job in std::mem::take(&mut self.loading.waiting) {
            self.mailbox.tell(job);
        }
    }
}

/// A copy of part of the workspace, for another thread to work on while the session stays free.
/// `None` if the session has ended.
fn copy_from_workspace<T: Send + 'static>(
    mailbox: &Mailbox,
    part: fn(&Workspace) -> T,
) -> Option<T> {
    let (sender, copy) = mpsc::channel();
    mailbox.tell(move |session| drop(sender.send(part(&session.workspace))));
    copy.recv().ok()
}
