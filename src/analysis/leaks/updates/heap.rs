//! The symbolic values of a run, and the environments that bind them.

use std::ops::{Index, IndexMut, Range};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::callees::Callee;
use super::forcing::Stretch;
use crate::ir::Site;
use crate::names::Def;
use crate::names::code::{Body, ExprId, LocalId, PatId};
use crate::syntax::Name;
use crate::vocabulary::Symbol;

/// The most alternatives that a value keeps.
const MAX_CHOICES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueId(u32);

/// The alternatives of a value.
pub type Options = SmallVec<[ValueId; MAX_CHOICES]>;

#[derive(Clone)]
pub enum Value {
    /// A value that the run did not make. It may be a thunk.
    Unknown(Source),
    Built(Symbol, Rc<[ValueId]>),
    Thunk(Thunk),
    /// A lambda, with the arguments that it has so far.
    Closure(Code, Rc<[ValueId]>),
    /// A top-level name that is mentioned at a site, with the arguments that it has so far.
    Global(Callee, Mention, Rc<[ValueId]>),
    /// One of these. With none, the evaluation does not return.
    Choice(Rc<[ValueId]>),
}

/// Where an unknown value comes from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    /// The caller of the definition, or of one of its lambdas.
    Parameter,
    Field(ValueId, Symbol, usize),
    /// What a reference held when the run began.
    Contents(ValueId),
    /// The result of a call that was not entered.
    Call(Option<Callee>),
    /// The state of the monad that the definition runs in, taken as a reference.
    SharedState,
    /// A reference that the run made. `repeats` is the run's count of that name at the time, so a
    /// store at a higher count may happen many times to this one reference.
    NewReference {
        repeats: usize,
    },
    /// The same for the state of a monad that the run started, as with `runState`.
    NewState {
        repeats: usize,
    },
}

#[derive(Clone)]
pub struct Thunk {
    pub work: Work,
    pub progress: Progress,
}

#[derive(Clone, Copy)]
pub enum Work {
    Evaluate(Code),
    /// Match a lazy pattern against `subject`, and take one of its variables.
    Select {
        env: Env,
        pattern: PatId,
        subject: ValueId,
        variable: LocalId,
    },
}

#[derive(Clone)]
pub enum Progress {
    Suspended,
    Running,
    Evaluated(Evaluation),
}

#[derive(Clone)]
pub struct Evaluation {
    pub result: ValueId,
    pub forced: Stretch,
    /// The positions, among all the calls of the run, of those that it made.
    pub calls: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Code {
    pub expr: ExprId,
    pub env: Env,
}

/// The variables in scope in one activation of a top-level function.
#[derive(Clone, Copy)]
pub struct Env {
    pub frame: FrameId,
    /// The position of the innermost binding.
    bindings: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FrameId(usize);

/// An activation of a top-level function.
pub struct Frame<'db> {
    pub def: Def,
    pub body: &'db Body,
    /// `None` for the definition that is searched.
    pub caller: Option<Mention>,
}

/// An expression of an activation that names or calls a top-level function.
#[derive(Clone, Copy)]
pub struct Mention {
    pub frame: FrameId,
    pub expr: ExprId,
}

struct Binding {
    variable: LocalId,
    value: ValueId,
    outer: Option<usize>,
}

#[derive(Default)]
pub struct Heap<'db> {
    values: Vec<Value>,
    frames: Vec<Frame<'db>>,
    bindings: Vec<Binding>,
    /// The fields and contents of unknown values, so that each has one id.
    parts: FxHashMap<Source, ValueId>,
    names: FxHashMap<ValueId, Name>,
}

impl<'db> Heap<'db> {
    pub fn add(&mut self, value: Value) -> ValueId {
        self.values.push(value);
        ValueId(self.values.len() as u32 - 1)
    }

    /// A new unknown value, distinct from all others.
    pub fn unknown(&mut self, source: Source) -> ValueId {
        self.add(Value::Unknown(source))
    }

    pub fn suspend(&mut self, work: Work) -> ValueId {
        self.add(Value::Thunk(Thunk { work, progress: Progress::Suspended }))
    }

    /// The field or the contents that `source` describes, which has the same id each time.
    pub fn part(&mut self, source: Source) -> ValueId {
        if let Some(known) = self.parts.get(&source) {
            return *known;
        }
        let part = self.unknown(source);
        self.parts.insert(source, part);
        part
    }

    /// A value that is any one of `options`. Those beyond [`MAX_CHOICES`] are dropped.
    pub fn choice(&mut self, options: &[ValueId]) -> ValueId {
        let mut distinct = Options::new();
        for option in options.iter().flat_map(|option| self.alternatives(*option)) {
            if !distinct.contains(&option) && distinct.len() < MAX_CHOICES {
                distinct.push(option);
            }
        }
        match distinct[..] {
            [only] => only,
            _ => self.add(Value::Choice(distinct[..].into())),
        }
    }

    /// What `value` may be. That is itself, unless it is a choice.
    pub fn alternatives(&self, value: ValueId) -> Options {
        match &self[value] {
            Value::Choice(options) => Options::from_slice(options),
            _ => smallvec![value],
        }
    }

    pub fn evaluation(&self, value: ValueId) -> Option<&Evaluation> {
        match &self[value] {
            Value::Thunk(Thunk { progress: Progress::Evaluated(done), .. }) => Some(done),
            _ => None,
        }
    }

    /// The result of an evaluated thunk, or else `value` itself.
    pub fn resolved(&self, value: ValueId) -> ValueId {
        self.evaluation(value).map_or(value, |done| done.result)
    }

    /// `value`, then the value that it is a field of, and so on.
    pub fn wholes(&self, value: ValueId) -> impl Iterator<Item = ValueId> {
        std::iter::successors(Some(value), |part| match self[*part] {
            Value::Unknown(Source::Field(whole, ..)) => Some(whole),
            _ => None,
        })
    }

    /// Where the outermost whole of `value` comes from, if that is unknown.
    pub fn origin(&self, value: ValueId) -> Option<Source> {
        match self[self.wholes(value).last()?] {
            Value::Unknown(source) => Some(source),
            _ => None,
        }
    }

    pub fn name(&self, value: ValueId) -> Option<Name> {
        self.names.get(&value).copied()
    }

    pub fn set_name_if_unset(&mut self, value: ValueId, name: Name) {
        if !name.is_empty() && matches!(self[value], Value::Unknown(_)) {
            self.names.entry(value).or_insert(name);
        }
    }

    /// The empty environment of a new activation.
    pub fn activate(&mut self, frame: Frame<'db>) -> Env {
        self.frames.push(frame);
        Env { frame: FrameId(self.frames.len() - 1), bindings: None }
    }

    pub fn frame(&self, id: FrameId) -> &Frame<'db> {
        &self.frames[id.0]
    }

    /// `mention`, then the call that entered its function, and so on.
    pub fn trail(&self, mention: Mention) -> impl Iterator<Item = Mention> {
        std::iter::successors(Some(mention), |it| self.frame(it.frame).caller)
    }

    /// The nearest place to `mention` that the user wrote.
    pub fn site(&self, mention: Mention) -> Site {
        let written = self.trail(mention).find(|it| !self.frame(it.frame).def.is_model());
        let Mention { frame, expr } = written.unwrap_or(mention);
        let Frame { def, body, .. } = self.frame(frame);
        // Sugar may have no node of its own.
        Site { def: *def, node: body.descendants(expr).find_map(|it| body.expr_node(it)) }
    }

    pub fn bind(&mut self, env: Env, variable: LocalId, value: ValueId) -> Env {
        self.bindings.push(Binding { variable, value, outer: env.bindings });
        Env { bindings: Some(self.bindings.len() - 1), ..env }
    }

    pub fn lookup(&self, env: Env, variable: LocalId) -> Option<ValueId> {
        let positions = std::iter::successors(env.bindings, |at| self.bindings[*at].outer);
        let mut bindings = positions.map(|at| &self.bindings[at]);
        bindings.find(|it| it.variable == variable).map(|it| it.value)
    }
}

impl ValueId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Code {
    pub fn at(self, expr: ExprId) -> Code {
        Code { expr, ..self }
    }

    pub fn mention(self) -> Mention {
        Mention { frame: self.env.frame, expr: self.expr }
    }
}

impl Index<ValueId> for Heap<'_> {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.values[id.0 as usize]
    }
}

impl IndexMut<ValueId> for Heap<'_> {
    fn index_mut(&mut self, id: ValueId) -> &mut Value {
        &mut self.values[id.0 as usize]
    }
}
