//! Resolving the names in types.

use std::sync::Arc;

use super::declarations::fixity;
use super::fixity::{self, Token, associate};
use super::top_level::Scope;
use crate::project::Db;
use crate::syntax::surface::Type as Written;
use crate::syntax::{Extension, Name};
use crate::vocabulary::{Namespace, Scheme, Type};

#[derive(Clone, Copy)]
pub(super) struct TypeResolver<'db> {
    pub db: &'db Db,
    pub scope: &'db Scope,
}

impl TypeResolver<'_> {
    /// A signature, quantified over its variables other than the `scoped` ones.
    pub fn signature(self, written: &Written, scoped: &[Name]) -> Type {
        let mut vars = free_variables(written);
        vars.retain(|var| !scoped.contains(var) && !self.is_wildcard(*var));
        let ty = quantify(vars, Vec::new(), self.resolve(written));
        if matches!(written, Written::Unordered(_)) { unordered(ty) } else { ty }
    }

    fn is_wildcard(self, var: Name) -> bool {
        var.starts_with('_') && self.scope.extensions.has(Extension::NamedWildCards)
    }

    pub fn resolve(self, written: &Written) -> Type {
        match written {
            Written::Var(name) => Type::Var(*name),
            Written::Con(path) => match self.scope.resolve(Namespace::Type, *path) {
                Some(symbol) => Type::con(symbol, []),
                None => Type::Unknown,
            },
            Written::App(head, args) => self.resolve(head).applied(&self.all(args)),
            Written::Function(from, to) => Type::function(self.resolve(from), self.resolve(to)),
            Written::Chain(first, rest) => self.chain(first, rest).unwrap_or(Type::Unknown),
            Written::Forall(vars, body) => quantify(vars.clone(), Vec::new(), self.resolve(body)),
            Written::Qualified(context, body) => {
                quantify(Vec::new(), self.all(context), self.resolve(body))
            }
            Written::Unordered(inner) => unordered(self.resolve(inner)),
            Written::VisibleForall | Written::Unknown => Type::Unknown,
        }
    }

    pub fn all(self, written: &[Written]) -> Vec<Type> {
        written.iter().map(|ty| self.resolve(ty)).collect()
    }

    fn chain(self, first: &Written, rest: &[(Written, Written)]) -> Option<Type> {
        let mut tokens = vec![Token::Operand(self.resolve(first))];
        for (operator, operand) in rest {
            let operator = self.resolve(operator);
            let fixity = match &operator {
                Type::Con(symbol, _) => fixity(self.db, *symbol),
                Type::Unknown => return None,
                _ => fixity::DEFAULT,
            };
            tokens.extend([Token::Infix(operator, fixity), Token::Operand(self.resolve(operand))]);
        }
        associate(tokens, |left, operator, right| {
            operator.applied(&left.into_iter().chain([right]).collect::<Vec<_>>())
        })
    }
}

/// `forall vars. context => body`, merged with a quantifier that `body` starts with.
fn quantify(vars: Vec<Name>, context: Vec<Type>, body: Type) -> Type {
    if vars.is_empty() && context.is_empty() {
        return body;
    }
    let mut scheme = Scheme::new(vars, context, Type::Unknown);
    scheme.body = match body {
        Type::Forall(inner) if inner.vars.is_empty() || scheme.context.is_empty() => {
            scheme.add_variables(&inner.vars, inner.specified);
            scheme.context.extend(inner.context.iter().cloned());
            inner.body.clone()
        }
        body => body,
    };
    Type::Forall(Arc::new(scheme))
}

/// `ty`, with none of its variables open to type applications. It gains a variable that nothing
/// mentions, which stands for the unseen ones where quantifiers are merged.
fn unordered(ty: Type) -> Type {
    let mut scheme = match ty {
        Type::Forall(scheme) => Arc::unwrap_or_clone(scheme),
        body => Scheme::new(Vec::new(), Vec::new(), body),
    };
    if scheme.vars.is_empty() {
        scheme.vars.push("_".into());
    }
    Type::Forall(Arc::new(Scheme { specified: 0, ..scheme }))
}

/// Whether a function of this type takes a type among its arguments.
pub(super) fn has_visible_forall(written: &Written) -> bool {
    match written {
        Written::VisibleForall => true,
        Written::Forall(_, rest)
        | Written::Qualified(_, rest)
        | Written::Function(_, rest)
        | Written::Unordered(rest) => has_visible_forall(rest),
        _ => false,
    }
}

/// In order of first appearance.
pub(super) fn free_variables(written: &Written) -> Vec<Name> {
    let mut found = Vec::new();
    collect_free(written, &mut Vec::new(), &mut found);
    found
}

fn collect_free(written: &Written, bound: &mut Vec<Name>, found: &mut Vec<Name>) {
    match written {
        Written::Con(_) | Written::VisibleForall | Written::Unknown => {}
        Written::Unordered(inner) => collect_free(inner, bound, found),
        Written::Var(name) => {
            if !bound.contains(name) && !found.contains(name) {
                found.push(*name);
            }
        }
        Written::Forall(vars, body) => {
            bound.extend(vars);
            collect_free(body, bound, found);
            bound.truncate(bound.len() - vars.len());
        }
        Written::App(head, args) => {
            collect_free(head, bound, found);
            for arg in args {
                collect_free(arg, bound, found);
            }
        }
        Written::Function(from, to) => {
            collect_free(from, bound, found);
            collect_free(to, bound, found);
        }
        Written::Chain(first, rest) => {
            collect_free(first, bound, found);
            for (operator, operand) in rest {
                collect_free(operator, bound, found);
                collect_free(operand, bound, found);
            }
        }
        Written::Qualified(context, body) => {
            for constraint in context {
                collect_free(constraint, bound, found);
            }
            collect_free(body, bound, found);
        }
    }
}

/// The variables that a signature brings into scope for the code below it.
pub(super) fn explicit_variables(written: &Written) -> &[Name] {
    match written {
        Written::Forall(vars, _) => vars,
        Written::Unordered(inner) => explicit_variables(inner),
        _ => &[],
    }
}

/// An instance head without its context, as it was written: `Show (Tree a)`.
pub(super) fn instance_label(head: &Written) -> Name {
    match head {
        Written::Forall(_, inner) | Written::Qualified(_, inner) | Written::Unordered(inner) => {
            instance_label(inner)
        }
        _ => show(head, Position::Alone).into(),
    }
}

#[derive(Clone, Copy)]
enum Position {
    Alone,
    /// As an argument or an operand, where a compound type needs parentheses.
    Nested,
}

fn show(written: &Written, position: Position) -> String {
    use Position::{Alone, Nested};
    let join = |items: &[Written], separator, position| {
        items.iter().map(|item| show(item, position)).collect::<Vec<_>>().join(separator)
    };
    let compound = match written {
        Written::Var(name) => return name.to_string(),
        Written::VisibleForall | Written::Unknown => return "_".to_owned(),
        Written::Con(path) => {
            let qualifier = path.qualifier.map(|module| format!("{module}.")).unwrap_or_default();
            return format!("{qualifier}{}", path.name);
        }
        Written::App(head, args) => match (show(head, Nested).as_str(), args.len()) {
            (head, 0) => return head.to_owned(),
            ("[]", 1) => return format!("[{}]", join(args, "", Alone)),
            (tuple, size) if tuple.starts_with("(,") && tuple.len() == size + 1 => {
                return format!("({})", join(args, ", ", Alone));
            }
            (head, _) => format!("{head} {}", join(args, " ", Nested)),
        },
        Written::Function(from, to) => format!("{} -> {}", show(from, Nested), show(to, Alone)),
        Written::Chain(first, rest) => {
            let mut text = show(first, Nested);
            for (operator, operand) in rest {
                text += &format!(" {} {}", show(operator, Nested), show(operand, Nested));
            }
            text
        }
        Written::Forall(_, inner) | Written::Qualified(_, inner) | Written::Unordered(inner) => {
            show(inner, Alone)
        }
    };
    match position {
        Alone => compound,
        Nested => format!("({compound})"),
    }
}
