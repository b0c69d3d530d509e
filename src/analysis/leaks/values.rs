//! Symbolic values, and the state of one path through a round.

use std::rc::Rc;

use super::places::PlaceId;
use crate::ir::{Alternative, Callee, Constructor, Core, Pattern, Site, Term, TermId, Var};
use crate::syntax::Name;

#[derive(Clone)]
pub enum Value<'db> {
    /// An unknown value that is not known to depend on any old value.
    Other,
    /// As `Other`, but known to be a list.
    List,
    /// As `Other`, but known to be a number or a truth value.
    Number,
    /// A value from before this round, which may or may not be evaluated.
    Old(PlaceId),
    Built(Rc<Built<'db>>),
    Thunk(Rc<Code<'db>>),
    Function(Rc<Function<'db>>),
}

/// A constructor that this round applies.
pub struct Built<'db> {
    pub con: Constructor,
    pub fields: Vec<Value<'db>>,
    pub at: Spot<'db>,
}

pub struct Function<'db> {
    /// A lambda, or the name of a top-level function.
    pub code: Code<'db>,
    /// The `LetRec` that binds it, whose variables are not in its environment.
    pub group: Option<TermId>,
    /// The arguments that it has been given so far.
    pub args: Vec<Value<'db>>,
}

/// A term of some core.
#[derive(Clone, Copy)]
pub struct Spot<'db> {
    pub core: &'db Core,
    pub term: TermId,
}

/// A term, with the values of the variables that this round has bound around it.
#[derive(Clone)]
pub struct Code<'db> {
    pub at: Spot<'db>,
    env: Option<Rc<Binding<'db>>>,
}

struct Binding<'db> {
    var: Var,
    value: Value<'db>,
    outer: Option<Rc<Binding<'db>>>,
}

/// What one path has done so far. It is boxed, since each step hands it on.
pub type State<'db> = Box<History<'db>>;

#[derive(Clone, Default)]
pub struct History<'db> {
    /// The old values that it has forced, in order.
    pub forced: Vec<(PlaceId, Certainty)>,
    pub barrier: Option<Barrier<'db>>,
    /// The shared thunks that it has forced, with their results.
    pub evaluated: Vec<(Rc<Code<'db>>, Value<'db>)>,
    /// The last write to each reference.
    pub stores: Vec<Store<'db>>,
    /// The constructor that each old value has been found to have.
    pub matched: Vec<(PlaceId, Constructor)>,
    /// The old values that it has put, as they are, into an element of the list that it returns.
    pub yielded: Vec<PlaceId>,
    /// Whether it has built or matched an unresolved constructor, so that it may be impossible.
    pub has_unresolved_constructor: bool,
    /// The last choice that it made, which explains to the user when an exit is taken.
    pub last_branch: Option<Branch<'db>>,
}

/// The first action of a path that may throw. GHC evaluates nothing early that comes after it.
#[derive(Clone, Copy)]
pub struct Barrier<'db> {
    pub action: Spot<'db>,
    /// How many entries [`History::forced`] had by then.
    pub forced_before: usize,
}

#[derive(Clone)]
pub struct Store<'db> {
    pub reference: PlaceId,
    pub value: Value<'db>,
    pub at: Spot<'db>,
}

/// A choice that a path has made.
#[derive(Clone, Copy)]
pub struct Branch<'db> {
    pub case: Spot<'db>,
    /// The position of the alternative that it took.
    pub alternative: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Certainty {
    Certainly,
    /// It may have been forced, and so may all that is in it.
    Perhaps,
}

impl Spot<'_> {
    /// The nearest place that the user wrote.
    pub fn site(self) -> Site {
        self.core.site(self.term)
    }

    /// Whether the term builds or matches a constructor whose name could not be resolved.
    pub fn applies_unresolved_constructor(self) -> bool {
        let Some(Callee::Unresolved(path)) = self.core.callee(self.term) else { return false };
        path.name.starts_with(|first: char| first.is_uppercase() || first == ':')
    }

    /// The function that the user called here.
    pub fn function_name(self) -> Option<Name> {
        let called = match self.core.callee(self.term) {
            Some(Callee::Unit(unit)) => Some(unit.def.name),
            Some(Callee::Compiled(it, _) | Callee::Unknown(it) | Callee::Method(it)) => {
                Some(it.name)
            }
            Some(Callee::Unresolved(path)) => Some(path.name),
            _ => None,
        };
        self.core.model_around(self.term).map(|model| model.name).or(called)
    }
}

impl<'db> Code<'db> {
    pub fn closed(core: &'db Core, term: TermId) -> Code<'db> {
        Code { at: Spot { core, term }, env: None }
    }

    /// Another term, in the same environment.
    pub fn at(&self, term: TermId) -> Code<'db> {
        Code { at: Spot { term, ..self.at }, env: self.env.clone() }
    }

    pub fn with(mut self, bindings: impl IntoIterator<Item = (Var, Value<'db>)>) -> Code<'db> {
        for (var, value) in bindings {
            self.env = Some(Rc::new(Binding { var, value, outer: self.env }));
        }
        self
    }

    pub fn lookup(&self, var: Var) -> Option<&Value<'db>> {
        let mut bindings = std::iter::successors(self.env.as_deref(), |it| it.outer.as_deref());
        bindings.find(|it| it.var == var).map(|it| &it.value)
    }
}

impl<'db> History<'db> {
    pub fn mark_forced(&mut self, place: PlaceId, certainty: Certainty) {
        if !self.forced.contains(&(place, certainty)) {
            self.forced.push((place, certainty));
        }
    }

    pub fn constructor_of(&self, place: PlaceId) -> Option<Constructor> {
        self.matched.iter().find(|(known, _)| *known == place).map(|(_, con)| *con)
    }

    pub fn result_of(&self, thunk: &Rc<Code<'db>>) -> Option<&Value<'db>> {
        self.evaluated.iter().find(|(known, _)| Rc::ptr_eq(known, thunk)).map(|(_, value)| value)
    }

    /// `value` without the thunks that only take apart an evaluated value, as those of a lazy pattern
    /// do. The optimiser or the garbage collector removes them.
    pub fn without_selectors(&self, value: &Value<'db>) -> Value<'db> {
        if let Value::Thunk(thunk) = value
            && let Some(selected) = self.selection(thunk)
        {
            return self.without_selectors(&selected);
        }
        value.clone()
    }

    /// The value of `case x of C a b -> a`, or of `case x of C a b -> D b a`, if `x` is evaluated.
    fn selection(&self, thunk: &Code<'db>) -> Option<Value<'db>> {
        let core = thunk.at.core;
        let Term::Case(subject, alternatives) = &core[thunk.at.term] else { return None };
        let (Term::Var(subject), [Alternative { pattern: Pattern::Con(con, vars), body }]) =
            (&core[*subject], &alternatives[..])
        else {
            return None;
        };
        let whole = match self.without_selectors(thunk.lookup(*subject)?) {
            Value::Thunk(whole) => self.result_of(&whole)?.clone(),
            whole => whole,
        };
        let Value::Built(built) = &whole else { return None };
        // The field of `built` that a variable of the pattern stands for.
        let field = |term: &TermId| {
            let position = vars.iter().position(|var| core[*term] == Term::Var(*var))?;
            if built.con == *con { built.fields.get(position).cloned() } else { None }
        };
        match &core[*body] {
            Term::Con(con, fields) => {
                let fields = fields.iter().map(field).collect::<Option<_>>()?;
                Some(Value::Built(Rc::new(Built { con: *con, fields, at: built.at })))
            }
            _ => field(body),
        }
    }

    /// What each evaluated thunk turned out to be, where that is known.
    fn constructors(&self) -> impl Iterator<Item = Option<Constructor>> {
        self.evaluated.iter().map(|(_, value)| match value {
            Value::Built(built) => Some(built.con),
            _ => None,
        })
    }

    /// Whether two paths have forced and stored the same, so that only one need be followed.
    pub fn is_like(&self, other: &Self) -> bool {
        let forced_early = |state: &Self| state.barrier.map(|it| it.forced_before);
        self.forced == other.forced
            && forced_early(self) == forced_early(other)
            && self.has_unresolved_constructor == other.has_unresolved_constructor
            && self.constructors().eq(other.constructors())
            && self.stores.iter().map(|it| &it.value).eq(other.stores.iter().map(|it| &it.value))
    }
}

/// Identity, except that constructors are compared by their fields.
impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Other, Value::Other)
            | (Value::List, Value::List)
            | (Value::Number, Value::Number) => true,
            (Value::Old(a), Value::Old(b)) => a == b,
            (Value::Built(a), Value::Built(b)) => {
                Rc::ptr_eq(a, b) || a.con == b.con && a.fields == b.fields
            }
            (Value::Thunk(a), Value::Thunk(b)) => Rc::ptr_eq(a, b),
            (Value::Function(a), Value::Function(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl PartialEq for Spot<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.core.id() == other.core.id() && self.term == other.term
    }
}
