//! Reads the workspace's folders before an answer has to wait for them: a little at once, and then
//! all of them on another thread, while the workspace stays in use.

use super::plan::Plan;
use super::{Disk, Scope, Workspace};

/// A copy of all that another thread needs to load the folders.
pub struct Loader {
    scope: Scope,
    disk: Disk,
    /// How many plans the workspace had made when it was copied.
    plans_made: u64,
}

/// A plan for every file in the folders, with all that was read for it.
pub struct Loaded {
    plan: Plan,
    disk: Disk,
    /// As in the [`Loader`].
    plans_made: u64,
}

impl Loader {
    pub fn run(self) -> Loaded {
        let Loader { scope, mut disk, plans_made } = self;
        Loaded { plan: Plan::new(&scope, &mut disk), disk, plans_made }
    }
}

impl Workspace {
    /// Makes the walks that the first file to be opened is likely to need. Changes to what they read
    /// go unnoticed, so they serve only until [`Self::adopt`], which must follow soon.
    pub fn walk_ahead(&mut self) {
        let mut disk = Disk::without_stamps();
        Plan::walk_ahead(&self.scope, &mut disk);
        self.disk.walks.extend(disk.walks);
        self.disk.ignores.extend(disk.ignores);
    }

    pub fn loader(&self) -> Loader {
        let scope = Scope { whole: true, ..self.scope.clone() };
        let mut disk = self.disk.clone();
        disk.forget_derived();
        Loader { scope, disk, plans_made: self.plans_made }
    }

    /// Takes in what was read, and leaves the scope as it is.
    pub fn adopt_readings(&mut self, loaded: Loaded) {
        self.disk.adopt(loaded.disk);
    }

    /// Makes the scope whole. The loader's plan serves unless a change has needed a new one since.
    pub fn adopt(&mut self, Loaded { mut plan, disk, plans_made }: Loaded) {
        self.disk.forget_derived();
        self.disk.adopt(disk);
        self.scope.whole = true;
        // A wanted file can be opened, closed or saved with no new plan, so the count misses that.
        if plans_made != self.plans_made || !self.plan.wanted.is_empty() {
            return self.synchronize();
        }
        // Open files may have been edited while the loader ran.
        for (path, buffer) in &self.scope.buffers {
            if let Some(planned) = plan.files.get_mut(path) {
                planned.source = buffer.clone();
            }
        }
        self.apply_plan(plan);
    }
}
