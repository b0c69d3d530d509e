//! A definition with its names resolved and most of its sugar removed.
//!
//! Operators, `do`, comprehensions, records, sections and pattern synonyms are gone: they are
//! applications and matches here, so that type inference and lowering know only these forms.

use std::ops::Index;

use smallvec::SmallVec;

use crate::syntax::surface::{Literal, Path};
use crate::syntax::{Name, NodeId};
use crate::vocabulary::{Symbol, Type};

/// The expressions, patterns and local variables of one definition, each in an arena.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Body {
    pub root: ExprId,
    pub(super) exprs: Vec<(Expr, Option<NodeId>)>,
    pub(super) pats: Vec<(Pat, Option<NodeId>)>,
    pub(super) locals: Vec<Local>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

/// A few expressions, such as the arguments of a call.
pub type Exprs = SmallVec<[ExprId; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

#[derive(Debug, PartialEq, Eq)]
pub struct Local {
    pub name: Name,
    /// Its binder. `None` when it is not spelled out, as with `C{..}`.
    pub node: Option<NodeId>,
    pub signature: Option<Box<Type>>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Expr {
    Local(LocalId),
    Global(Symbol),
    /// The matching function of a pattern synonym.
    Matcher(Symbol),
    /// A name that is not in scope, as far as whnf can tell.
    Unresolved(Path),
    /// Numbers are overloaded. Strings are lists.
    Literal(Literal),
    App(ExprId, Vec<ExprId>),
    TypeArgument(Box<Type>),
    /// Clauses with the same number of patterns. With no patterns, this is a guarded expression.
    Lambda(Vec<Clause>),
    Case(ExprId, Vec<Clause>),
    Let(Vec<Group>, ExprId),
    List(Vec<ExprId>),
    /// The function `toList` of `OverloadedLists`, through which list patterns match.
    ToList,
    /// `e.field`
    Project(ExprId, Name),
    Typed(ExprId, Box<Type>),
    /// An unknown value, which may use these expressions in any way or not at all.
    Opaque(Vec<ExprId>),
    /// A field that a record construction leaves out.
    Missing,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Clause {
    pub node: Option<NodeId>,
    pub patterns: Vec<PatId>,
    pub wheres: Vec<Group>,
    pub arms: Vec<Arm>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Arm {
    pub guards: Vec<Guard>,
    pub body: ExprId,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Guard {
    /// A boolean guard matches `True`.
    Match(PatId, ExprId),
    Let(Vec<Group>),
}

/// Local bindings that refer to each other. A list of groups is in dependency order.
#[derive(Debug, PartialEq, Eq)]
pub struct Group {
    pub bindings: Vec<Binding>,
    pub recursive: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Binding {
    /// A [`Pat::Bind`] alone for a function or a variable.
    pub pattern: PatId,
    pub value: ExprId,
    /// The variables of `pattern`.
    pub binds: Vec<LocalId>,
    /// The variables of the same block that it refers to.
    pub uses: Vec<LocalId>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Pat {
    Wildcard,
    /// A variable, or with a pattern `x@p`.
    Bind(LocalId, Option<PatId>),
    Literal(Literal),
    /// A real constructor, with all of its fields.
    Con(Symbol, Vec<PatId>),
    /// A bang that the `Strict` extension adds has no node.
    Bang(PatId),
    Lazy(PatId),
    View(ExprId, PatId),
    /// With the type variables that the annotation binds.
    Typed(PatId, Vec<Name>, Box<Type>),
}

impl Body {
    /// Every expression, with the node that it came from. Sugar has that of its cause, or none.
    pub fn exprs(&self) -> impl ExactSizeIterator<Item = (ExprId, &Expr, Option<NodeId>)> + Clone {
        self.exprs.iter().enumerate().map(|(i, (expr, node))| (ExprId(i as u32), expr, *node))
    }

    pub fn pats(&self) -> impl ExactSizeIterator<Item = (PatId, &Pat, Option<NodeId>)> + Clone {
        self.pats.iter().enumerate().map(|(i, (pat, node))| (PatId(i as u32), pat, *node))
    }

    pub fn locals(&self) -> impl ExactSizeIterator<Item = (LocalId, &Local)> + Clone {
        self.locals.iter().enumerate().map(|(i, local)| (LocalId(i as u32), local))
    }

    pub fn expr_node(&self, id: ExprId) -> Option<NodeId> {
        self.exprs[id.0 as usize].1
    }

    pub fn pat_node(&self, id: PatId) -> Option<NodeId> {
        self.pats[id.0 as usize].1
    }

    /// The variable that a binding defines outright, as opposed to through a pattern.
    pub fn variable(&self, binding: &Binding) -> Option<LocalId> {
        match self[binding.pattern] {
            Pat::Bind(local, None) => Some(local),
            _ => None,
        }
    }

    /// As [`Self::variable`], with or without a bang.
    pub fn banged_variable(&self, binding: &Binding) -> Option<LocalId> {
        match self[binding.pattern] {
            Pat::Bang(inner) if let Pat::Bind(local, None) = self[inner] => Some(local),
            _ => self.variable(binding),
        }
    }

    /// How many parameters `expr` is written with.
    pub fn parameter_count(&self, expr: ExprId) -> usize {
        match &self[expr] {
            Expr::Lambda(clauses) => clauses.first().map_or(1, |clause| clause.patterns.len()),
            _ => 0,
        }
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize].0
    }
}

impl Index<PatId> for Body {
    type Output = Pat;

    fn index(&self, id: PatId) -> &Pat {
        &self.pats[id.0 as usize].0
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }
}

/// Frees the spare room of a finished arena. `shrink_to_fit` would not: the allocator leaves a block
/// alone that is at least half used.
pub fn fit<T>(arena: &mut Vec<T>) {
    let mut exact = Vec::with_capacity(arena.len());
    exact.append(arena);
    *arena = exact;
}
