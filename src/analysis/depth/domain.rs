//! Abstract values. Each stands for a set of values that are *at most* so well defined.
//!
//! Note [Flaws]
//! The classic domain for lists has four values, from the least defined up: bottom; a list whose
//! spine is endless or ends in bottom; a list with an element that is bottom; any list. The middle
//! two say that following the tails leads to something undefined, which is called a *flaw* here.
//!
//! That idea fits any recursive type, given a set of recursive fields (*links*) to follow. It also
//! nests, since an element may itself be a list with a flaw. A function walks a whole spine if its
//! result is bottom for every value with a flaw in the spine.

use std::rc::Rc;

use crate::ir::{Constructor, TermId, UnitKey};
use crate::vocabulary::{Strictness, Symbol};

/// How deep data nests before the rest is taken as unknown.
const MAX_DEPTH: usize = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value<'db> {
    Bottom,
    /// See Note [Flaws].
    Flawed(Rc<Flaw<'db>>),
    /// A constructor of a type that is not recursive.
    Con(Constructor, Values<'db>),
    Closure(Rc<Closure<'db>>),
    Table(Rc<Table<'db>>),
    /// Nothing is known.
    Any,
    /// Not a value but a computation, which may have a visible effect. See Note [Effects].
    Acts,
}

pub type Values<'db> = Rc<[Value<'db>]>;

/// Where a value of a recursive type is undefined. See Note [Flaws].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Flaw<'db> {
    /// The recursive type.
    pub data: Symbol,
    /// A bit for each recursive field that may lead to the flaw.
    pub links: u32,
    /// The flawed element, or `None` when the flaw is in the spine itself.
    pub element: Option<Value<'db>>,
}

/// A function whose code is known, with the arguments that it has been given so far.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Closure<'db> {
    pub unit: UnitKey<'db>,
    pub lambda: TermId,
    /// The `LetRec` that binds the lambda, if it is recursive.
    pub group: Option<TermId>,
    /// The values of the free variables of the group, or of the lambda if it has none.
    pub captured: Values<'db>,
    pub args: Vec<Value<'db>>,
}

/// A function that is known only by its results.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Table<'db> {
    pub on_bottom: Value<'db>,
    /// The result for any other argument.
    pub otherwise: Value<'db>,
}

impl<'db> Value<'db> {
    pub fn flawed(data: Symbol, links: u32, element: Option<Value<'db>>) -> Value<'db> {
        Value::Flawed(Rc::new(Flaw { data, links, element })).bounded()
    }

    pub fn table(on_bottom: Value<'db>, otherwise: Value<'db>) -> Value<'db> {
        Value::Table(Rc::new(Table { on_bottom, otherwise }))
    }

    /// A function that is bottom if any of its `arity` arguments is.
    pub fn strict_function(arity: usize) -> Value<'db> {
        // Both are built from the last argument back. `failing` is what is left of the function
        // once it has been given bottom.
        let mut failing = Value::Bottom;
        let mut strict = Value::Any;
        for _ in 0..arity {
            strict = Value::table(failing.clone(), strict);
            failing = Value::table(failing.clone(), failing);
        }
        strict
    }

    /// The least upper bound: the least value that stands for all that either of these does.
    pub fn lub(&self, other: &Value<'db>) -> Value<'db> {
        use Value::*;
        match (self, other) {
            (Bottom, only) | (only, Bottom) => only.clone(),
            (Acts, _) | (_, Acts) => Acts,
            (Flawed(a), Flawed(b)) if a.data == b.data => {
                let element = match (&a.element, &b.element) {
                    (Some(a), Some(b)) => Some(a.lub(b)),
                    (a, b) => a.clone().or(b.clone()),
                };
                if element == Some(Any) {
                    Any
                } else {
                    Value::flawed(a.data, a.links | b.links, element)
                }
            }
            (Con(a, ours), Con(b, theirs)) if a == b && ours.len() == theirs.len() => {
                Con(*a, ours.iter().zip(theirs.iter()).map(|(a, b)| a.lub(b)).collect())
            }
            (Table(a), Table(b)) => {
                Value::table(a.on_bottom.lub(&b.on_bottom), a.otherwise.lub(&b.otherwise))
            }
            _ if self == other => self.clone(),
            _ => Any,
        }
    }

    /// The value as it is kept in a variable or a field, where an action does not run.
    pub fn stored(self) -> Value<'db> {
        if self == Value::Acts { Value::Any } else { self }
    }

    /// Forgets a value that nests too deeply, which keeps the domain finite.
    pub fn bounded(self) -> Value<'db> {
        if self.depth() > MAX_DEPTH { Value::Any } else { self }
    }

    /// How deeply other values nest inside this one.
    pub fn depth(&self) -> usize {
        let deepest = |values: &[Value<'db>]| values.iter().map(Value::depth).max().unwrap_or(0);
        match self {
            Value::Bottom | Value::Any | Value::Acts => 0,
            Value::Flawed(flaw) => 1 + deepest(flaw.element.as_slice()),
            Value::Con(_, fields) => 1 + deepest(fields),
            Value::Closure(closure) => 1 + deepest(&closure.captured).max(deepest(&closure.args)),
            Value::Table(table) => 1 + table.on_bottom.depth().max(table.otherwise.depth()),
        }
    }

    /// Whether forcing this much of the value meets bottom.
    pub fn fails_under(&self, strictness: &Strictness) -> bool {
        match (strictness, self) {
            (Strictness::Lazy, _) => false,
            (_, Value::Bottom) => true,
            (Strictness::Product(demands), Value::Con(_, fields))
                if demands.len() == fields.len() =>
            {
                fields.iter().zip(demands.iter()).any(|(field, demand)| field.fails_under(demand))
            }
            _ => false,
        }
    }
}

impl<'db> Closure<'db> {
    /// Whether another closure of the same lambda is inside this one, as in a continuation that
    /// grows with each round of a loop.
    pub fn is_nested_in_itself(&self) -> bool {
        self.holds_closure_of(self.unit, self.lambda)
    }

    fn holds_closure_of(&self, unit: UnitKey<'db>, lambda: TermId) -> bool {
        self.captured.iter().chain(&self.args).any(|value| {
            let Value::Closure(inner) = value else { return false };
            (inner.unit == unit && inner.lambda == lambda) || inner.holds_closure_of(unit, lambda)
        })
    }
}
