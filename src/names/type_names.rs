//! Resolving the names in types.

use std::sync::Arc;

use super::declarations::fixity;
use super::fixity::{self, Token, associate};
use super::top_level::Scope;
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Type as Written;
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
        vars.retain(|var| !scoped.contains(var));
        quantify(vars, Vec::new(), self.resolve(written))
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
            Written::Unknown => Type::Unknown,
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
fn quantify(mut vars: Vec<Name>, mut context: Vec<Type>, body: Type) -> Type {
    if vars.is_empty() && context.is_empty() {
        return body;
    }
    let body = match body {
        Type::Forall(inner) if inner.vars.is_empty() || context.is_empty() => {
            vars.extend(&inner.vars);
            context.extend(inner.context.iter().cloned());
            inner.body.clone()
        }
        body => body,
    };
    Type::Forall(Arc::new(Scheme { vars, context, body }))
}

/// In order of first appearance.
pub(super) fn free_variables(written: &Written) -> Vec<Name> {
    fn walk(written: &Written, bound: &mut Vec<Name>, found: &mut Vec<Name>) {
        let parts: Vec<&Written> = match written {
            Written::Var(name) if !bound.contains(name) && !found.contains(name) => {
                return found.push(*name);
            }
            Written::Var(_) | Written::Con(_) | Written::Unknown => return,
            Written::Forall(vars, body) => {
                bound.extend(vars);
                walk(body, bound, found);
                return bound.truncate(bound.len() - vars.len());
            }
            Written::App(head, args) => std::iter::once(&**head).chain(args).collect(),
            Written::Function(from, to) => vec![from, to],
            Written::Chain(first, rest) => {
                std::iter::once(&**first).chain(rest.iter().flat_map(|(op, ty)| [op, ty])).collect()
            }
            Written::Qualified(context, body) => context.iter().chain([&**body]).collect(),
        };
        parts.into_iter().for_each(|part| walk(part, bound, found));
    }
    let mut found = Vec::new();
    walk(written, &mut Vec::new(), &mut found);
    found
}

/// The variables that a signature brings into scope for the code below it.
pub(super) fn explicit_variables(written: &Written) -> &[Name] {
    match written {
        Written::Forall(vars, _) => vars,
        _ => &[],
    }
}

/// An instance head without its context, as it was written: `Show (Tree a)`.
pub(super) fn instance_label(head: &Written) -> Name {
    match head {
        Written::Forall(_, inner) | Written::Qualified(_, inner) => instance_label(inner),
        _ => show(head, false).into(),
    }
}

fn show(written: &Written, nested: bool) -> String {
    let join = |items: &[Written], separator, nested| {
        items.iter().map(|item| show(item, nested)).collect::<Vec<_>>().join(separator)
    };
    let text = match written {
        Written::Var(name) => return name.to_string(),
        Written::Unknown => return "_".to_owned(),
        Written::Con(path) => {
            let qualifier = path.qualifier.map(|module| format!("{module}.")).unwrap_or_default();
            return format!("{qualifier}{}", path.name);
        }
        Written::App(head, args) => match (show(head, true).as_str(), args.len()) {
            (head, 0) => return head.to_owned(),
            ("[]", 1) => return format!("[{}]", join(args, "", false)),
            (tuple, size) if tuple.starts_with("(,") && tuple.len() == size + 1 => {
                return format!("({})", join(args, ", ", false));
            }
            (head, _) => format!("{head} {}", join(args, " ", true)),
        },
        Written::Function(from, to) => format!("{} -> {}", show(from, true), show(to, false)),
        Written::Chain(first, rest) => {
            rest.iter().fold(show(first, true), |text, (op, operand)| {
                format!("{text} {} {}", show(op, true), show(operand, true))
            })
        }
        Written::Forall(_, inner) | Written::Qualified(_, inner) => show(inner, false),
    };
    if nested { format!("({text})") } else { text }
}
