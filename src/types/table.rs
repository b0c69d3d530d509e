//! Types under inference, and unification.
//!
//! Note [Conflicts]
//! In a program that compiles, two types conflict only where whnf has misread something, such as
//! a polymorphic argument taken for a plain one. Either side may be the wrong one, so both become
//! unknown, along with every variable that was solved by them.
//!
//! Note [Refinement]
//! In `f :: Tag a -> a -> r; f IntTag n = ...`, `a` is `Int` in that clause alone. A variable from
//! outside the clause must not be solved inside it, or `Int` would leak to the other clauses. So
//! while a refinement holds, older variables are *frozen*.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::names::KNOWN;
use crate::syntax::Name;
use crate::vocabulary::{Scheme, Symbol, Type};

/// How deep a type is when it leaves the table. Instances are chosen by its outer levels.
pub(super) const EXPORT_DEPTH: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Ty(u32);

/// One level of a type. Applications are curried, so that `m a` can unify with `Either e a`.
#[derive(Clone, Debug)]
pub(super) enum Node {
    /// To be solved. `level` is the depth of the `let` that may generalise it.
    Open {
        level: u32,
    },
    /// A variable that has been solved.
    Link(Ty),
    /// A variable of a signature or an existential, which equals only itself.
    Rigid(Name),
    Con(Symbol),
    App(Ty, Ty),
    Function(Ty, Ty),
    /// With the meaning of its free variables.
    Forall(Arc<Scheme>, Rc<[(Name, Ty)]>),
    /// Agrees with everything and teaches nothing.
    Unknown,
}

pub(super) struct Table {
    nodes: Vec<Node>,
    /// How many `let` bindings enclose the code being checked.
    pub level: u32,
    /// Whether anything unknown took part, so that an open variable may not be truly ambiguous.
    pub uncertain: bool,
    /// Whether a variable may stand for a polymorphic type, as under `ImpredicativeTypes`.
    pub impredicative: bool,
    steps_left: usize,
    /// Open variables older than this may not be solved. See Note [Refinement].
    frozen_below: Ty,
    /// The rigid variables that a pattern has equated with a type, and the names to give back.
    refined: Vec<(Ty, Name)>,
}

/// The refinements that held at some point.
#[derive(Clone, Copy)]
pub(super) struct Refinements {
    count: usize,
    frozen_below: Ty,
}

impl Table {
    pub const UNKNOWN: Ty = Ty(0);

    pub fn new(steps: usize) -> Table {
        Table {
            nodes: vec![Node::Unknown],
            level: 0,
            uncertain: false,
            impredicative: false,
            steps_left: steps,
            frozen_below: Ty(0),
            refined: Vec::new(),
        }
    }

    pub fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        Ty(self.nodes.len() as u32 - 1)
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Node::Open { level: self.level })
    }

    pub fn fresh_rigid(&mut self) -> Ty {
        let ty = self.fresh();
        self.make_rigid(ty);
        ty
    }

    /// Names an open variable after its place in the table, as no program can.
    pub fn make_rigid(&mut self, ty: Ty) {
        self.nodes[ty.0 as usize] = Node::Rigid(ty.0.to_string().into());
    }

    pub fn unknown(&mut self) -> Ty {
        self.uncertain = true;
        Table::UNKNOWN
    }

    /// The next type to be made. Types compare by age.
    pub fn next(&self) -> Ty {
        Ty(self.nodes.len() as u32)
    }

    /// Follows the links from a solved variable to its solution.
    pub fn resolve(&self, mut ty: Ty) -> Ty {
        while let Node::Link(next) = self.nodes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    pub fn node(&self, ty: Ty) -> &Node {
        &self.nodes[self.resolve(ty).0 as usize]
    }

    /// Whether the budget ran out, so that nothing in the table can be trusted.
    pub fn is_exhausted(&self) -> bool {
        self.steps_left == 0
    }

    /// Spends one step of the budget, and says whether any is left.
    fn step(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    /// The head of an application, and its arguments.
    pub fn spine(&self, mut ty: Ty) -> (Ty, Vec<Ty>) {
        let mut args = Vec::new();
        while let Node::App(head, arg) = *self.node(ty) {
            args.push(arg);
            ty = head;
        }
        args.reverse();
        (self.resolve(ty), args)
    }

    pub fn head(&self, ty: Ty) -> Option<Symbol> {
        match *self.node(ty) {
            Node::Con(symbol) => Some(symbol),
            Node::App(head, _) => self.head(head),
            Node::Function(..) => Some(KNOWN.arrow),
            _ => None,
        }
    }

    pub fn applied(&mut self, symbol: Symbol, args: &[Ty]) -> Ty {
        let head = self.add(Node::Con(symbol));
        args.iter().fold(head, |head, arg| self.add(Node::App(head, *arg)))
    }

    /// `ty` must have no synonyms. A variable that `env` lacks is unknown.
    pub fn import(&mut self, ty: &Type, env: &[(Name, Ty)]) -> Ty {
        if !self.step() {
            return Table::UNKNOWN;
        }
        if let Some((from, to)) = ty.as_function() {
            let function = Node::Function(self.import(from, env), self.import(to, env));
            return self.add(function);
        }
        let mut imported = match ty {
            Type::Var(name) | Type::App(name, _) => {
                match env.iter().rev().find(|(var, _)| var == name) {
                    Some((_, bound)) => *bound,
                    None => return self.unknown(),
                }
            }
            Type::Con(symbol, _) => self.add(Node::Con(*symbol)),
            Type::Forall(scheme) => self.add(Node::Forall(scheme.clone(), env.into())),
            Type::Unknown => return self.unknown(),
        };
        for arg in ty.arguments() {
            let arg = self.import(arg, env);
            imported = self.add(Node::App(imported, arg));
        }
        imported
    }

    /// The outer `depth` levels of `ty`. The right side of an arrow is on the arrow's level.
    pub fn export(&mut self, ty: Ty, depth: usize) -> Type {
        if depth == 0 || !self.step() {
            return Type::Unknown;
        }
        match *self.node(ty) {
            Node::Rigid(name) => Type::Var(name),
            Node::Con(symbol) => Type::con(symbol, []),
            Node::Function(from, to) => {
                Type::function(self.export(from, depth - 1), self.export(to, depth))
            }
            Node::App(head, arg) => {
                self.export(head, depth).applied(&[self.export(arg, depth - 1)])
            }
            Node::Forall(ref scheme, ref env) => {
                let quantified = Type::Forall(scheme.clone());
                let env = env.clone();
                let free = env.iter().filter(|(name, _)| quantified.mentions(*name));
                let meanings: Vec<_> =
                    free.map(|(name, ty)| (*name, self.export(*ty, depth - 1))).collect();
                quantified.substitute(&meanings)
            }
            Node::Open { .. } | Node::Link(_) | Node::Unknown => Type::Unknown,
        }
    }

    pub fn unify(&mut self, a: Ty, b: Ty) {
        let a = self.resolve(a);
        let b = self.resolve(b);
        if a == b || !self.step() {
            return;
        }
        match (self.node(a), self.node(b)) {
            (Node::Open { .. }, Node::Forall(..)) if self.impredicative => self.solve(a, b),
            (Node::Forall(..), Node::Open { .. }) if self.impredicative => self.solve(b, a),
            (Node::Unknown | Node::Forall(..), _) | (_, Node::Unknown | Node::Forall(..)) => {
                self.uncertain = true
            }
            // The younger is solved, since the older may be frozen.
            (Node::Open { .. }, Node::Open { .. }) => self.solve(a.max(b), a.min(b)),
            (Node::Open { .. }, _) => self.solve(a, b),
            (_, Node::Open { .. }) => self.solve(b, a),
            (Node::Con(one), Node::Con(other)) if one == other => {}
            _ => match self.decompose(a, b) {
                Some(pairs) => {
                    for (a, b) in pairs {
                        self.unify(a, b);
                    }
                }
                None => self.conflict(a, b),
            },
        }
    }

    /// As [`Self::unify`], except that an annotation may give a variable a polymorphic type.
    pub fn annotate(&mut self, subject: Ty, annotation: Ty) {
        match (self.node(subject), self.node(annotation)) {
            (Node::Open { .. }, Node::Forall(..)) => self.solve(self.resolve(subject), annotation),
            _ => self.unify(annotation, subject),
        }
    }

    /// The parts that must be equal for two applications or functions to be.
    fn decompose(&mut self, a: Ty, b: Ty) -> Option<[(Ty, Ty); 2]> {
        match (self.node(a), self.node(b)) {
            (&Node::App(f, x), &Node::App(g, y))
            | (&Node::Function(f, x), &Node::Function(g, y)) => Some([(f, g), (x, y)]),
            (&Node::Function(from, to), &Node::App(head, arg)) => {
                Some([(self.applied(KNOWN.arrow, &[from]), head), (to, arg)])
            }
            (&Node::App(head, arg), &Node::Function(from, to)) => {
                Some([(head, self.applied(KNOWN.arrow, &[from])), (arg, to)])
            }
            _ => None,
        }
    }

    /// See Note [Conflicts].
    fn conflict(&mut self, a: Ty, b: Ty) {
        log::trace!("conflict: {:?} and {:?}", self.node(a), self.node(b));
        self.nodes[a.0 as usize] = Node::Unknown;
        self.nodes[b.0 as usize] = Node::Unknown;
        self.uncertain = true;
    }

    fn solve(&mut self, open: Ty, solution: Ty) {
        let Node::Open { level } = *self.node(open) else { return };
        if open < self.frozen_below {
            self.uncertain = true;
        } else if self.lower_and_find(solution, level, open) {
            self.conflict(open, solution);
        } else {
            self.nodes[open.0 as usize] = Node::Link(solution);
        }
    }

    /// Keeps the variables of `ty` from being generalised inside `level`.
    pub fn lower_levels(&mut self, ty: Ty, level: u32) {
        self.lower_and_find(ty, level, Table::UNKNOWN);
    }

    /// As [`Self::lower_levels`], with the occurs check: says whether `sought` is in `ty`, or may be.
    fn lower_and_find(&mut self, ty: Ty, level: u32, sought: Ty) -> bool {
        let ty = self.resolve(ty);
        if !self.step() {
            return true;
        }
        match &mut self.nodes[ty.0 as usize] {
            Node::Open { level: own } => *own = level.min(*own),
            &mut (Node::App(a, b) | Node::Function(a, b)) => {
                return self.lower_and_find(a, level, sought)
                    | self.lower_and_find(b, level, sought);
            }
            _ => {}
        }
        ty == sought
    }

    /// Adds to `found` the open variables of `ty` that are at `level` or deeper.
    pub fn open_variables(&mut self, ty: Ty, level: u32, found: &mut Vec<Ty>) {
        let ty = self.resolve(ty);
        if !self.step() {
            return;
        }
        match *self.node(ty) {
            Node::Open { level: own } if own >= level && !found.contains(&ty) => found.push(ty),
            Node::App(a, b) | Node::Function(a, b) => {
                self.open_variables(a, level, found);
                self.open_variables(b, level, found);
            }
            _ => {}
        }
    }

    /// `ty` with some of its variables replaced. `copies` gathers the parts already copied.
    pub fn copy(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.resolve(ty);
        if let Some(copy) = copies.get(&ty) {
            return *copy;
        }
        if !self.step() {
            return Table::UNKNOWN;
        }
        let copy = match *self.node(ty) {
            Node::App(a, b) => Node::App(self.copy(a, copies), self.copy(b, copies)),
            Node::Function(a, b) => Node::Function(self.copy(a, copies), self.copy(b, copies)),
            _ => return ty,
        };
        let copy = self.add(copy);
        copies.insert(ty, copy);
        copy
    }

    /// Whether two types are certainly equal.
    pub fn is_same(&mut self, a: Ty, b: Ty) -> bool {
        let a = self.resolve(a);
        let b = self.resolve(b);
        if !self.step() {
            return false;
        }
        match (self.node(a), self.node(b)) {
            (Node::Unknown, _) => false,
            (Node::Con(one), Node::Con(other)) => one == other,
            _ if a == b => true,
            _ => match self.decompose(a, b) {
                Some(pairs) => pairs.iter().all(|(a, b)| self.is_same(*a, *b)),
                None => false,
            },
        }
    }

    /// Takes `a` and `b` as equal until [`Self::restore`]. Rigid variables from `own` on belong to
    /// the pattern that says so, and are settled for good. See Note [Refinement].
    pub fn assume(&mut self, a: Ty, b: Ty, own: Ty) {
        let a = self.resolve(a);
        let b = self.resolve(b);
        if a == b || !self.step() {
            return;
        }
        let rigid = |ty| match self.node(ty) {
            Node::Rigid(name) => Some((ty, *name)),
            _ => None,
        };
        // Of two rigid variables, the younger takes the meaning of the older.
        if let Some((var, name)) = rigid(a).max(rigid(b)) {
            let other = if var == a { b } else { a };
            if var < own {
                self.refined.push((var, name));
                self.frozen_below = self.next();
            }
            if !self.lower_and_find(other, u32::MAX, var) {
                self.nodes[var.0 as usize] = Node::Link(other);
            }
        } else if let Some(pairs) = self.decompose(a, b) {
            for (a, b) in pairs {
                self.assume(a, b, own);
            }
        } else if !self.is_same(a, b) {
            self.frozen_below = self.next();
            self.uncertain = true;
        }
    }

    pub fn refinements(&self) -> Refinements {
        Refinements { count: self.refined.len(), frozen_below: self.frozen_below }
    }

    pub fn restore(&mut self, earlier: Refinements) {
        for (var, name) in self.refined.drain(earlier.count..) {
            self.nodes[var.0 as usize] = Node::Rigid(name);
        }
        self.frozen_below = earlier.frozen_below;
    }
}
