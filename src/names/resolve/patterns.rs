//! Resolving patterns.
//!
//! Note [Patterns that may not force]
//! An unresolved constructor may be a newtype or a pattern synonym, so `f (C x) = 0` need not
//! force its argument. It becomes a view through an unknown function: `(unknown -> Just x)`.

use super::build::clause;
use super::{MAX_CHAIN, Resolver};
use crate::names::built_in::unboxed_tuple;
use crate::names::code::{Expr, ExprId, Pat, PatId};
use crate::names::declarations::fixity;
use crate::names::fixity::{DEFAULT, Token, associate};
use crate::names::type_names::free_variables;
use crate::names::{KNOWN, constructor, tuple, value};
use crate::syntax::surface::{self, Link, Literal, PatKind, Reference};
use crate::syntax::{Name, NodeId};
use crate::vocabulary::{Namespace, Symbol, Value};

impl Resolver<'_> {
    pub(super) fn parameters(&mut self, patterns: &[surface::Pat]) -> Vec<PatId> {
        self.value_patterns(patterns, Self::outer_pattern)
    }

    /// A pattern that is not part of another one, which the `Strict` extension bangs.
    pub(super) fn outer_pattern(&mut self, pat: &surface::Pat) -> PatId {
        match &pat.kind {
            _ if !self.strict => self.pattern(pat),
            PatKind::Lazy(inner) => self.pattern(inner),
            PatKind::Bang(_) => self.pattern(pat),
            _ => {
                let inner = self.pattern(pat);
                self.add_pat(Pat::Bang(inner), None)
            }
        }
    }

    pub(super) fn pattern(&mut self, pat: &surface::Pat) -> PatId {
        let resolved = match &pat.kind {
            PatKind::Wildcard | PatKind::Type(_) => Pat::Wildcard,
            PatKind::Var(name) => return self.variable(*name, Some(pat.id)),
            PatKind::Literal(literal) => self.literal_pattern(*literal),
            PatKind::Con(reference, _) if reference.path.name == KNOWN.nil.name => {
                self.list_pattern(&[])
            }
            PatKind::Con(reference, fields) => {
                let fields = self.value_patterns(fields, Self::pattern);
                self.constructed(*reference, fields)
            }
            PatKind::Chain(links) => self.pattern_chain(links),
            PatKind::Record { constructor, fields, wildcard } => {
                self.record_pattern(*constructor, fields, *wildcard)
            }
            PatKind::Tuple { boxed, items } => {
                let symbol = if *boxed { tuple(items.len()) } else { unboxed_tuple(items.len()) };
                Pat::Con(symbol, self.value_patterns(items, Self::pattern))
            }
            PatKind::List(items) => self.list_pattern(items),
            PatKind::As(binder, inner) => {
                let local = self.add_local(binder.name, Some(binder.id));
                self.scopes.bind(binder.name, local);
                Pat::Bind(local, Some(self.pattern(inner)))
            }
            PatKind::Bang(inner) => Pat::Bang(self.pattern(inner)),
            PatKind::Lazy(inner) => Pat::Lazy(self.pattern(inner)),
            PatKind::View(view, inner) => Pat::View(self.expr(view), self.pattern(inner)),
            PatKind::Typed(inner, written) => {
                let bound = self.bind_types(written);
                Pat::Typed(self.pattern(inner), bound, Box::new(self.ty(written)))
            }
            PatKind::Or(choices) => self.or_pattern(choices),
            PatKind::Hole => {
                let view = self.hole(Some(pat.id));
                let unseen = self.unseen_variables();
                self.viewed(view, vec![unseen])
            }
        };
        self.add_pat(resolved, Some(pat.id))
    }

    pub(super) fn variable(&mut self, name: Name, node: Option<NodeId>) -> PatId {
        let local = self.add_local(name, node);
        self.scopes.bind(name, local);
        self.add_pat(Pat::Bind(local, None), node)
    }

    /// A variable that stands for all that a pattern may bind unseen, and that every veiled name uses
    /// from here on. See Note [What is not understood].
    pub(super) fn unseen_variables(&mut self) -> PatId {
        let (local, pattern) = self.temporary();
        self.scopes.bind(Name::default(), local);
        self.scopes.veiled_values.push(local);
        self.scopes.veil();
        pattern
    }

    /// Resolves `patterns`, leaving out type abstractions.
    fn value_patterns(
        &mut self,
        patterns: &[surface::Pat],
        resolve: fn(&mut Self, &surface::Pat) -> PatId,
    ) -> Vec<PatId> {
        let mut resolved = Vec::with_capacity(patterns.len());
        for pat in patterns {
            match &pat.kind {
                // `@a` binds a new variable, even where an `a` is in scope.
                PatKind::Type(written) => self.scopes.bind_unknown_types(&free_variables(written)),
                _ => resolved.push(resolve(self, pat)),
            }
        }
        resolved
    }

    /// Brings the variables of `written` into scope, and gives those that were not already.
    fn bind_types(&mut self, written: &surface::Type) -> Vec<Name> {
        let mut fresh = free_variables(written);
        let in_scope = self.scopes.type_names();
        fresh.retain(|name| !in_scope.contains(name));
        self.scopes.bind_types(&fresh);
        fresh
    }

    pub(super) fn symbol(&self, reference: Reference) -> Option<Symbol> {
        self.types.scope.resolve(Namespace::Value, reference.path)
    }

    /// A constructor or a pattern synonym, applied to `fields`.
    fn constructed(&mut self, reference: Reference, fields: Vec<PatId>) -> Pat {
        let fits = |symbol| {
            constructor(self.db, symbol).is_some_and(|it| it.decl().fields.len() == fields.len())
        };
        let view = match self.symbol(reference) {
            Some(symbol) if fits(symbol) => return Pat::Con(symbol, fields),
            Some(symbol) if value(self.db, symbol) == Some(&Value::PatternSynonym) => {
                Expr::Matcher(symbol)
            }
            _ => Expr::Unresolved(reference.path),
        };
        let view = self.add(view, Some(reference.id));
        self.viewed(view, fields)
    }

    /// `(view -> Just (fields))`. See Note [Patterns that may not force].
    pub(super) fn viewed(&mut self, view: ExprId, fields: Vec<PatId>) -> Pat {
        let fields = self.con_pat(tuple(fields.len()), fields);
        Pat::View(view, self.con_pat(KNOWN.just, vec![fields]))
    }

    pub(super) fn unknown_pattern(&mut self, fields: Vec<PatId>) -> Pat {
        let view = self.add_unknown_sugar(Vec::new(), None);
        self.viewed(view, fields)
    }

    fn pattern_chain(&mut self, links: &[Link<surface::Pat>]) -> Pat {
        let mut operands = Vec::new();
        let mut tokens = Vec::new();
        let mut is_known = links.len() <= 2 * MAX_CHAIN;
        for link in links {
            match link {
                Link::Operand(operand) => {
                    let operand = self.pattern(operand);
                    operands.push(operand);
                    tokens.push(Token::Operand(operand));
                }
                Link::Operator(reference) => {
                    let fixity = self.symbol(*reference).map(|symbol| fixity(self.db, symbol));
                    // The fixity of a lone operator does not matter.
                    is_known &= fixity.is_some() || links.len() == 3;
                    tokens.push(Token::Infix(*reference, fixity.unwrap_or(DEFAULT)));
                }
                Link::Negate(_) => is_known = false,
            }
        }
        if !is_known {
            return self.unknown_pattern(operands);
        }
        let grouped = associate(tokens, |left, operator, right| {
            let pat = self.constructed(operator, left.into_iter().chain([right]).collect());
            self.add_pat(pat, Some(operator.id))
        });
        match grouped {
            // The caller adds the outermost pattern itself, with the node of the whole chain.
            Some(root) => std::mem::replace(&mut self.body.pats[root.0 as usize].0, Pat::Wildcard),
            None => self.unknown_pattern(operands),
        }
    }

    fn list_pattern(&mut self, items: &[surface::Pat]) -> Pat {
        let items = self.value_patterns(items, Self::pattern);
        if items.len() > MAX_CHAIN || self.overloaded_lists && self.rebindable {
            return self.unknown_pattern(items);
        }
        let mut list = Pat::Con(KNOWN.nil, Vec::new());
        for item in items.into_iter().rev() {
            list = Pat::Con(KNOWN.cons, vec![item, self.add_pat(list, None)]);
        }
        if self.overloaded_lists {
            Pat::View(self.add(Expr::ToList, None), self.add_pat(list, None))
        } else {
            list
        }
    }

    /// A literal whose meaning depends on scope is a view: `((== literal) -> True)`.
    fn literal_pattern(&mut self, literal: Literal) -> Pat {
        let is_converted = match literal {
            Literal::String { .. } => self.overloaded_strings,
            Literal::Integer(_) | Literal::Fractional => self.rebindable,
            Literal::Char(_) | Literal::Unboxed => false,
        };
        if !is_converted {
            return Pat::Literal(literal);
        }
        let (subject, pat) = self.temporary();
        let mut value = self.literal(literal, None);
        // A minus sign, which has been folded into the literal, is a call of `negate`.
        if matches!(literal, Literal::Integer(..=0) | Literal::Fractional) {
            value = self.add_unknown_sugar(vec![value], None);
        }
        let args = vec![self.use_local(subject, None), value];
        let test = self.sugar(KNOWN.equals, args, None);
        Pat::View(self.lambda(vec![pat], test), self.con_pat(KNOWN.yes, Vec::new()))
    }

    /// `(p; q)` is `((\case p -> True; q -> True; _ -> False) -> True)`.
    fn or_pattern(&mut self, choices: &[surface::Pat]) -> Pat {
        let mut clauses = Vec::new();
        for choice in choices {
            let pattern = self.scoped(|this| this.pattern(choice));
            clauses.push(clause(vec![pattern], self.call(KNOWN.yes, Vec::new(), None)));
        }
        clauses.push(clause(vec![self.wildcard()], self.call(KNOWN.no, Vec::new(), None)));
        Pat::View(self.add(Expr::Lambda(clauses), None), self.con_pat(KNOWN.yes, Vec::new()))
    }
}
