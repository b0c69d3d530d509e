//! Resolving clauses, guards and blocks of local bindings.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Resolver;
use super::scopes::Mark;
use crate::names::code::{Arm, Binding, Clause, Expr, ExprId, Group, Guard, LocalId, Pat, PatId};
use crate::names::strongly_connected;
use crate::names::type_names::{explicit_variables, has_visible_forall};
use crate::syntax::surface::{self, Decl, PatKind, Stmt};
use crate::syntax::{Name, NodeId};

/// A binding whose left side is in scope and whose right side is yet to be resolved.
pub(super) struct Pending<'a> {
    pub pattern: PatId,
    pub binds: Vec<LocalId>,
    /// The part of the log of uses that its view patterns made.
    pub pattern_uses: Range<usize>,
    pub value: Value<'a>,
}

/// The right side of a [`Pending`] binding.
pub(super) enum Value<'a> {
    Function(Name, &'a [surface::Clause]),
    Rhs(&'a surface::Rhs),
    Expr(&'a surface::Expr),
    /// An unknown value made from this variable.
    From(LocalId),
    /// An unknown value that may use this expression.
    Using(&'a surface::Expr),
    /// An unknown value that may use anything in scope.
    Hole,
}

impl Resolver<'_> {
    pub(super) fn function(&mut self, clauses: &[surface::Clause], node: Option<NodeId>) -> ExprId {
        match self.clauses(clauses, None) {
            Some(clauses) => self.add(Expr::Lambda(clauses), node),
            None => self.hole(node),
        }
    }

    /// Gives nothing unless all clauses have the same number of patterns.
    pub(super) fn clauses(
        &mut self,
        clauses: &[surface::Clause],
        arity: Option<usize>,
    ) -> Option<Vec<Clause>> {
        let count = |clause: &surface::Clause| {
            clause.patterns.iter().filter(|pat| !matches!(pat.kind, PatKind::Type(_))).count()
        };
        let arity = arity.or(clauses.first().map(count));
        if clauses.iter().any(|clause| Some(count(clause)) != arity) {
            return None;
        }
        let resolve = |clause: &surface::Clause| {
            self.scoped(|this| {
                let patterns = this.parameters(&clause.patterns);
                this.clause(Some(clause.id), patterns, &clause.rhs)
            })
        };
        Some(clauses.iter().map(resolve).collect())
    }

    fn clause(&mut self, node: Option<NodeId>, patterns: Vec<PatId>, rhs: &surface::Rhs) -> Clause {
        Clause { node, patterns, wheres: self.block(&rhs.wheres), arms: self.arms(&rhs.arms) }
    }

    pub(super) fn arms(&mut self, arms: &[surface::Arm]) -> Vec<Arm> {
        let arm = |arm: &surface::Arm| {
            self.scoped(|this| Arm {
                guards: arm.guards.iter().map(|guard| this.guard(guard)).collect(),
                body: this.expr(&arm.body),
            })
        };
        arms.iter().map(arm).collect()
    }

    fn guard(&mut self, guard: &Stmt) -> Guard {
        let condition = match guard {
            Stmt::Bind(pattern, subject) => {
                let subject = self.expr(subject);
                return Guard::Match(self.outer_pattern(pattern), subject);
            }
            Stmt::Let(decls) => return Guard::Let(self.block(decls)),
            Stmt::Expr(condition) => self.expr(condition),
            Stmt::Rec(_) => self.hole(None),
        };
        self.is_true(condition)
    }

    /// Brings the bindings of a `let` or `where` into scope, and resolves them.
    pub(super) fn block(&mut self, decls: &[Decl]) -> Vec<Group> {
        if decls.is_empty() {
            return Vec::new();
        }
        let decls: Vec<_> = decls.iter().collect();
        self.block_with(&decls, |_| Vec::new())
    }

    /// As [`Self::block`], with further bindings that `declare` brings into the same scope.
    pub(super) fn block_with<'a>(
        &mut self,
        decls: &[&'a Decl],
        declare: impl FnOnce(&mut Self) -> Vec<Pending<'a>>,
    ) -> Vec<Group> {
        let start = self.scopes.mark();
        let first_local = self.body.locals.len() as u32;

        // Bring every left side into scope. Functions come first, so that view patterns can use them.
        let is_function =
            |decl: &Decl| matches!(decl, Decl::Binding(surface::Binding::Function { .. }));
        let functions = decls.iter().filter(|decl| is_function(decl));
        let others = decls.iter().filter(|decl| !is_function(decl));
        let mut pending: Vec<_> =
            functions.chain(others).filter_map(|decl| self.declare(start, decl)).collect();
        pending.extend(declare(self));
        let own_locals = first_local..self.body.locals.len() as u32;
        let signatures = self.annotate(start, decls);

        // A declaration that does not parse may bind any name, or be one more clause of a function.
        if decls.iter().any(|decl| matches!(decl, Decl::Hole)) {
            self.scopes.veil();
            for binding in &mut pending {
                if matches!(binding.value, Value::Function(..)) {
                    binding.value = Value::Hole;
                }
            }
        }

        // Resolve every right side, noting which variables of this block it uses.
        let mut bindings = Vec::with_capacity(pending.len());
        for binding in pending {
            let first_use = self.scopes.uses.len();
            let value = self.scoped(|this| this.value(binding.value, &signatures));
            let log = &self.scopes.uses;
            let uses = log[binding.pattern_uses].iter().chain(&log[first_use..]);
            let mut uses: Vec<_> =
                uses.copied().filter(|local| own_locals.contains(&local.0)).collect();
            uses.sort_unstable();
            uses.dedup();
            bindings.push(Binding { pattern: binding.pattern, value, binds: binding.binds, uses });
        }
        recursive_groups(bindings)
    }

    /// Brings the left side of `decl` into the scope of the block that began at `start`.
    fn declare<'a>(&mut self, start: Mark, decl: &'a Decl) -> Option<Pending<'a>> {
        let value = match decl {
            Decl::Binding(surface::Binding::Function { names, clauses }) => {
                let binder = names.first()?;
                // Clauses that stand apart are not all of the function.
                let is_split = self.scopes.bound_since(start, binder.name).is_some();
                let value =
                    if is_split { Value::Hole } else { Value::Function(binder.name, clauses) };
                let is_forced =
                    self.strict && clauses.iter().all(|clause| clause.patterns.is_empty());
                return Some(self.pending(value, |this| {
                    let variable = this.variable(binder.name, Some(binder.id));
                    if is_forced { this.add_pat(Pat::Bang(variable), None) } else { variable }
                }));
            }
            Decl::Binding(surface::Binding::Pattern(pattern, rhs)) => {
                return Some(self.pending(Value::Rhs(rhs), |this| this.outer_pattern(pattern)));
            }
            Decl::Implicit(_, value) => Value::Using(value),
            Decl::Hole => Value::Hole,
            Decl::Signature(..) | Decl::Fixity(..) => return None,
        };
        // `!_ = unknown` keeps alive what the declaration may use, and forces none of it.
        Some(self.pending(value, |this| {
            let wildcard = this.wildcard();
            this.add_pat(Pat::Bang(wildcard), None)
        }))
    }

    /// A binding of `value` to the pattern that `pattern` resolves.
    pub(super) fn pending<'a>(
        &mut self,
        value: Value<'a>,
        pattern: impl FnOnce(&mut Self) -> PatId,
    ) -> Pending<'a> {
        let mark = self.scopes.mark();
        let first_use = self.scopes.uses.len();
        let pattern = pattern(self);
        let pattern_uses = first_use..self.scopes.uses.len();
        Pending { pattern, binds: self.scopes.since(mark), pattern_uses, value }
    }

    /// Attaches signatures and fixities to a block's variables, and gives the signatures by name.
    fn annotate<'a>(
        &mut self,
        start: Mark,
        decls: &[&'a Decl],
    ) -> FxHashMap<Name, &'a surface::Type> {
        let mut signatures = FxHashMap::default();
        for decl in decls {
            match decl {
                Decl::Signature(binders, written) => {
                    for binder in binders {
                        let Some(variable) = self.scopes.bound_since(start, binder.name) else {
                            continue;
                        };
                        let index = variable.local.0 as usize;
                        self.body.locals[index].signature = Some(Box::new(self.signature(written)));
                        signatures.insert(binder.name, written);
                    }
                }
                Decl::Fixity(names, fixity) => {
                    for name in names {
                        if let Some(variable) = self.scopes.bound_since(start, *name) {
                            variable.fixity = Some(*fixity);
                        }
                    }
                }
                _ => {}
            }
        }
        signatures
    }

    fn value(&mut self, value: Value<'_>, signatures: &FxHashMap<Name, &surface::Type>) -> ExprId {
        let used = match value {
            Value::Function(name, clauses) => {
                self.scope_types(signatures.get(&name).map_or(&[], |ty| explicit_variables(ty)));
                let function = self.function(clauses, clauses.first().map(|clause| clause.id));
                let takes_type = signatures.get(&name).is_some_and(|ty| has_visible_forall(ty));
                return if takes_type { self.taking_type(function) } else { function };
            }
            Value::Rhs(rhs) => {
                let clause = self.clause(None, Vec::new(), rhs);
                return self.add(Expr::Lambda(vec![clause]), None);
            }
            Value::Expr(expr) => return self.expr(expr),
            Value::From(local) => self.use_local(local, None),
            Value::Using(expr) => self.expr(expr),
            Value::Hole => return self.hole(None),
        };
        self.add(Expr::Opaque(vec![used]), None)
    }
}

/// Splits a block into its recursive groups, each after those that it uses.
fn recursive_groups(bindings: Vec<Binding>) -> Vec<Group> {
    if bindings.len() == 1 {
        return vec![group_of(bindings)];
    }
    let components = dependency_order(&bindings, |_| true);
    let mut unplaced: Vec<_> = bindings.into_iter().map(Some).collect();
    let mut groups = Vec::with_capacity(components.len());
    for positions in components {
        groups.push(group_of(positions.into_iter().filter_map(|at| unplaced[at].take()).collect()));
    }
    groups
}

fn group_of(bindings: Vec<Binding>) -> Group {
    let recursive = match &bindings[..] {
        [only] => only.uses.iter().any(|local| only.binds.contains(local)),
        _ => true,
    };
    Group { recursive, bindings }
}

/// The recursive groups among `bindings`, by position, counting only the uses that `counts`.
pub fn dependency_order(bindings: &[Binding], counts: impl Fn(LocalId) -> bool) -> Vec<Vec<usize>> {
    let mut positions = FxHashMap::default();
    for (position, binding) in bindings.iter().enumerate() {
        for &local in &binding.binds {
            if counts(local) {
                positions.insert(local, position);
            }
        }
    }
    strongly_connected(0..bindings.len(), |i| {
        bindings[*i].uses.iter().filter_map(|local| positions.get(local).copied())
    })
}
