//! Resolving expressions.

use super::Resolver;
use super::build::clause;
use crate::names::built_in::unboxed_tuple;
use crate::names::code::{Expr, ExprId};
use crate::names::type_names::explicit_variables;
use crate::names::{KNOWN, tuple};
use crate::syntax::surface::{self, ExprKind, Literal, Path, Reference};
use crate::syntax::{Extension, Name, NodeId, is_constructor_start};
use crate::vocabulary::{Namespace, Symbol, Type};

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: &surface::Expr) -> ExprId {
        let node = Some(expr.id);
        let resolved = match &expr.kind {
            ExprKind::Name(path) if self.overloaded_lists && path.name == KNOWN.nil.name => {
                self.unknown_sugar(Vec::new())
            }
            ExprKind::Name(path) => return self.name(*path, node),
            ExprKind::Literal(literal) => return self.literal(*literal, node),
            ExprKind::App(head, args) => Expr::App(self.expr(head), self.exprs(args)),
            ExprKind::TypeArgument(ty) => Expr::TypeArgument(Box::new(self.ty(ty))),
            ExprKind::Chain(links) => return self.chain(links, expr.id),
            ExprKind::LeftSection(left, operator) => {
                Expr::App(self.reference(*operator), vec![self.expr(left)])
            }
            ExprKind::RightSection(operator, right) => self.right_section(*operator, right, node),
            ExprKind::Lambda(clauses) => return self.function(clauses, node),
            ExprKind::Let(decls, body) => {
                self.scoped(|this| Expr::Let(this.block(decls), this.expr(body)))
            }
            ExprKind::If(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|part| self.expr(part));
                if !self.rebindable {
                    return self.conditional(test, yes, no, node);
                }
                let rebound = Path { qualifier: None, name: "ifThenElse".into() };
                Expr::App(self.name(rebound, None), vec![test, yes, no])
            }
            ExprKind::MultiIf(arms) => {
                let arms = self.arms(arms);
                return self.guarded(arms, node);
            }
            ExprKind::Case(scrutinee, clauses) => match self.clauses(clauses, Some(1)) {
                Some(clauses) => Expr::Case(self.expr(scrutinee), clauses),
                None => return self.hole(node),
            },
            ExprKind::Do { qualifier, recursive, stmts } => {
                return self.scoped(|this| this.do_block(*qualifier, *recursive, stmts, expr.id));
            }
            ExprKind::Tuple { boxed, items } => {
                let symbol = if *boxed { tuple(items.len()) } else { unboxed_tuple(items.len()) };
                return self.tuple(symbol, items, node);
            }
            ExprKind::List(items) if self.overloaded_lists => {
                let items = self.exprs(items);
                self.unknown_sugar(items)
            }
            ExprKind::List(items) => Expr::List(self.exprs(items)),
            ExprKind::Range { from, then, to } => return self.range(from, then, to, node),
            ExprKind::Comprehension(result, branches) => {
                return self.scoped(|this| this.comprehension(result, branches, expr.id));
            }
            ExprKind::Record { constructor, fields, wildcard } => {
                return self.construction(*constructor, fields, *wildcard, node);
            }
            ExprKind::Update(record, fields) => self.update(record, fields, node),
            ExprKind::Projection(record, fields) => return self.projection(record, fields, node),
            ExprKind::Typed(inner, written) => self.scoped(|this| {
                let ty = this.signature(written);
                this.scope_types(explicit_variables(written));
                Expr::Typed(this.expr(inner), Box::new(ty))
            }),
            ExprKind::Ambient => self.unknown_sugar(Vec::new()),
            ExprKind::Hole => return self.hole(node),
        };
        self.add(resolved, node)
    }

    fn exprs(&mut self, exprs: &[surface::Expr]) -> Vec<ExprId> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Runs `inside`, then forgets the names that it bound.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scopes.mark();
        let result = inside(self);
        self.scopes.leave(mark);
        result
    }

    pub(super) fn reference(&mut self, reference: Reference) -> ExprId {
        self.name(reference.path, Some(reference.id))
    }

    pub(super) fn name(&mut self, path: Path, node: Option<NodeId>) -> ExprId {
        if path.qualifier.is_none() {
            let local = self.scopes.get(path.name).map(|variable| variable.local);
            if self.scopes.is_veiled(path.name) && !is_constructor(path.name) {
                let sources: Vec<_> =
                    self.scopes.veiled_values.iter().copied().chain(local).collect();
                let parts = sources.into_iter().map(|local| self.use_local(local, None)).collect();
                return self.add(Expr::Opaque(parts), node);
            }
            if let Some(local) = local {
                return self.use_local(local, node);
            }
        }
        match self.types.scope.resolve(Namespace::Value, path) {
            Some(symbol) => self.add(Expr::Global(symbol), node),
            // A typed hole stands for code that is yet to be written.
            None if path.name.starts_with('_') && self.types.scope.suspects(path).is_empty() => {
                self.hole(node)
            }
            // After a header that was not found, it may be a macro that names any variable.
            None if path.qualifier.is_none() && self.types.scope.may_hide_macros() => {
                self.hole(node)
            }
            None => self.add(Expr::Unresolved(path), node),
        }
    }

    pub(super) fn signature(&self, written: &surface::Type) -> Type {
        self.scopes.without_unknown_types(self.types.signature(written, &self.scopes.type_names()))
    }

    /// A type that quantifies nothing by itself.
    pub(super) fn ty(&self, written: &surface::Type) -> Type {
        self.scopes.without_unknown_types(self.types.resolve(written))
    }

    /// Brings type variables into scope, if `ScopedTypeVariables` is on.
    pub(super) fn scope_types(&mut self, variables: &[Name]) {
        if self.scoped_types {
            self.scopes.bind_types(variables);
        }
    }

    pub(super) fn literal(&mut self, literal: Literal, node: Option<NodeId>) -> ExprId {
        let plain = self.add(Expr::Literal(literal), node);
        let conversion = match literal {
            Literal::String { .. } if self.overloaded_strings => KNOWN.from_string,
            Literal::Integer(_) if self.rebindable => KNOWN.from_integer,
            // `1e3` may then be a whole number.
            Literal::Fractional if self.types.scope.extensions.has(Extension::NumDecimals) => {
                return self.add_unknown_sugar(vec![plain], node);
            }
            Literal::Fractional if self.rebindable => KNOWN.from_rational,
            _ => return plain,
        };
        self.sugar(conversion, vec![plain], node)
    }

    /// `(op e)` shares `e` between calls: `case e of right -> \left -> op left right`.
    fn right_section(
        &mut self,
        operator: Reference,
        operand: &surface::Expr,
        node: Option<NodeId>,
    ) -> Expr {
        let operator = self.reference(operator);
        let operand = self.expr(operand);
        let (left, left_pat) = self.temporary();
        let (right, right_pat) = self.temporary();
        let args = vec![self.use_local(left, None), self.use_local(right, None)];
        let call = self.apply(operator, args, node);
        let function = self.lambda(vec![left_pat], call);
        Expr::Case(operand, vec![clause(vec![right_pat], function)])
    }

    /// A tuple with gaps is a function of what fills them.
    fn tuple(
        &mut self,
        constructor: Symbol,
        items: &[Option<surface::Expr>],
        node: Option<NodeId>,
    ) -> ExprId {
        let mut gaps = Vec::new();
        let mut component = |item: &Option<surface::Expr>| match item {
            Some(expr) => self.expr(expr),
            None => {
                let (local, pat) = self.temporary();
                gaps.push(pat);
                self.use_local(local, None)
            }
        };
        let components = items.iter().map(&mut component).collect();
        let built = self.call(constructor, components, node);
        if gaps.is_empty() { built } else { self.lambda(gaps, built) }
    }

    fn range(
        &mut self,
        from: &surface::Expr,
        then: &Option<Box<surface::Expr>>,
        to: &Option<Box<surface::Expr>>,
        node: Option<NodeId>,
    ) -> ExprId {
        let bounds = [Some(from), then.as_deref(), to.as_deref()];
        let bounds = bounds.into_iter().flatten().map(|bound| self.expr(bound)).collect();
        let function = match (then, to) {
            _ if self.overloaded_lists => return self.add_unknown_sugar(bounds, node),
            (None, None) => KNOWN.from,
            (Some(_), None) => KNOWN.from_then,
            (None, Some(_)) => KNOWN.from_to,
            (Some(_), Some(_)) => KNOWN.from_then_to,
        };
        self.sugar(function, bounds, node)
    }
}

fn is_constructor(name: Name) -> bool {
    name.starts_with(|first: char| is_constructor_start(first) || matches!(first, ':' | '(' | '['))
}
