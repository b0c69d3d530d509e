//! Keeps memory flat in a long session, by now and then starting the workspace afresh.
//!
//! Salsa never frees an input, nor a key that was interned outside a query or in one that had read
//! nothing short-lived. So each name, type and module that ever existed, as every prefix of a name
//! does while it is typed, would keep its memoised results for good. A workspace depends only on the
//! files as they are, so a new one gives the same answers without that history.

use std::{mem, thread};

use super::Session;
use crate::workspace::{STACK_SIZE, Workspace};

/// The changes that even the smallest workspace lives through.
pub const MIN_CHANGES: u64 = 300;

/// A workspace lives through one more change for each this many bytes of source. The cost of a cold
/// start and the memory in use both grow with the source, so each stays a small share.
const BYTES_PER_CHANGE: u64 = 4_000;

impl Session {
    pub(super) fn renew_workspace_if_due(&mut self) {
        // A profile's findings refer to the files of this workspace.
        if self.workspace.version() < self.next_renewal || self.profiling.is_in_use() {
            return;
        }
        let db = self.workspace.db();
        let size: usize = self.workspace.files().iter().map(|file| file.text(db).len()).sum();
        self.next_renewal = MIN_CHANGES + size as u64 / BYTES_PER_CHANGE;
        if self.workspace.version() < self.next_renewal || self.loading.is_under_way() {
            return;
        }

        log::info!("renewing the workspace after {} changes", self.workspace.version());
        let mut fresh = Workspace::new();
        fresh.change_scope(|scope| scope.clone_from(self.workspace.scope()));
        let old = mem::replace(&mut self.workspace, fresh);
        // Freeing takes a while, and goes as deep as the trees do.
        thread::Builder::new().stack_size(STACK_SIZE).spawn(move || drop(old)).ok();
    }
}
