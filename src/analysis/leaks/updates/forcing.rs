//! Which values a run has forced, on every path or only on some.
//!
//! The branches of the code form a tree. Each keeps a log of what was forced in it. When the
//! branches of a choice meet again, their parent learns what all of them forced.

use std::ops::Range;

use rustc_hash::FxHashMap;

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
}

struct Branch {
    parent: Option<BranchId>,
    log: Vec<Forcing>,
}

impl Branches {
    pub fn new() -> Branches {
        Branches { all: vec![Branch { parent: None, log: Vec::new() }], current: BranchId(0) }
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
        let paths: Vec<_> = ends.iter().map(|end| self.path_below(parent, *end)).collect();
        // Find how deeply any path may force each value.
        let mut joined = FxHashMap::<ValueId, Depth>::default();
        joined.reserve(paths.iter().map(FxHashMap::len).max().unwrap_or(0));
        for (value, forcing) in paths.iter().flatten() {
            let deepest = joined.entry(*value).or_insert(forcing.depth);
            *deepest = forcing.depth.max(*deepest);
        }
        let lookups = joined.len();
        let log = &mut self.all[parent.0].log;
        for (value, deepest) in joined {
            // Log the depth that every path is sure to reach, and the deepest too if it is more.
            let certain = paths
                .iter()
                .try_fold(Depth::Deep, |least, path| Some(least.min(path.get(&value)?.certain?)));
            if let Some(depth) = certain {
                log.push(Forcing { value, depth, is_on_every_path: true });
            }
            if certain != Some(deepest) {
                log.push(Forcing { value, depth: deepest, is_on_every_path: false });
            }
        }
        self.current = parent;
        let below = ends.iter().flat_map(|end| self.lineage(*end).take_while(|it| *it != parent));
        below.map(|branch| self.all[branch.0].log.len()).sum::<usize>() + lookups
    }

    /// What is forced in `branch` and in those around it.
    pub fn forced_around(&self, branch: BranchId) -> impl Iterator<Item = &Forcing> {
        self.lineage(branch).flat_map(|it| &self.all[it.0].log)
    }

    pub fn forced_in(&self, branch: BranchId) -> &[Forcing] {
        &self.all[branch.0].log
    }

    fn lineage(&self, branch: BranchId) -> impl Iterator<Item = BranchId> {
        std::iter::successors(Some(branch), |it| self.all[it.0].parent)
    }

    /// What is forced on the way from `parent` down to `end`.
    fn path_below(&self, parent: BranchId, end: BranchId) -> FxHashMap<ValueId, OnPath> {
        let mut found = FxHashMap::default();
        for branch in self.lineage(end).take_while(|it| *it != parent) {
            let log = &self.all[branch.0].log;
            found.reserve(log.len());
            for &Forcing { value, depth, is_on_every_path } in log {
                let known = found.entry(value).or_insert(OnPath { depth, certain: None });
                known.depth = known.depth.max(depth);
                if is_on_every_path {
                    known.certain = known.certain.max(Some(depth));
                }
            }
        }
        found
    }
}

/// How deeply one path may force a value, and how deeply it does for certain.
struct OnPath {
    depth: Depth,
    certain: Option<Depth>,
}
