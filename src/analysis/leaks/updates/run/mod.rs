//! A lazy evaluator of resolved source, which takes every branch and joins the results.

mod calls;
mod matching;
mod unknown;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::callees::Callee;
use super::forcing::{BranchId, Branches, Depth};
use super::heap::{
    Code, Env, Evaluation, Frame, Heap, Mention, Progress, Source, Thunk, Value, ValueId, Work,
};
use super::names::Names;
use crate::analysis::budget::Budget;
use crate::names::code::{Body, Expr, ExprId};
use crate::names::{Def, KNOWN};
use crate::project::Db;
use crate::vocabulary::Symbol;

/// The budget of a run: this much, and so much for each expression of the definition.
const BASE_STEPS: usize = 5_000;
const STEPS_PER_EXPRESSION: usize = 60;
/// How many entries of a log can be copied for the price of one step.
const ENTRIES_PER_STEP: usize = 8;
/// How many evaluations may wait for each other. A statement of a `do` block takes about four.
const MAX_DEPTH: usize = 1_500;

pub struct Run<'db> {
    db: &'db Db,
    names: Names<'db>,
    pub heap: Heap<'db>,
    pub branches: Branches,
    pub budget: Budget,
    /// What is left to look at once the code around it has run.
    pub tasks: Vec<Task>,
    /// The calls of named and unknown functions, in the order in which they returned.
    pub calls: Vec<Call>,
    /// The unknown values that have been matched against a lazy record's constructor.
    pub matched: Vec<(Symbol, ValueId)>,
    /// Whether a new state is being computed, so that it pays to enter more functions.
    pub is_computing_state: bool,
    /// How many pieces of code that may run many times enclose this point.
    pub repeats: usize,
    /// The reference that stands for the state of the monad.
    state: ValueId,
    /// How many evaluations are waiting for each other, up to [`MAX_DEPTH`].
    depth: usize,
    /// The recursive local functions, each with whether it has been entered. Once is enough.
    recursive: FxHashMap<ExprId, bool>,
    /// The functions that have been run with unknown arguments, and the constructors that have been
    /// looked into. Each is visited once, so that the search of a cyclic value ends.
    tried: FxHashSet<ValueId>,
    /// The results of unknown calls, so that `field env` is one reference at each mention.
    results: FxHashMap<(Callee, Vec<ValueId>), ValueId>,
}

/// Something to look at, with where the run was when it came up.
pub struct Task {
    pub subject: Subject,
    pub branch: BranchId,
    pub repeats: usize,
}

#[derive(Clone, Copy)]
pub enum Subject {
    Store {
        reference: ValueId,
        value: ValueId,
        at: Mention,
    },
    /// A lazy record of the project that has been built.
    Record(ValueId),
    /// A value that leaves the run. The code inside it has yet to be searched.
    Escaped(ValueId),
}

pub struct Call {
    /// `None` if the function is a variable.
    pub callee: Option<Callee>,
    /// Whether the function comes from the definition's caller.
    pub is_supplied: bool,
    pub args: Vec<ValueId>,
}

impl<'db> Run<'db> {
    pub fn new(db: &'db Db, def: Def, body: &'db Body) -> Run<'db> {
        let mut heap = Heap::default();
        let env = heap.activate(Frame { def, body, caller: None });
        let root = heap.suspend(Work::Evaluate(Code { expr: body.root, env }));
        let mut run = Run {
            db,
            names: Names::new(db),
            state: heap.unknown(Source::SharedState),
            heap,
            branches: Branches::new(),
            budget: Budget::new(BASE_STEPS + STEPS_PER_EXPRESSION * body.exprs().len()),
            tasks: Vec::new(),
            calls: Vec::new(),
            matched: Vec::new(),
            is_computing_state: false,
            repeats: 0,
            depth: 0,
            recursive: FxHashMap::default(),
            tried: FxHashSet::default(),
            results: FxHashMap::default(),
        };
        run.add_task(Subject::Escaped(root));
        run
    }

    /// Evaluates `value` to its outermost constructor.
    pub fn force(&mut self, value: ValueId) -> ValueId {
        match self.heap[value].clone() {
            Value::Unknown(_) => {
                self.branches.note(value, Depth::Head);
                value
            }
            Value::Thunk(Thunk { work, progress: Progress::Suspended }) => {
                self.force_thunk(value, work)
            }
            Value::Thunk(Thunk { progress: Progress::Running, .. }) => self.anything(),
            // Another branch may have evaluated it, so this one forces the same values anew.
            Value::Thunk(Thunk { progress: Progress::Evaluated(done), .. }) => {
                let entries = self.branches.repeat(&done.forced);
                self.budget.spend(entries / ENTRIES_PER_STEP);
                done.result
            }
            Value::Global(callee, at, args) if args.is_empty() => self.call(callee, at, &[]),
            Value::Choice(options) => self.on_each(&options, Self::force),
            Value::Built(..) | Value::Closure(..) | Value::Global(..) => value,
        }
    }

    /// Does `work` to each of `options` in a branch of its own, and joins the results.
    fn on_each(
        &mut self,
        options: &[ValueId],
        work: impl Fn(&mut Self, ValueId) -> ValueId,
    ) -> ValueId {
        let outer = self.branches.current;
        let mut ends = Vec::new();
        let mut results = Vec::new();
        for option in options {
            ends.push(self.branches.enter(outer));
            results.push(work(self, *option));
        }
        self.join(outer, &ends, &results)
    }

    /// Goes back to the branch `outer` from the branches `ends`, and gives any of their `results`.
    fn join(&mut self, outer: BranchId, ends: &[BranchId], results: &[ValueId]) -> ValueId {
        let entries = self.branches.join(outer, ends);
        self.budget.spend(entries / ENTRIES_PER_STEP);
        self.heap.choice(results)
    }

    fn force_thunk(&mut self, thunk: ValueId, work: Work) -> ValueId {
        self.heap[thunk] = Value::Thunk(Thunk { work, progress: Progress::Running });
        let start = self.branches.now();
        let first_call = self.calls.len();
        let result = match work {
            Work::Evaluate(code) => self.eval(code),
            Work::Select { env, pattern, subject, variable } => {
                self.select(env, pattern, subject, variable)
            }
        };
        let forced = self.branches.since(start);
        let done = Evaluation { result, forced, calls: first_call..self.calls.len() };
        self.heap[thunk] = Value::Thunk(Thunk { work, progress: Progress::Evaluated(done) });
        result
    }

    /// Evaluates `code` to its outermost constructor, within the limits on steps and depth.
    fn eval(&mut self, code: Code) -> ValueId {
        if self.depth == MAX_DEPTH {
            self.budget.exhaust();
        }
        if self.budget.spend(1).is_none() {
            return self.anything();
        }
        self.depth += 1;
        let result = self.step(code);
        self.depth -= 1;
        result
    }

    fn step(&mut self, code: Code) -> ValueId {
        let body = self.body(code.env);
        match &body[code.expr] {
            Expr::App(..) => {
                let (head, args) = body.call(code.expr);
                let args = self.delay_all(code, &args);
                match self.callee(code.at(head)) {
                    Some(callee) => self.call(callee, code.mention(), &args),
                    None => {
                        let function = self.delay(code.at(head));
                        self.apply(function, &args)
                    }
                }
            }
            Expr::Lambda(clauses) if body.parameter_count(code.expr) == 0 => {
                self.run_clauses(code.env, clauses, &[])
            }
            Expr::Case(subject, clauses) => {
                let subject = self.delay(code.at(*subject));
                self.run_clauses(code.env, clauses, &[subject])
            }
            Expr::Let(groups, inner) => {
                let env = self.define(code.env, groups);
                self.eval(Code { expr: *inner, env })
            }
            Expr::Typed(inner, _) => self.eval(code.at(*inner)),
            Expr::Project(record, field) => {
                let record = self.delay(code.at(*record));
                self.project(record, *field)
            }
            Expr::Opaque(parts) => {
                let parts = self.delay_all(code, parts);
                self.call_anonymous(&parts)
            }
            _ => {
                let value = self.delay(code);
                self.force(value)
            }
        }
    }

    /// The value of `code` as an argument: a thunk, unless it needs no evaluation.
    fn delay(&mut self, code: Code) -> ValueId {
        let body = self.body(code.env);
        if let Some(callee) = self.callee(code) {
            return self.heap.add(Value::Global(callee, code.mention(), Rc::default()));
        }
        match &body[code.expr] {
            Expr::Local(local) => {
                self.heap.lookup(code.env, *local).unwrap_or_else(|| self.anything())
            }
            Expr::Literal(_) | Expr::TypeArgument(_) | Expr::Missing => self.anything(),
            Expr::Typed(inner, _) => self.delay(code.at(*inner)),
            Expr::Lambda(_) if body.parameter_count(code.expr) > 0 => {
                self.heap.add(Value::Closure(code, Rc::default()))
            }
            Expr::List(items) => {
                let mut list = self.heap.add(Value::Built(KNOWN.nil, Rc::default()));
                for item in self.delay_all(code, items).into_iter().rev() {
                    list = self.heap.add(Value::Built(KNOWN.cons, Rc::new([item, list])));
                }
                list
            }
            Expr::App(head, args) => match self.callee(code.at(*head)) {
                Some(Callee::Constructor(con)) if self.is_built_at_once(con, args.len()) => {
                    let fields = self.delay_all(code, args);
                    self.construct(con, &fields)
                }
                _ => self.heap.suspend(Work::Evaluate(code)),
            },
            _ => self.heap.suspend(Work::Evaluate(code)),
        }
    }

    fn delay_all(&mut self, code: Code, exprs: &[ExprId]) -> Vec<ValueId> {
        exprs.iter().map(|expr| self.delay(code.at(*expr))).collect()
    }

    /// Whether `symbol` is a constructor with so many fields, all lazy, which needs no thunk.
    fn is_built_at_once(&self, symbol: Symbol, arguments: usize) -> bool {
        self.names.constructor(symbol).is_some_and(|con| {
            let fields = &con.decl().fields;
            fields.len() == arguments && fields.iter().all(|field| !field.strict)
        })
    }

    fn callee(&self, code: Code) -> Option<Callee> {
        self.names.callee(&self.body(code.env)[code.expr])
    }

    fn body(&self, env: Env) -> &'db Body {
        self.heap.frame(env.frame).body
    }

    /// A value of which nothing is known.
    fn anything(&mut self) -> ValueId {
        self.heap.unknown(Source::Call(None))
    }

    /// The result of an evaluation that does not return.
    fn bottom(&mut self) -> ValueId {
        self.heap.choice(&[])
    }

    fn add_task(&mut self, subject: Subject) {
        self.tasks.push(Task { subject, branch: self.branches.current, repeats: self.repeats });
    }
}
