//! Questions about the structure of a [`Body`].

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::code::{Body, Clause, Expr, ExprId, Exprs, Group, Guard, LocalId, Pat, PatId};
use super::constructor;
use crate::project::Db;

impl Body {
    /// The expressions directly inside `expr`, those in its view patterns and bindings included.
    pub fn children(&self, expr: ExprId) -> Exprs {
        let mut found = match &self[expr] {
            Expr::App(head, args) => [*head].into_iter().chain(args.iter().copied()).collect(),
            Expr::List(parts) | Expr::Opaque(parts) => SmallVec::from_slice(parts),
            Expr::Case(inner, _)
            | Expr::Let(_, inner)
            | Expr::Project(inner, _)
            | Expr::Typed(inner, _) => smallvec![*inner],
            _ => SmallVec::new(),
        };
        for clause in self.clauses(expr) {
            for pat in &clause.patterns {
                self.collect_views(*pat, &mut found);
            }
            for arm in &clause.arms {
                for guard in &arm.guards {
                    if let Guard::Match(pat, subject) = guard {
                        self.collect_views(*pat, &mut found);
                        found.push(*subject);
                    }
                }
                found.push(arm.body);
            }
        }
        for binding in self.groups(expr).flat_map(|group| &group.bindings) {
            self.collect_views(binding.pattern, &mut found);
            found.push(binding.value);
        }
        found
    }

    /// `expr` and all that is inside it.
    pub fn descendants(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        let mut stack: SmallVec<[ExprId; 16]> = smallvec![expr];
        std::iter::from_fn(move || {
            let next = stack.pop()?;
            stack.extend(self.children(next));
            Some(next)
        })
    }

    pub fn parents(&self) -> FxHashMap<ExprId, ExprId> {
        let mut parents = FxHashMap::with_capacity_and_hasher(self.exprs.len(), FxBuildHasher);
        let mut pending = vec![self.root];
        while let Some(parent) = pending.pop() {
            for child in self.children(parent) {
                parents.insert(child, parent);
                pending.push(child);
            }
        }
        parents
    }

    pub fn clauses(&self, expr: ExprId) -> &[Clause] {
        match &self[expr] {
            Expr::Lambda(clauses) | Expr::Case(_, clauses) => clauses,
            _ => &[],
        }
    }

    /// The bindings that `expr` itself makes, with `let`, `where` or a guard.
    pub fn groups(&self, expr: ExprId) -> impl Iterator<Item = &Group> {
        let own = if let Expr::Let(groups, _) = &self[expr] { &groups[..] } else { &[] };
        own.iter().chain(self.clauses(expr).iter().flat_map(Clause::groups))
    }

    pub fn all_groups(&self) -> impl Iterator<Item = &Group> {
        self.exprs().flat_map(|(expr, ..)| self.groups(expr))
    }

    /// The function and the value arguments of a call, however it is bracketed.
    pub fn call(&self, expr: ExprId) -> (ExprId, Exprs) {
        let Expr::App(head, last) = &self[expr] else { return (expr, Exprs::new()) };
        let (head, mut args) = self.call(*head);
        args.extend(
            last.iter().copied().filter(|arg| !matches!(self[*arg], Expr::TypeArgument(_))),
        );
        (head, args)
    }

    /// Whether a match against `pat` may fail, as opposed to succeeding or diverging.
    pub fn can_fail(&self, db: &Db, pat: PatId) -> bool {
        match &self[pat] {
            Pat::Wildcard | Pat::Bind(_, None) | Pat::Lazy(_) => false,
            Pat::Literal(_) => true,
            Pat::Bind(_, Some(inner))
            | Pat::Bang(inner)
            | Pat::View(_, inner)
            | Pat::Typed(inner, ..) => self.can_fail(db, *inner),
            Pat::Con(symbol, fields) => {
                constructor(db, *symbol).is_none_or(|it| it.data.constructors.len() > 1)
                    || fields.iter().any(|field| self.can_fail(db, *field))
            }
        }
    }

    /// The variables that `pat` binds, from left to right.
    pub fn pattern_variables(&self, pat: PatId) -> Vec<LocalId> {
        let mut found = Vec::new();
        let mut pending = vec![pat];
        while let Some(pat) = pending.pop() {
            match &self[pat] {
                Pat::Wildcard | Pat::Literal(_) => {}
                Pat::Bind(variable, inner) => {
                    found.push(*variable);
                    pending.extend(inner);
                }
                Pat::Con(_, fields) => pending.extend(fields.iter().rev()),
                Pat::Bang(inner)
                | Pat::Lazy(inner)
                | Pat::View(_, inner)
                | Pat::Typed(inner, ..) => pending.push(*inner),
            }
        }
        found
    }

    fn collect_views(&self, pat: PatId, found: &mut Exprs) {
        match &self[pat] {
            Pat::Wildcard | Pat::Literal(_) | Pat::Bind(_, None) => {}
            Pat::Con(_, fields) => {
                for field in fields {
                    self.collect_views(*field, found);
                }
            }
            Pat::Bind(_, Some(inner))
            | Pat::Bang(inner)
            | Pat::Lazy(inner)
            | Pat::Typed(inner, ..) => self.collect_views(*inner, found),
            Pat::View(view, inner) => {
                found.push(*view);
                self.collect_views(*inner, found);
            }
        }
    }
}

impl Clause {
    /// The bindings of its `where` and of its guards.
    fn groups(&self) -> impl Iterator<Item = &Group> {
        let guards = self.arms.iter().flat_map(|arm| &arm.guards);
        let in_guards = guards.flat_map(|guard| match guard {
            Guard::Let(groups) => &groups[..],
            Guard::Match(..) => &[],
        });
        self.wheres.iter().chain(in_guards)
    }
}
