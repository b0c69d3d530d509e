//! Types, and the heads of declarations, which are parsed as types.

use super::Element;
use crate::syntax::{
    Name, SyntaxKind as Kind,
    surface::{Path, Type},
};

/// What a declaration such as `class Eq a => Set s a` introduces.
pub struct Head {
    pub context: Vec<Type>,
    pub name: Name,
    pub params: Vec<Name>,
    /// The name applied to its arguments.
    pub applied: Type,
}

pub fn ty(element: Element<'_>) -> Type {
    known(element).unwrap_or(Type::Unknown)
}

/// The type after the `::` of a signature.
pub fn annotation(signature: Element<'_>) -> Type {
    signature.after(Kind::DoubleColon).next().map_or(Type::Unknown, ty)
}

/// The constraints of a context, or the classes of a `deriving` clause.
pub fn constraints(context: Element<'_>) -> Vec<Type> {
    match context.kind {
        Kind::TupleType | Kind::ParenType | Kind::BuiltinName | Kind::Context => {
            context.parts().flat_map(constraints).collect()
        }
        _ => vec![ty(context)],
    }
}

/// An argument that is no variable is named `_`.
pub fn head(declaration: Element<'_>) -> Option<Head> {
    let mut applied = ty(declaration.first()?);
    let mut context = Vec::new();
    if let Type::Forall(_, body) = applied {
        applied = *body;
    }
    if let Type::Qualified(constraints, body) = applied {
        context = constraints;
        applied = *body;
    }
    let (name, arguments) = spine(&applied)?;
    let param = |argument: &Type| if let Type::Var(name) = argument { *name } else { "_".into() };
    Some(Head { context, name, params: arguments.into_iter().map(param).collect(), applied })
}

/// The constructor at the head of a type, and all its arguments.
fn spine(applied: &Type) -> Option<(Name, Vec<&Type>)> {
    match applied {
        Type::Con(path) => Some((path.name, Vec::new())),
        Type::App(function, last) => spine(function).map(|(name, mut arguments)| {
            arguments.extend(last);
            (name, arguments)
        }),
        Type::Chain(left, links) => match links.as_slice() {
            [(Type::Con(operator), right)] => Some((operator.name, vec![left, right])),
            _ => None,
        },
        _ => None,
    }
}

fn known(element: Element<'_>) -> Option<Type> {
    let mut parts = element.parts();
    let boxed = |part| Box::new(ty(part));
    Some(match element.kind {
        Kind::VarId => Type::Var(element.name()),
        Kind::ConId | Kind::ConSym | Kind::VarSym | Kind::BuiltinName => Type::Con(element.path()),
        Kind::ParenOperator | Kind::BacktickOperator | Kind::ParenType | Kind::MarkedType => {
            ty(parts.next()?)
        }
        Kind::KindedType => ty(parts.next()?),
        Kind::FunctionType => Type::Function(boxed(parts.next()?), boxed(parts.last()?)),
        Kind::QualifiedType => Type::Qualified(constraints(parts.next()?), boxed(parts.next()?)),
        // `forall a -> t` takes an argument that no arrow shows.
        Kind::ForallType => {
            let binders = parts.next().filter(|binders| !binders.has(Kind::Arrow))?;
            Type::Forall(binders.parts().filter_map(variable).collect(), boxed(parts.next()?))
        }
        Kind::TypeApplication => {
            let function = ty(parts.next()?);
            apply(function, parts.filter(|it| it.kind != Kind::KindArgument).map(ty).collect())
        }
        Kind::TypeChain => {
            let first = boxed(parts.next()?);
            let mut links = Vec::new();
            while let (Some(operator), Some(operand)) = (parts.next(), parts.next()) {
                links.push((known(operator)?, ty(operand)));
            }
            Type::Chain(first, links)
        }
        Kind::ListType if !element.has(Kind::Comma) => {
            apply(builtin("[]"), vec![ty(parts.next()?)])
        }
        Kind::TupleType => {
            let items: Vec<_> = parts.map(ty).collect();
            let commas = ",".repeat(items.len().saturating_sub(1));
            let name = match items.len() {
                _ if element.has(Kind::OpenParen) => format!("({commas})"),
                1 => "(#_#)".to_owned(),
                _ => format!("(#{commas}#)"),
            };
            apply(builtin(&name), items)
        }
        _ => return None,
    })
}

fn variable(binder: Element<'_>) -> Option<Name> {
    if let Type::Var(name) = ty(binder) { Some(name) } else { None }
}

fn apply(function: Type, arguments: Vec<Type>) -> Type {
    match function {
        _ if arguments.is_empty() => function,
        Type::App(head, mut first) => {
            first.extend(arguments);
            Type::App(head, first)
        }
        _ => Type::App(Box::new(function), arguments),
    }
}

fn builtin(name: &str) -> Type {
    Type::Con(Path { qualifier: None, name: name.into() })
}
