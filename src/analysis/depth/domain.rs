//! Abstract values. Each stands for a set of values that are *at most* so well defined.
//!
//! Note [Flaws]
//! The four points for lists are: bottom; a spine that never ends; some element is bottom;
//! anything. The middle two say that following the tails leads to a *flaw*. That reading fits any
//! recursive type, with a set of recursive fields to follow, and it nests, since a flawed element
//! may itself be a flawed list. A function walks a spine if it is bottom on every value with such a
//! flaw.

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
    /// A function, known by its results for bottom and for anything.
    Table(Rc<[Value<'db>; 2]>),
    Any,
    /// Not a value but a computation, which may have a visible effect. See Note [Effects].
    Acts,
}

pub type Values<'db> = Rc<[Value<'db>]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Flaw<'db> {
    pub data: Symbol,
    /// A bit for each recursive field that may lead to it.
    pub fields: u32,
    /// Without one, the flaw is in the spine itself.
    pub element: Option<Value<'db>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Closure<'db> {
    pub unit: UnitKey<'db>,
    pub lambda: TermId,
    /// The `LetRec` that binds the lambda, which then has the captured variables.
    pub group: Option<TermId>,
    pub captured: Values<'db>,
    pub args: Vec<Value<'db>>,
}

impl<'db> Value<'db> {
    pub fn flawed(data: Symbol, fields: u32, element: Option<Value<'db>>) -> Value<'db> {
        Value::Flawed(Rc::new(Flaw { data, fields, element })).bounded()
    }

    /// A function that is bottom if any of its `arity` arguments is.
    pub fn strict_function(arity: usize) -> Value<'db> {
        let table = |on_bottom, otherwise| Value::Table(Rc::new([on_bottom, otherwise]));
        let step = |(spoilt, sound): (Value<'db>, _), _| {
            (table(spoilt.clone(), spoilt.clone()), table(spoilt, sound))
        };
        (0..arity).fold((Value::Bottom, Value::Any), step).1
    }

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
                    Value::flawed(a.data, a.fields | b.fields, element)
                }
            }
            (Con(a, ours), Con(b, theirs)) if a == b && ours.len() == theirs.len() => {
                Con(*a, ours.iter().zip(theirs.iter()).map(|(a, b)| a.lub(b)).collect())
            }
            (Table(a), Table(b)) => Table(Rc::new([0, 1].map(|at| a[at].lub(&b[at])))),
            _ if self == other => self.clone(),
            _ => Any,
        }
    }

    /// As kept in a variable or a field, where nothing runs.
    pub fn stored(self) -> Value<'db> {
        if self == Value::Acts { Value::Any } else { self }
    }

    pub fn bounded(self) -> Value<'db> {
        if self.depth() > MAX_DEPTH { Value::Any } else { self }
    }

    pub fn depth(&self) -> usize {
        let deepest = |values: &[Value<'db>]| values.iter().map(Value::depth).max().unwrap_or(0);
        match self {
            Value::Bottom | Value::Any | Value::Acts => 0,
            Value::Flawed(flaw) => 1 + deepest(flaw.element.as_slice()),
            Value::Con(_, fields) => 1 + deepest(fields),
            Value::Closure(closure) => 1 + deepest(&closure.captured).max(deepest(&closure.args)),
            Value::Table(results) => 1 + deepest(&results[..]),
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
    /// Whether a closure of the same lambda as `other` is inside this one.
    pub fn holds(&self, other: &Closure<'db>) -> bool {
        self.captured.iter().chain(&self.args).any(|value| {
            matches!(value, Value::Closure(it) if (it.unit, it.lambda) == (other.unit, other.lambda) || it.holds(other))
        })
    }
}
