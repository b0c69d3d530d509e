//! The types of variables and expressions, as far as signatures and inference show them.

use super::code::{Call, Code};
use crate::names::code::{Expr, ExprId, LocalId};
use crate::names::{Def, KNOWN};
use crate::syntax::surface::Literal;
use crate::types::{Shape, expand, inference, scheme, type_parameters};
use crate::vocabulary::{Symbol, Type};

/// How deep the parts of an expression are looked into.
const MAX_DEPTH: usize = 4;

impl<'db> Code<'db> {
    /// The type of a variable. Often only its outermost constructor is known.
    pub fn local_type(&self, local: LocalId) -> Type {
        if let Some(signature) = &self.body[local].signature {
            return match expand(self.db, signature) {
                Type::Forall(scheme) => scheme.body.clone(),
                ty => ty,
            };
        }
        let inference = inference(self.db, self.def.key(self.db));
        let head = inference.and_then(|inference| inference.local(local).head);
        head.map_or(Type::Unknown, |head| Type::con(head, []))
    }

    /// The types that an overloaded name is used at.
    pub fn type_arguments(&self, name: ExprId) -> &'db [Type] {
        let inference = inference(self.db, self.def.key(self.db));
        inference.and_then(|it| it.type_arguments.get(&name)).map_or(&[], Vec::as_slice)
    }

    /// The type of `expr` once it has all its arguments, worked out from the functions in it.
    pub fn result_type(&self, expr: ExprId) -> Type {
        self.result_type_within(expr, MAX_DEPTH)
    }

    /// The type that the definition has once it has all its arguments.
    pub fn own_result_type(&self) -> &'db Type {
        Shape::split(&scheme(self.db, self.def.key(self.db)).body).1
    }

    fn result_type_within(&self, expr: ExprId, depth: usize) -> Type {
        let Some(depth) = depth.checked_sub(1) else { return Type::Unknown };
        let call = self.call(expr);
        match &self.body[call.head] {
            Expr::Literal(Literal::Integer(_)) => Type::con(KNOWN.int, []),
            Expr::Literal(Literal::Fractional) => Type::con(KNOWN.double, []),
            Expr::Let(_, inner) => self.first_known_type(&[*inner], depth),
            Expr::Lambda(_) | Expr::Case(..) => {
                self.first_known_type(&self.branch_results(call.head), depth)
            }
            Expr::Local(local) => {
                let ty = Shape::split(&self.local_type(*local)).1.clone();
                let is_uninformative = ty.head() == Some(KNOWN.arrow) || ty.head().is_none();
                match self.value_of(*local) {
                    Some(value) if is_uninformative => self.first_known_type(&[value], depth),
                    _ => ty,
                }
            }
            // These give what their left operand does.
            Expr::Global(_) if matches!(call.name, "." | "$!") && !call.args.is_empty() => {
                self.first_known_type(&call.args[..1], depth)
            }
            Expr::Global(function) => self.type_of_call(*function, &call, depth),
            _ => Type::Unknown,
        }
    }

    /// The first result type among `exprs` whose outermost constructor is known.
    fn first_known_type(&self, exprs: &[ExprId], depth: usize) -> Type {
        let mut types = exprs.iter().map(|it| self.result_type_within(*it, depth));
        types.find(|ty| ty.head().is_some()).unwrap_or(Type::Unknown)
    }

    /// The result type of `function`, with its type variables filled in for `call`.
    fn type_of_call(&self, function: Symbol, call: &Call, depth: usize) -> Type {
        let scheme = scheme(self.db, Def::top(function).key(self.db));
        let (params, result) = Shape::split(&scheme.body);
        if call.args.len() > params.len() {
            return Type::Unknown;
        }
        let instance_of = |var| {
            // Inference records the types that a class constrains.
            if let Some(position) = type_parameters(scheme).position(|it| it == var) {
                return self.type_arguments(call.head).get(position).cloned();
            }
            // Any other variable is known only if it is the whole type of an argument.
            let position = params.iter().position(|param| **param == Type::Var(var))?;
            Some(self.first_known_type(&[*call.args.get(position)?], depth))
        };
        let mut variables = Vec::new();
        result.collect_variables(&mut variables);
        let bindings: Vec<_> = variables
            .into_iter()
            .map(|var| (var, instance_of(var).unwrap_or(Type::Unknown)))
            .collect();
        result.substitute(&bindings)
    }
}
