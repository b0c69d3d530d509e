//! How many arguments a type shows, and how many more hide behind its newtypes.

use super::expand;
use crate::names::{KNOWN, type_decl};
use crate::project::Db;
use crate::vocabulary::{Symbol, Type, TypeDecl};

/// How deep newtypes are unwrapped, since one may be recursive.
const MAX_LAYERS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub parameters: usize,
    /// Whether the result is an `IO` or `ST` action.
    pub is_action: bool,
}

impl Shape {
    /// The parameter types and the result of an expanded type.
    pub fn split(ty: &Type) -> (Vec<&Type>, &Type) {
        let mut parameters = Vec::new();
        let mut result = ty;
        while let Some((from, to)) = result.as_function() {
            parameters.push(from);
            result = to;
        }
        (parameters, result)
    }

    pub fn of(ty: &Type) -> Shape {
        let (parameters, result) = Shape::split(ty);
        Shape::new(parameters.len(), result.head())
    }

    pub(super) fn new(parameters: usize, result: Option<Symbol>) -> Shape {
        Shape { parameters, is_action: result == Some(KNOWN.io) || result == Some(KNOWN.st) }
    }

    /// The arguments of a full call. Running an action counts as one.
    pub fn arity(self) -> usize {
        self.parameters + usize::from(self.is_action)
    }
}

/// How many arguments it takes to run a value of type `ty`: two for `StateT s IO a`.
pub fn hidden_arity(db: &Db, ty: &Type) -> usize {
    let mut arity = 0;
    let mut current = ty.clone();
    for _ in 0..MAX_LAYERS {
        let (parameters, result) = Shape::split(&current);
        arity += parameters.len();
        let Some(inner) = unwrap_newtype(db, result) else { break };
        current = inner;
    }
    arity
}

/// `ty` without the newtypes around it.
pub fn representation(db: &Db, ty: &Type) -> Type {
    let layers = std::iter::successors(Some(ty.clone()), |outer| unwrap_newtype(db, outer));
    layers.take(MAX_LAYERS).last().unwrap_or(Type::Unknown)
}

/// What is inside the outermost newtype or quantifier of `ty`.
pub fn unwrap_newtype(db: &Db, ty: &Type) -> Option<Type> {
    if let Type::Forall(scheme) = ty {
        return Some(scheme.body.clone());
    }
    let TypeDecl::Data(data) = type_decl(db, ty.head()?)? else { return None };
    if !data.is_newtype {
        return None;
    }
    let field = data.constructors.first()?.fields.first()?;
    let bindings: Vec<_> =
        data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    Some(expand(db, &field.ty.substitute(&bindings)))
}
