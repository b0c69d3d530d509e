//! Lowering expressions.
//!
//! Note [Unlifted values]
//! An unlifted value is evaluated where it is bound or passed, so `f x = let r = unbox x in 0`
//! forces `x`. Where the type is not known the value is *perhaps* evaluated, which makes `x`
//! neither strict nor absent. Code that threads `State# RealWorld` by hand may have an effect at
//! each such evaluation.
//!
//! Note [Constrained values]
//! A value whose type has a context is a function of its dictionaries. With a field of type
//! `forall m. Monad m => m Int`, forcing `Action (if c then ..)` does not force `c`, and each use of
//! the field tests `c` anew. The IR has no dictionaries, so such an argument is an unknown value
//! that may run its code any number of times. A local binding is only ever used with its
//! dictionaries, so all that it loses is its sharing.

use std::sync::Arc;

use smallvec::smallvec;

use super::Lowering;
use crate::ir::term::Reference;
use crate::ir::{Callee, Pattern, Term, TermId, Terms, Var, is_primitive_number};
use crate::names::code::{Clause, Expr, ExprId, Pat};
use crate::names::{Def, KNOWN};
use crate::syntax::surface::Literal;
use crate::types::{Constrained, Lifting};
use crate::vocabulary::Type;

/// The items of a list literal past this many are taken as one unknown tail.
const MAX_LIST: usize = 16;

impl Lowering<'_> {
    pub(super) fn expr(&mut self, id: ExprId) -> TermId {
        self.at(self.body.expr_node(id), |this| {
            let term = this.expr_at_origin(id);
            match this.types.constrained.get(&id) {
                Some(role) => this.constrained(term, *role),
                None => term,
            }
        })
    }

    /// See Note [Constrained values].
    fn constrained(&mut self, term: TermId, role: Constrained) -> TermId {
        let dictionary = self.code.fresh();
        let function = self.code.lambda(smallvec![dictionary], term);
        if role == Constrained::Value {
            return self.code.add(Term::Opaque(smallvec![function]));
        }
        // `let run = \dictionary -> term in unknown run `seq` run unknown`
        let run = self.code.fresh();
        let head = self.code.mention(run);
        let mut args: Terms = smallvec![self.code.opaque(&[])];
        // A function is eta-expanded, which makes it a value and keeps what a call of it forces.
        let params = self.code.fresh_vars(usize::from(role == Constrained::Function));
        args.extend(self.code.mention_all(&params));
        let call = self.code.apply(head, args);
        let value = self.code.lambda(params, call);
        let repeated = self.code.perhaps_force(run, value);
        self.code.add(Term::Let(run, function, repeated))
    }

    /// Lowers an expression whose node is already the origin of new terms.
    fn expr_at_origin(&mut self, id: ExprId) -> TermId {
        let term = match &self.body[id] {
            Expr::Local(local) if self.types.local(*local).parameters.is_empty() => {
                Term::Var(self.var(*local))
            }
            Expr::Local(local) => Term::Reference(Box::new(Reference::Local(
                self.var(*local),
                self.type_arguments(id),
            ))),
            Expr::Global(symbol) => return self.global(*symbol, id, Terms::new()),
            Expr::Matcher(symbol) => Term::Reference(Box::new(Reference::Function(
                Def::matcher(*symbol),
                self.type_arguments(id),
            ))),
            Expr::Unresolved(path) => Term::Global(Arc::new(Callee::Unresolved(*path))),
            Expr::Literal(literal) => {
                let ty = self.type_arguments(id).pop().unwrap_or(Type::Unknown);
                return self.literal(*literal, &ty);
            }
            Expr::App(head, args) => return self.application(*head, args),
            Expr::TypeArgument(_) => Term::Opaque(Terms::new()),
            Expr::Lambda(clauses) => {
                let params = self.code.fresh_vars(self.body.parameter_count(id));
                let body = self.clauses(&params, clauses);
                return self.code.lambda(params, body);
            }
            Expr::Case(scrutinee, clauses) => {
                let subject = self.code.fresh();
                let body = self.clauses(&[subject], clauses);
                let is_match = |it: &Clause| matches!(self.body[it.patterns[0]], Pat::Con(..));
                // A model runs an action this way, and the match alone evaluates it.
                if !self.is_model || clauses.len() != 1 || !is_match(&clauses[0]) {
                    return self.scrutinise(*scrutinee, subject, body);
                }
                Term::Let(subject, self.expr(*scrutinee), body)
            }
            Expr::Let(groups, body) => {
                let body = self.expr(*body);
                return self.groups(groups, body);
            }
            Expr::List(items) => return self.list(items),
            Expr::Project(record, field) => {
                let record = self.expr(*record);
                match self.types.records.get(&id) {
                    Some(data) => Term::App(self.selector(*data, *field), smallvec![record]),
                    None => Term::Opaque(smallvec![record]),
                }
            }
            Expr::ToList if self.types.records.contains_key(&id) => return self.identity(),
            Expr::ToList => Term::Opaque(Terms::new()),
            Expr::Typed(inner, _) => return self.expr(*inner),
            Expr::Opaque(parts) => Term::Opaque(self.exprs(parts)),
            Expr::Missing => Term::Bottom,
        };
        self.code.add(term)
    }

    fn exprs(&mut self, exprs: &[ExprId]) -> Terms {
        exprs.iter().map(|expr| self.expr(*expr)).collect()
    }

    pub(super) fn type_arguments(&self, id: ExprId) -> Vec<Type> {
        self.types.type_arguments.get(&id).cloned().unwrap_or_default()
    }

    /// A literal of type `ty`. A number of any but the library's own types is a call of its conversion.
    pub(super) fn literal(&mut self, literal: Literal, ty: &Type) -> TermId {
        if literal == (Literal::String { is_empty: true }) {
            return self.construct(KNOWN.nil, Terms::new());
        }
        let plain = self.code.add(Term::Literal(literal));
        match literal {
            Literal::Integer(_) if !is_primitive_number(ty) => {
                self.code.method(KNOWN.from_integer, ty, smallvec![plain])
            }
            Literal::Fractional if !is_primitive_number(ty) => {
                self.code.method(KNOWN.from_rational, ty, smallvec![plain])
            }
            _ => plain,
        }
    }

    fn list(&mut self, items: &[ExprId]) -> TermId {
        let (shown, rest) = items.split_at(items.len().min(MAX_LIST));
        let mut list = match rest {
            [] => self.construct(KNOWN.nil, Terms::new()),
            _ => {
                let rest = self.exprs(rest);
                self.code.add(Term::Opaque(rest))
            }
        };
        for item in shown.iter().rev() {
            let item = self.expr(*item);
            list = self.construct(KNOWN.cons, smallvec![item, list]);
        }
        list
    }

    /// A call, after its unlifted arguments are evaluated. See Note [Unlifted values].
    fn application(&mut self, head: ExprId, args: &[ExprId]) -> TermId {
        let mut operands = Terms::new();
        let mut unlifted = Vec::new();
        // The last operand of these is their result, which comes last even if it is unlifted.
        let is_sequence = [KNOWN.seq, KNOWN.effect].map(Expr::Global).contains(&self.body[head]);
        for &arg in args {
            match self.body[arg] {
                Expr::TypeArgument(_) => {}
                _ if is_sequence || self.lifting(arg) == Lifting::Lifted => {
                    operands.push(self.expr(arg))
                }
                _ => {
                    let var = self.code.fresh();
                    unlifted.push((arg, var));
                    operands.push(self.code.mention(var));
                }
            }
        }
        let call = match self.body[head] {
            Expr::Global(symbol) => self.global(symbol, head, operands),
            _ => {
                let head = self.expr(head);
                self.code.apply(head, operands)
            }
        };
        unlifted.into_iter().rev().fold(call, |call, (arg, var)| {
            let value = self.expr(arg);
            self.bind(var, value, self.lifting(arg), call)
        })
    }

    /// A variable or a literal has nothing left to evaluate, if it is unlifted at all.
    fn lifting(&self, operand: ExprId) -> Lifting {
        match self.body[operand] {
            Expr::Local(_) | Expr::Literal(_) | Expr::Global(_) => Lifting::Lifted,
            _ => self.types.operand(operand),
        }
    }

    /// `body`, with `subject` bound to the scrutinee.
    pub(super) fn scrutinise(&mut self, scrutinee: ExprId, subject: Var, body: TermId) -> TermId {
        let value = self.expr(scrutinee);
        let lifting = self.lifting(scrutinee);
        let body =
            if lifting == Lifting::Unsure { self.code.add(Term::Effect(body)) } else { body };
        self.bind(subject, value, lifting, body)
    }

    /// `body`, with `var` bound to `value` as its `lifting` requires. See Note [Unlifted values].
    pub(super) fn bind(
        &mut self,
        var: Var,
        value: TermId,
        lifting: Lifting,
        body: TermId,
    ) -> TermId {
        let body = match lifting {
            Lifting::Token if !self.is_model => self.code.add(Term::Effect(body)),
            Lifting::Unsure => self.code.perhaps_force(var, body),
            _ => body,
        };
        match lifting {
            Lifting::Lifted | Lifting::Unsure => self.code.add(Term::Let(var, value, body)),
            Lifting::Unlifted | Lifting::Token => {
                self.code.select(value, Pattern::Any(Some(var)), body)
            }
        }
    }
}
