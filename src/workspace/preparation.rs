//! Reads before an answer has to wait for it: a little at once, and the whole of a scope's folders on
//! another thread, while the workspace stays in use.

use super::plan::Plan;
use super::{Disk, Scope, Workspace};

/// A copy of what a plan is made from.
pub struct Preparation {
    scope: Scope,
    disk: Disk,
    /// How many plans the workspace had made when it was copied.
    plans_made: u64,
}

/// A plan for the whole of the folders, with all that was read for it.
pub struct Prepared {
    from: Preparation,
    plan: Plan,
}

impl Preparation {
    pub fn run(mut self) -> Prepared {
        let plan = Plan::new(&self.scope, &mut self.disk);
        Prepared { from: self, plan }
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

    pub fn prepare_whole(&self) -> Preparation {
        let scope = Scope { whole: true, ..self.scope.clone() };
        let mut disk = self.disk.clone();
        disk.forget_derived();
        Preparation { scope, disk, plans_made: self.plans_made }
    }

    /// Takes in what was read, and leaves the scope as it is.
    pub fn adopt_readings(&mut self, prepared: Prepared) {
        self.disk.adopt(prepared.from.disk);
    }

    /// Makes the scope whole. The prepared plan serves unless a change has needed a new one since.
    pub fn adopt(&mut self, Prepared { from, mut plan }: Prepared) {
        self.disk.forget_derived();
        self.disk.adopt(from.disk);
        self.scope.whole = true;
        if from.plans_made != self.plans_made || !self.plan.wanted.is_empty() {
            return self.synchronize();
        }
        // While no file is wanted, only edits keep the plan.
        for (path, buffer) in &self.scope.buffers {
            if let Some(planned) = plan.files.get_mut(path) {
                planned.source = buffer.clone();
            }
        }
        self.follow(plan);
    }
}
