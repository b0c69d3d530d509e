//! Checking expressions against the type that their context expects.

use super::polymorphism::Instantiated;
use super::{Checker, Constrained, LocalType, Projection};
use crate::names::code::{Clause, Expr, ExprId, Guard, LocalId, Pat};
use crate::names::{Def, KNOWN, import_cycle};
use crate::syntax::surface::Literal;
use crate::types::scheme;
use crate::types::schemes::declared_scheme;
use crate::types::table::{Node, Table, Ty};
use crate::vocabulary::{Module, Symbol};

impl Checker<'_> {
    pub(super) fn infer(&mut self, expr: ExprId) -> Ty {
        let ty = self.table.fresh();
        self.check(expr, ty);
        ty
    }

    pub(super) fn check(&mut self, expr: ExprId, expected: Ty) {
        if matches!(self.table.node(expected), Node::Forall(..)) {
            return self.scoped(|this| {
                let (body, _) = this.skolemise(expected);
                if this.has_context(expected) {
                    let is_function = matches!(this.table.node(body), Node::Function(..));
                    this.mark_constrained(
                        expr,
                        if is_function { Constrained::Function } else { Constrained::Value },
                    );
                }
                this.check(expr, body);
            });
        }
        match &self.body()[expr] {
            Expr::Local(_) | Expr::Global(_) | Expr::Matcher(_) | Expr::Typed(..) => {
                self.call(expr, &[], expected)
            }
            Expr::App(head, args) => self.call(*head, args, expected),
            Expr::Literal(literal) => {
                if let Some(ty) = self.literal(*literal, expected) {
                    self.member().type_arguments.push((expr, vec![ty]));
                }
            }
            Expr::Lambda(clauses) => self.scoped(|this| {
                let mut parameters = Vec::new();
                let mut result = expected;
                for _ in 0..this.body().parameter_count(expr) {
                    let (body, _) = this.skolemise(result);
                    let (parameter, rest) = this.split_function(body);
                    parameters.push(parameter);
                    result = rest;
                }
                this.clauses(clauses, &parameters, result);
            }),
            Expr::Case(scrutinee, clauses) => {
                let subject = self.infer(*scrutinee);
                self.member().operands.push((*scrutinee, subject));
                self.clauses(clauses, &[subject], expected);
                if self.passes_on_constrained(clauses) {
                    self.mark_constrained(*scrutinee, Constrained::Binding);
                }
            }
            Expr::Let(groups, body) => self.scoped(|this| {
                this.groups(groups);
                this.check(*body, expected);
            }),
            Expr::List(items) => {
                let item = self.table.fresh();
                let list = self.table.applied(KNOWN.list, &[item]);
                self.table.unify(list, expected);
                for it in items {
                    self.check(*it, item);
                }
            }
            Expr::Project(record, field) => {
                let record = self.infer(*record);
                self.project(Projection {
                    member: self.current,
                    expr,
                    field: *field,
                    record,
                    result: expected,
                });
            }
            Expr::ToList => {
                let (from, to) = self.split_function(expected);
                if self.table.head(from) == Some(KNOWN.list) {
                    self.table.unify(from, to);
                    self.member().records.push((expr, KNOWN.list));
                } else {
                    self.table.uncertain = true;
                }
            }
            Expr::Opaque(parts) => {
                self.table.uncertain = true;
                for part in parts {
                    self.check(*part, Table::UNKNOWN);
                }
            }
            Expr::Unresolved(_) | Expr::TypeArgument(_) => self.table.uncertain = true,
            Expr::Missing => {}
        }
    }

    pub(super) fn has_context(&self, ty: Ty) -> bool {
        matches!(self.table.node(ty), Node::Forall(scheme, _) if !scheme.context.is_empty())
    }

    /// See Note [Constrained values]. A lambda is a value and runs at each call in any case.
    pub(super) fn mark_constrained(&mut self, expr: ExprId, role: Constrained) {
        if self.body().parameter_count(expr) == 0 {
            self.member().constrained.insert(expr, role);
        }
    }

    /// Whether `clauses` only name a value, as sections and record updates do, for use as a constrained one.
    fn passes_on_constrained(&self, clauses: &[Clause]) -> bool {
        let body = self.body();
        let [only] = clauses else { return false };
        let Pat::Bind(local, None) = body[only.patterns[0]] else { return false };
        body[local].name.is_empty()
            && self.members[self.current]
                .constrained
                .keys()
                .any(|expr| body[*expr] == Expr::Local(local))
    }

    /// Gives the type of a number, which decides what it means.
    pub(super) fn literal(&mut self, literal: Literal, expected: Ty) -> Option<Ty> {
        let class = match literal {
            Literal::Integer(_) => KNOWN.num,
            Literal::Fractional => KNOWN.fractional,
            Literal::Char(_) | Literal::String { .. } => {
                let char = self.table.applied(KNOWN.char, &[]);
                let is_char = matches!(literal, Literal::Char(_));
                let ty = if is_char { char } else { self.table.applied(KNOWN.list, &[char]) };
                self.table.unify(ty, expected);
                return None;
            }
            Literal::Unboxed => {
                self.table.uncertain = true;
                return None;
            }
        };
        let constraint = self.table.applied(class, &[expected]);
        self.wanted.push(constraint);
        Some(expected)
    }

    fn clauses(&mut self, clauses: &[Clause], subjects: &[Ty], result: Ty) {
        for clause in clauses {
            self.scoped(|this| {
                for (pat, ty) in clause.patterns.iter().zip(subjects) {
                    this.pattern(*pat, *ty);
                }
                this.groups(&clause.wheres);
                for arm in &clause.arms {
                    this.scoped(|this| {
                        for guard in &arm.guards {
                            this.guard(guard);
                        }
                        this.check(arm.body, result);
                    });
                }
            });
        }
    }

    fn guard(&mut self, guard: &Guard) {
        match guard {
            Guard::Let(groups) => self.groups(groups),
            Guard::Match(pat, subject) => {
                let ty = self.infer(*subject);
                self.member().operands.push((*subject, ty));
                self.pattern(*pat, ty);
            }
        }
    }

    /// The result is unified before the arguments are checked, so that they learn from it.
    fn call(&mut self, head: ExprId, args: &[ExprId], expected: Ty) {
        let Instantiated { mut ty, variables, type_arguments } = self.head(head);
        if !type_arguments.is_empty() {
            self.member().type_arguments.push((head, type_arguments));
        }
        // More type applications than variables show that an unseen one has taken a position.
        let is_type_argument = |arg: &&ExprId| matches!(self.body()[**arg], Expr::TypeArgument(_));
        let is_in_order = args.iter().take_while(is_type_argument).count() <= variables.len();
        let mut variables = variables.into_iter();
        let mut operands = Vec::with_capacity(args.len());
        for &arg in args {
            if let Expr::TypeArgument(written) = &self.body()[arg] {
                let written = self.annotation(written);
                let variable =
                    if is_in_order && operands.is_empty() { variables.next() } else { None };
                self.table.unify(variable.unwrap_or(Table::UNKNOWN), written);
                continue;
            }
            let function = self.instantiate(ty).ty;
            let (parameter, result) = self.split_function(function);
            operands.push((arg, parameter));
            ty = result;
        }
        let result = self.instantiate(ty).ty;
        self.table.unify(result, expected);
        for (arg, parameter) in &operands {
            self.check(*arg, *parameter);
        }
        self.member().operands.extend(operands);
    }

    /// The type of the function of a call, with fresh variables for its quantified ones.
    fn head(&mut self, head: ExprId) -> Instantiated {
        match &self.body()[head] {
            Expr::Local(local) => self.local(head, *local),
            Expr::Global(symbol) => self.global(head, Def::top(*symbol)),
            Expr::Matcher(symbol) => self.global(head, Def::matcher(*symbol)),
            Expr::Typed(inner, written) => {
                let signature = self.local_signature(written);
                self.check_signature(*inner, signature);
                Instantiated { type_arguments: Vec::new(), ..self.instantiate(signature) }
            }
            _ => Instantiated::plain(self.infer(head)),
        }
    }

    fn local(&mut self, expr: ExprId, local: LocalId) -> Instantiated {
        match self.member().locals[local.0 as usize].clone() {
            LocalType::Plain(ty) => self.instantiate(ty),
            LocalType::Generalised(ty, generalised) => {
                self.instantiate_generalised(ty, &generalised)
            }
            LocalType::Recursive(ty) => {
                self.member().recursive_uses.push((expr, Some(local)));
                Instantiated::plain(ty)
            }
        }
    }

    fn global(&mut self, expr: ExprId, def: Def) -> Instantiated {
        if let Some(&ty) = self.unsigned.get(&def) {
            self.member().recursive_uses.push((expr, None));
            return Instantiated::plain(ty);
        }
        let key = def.key(self.db);
        match declared_scheme(self.db, key) {
            Some(declared) => self.instantiate_scheme(declared, &[]),
            None if self.may_be_circular(def.symbol()) => Instantiated::plain(self.table.unknown()),
            None => self.instantiate_scheme(scheme(self.db, key), &[]),
        }
    }

    /// Whether inferring the type of `symbol` may come back to this module.
    fn may_be_circular(&self, symbol: Symbol) -> bool {
        match (self.module, symbol.module) {
            (Module::Source(here), Module::Source(there)) => {
                here != there && import_cycle(self.db, here).contains(&there)
            }
            (here, there) => here != there && matches!(there, Module::Library(_)),
        }
    }

    /// The parameter and the result of `ty`, which is made a function if it is still open.
    pub(super) fn split_function(&mut self, ty: Ty) -> (Ty, Ty) {
        if let Node::Function(from, to) = *self.table.node(ty) {
            return (from, to);
        }
        let from = self.table.fresh();
        let to = self.table.fresh();
        let function = self.table.add(Node::Function(from, to));
        self.table.unify(function, ty);
        (from, to)
    }
}
