//! Which values a run has forced, on every path or only on some.
//!
//! The branches of the code form a tree. Each keeps a log of what was forced in it. When the
//! branches of a choice meet again, their parent learns what all of them forced.

use std::ops::Range;

use super::heap::ValueId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BranchId(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Forcing {
    pub value: ValueId,
    pub depth: Depth,
    pub is_on_every_path: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    /// Its outermost constructor.
    Head,
    /// Unknown code has it, and may force all that is in it.
    Deep,
}

/// A stretch of one branch's log, such as what evaluating a thunk forced.
#[derive(Clone)]
pub struct Stretch {
    branch: BranchId,
    range: Range<usize>,
}

pub struct Branches {
    all: Vec<Branch>,
    pub current: BranchId,
    /// Scratch space for [`Self::join`], indexed by [`ValueId`]. All are `None` between its calls.
    tallies: Vec<Option<Tally>>,
}

struct Branch {
    parent: Option<BranchId>,
    log: Vec<Forcing>,
}

impl Branches {
    pub fn new() -> Branches {
        let root = Branch { parent: None, log: Vec::new() };
        Branches { all: vec![root], current: BranchId(0), tallies: Vec::new() }
    }

    /// Makes a new branch of `parent` the current one.
    pub fn enter(&mut self, parent: BranchId) -> BranchId {
        self.all.push(Branch { parent: Some(parent), log: Vec::new() });
        self.current = BranchId(self.all.len() - 1);
        self.current
    }

    /// Logs that the current branch forces `value`.
    pub fn note(&mut self, value: ValueId, depth: Depth) {
        self.all[self.current.0].log.push(Forcing { value, depth, is_on_every_path: true });
    }

    /// An empty stretch at the end of the current log, for [`Self::since`].
    pub fn now(&self) -> Stretch {
        let end = self.all[self.current.0].log.len();
        Stretch { branch: self.current, range: end..end }
    }

    /// The stretch from `start`, which [`Self::now`] gave, to the present end of its log.
    pub fn since(&self, start: Stretch) -> Stretch {
        Stretch { range: start.range.start..self.all[start.branch.0].log.len(), ..start }
    }

    pub fn read(&self, stretch: &Stretch) -> &[Forcing] {
        &self.all[stretch.branch.0].log[stretch.range.clone()]
    }

    /// Notes again all that `stretch` has, and returns how much that is.
    pub fn repeat(&mut self, stretch: &Stretch) -> usize {
        let again = self.read(stretch).to_vec();
        self.all[self.current.0].log.extend(again);
        stretch.range.len()
    }

    /// Goes back to `parent`, where the paths that end in the branches `ends` meet. Returns how many
    /// entries it read, for the caller to charge to its budget.
    pub fn join(&mut self, parent: BranchId, ends: &[BranchId]) -> usize {
        let mut values = Vec::new();
        let mut entries = 0;
        for (path, end) in ends.iter().enumerate() {
            for branch in lineage(&self.all, *end).take_while(|it| *it != parent) {
                let log = &self.all[branch.0].log;
                entries += log.len();
                for forcing in log {
                    let index = forcing.value.index();
                    if index >= self.tallies.len() {
                        self.tallies.resize(index + 1, None);
                    }
                    let tally = self.tallies[index].get_or_insert_with(|| {
                        values.push(forcing.value);
                        Tally { deepest: Depth::Head, certain: 0, certainly_deep: 0 }
                    });
                    tally.add(forcing, path);
                }
            }
        }
        let log = &mut self.all[parent.0].log;
        for &value in &values {
            let tally = self.tallies[value.index()].take().expect("each value got a tally");
            // Log the depth that every path is sure to reach, and the deepest too if it is more.
            let certain = tally.certain_depth(ends.len());
            if let Some(depth) = certain {
                log.push(Forcing { value, depth, is_on_every_path: true });
            }
            if certain != Some(tally.deepest) {
                log.push(Forcing { value, depth: tally.deepest, is_on_every_path: false });
            }
        }
        self.current = parent;
        entries + values.len()
    }

    /// What is forced in `branch` and in those around it.
    pub fn forced_around(&self, branch: BranchId) -> impl Iterator<Item = &Forcing> {
        lineage(&self.all, branch).flat_map(|it| &self.all[it.0].log)
    }

    pub fn forced_in(&self, branch: BranchId) -> &[Forcing] {
        &self.all[branch.0].log
    }
}

/// `branch`, then its parent, and so on.
fn lineage(all: &[Branch], branch: BranchId) -> impl Iterator<Item = BranchId> {
    std::iter::successors(Some(branch), |it| all[it.0].parent)
}

/// What the paths that meet have done to one value. They are added in order.
#[derive(Clone, Copy)]
struct Tally {
    /// How deeply any of them may force it.
    deepest: Depth,
    /// How many paths in a row, from the first, are sure to force it.
    certain: usize,
    /// The same, for forcing it deeply.
    certainly_deep: usize,
}

impl Tally {
    /// Counts a `forcing` on the path at this position.
    fn add(&mut self, forcing: &Forcing, path: usize) {
        self.deepest = self.deepest.max(forcing.depth);
        if forcing.is_on_every_path && self.certain == path {
            self.certain += 1;
        }
        if forcing.is_on_every_path && forcing.depth == Depth::Deep && self.certainly_deep == path {
            self.certainly_deep += 1;
        }
    }

    /// How deeply each of so many paths is sure to force it.
    fn certain_depth(self, paths: usize) -> Option<Depth> {
        if self.certainly_deep == paths {
            Some(Depth::Deep)
        } else if self.certain == paths {
            Some(Depth::Head)
        } else {
            None
        }
    }
}
