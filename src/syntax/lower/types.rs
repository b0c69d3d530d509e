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
    /// What follows its `::`.
    pub kind: Option<Type>,
    pub has_kind_variables: bool,
}

pub fn ty(element: Element<'_>) -> Type {
    try_lower(element).unwrap_or(Type::Unknown)
}

/// The type after the `::` of a signature.
pub fn annotation(declaration: Element<'_>) -> Type {
    declaration.after(Kind::DoubleColon).next().map_or(Type::Unknown, signature)
}

/// A type that quantifies its free variables, in the order in which they appear.
pub fn signature(element: Element<'_>) -> Type {
    match ty(element) {
        // In parentheses, a `forall` brings no variable into scope.
        inner @ Type::Forall(..) if element.kind == Kind::ParenType => {
            Type::Qualified(Vec::new(), Box::new(inner))
        }
        explicit @ (Type::Forall(..) | Type::Unordered(_)) => explicit,
        implicit if hides_variable(element) => Type::Unordered(Box::new(implicit)),
        implicit => implicit,
    }
}

/// Whether a type variable stands in a part of `element` that [`ty`] drops.
fn hides_variable(element: Element<'_>) -> bool {
    match element.kind {
        Kind::KindedType => {
            element.parts().take(1).any(hides_variable) || element.parts().skip(1).any(has_variable)
        }
        Kind::KindArgument | Kind::Multiplicity | Kind::PromotedType => has_variable(element),
        Kind::ListType if element.has(Kind::Comma) => has_variable(element),
        Kind::Splice | Kind::QuasiQuote => true,
        _ => element.parts().any(hides_variable),
    }
}

pub fn has_variable(element: Element<'_>) -> bool {
    element.kind == Kind::VarId || element.parts().any(has_variable)
}

/// The variables of `forall a (b :: k) {c}.`
pub fn binders(binders: Element<'_>) -> Vec<Name> {
    binders.parts().filter_map(variable).collect()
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

/// Reads the head of a declaration. An argument that is not a variable gets the name `_`.
pub fn head(declaration: Element<'_>) -> Option<Head> {
    let written = declaration.first()?;
    let mut applied = ty(written);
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
    let params = arguments.into_iter().map(param).collect();
    let kind = written.after(Kind::DoubleColon).next().map(ty);
    Some(Head { context, name, params, applied, kind, has_kind_variables: hides_variable(written) })
}

/// The constructor at the head of a type, and all its arguments.
fn spine(applied: &Type) -> Option<(Name, Vec<&Type>)> {
    match applied {
        Type::Con(path) => Some((path.name, Vec::new())),
        Type::App(function, last) => {
            let (name, mut arguments) = spine(function)?;
            arguments.extend(last);
            Some((name, arguments))
        }
        Type::Chain(left, links) => match links.as_slice() {
            [(Type::Con(operator), right)] => Some((operator.name, vec![left, right])),
            _ => None,
        },
        _ => None,
    }
}

/// `None` for a form that [`Type`] has no variant for.
fn try_lower(element: Element<'_>) -> Option<Type> {
    let mut parts = element.parts();
    let boxed = |part| Box::new(ty(part));
    Some(match element.kind {
        Kind::VarId => Type::Var(element.name()),
        Kind::ConId | Kind::ConSym | Kind::VarSym | Kind::BuiltinName => Type::Con(element.path()),
        Kind::ParenOperator
        | Kind::BacktickOperator
        | Kind::ParenType
        | Kind::MarkedType
        | Kind::KindedType => ty(parts.next()?),
        Kind::FunctionType => Type::Function(boxed(parts.next()?), boxed(parts.last()?)),
        Kind::QualifiedType => Type::Qualified(constraints(parts.next()?), boxed(parts.next()?)),
        Kind::ForallType => {
            let bound = parts.next()?;
            if bound.has(Kind::Arrow) {
                return Some(Type::VisibleForall);
            }
            let quantified = Type::Forall(binders(bound), boxed(parts.next()?));
            if bound.has(Kind::OpenBrace) {
                Type::Unordered(Box::new(quantified))
            } else {
                quantified
            }
        }
        Kind::TypeApplication => {
            let function = ty(parts.next()?);
            apply(function, parts.filter(|it| it.kind != Kind::KindArgument).map(ty).collect())
        }
        Kind::TypeChain => {
            let first = boxed(parts.next()?);
            let mut links = Vec::new();
            while let (Some(operator), Some(operand)) = (parts.next(), parts.next()) {
                links.push((try_lower(operator)?, ty(operand)));
            }
            Type::Chain(first, links)
        }
        Kind::ListType if !element.has(Kind::Comma) => {
            apply(builtin("[]"), vec![ty(parts.next()?)])
        }
        // All that matters of an unboxed sum is that it is unlifted, as an unboxed tuple is.
        Kind::TupleType | Kind::UnboxedSum => {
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
