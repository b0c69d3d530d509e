//! The variables and expressions whose types are settled where they are made, whatever uses them.
//!
//! Note [Uses that fix a type]
//! In `let n = 2 ^ 64 in (label n, show n)`, it is `label :: Int -> ..` that makes `n` an `Int`.
//! Take that use away and `n` is an `Integer`, and prints otherwise. So code can be deleted only if
//! each variable in it has its type from somewhere else: from a signature, or from the value that it
//! is bound to. Type inference cannot tell, since it does not record why it chose a type.

use rustc_hash::FxHashSet;

use super::Function;
use crate::names::code::{Body, Clause, Expr, ExprId, Group, Guard, LocalId, Pat, PatId};
use crate::names::{Def, Owner, declared_type, type_decl, value};
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Literal;
use crate::types::{Shape, scheme};
use crate::vocabulary::{Module, Scheme, Symbol, Type, TypeDecl, Value};

/// What is settled in one definition. Signatures are taken to have no wildcards.
pub struct KnownTypes<'db> {
    db: &'db Db,
    body: &'db Body,
    variables: FxHashSet<LocalId>,
    expressions: FxHashSet<ExprId>,
}

impl<'db> KnownTypes<'db> {
    pub fn new(db: &'db Db, def: Def) -> Option<KnownTypes<'db>> {
        let body = Function::top(db, def)?.body(db);
        // Start from the types that are written: signatures of variables, functions and patterns.
        let signed = body.locals().filter(|(_, local)| local.signature.is_some());
        let variables = signed.map(|(id, _)| id).collect();
        let mut known = KnownTypes { db, body, variables, expressions: FxHashSet::default() };
        for function in Function::all(db, def) {
            if has_signature(db, function) {
                for pattern in function.patterns(db).concat() {
                    known.settle(pattern);
                }
            }
        }
        for (_, pat, _) in body.pats() {
            if let Pat::Typed(inner, binders, _) = pat
                && binders.is_empty()
            {
                known.settle(*inner);
            }
        }
        // Then spread them from each value to the variables that are bound to it.
        known.visit(body.root);
        Some(known)
    }

    /// Whether no use of `variable` has a say in the type that it is bound at.
    pub fn has_variable(&self, variable: LocalId) -> bool {
        self.variables.contains(&variable)
    }

    /// Whether `expr` has one type, wherever it stands. `"a"` has, and `1` and `[]` have not.
    pub fn has_expression(&self, expr: ExprId) -> bool {
        self.expressions.contains(&expr)
    }

    /// Notes that `pat` matches a value whose type is settled.
    fn settle(&mut self, pat: PatId) {
        match &self.body[pat] {
            Pat::Bind(local, inner) => {
                self.variables.insert(*local);
                if let Some(inner) = inner {
                    self.settle(*inner);
                }
            }
            Pat::Con(_, fields) => {
                for field in fields {
                    self.settle(*field);
                }
            }
            Pat::Bang(inner) | Pat::Lazy(inner) | Pat::Typed(inner, ..) => self.settle(*inner),
            // A view such as `read` can give any type.
            Pat::View(..) | Pat::Wildcard | Pat::Literal(_) => {}
        }
    }

    /// Goes through `expr` with each binder before its uses, and says whether its type is settled.
    fn visit(&mut self, expr: ExprId) -> bool {
        let body = self.body;
        let is_known = match &body[expr] {
            Expr::App(..) | Expr::Local(_) | Expr::Global(_) => self.visit_call(expr),
            Expr::Literal(literal) => matches!(literal, Literal::String { .. } | Literal::Char(_)),
            Expr::Typed(inner, ty) => {
                self.visit(*inner);
                !matches!(**ty, Type::Forall(_))
            }
            Expr::List(items) => {
                let mut is_any_known = false;
                for item in items {
                    is_any_known |= self.visit(*item);
                }
                is_any_known
            }
            Expr::Let(groups, inner) => {
                self.visit_groups(groups);
                self.visit(*inner)
            }
            Expr::Case(subject, clauses) => {
                if self.visit(*subject) {
                    for pattern in clauses.iter().flat_map(|it| &it.patterns) {
                        self.settle(*pattern);
                    }
                }
                self.visit_clauses(clauses)
            }
            Expr::Lambda(clauses) => self.visit_clauses(clauses) && body.parameter_count(expr) == 0,
            _ => {
                for child in body.children(expr) {
                    self.visit(child);
                }
                false
            }
        };
        if is_known {
            self.expressions.insert(expr);
        }
        is_known
    }

    /// Whether the type of some right side is settled, and so that of all.
    fn visit_clauses(&mut self, clauses: &[Clause]) -> bool {
        let mut is_known = false;
        for clause in clauses {
            self.visit_groups(&clause.wheres);
            for arm in &clause.arms {
                for guard in &arm.guards {
                    match guard {
                        Guard::Match(pattern, subject) => self.visit_match(*pattern, *subject),
                        Guard::Let(groups) => self.visit_groups(groups),
                    }
                }
                is_known |= self.visit(arm.body);
            }
        }
        is_known
    }

    fn visit_groups(&mut self, groups: &[Group]) {
        for binding in groups.iter().flat_map(|group| &group.bindings) {
            self.visit_match(binding.pattern, binding.value);
        }
    }

    fn visit_match(&mut self, pattern: PatId, subject: ExprId) {
        if self.visit(subject) {
            self.settle(pattern);
        }
    }

    /// The settled arguments fix some variables of the function's type. Those may in turn fix the
    /// parameters of a lambda, as in `map (\x -> ..) xs`, and the result.
    fn visit_call(&mut self, call: ExprId) -> bool {
        let body = self.body;
        let (head, args) = body.call(call);
        let Some(scheme) = self.scheme_of(head) else {
            let is_head_known = match body[head] {
                Expr::Local(local) => self.has_variable(local),
                Expr::Global(_) => false,
                _ => self.visit(head),
            };
            for arg in args {
                self.visit(arg);
            }
            return is_head_known;
        };
        let (parameters, result) = Shape::split(&scheme.body);
        let is_lambda = |arg: ExprId| body.parameter_count(arg) > 0;

        // Visit the arguments that are not lambdas, and note the parameter types that they settle.
        let mut settled_types = Vec::new();
        for (position, &arg) in args.iter().enumerate() {
            if !is_lambda(arg) && self.visit(arg) {
                settled_types.extend(parameters.get(position).copied());
            }
        }
        let db = self.db;
        let is_fixed = |variable| settled_types.iter().any(|it| determines(db, it, variable));
        let is_settled = |ty: &Type| {
            is_plain(db, ty) && scheme.vars.iter().all(|it| !ty.mentions(*it) || is_fixed(*it))
        };

        // Visit the lambdas, once their parameters of those types are settled.
        for (position, &lambda) in args.iter().enumerate().filter(|(_, arg)| is_lambda(**arg)) {
            let expected =
                parameters.get(position).map(|it| Shape::split(it).0).unwrap_or_default();
            for clause in body.clauses(lambda) {
                for (pattern, ty) in clause.patterns.iter().zip(&expected) {
                    if is_settled(ty) {
                        self.settle(*pattern);
                    }
                }
            }
            self.visit(lambda);
        }
        is_settled(result) && parameters.iter().skip(args.len()).all(|it| is_settled(it))
    }

    /// The declared type of a name that may be polymorphic.
    fn scheme_of(&self, head: ExprId) -> Option<&'db Scheme> {
        match self.body[head] {
            Expr::Global(symbol) if is_declared(self.db, symbol) => {
                Some(scheme(self.db, Def::top(symbol).key(self.db)))
            }
            Expr::Local(local) => match self.body[local].signature.as_deref() {
                Some(Type::Forall(scheme)) => Some(scheme),
                _ => None,
            },
            _ => None,
        }
    }
}

/// Whether the type of `function` is written down, by itself or by its class.
pub fn has_signature(db: &Db, function: Function) -> bool {
    match (function.local, function.def.owner) {
        (Some(local), _) => function.body(db)[local].signature.is_some(),
        (None, Owner::Instance(_) | Owner::Default) => true,
        (None, _) => declared_type(db, function.def.key(db)).is_some(),
    }
}

/// Whether `symbol` has its type from a declaration or a compiled module, and not by inference.
pub fn is_declared(db: &Db, symbol: Symbol) -> bool {
    matches!(symbol.module, Module::Library(_))
        || declared_type(db, Def::top(symbol).key(db)).is_some()
        || matches!(
            value(db, symbol),
            Some(Value::Constructor { .. } | Value::Field { .. } | Value::Method { .. })
        )
}

/// Whether knowing `ty` tells what `variable` is. `[a]` does, and `Family a` does not.
pub fn determines(db: &Db, ty: &Type, variable: Name) -> bool {
    let is_in_arguments = || ty.arguments().iter().any(|it| determines(db, it, variable));
    match ty {
        Type::Var(name) | Type::App(name, _) => *name == variable || is_in_arguments(),
        Type::Con(symbol, _) => {
            matches!(type_decl(db, *symbol), Some(TypeDecl::Data(_))) && is_in_arguments()
        }
        Type::Forall(_) | Type::Unknown => false,
    }
}

/// Whether `ty` has no type family, no quantifier, and no part that whnf does not know.
pub fn is_plain(db: &Db, ty: &Type) -> bool {
    let is_head_plain = match ty {
        Type::Var(_) | Type::App(..) => true,
        Type::Con(symbol, _) => !matches!(type_decl(db, *symbol), None | Some(TypeDecl::Family)),
        Type::Forall(_) | Type::Unknown => false,
    };
    is_head_plain && ty.arguments().iter().all(|it| is_plain(db, it))
}
