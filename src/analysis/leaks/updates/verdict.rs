//! Compares each value that a run stores with the value that it replaces, to find the lazy updates.

use rustc_hash::FxHashSet;

use super::forcing::{BranchId, Depth, Forcing};
use super::heap::{Mention, Progress, Source, Thunk, Value, ValueId, Work};
use super::run::{Call, Run, Subject, Task};
use super::{Change, Home, Lifetime, Reading, Update};
use crate::ir::Site;
use crate::names::KNOWN;
use crate::vocabulary::Symbol;

/// How many constructors deep a thunk is looked for.
const MAX_DEPTH: usize = 6;

struct Search<'db> {
    run: Run<'db>,
    /// Each update with the old value that it replaces.
    found: Vec<(Update, ValueId)>,
    /// The constructors that have been compared with an old value.
    compared: FxHashSet<ValueId>,
    /// The branches in which the code of the definition itself has run.
    explored: Vec<BranchId>,
}

/// A part of a new state, and the part of the old state that it replaces.
#[derive(Clone)]
struct Replacement {
    new: ValueId,
    old: ValueId,
    path: Vec<(Symbol, usize)>,
    /// The branch that tells what is forced by the time that `new` exists.
    branch: BranchId,
}

/// Where a new state goes.
#[derive(Clone, Copy)]
struct Destination {
    home: Home,
    store: Option<Site>,
}

impl Run<'_> {
    /// Runs the definition, and gives its lazy updates. Empty if the budget runs out, since the code
    /// that was not run may force anything.
    pub fn updates(self) -> Vec<Update> {
        let mut search = Search {
            run: self,
            found: Vec::new(),
            compared: FxHashSet::default(),
            explored: Vec::new(),
        };
        while !search.run.tasks.is_empty() && !search.run.budget.is_exhausted() {
            // Looking into a value evaluates its thunks, so stores go first, while theirs are intact.
            let mut tasks = std::mem::take(&mut search.run.tasks);
            tasks.sort_by_key(|task| match task.subject {
                Subject::Store { .. } => 0,
                Subject::Record(_) => 1,
                Subject::Escaped(_) => 2,
            });
            for task in tasks {
                search.examine(task);
            }
        }
        if search.run.budget.is_exhausted() {
            return Vec::new();
        }
        let mut updates = Vec::new();
        for (update, old) in &search.found {
            let update = Update { reading: search.reading(*old), ..update.clone() };
            if !updates.contains(&update) {
                updates.push(update);
            }
        }
        updates
    }
}

impl Search<'_> {
    fn examine(&mut self, Task { subject, branch, repeats }: Task) {
        self.run.repeats = repeats;
        self.run.is_computing_state = !matches!(subject, Subject::Escaped(_));
        match subject {
            Subject::Store { reference, value, at } => {
                if let Some(home) = self.home(reference, at, repeats) {
                    let old = self.run.heap.part(Source::Contents(reference));
                    let to = Destination { home, store: Some(self.run.heap.site(at)) };
                    self.compare(to, vec![Replacement { new: value, old, path: vec![], branch }]);
                }
            }
            Subject::Record(new) => self.examine_record(new, branch),
            Subject::Escaped(value) => {
                self.run.repeats += 1;
                self.explored.push(self.run.branches.enter(branch));
                self.run.explore(value);
            }
        }
    }

    /// Where `store` puts its value. `None` for a reference that is made anew each time that the
    /// store runs, since no chain can grow in that.
    fn home(&self, reference: ValueId, store: Mention, repeats: usize) -> Option<Home> {
        let heap = &self.run.heap;
        let name = heap.name(reference);
        let is_st_ref = heap.trail(store).any(|it| heap.frame(it.frame).def.name.contains("STRef"));
        match heap[reference] {
            Value::Unknown(Source::SharedState) => Some(Home::State(Lifetime::Shared)),
            Value::Unknown(Source::NewState { repeats: outer }) if repeats > outer => {
                Some(Home::State(Lifetime::Local))
            }
            Value::Unknown(Source::NewReference { repeats: outer }) if repeats > outer => {
                Some(Home::Reference(name, Lifetime::Local))
            }
            Value::Unknown(Source::NewState { .. } | Source::NewReference { .. }) => None,
            _ if is_st_ref => Some(Home::Reference(name, Lifetime::Local)),
            _ => Some(Home::Reference(name, Lifetime::Shared)),
        }
    }

    /// Compares a record that is not seen to be stored with the record that it is made from.
    fn examine_record(&mut self, new: ValueId, branch: BranchId) {
        let heap = &self.run.heap;
        let Value::Built(con, fields) = &heap[new] else { return };
        if self.compared.contains(&new) {
            return;
        }
        let matched = self.run.matched.iter().filter(|(matched, _)| matched == con);
        let mut olds: Vec<_> = matched.map(|(_, old)| *old).collect();
        // If several records were matched, the old one is that from which a field is copied. In a
        // function such as `<>` no field is copied, and neither argument is a state.
        if olds.len() > 1 {
            olds.retain(|old| fields.iter().any(|field| heap.wholes(*field).nth(1) == Some(*old)));
        }
        if let [old] = olds[..] {
            let to = Destination { home: Home::Record, store: None };
            self.compare(to, vec![Replacement { new, old, path: vec![], branch }]);
        }
    }

    /// Reports the innermost thunks in these parts that hold what they replace.
    fn compare(&mut self, to: Destination, parts: Vec<Replacement>) {
        // Note which are thunks before any is evaluated, since one may force another.
        let mut options = Vec::new();
        for part in parts {
            for new in self.run.heap.alternatives(part.new) {
                options.push((Replacement { new, ..part.clone() }, self.suspended_at(new)));
            }
        }
        for (part, suspended_at) in options {
            if part.new == part.old || self.run.budget.spend(1).is_none() {
                continue;
            }
            let branch = self.run.branches.enter(part.branch);
            let result = self.run.force(part.new);
            let found_before = self.found.len();
            let fields = self.fields(&Replacement { new: result, branch, ..part.clone() });
            self.compare(to, fields);
            // The part itself is reported only if nothing inside it was.
            if let Some(thunk) = suspended_at
                && self.found.len() == found_before
                && let Some(change) = self.growth(&part)
            {
                let Destination { home, store } = to;
                let update =
                    Update { home, path: part.path, thunk, store, change, reading: Reading::Never };
                self.found.push((update, part.old));
            }
        }
    }

    /// Where `value` was made, if it is a thunk that has not been forced.
    fn suspended_at(&self, value: ValueId) -> Option<Site> {
        let Value::Thunk(Thunk { work, progress: Progress::Suspended }) = self.run.heap[value]
        else {
            return None;
        };
        match work {
            Work::Evaluate(code) => Some(self.run.heap.site(code.mention())),
            Work::Select { subject, .. } => self.suspended_at(subject),
        }
    }

    /// The fields of an evaluated part, unless it is a list or wraps the old value.
    fn fields(&mut self, part: &Replacement) -> Vec<Replacement> {
        let mut found = Vec::new();
        for option in self.run.heap.alternatives(part.new) {
            let Value::Built(con, fields) = self.run.heap[option].clone() else { continue };
            if con == KNOWN.cons || fields.contains(&part.old) || part.path.len() == MAX_DEPTH {
                continue;
            }
            self.compared.insert(option);
            for (index, new) in fields.iter().enumerate() {
                let old = self.run.heap.part(Source::Field(part.old, con, index));
                let path = [&part.path[..], &[(con, index)]].concat();
                found.push(Replacement { new: *new, old, path, branch: part.branch });
            }
        }
        found
    }

    /// How the thunk in `part` changes the old value, if it makes a chain with it: it needs the old
    /// value, and nothing is sure to force that.
    fn growth(&self, part: &Replacement) -> Option<Change> {
        let Run { heap, branches, calls, .. } = &self.run;
        let evaluation = heap.evaluation(part.new)?;
        let is_cut = branches
            .forced_around(part.branch)
            .any(|forcing| forcing.is_on_every_path && self.reaches(forcing, part.old));
        let needs_old = branches.read(&evaluation.forced).iter().any(|it| it.value == part.old);
        if is_cut || !needs_old || self.only_keeps(evaluation.result, part.old) {
            return None;
        }
        self.worst_change(&calls[evaluation.calls.clone()], part.old)
    }

    /// The most wasteful change that `calls` make to `old` or to its fields. `None` if they only
    /// put a list in front of it, which builds no chain.
    fn worst_change(&self, calls: &[Call], old: ValueId) -> Option<Change> {
        let heap = &self.run.heap;
        let is_old = |arg: &ValueId| {
            let options = heap.alternatives(heap.resolved(*arg));
            options.into_iter().any(|it| heap.wholes(heap.resolved(it)).any(|whole| whole == old))
        };
        let mut change = Change::Rebuilt;
        let mut is_prepended_to = false;
        for call in calls {
            match call.args.iter().position(is_old) {
                Some(position) if is_prepending(call, position) => is_prepended_to = true,
                Some(_) => change = change.max(change_by(call)),
                None => {}
            }
        }
        if is_prepended_to && change == Change::Rebuilt { None } else { Some(change) }
    }

    /// Whether `result` is the old value, a function, or a constructor around the old value, on
    /// every path. Those take their space whether they are evaluated or not.
    fn only_keeps(&self, result: ValueId, old: ValueId) -> bool {
        let heap = &self.run.heap;
        heap.alternatives(result).into_iter().all(|option| match &heap[option] {
            Value::Built(_, fields) => fields.iter().any(|field| heap.resolved(*field) == old),
            Value::Closure(..) => true,
            _ => option == old,
        })
    }

    /// Whether `forcing` may evaluate `value`.
    fn reaches(&self, forcing: &Forcing, value: ValueId) -> bool {
        let heap = &self.run.heap;
        match forcing.depth {
            Depth::Head => forcing.value == value,
            // Unknown code that is given a reference may read it.
            Depth::Deep => {
                heap.wholes(value).any(|whole| whole == forcing.value)
                    || heap.origin(value) == Some(Source::Contents(forcing.value))
            }
        }
    }

    /// On which paths the definition's own code, apart from its updates, may force `old`.
    fn reading(&self, old: ValueId) -> Reading {
        let forced = |branch: &BranchId| self.run.branches.forced_in(*branch);
        let reads = self.explored.iter().flat_map(forced).filter(|it| self.reaches(it, old));
        match reads.map(|forcing| forcing.is_on_every_path).max() {
            Some(true) => Reading::OnEveryPath,
            Some(false) => Reading::OnSomePaths,
            None => Reading::Never,
        }
    }
}

fn change_by(call: &Call) -> Change {
    match call.callee.and_then(|callee| callee.name()) {
        Some(name) => Change::by_name(name),
        None if call.is_supplied => Change::Supplied,
        None => Change::Computed,
    }
}

/// Whether `call` puts a list in front of the argument at `position`, which it leaves as it is.
fn is_prepending(call: &Call, position: usize) -> bool {
    // The section `(front ++)` is a call of its own, so the old list may be the only argument.
    position + 1 == call.args.len()
        && call.callee.and_then(|callee| callee.name()).is_some_and(|name| name == "++")
}
