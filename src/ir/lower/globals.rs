//! Lowering top-level names: constructors, selectors, primitives and everything that is called.

use std::sync::Arc;

use smallvec::smallvec;

use super::Lowering;
use crate::ir::term::Reference;
use crate::ir::{Alternative, Callee, Constructor, Pattern, Term, TermId, Terms, Token};
use crate::names::code::ExprId;
use crate::names::{ConstructorRef, Def, KNOWN, constructor, derived_optic, value};
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol, Type, Value};

impl Lowering<'_> {
    /// The name at `id`, applied to `args`.
    pub(super) fn global(&mut self, symbol: Symbol, id: ExprId, args: Terms) -> TermId {
        let node = self.body.expr_node(id);
        let head = match value(self.db, symbol) {
            Some(Value::Constructor { .. }) => return self.construct(symbol, args),
            _ if symbol == KNOWN.otherwise => return self.construct(KNOWN.yes, args),
            _ if symbol.module == KNOWN.unknown.module => self.primitive(symbol.name),
            Some(Value::Field { data }) => {
                self.at(node, |this| this.selector(Symbol { name: *data, ..symbol }, symbol.name))
            }
            // Of the functions in source, only derived optics come with a type.
            Some(Value::Function { ty, .. })
                if matches!(symbol.module, Module::Source(_)) && *ty != Type::Unknown =>
            {
                let term = self.optic(symbol, id);
                self.at(node, |this| this.code.add(term))
            }
            Some(found) => {
                let types = self.type_arguments(id);
                let reference = match found {
                    Value::Method { .. } => Reference::Method(symbol, types),
                    _ => Reference::Function(Def::top(symbol), types),
                };
                self.at(node, |this| this.code.add(Term::Reference(Box::new(reference))))
            }
            None => {
                self.at(node, |this| this.code.add(Term::Global(Arc::new(Callee::Unknown(symbol)))))
            }
        };
        self.code.apply(head, args)
    }

    /// A use of a derived lens or prism. Its code is known where its profunctor, if it takes one, is `->`.
    fn optic(&self, symbol: Symbol, id: ExprId) -> Term {
        let functor = match &self.type_arguments(id)[..] {
            [functor] => Some(functor.clone()),
            [profunctor, functor] if profunctor.head() == Some(KNOWN.arrow) => {
                Some(functor.clone())
            }
            _ => None,
        };
        match (derived_optic(self.db, Def::top(symbol)), functor) {
            (Some(def), Some(functor)) => {
                Term::Reference(Box::new(Reference::Function(def, vec![functor])))
            }
            _ => Term::Global(Arc::new(Callee::Unknown(symbol))),
        }
    }

    fn primitive(&mut self, name: Name) -> TermId {
        let term = match name.as_str() {
            "bottom" => Term::Bottom,
            "world" => Term::Token(Token::World),
            "thread" => Term::Token(Token::Thread),
            "load" => Term::Global(Arc::new(Callee::Load)),
            "store" => Term::Global(Arc::new(Callee::Store)),
            "cast" => return self.identity(),
            // See Note [Repeated evaluation].
            "repeatedly" => {
                let var = self.code.fresh();
                let body = self.code.mention(var);
                self.code.core.mark_repeated(body);
                Term::Lambda(smallvec![var], body)
            }
            "effect" => {
                let var = self.code.fresh();
                let rest = self.code.mention(var);
                Term::Lambda(smallvec![var], self.code.add(Term::Effect(rest)))
            }
            _ => Term::Opaque(Terms::new()),
        };
        self.code.add(term)
    }

    pub(super) fn identity(&mut self) -> TermId {
        let var = self.code.fresh();
        let body = self.code.mention(var);
        self.code.lambda(smallvec![var], body)
    }

    /// Strict fields are forced when the value is, and a newtype's constructor does nothing.
    pub(super) fn construct(&mut self, symbol: Symbol, args: Terms) -> TermId {
        let Some(con) = constructor(self.db, symbol) else {
            return self.code.add(Term::Opaque(args));
        };
        let fields = &con.decl().fields;
        let head = match &args[..] {
            [only] if con.data.is_newtype => return *only,
            _ if con.data.is_newtype => self.identity(),
            _ if args.len() == fields.len() && fields.iter().all(|field| !field.strict) => {
                return self.code.add(Term::Con(Constructor::new(con), args));
            }
            _ => {
                let params = self.code.fresh_vars(fields.len());
                let values = self.code.mention_all(&params);
                let built = self.code.add(Term::Con(Constructor::new(con), values));
                let strict = params.iter().zip(fields).filter(|(_, field)| field.strict);
                let body =
                    strict.rev().fold(built, |body, (param, _)| self.code.force(*param, body));
                self.code.lambda(params, body)
            }
        };
        self.code.apply(head, args)
    }

    /// The function that selects `field` from a value of the type `data`.
    pub(super) fn selector(&mut self, data: Symbol, field: Name) -> TermId {
        let mut alternatives = Vec::new();
        let mut is_partial = false;
        for con in ConstructorRef::all(self.db, data) {
            match con.position_of(field) {
                Some(_) if con.data.is_newtype => return self.identity(),
                Some(position) => {
                    let fields = self.code.fresh_vars(con.decl().fields.len());
                    self.code.core.vars[fields[position].0 as usize].name = field;
                    let body = self.code.mention(fields[position]);
                    alternatives.push(Alternative {
                        pattern: Pattern::Con(Constructor::new(con), fields),
                        body,
                    });
                }
                None => is_partial = true,
            }
        }
        if alternatives.is_empty() {
            return self.code.add(Term::Opaque(Terms::new()));
        }
        if is_partial {
            alternatives.push(Alternative {
                pattern: Pattern::Any(None),
                body: self.code.add(Term::Bottom),
            });
        }
        let record = self.code.fresh();
        let scrutinee = self.code.mention(record);
        let body = self.code.add(Term::Case(scrutinee, alternatives));
        self.code.lambda(smallvec![record], body)
    }
}
