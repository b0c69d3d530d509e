//! Whether GHC can infer the type of the worker, which has no signature.
//!
//! Note [Types across the split]
//! Only values go from the wrapper to the worker. With `data P a = P Int` and
//! `f :: Show a => P a -> String`, the worker gets an `Int` and cannot tell which `Show` is meant. A
//! call stack, a linear arrow or a quantified constraint is lost in the same way.

use super::Original;
use super::arguments::Argument;
use super::result::UnboxedResult;
use crate::analysis::source::known_types::{determines, is_plain};
use crate::names::{declared_type, type_decl};
use crate::syntax::{SyntaxKind, ast};
use crate::types::{Shape, is_unlifted, scheme, type_parameters};
use crate::vocabulary::{Type, TypeDecl};

/// Whether the type is of rank one, with ordinary arrows, ordinary classes and no type families.
pub(super) fn is_simple(original: Original<'_>) -> bool {
    let Original { db, def, .. } = original;
    let scheme = scheme(db, def.key(db));
    let is_class = |constraint: &Type| {
        let Some(head) = constraint.head() else { return false };
        let is_implicit_parameter = head.name == "IP";
        !is_implicit_parameter
            && matches!(type_decl(db, head), Some(TypeDecl::Class(_)))
            && is_plain(db, constraint)
    };
    let (parameters, _) = Shape::split(&scheme.body);
    // A synonym can bring variables and constraints of its own, which `scheme` has in front.
    let hides_quantifier = match declared_type(db, def.key(db)).map(|it| &it.ty) {
        Some(Type::Forall(written)) => {
            written.vars.len() != scheme.vars.len() || written.context.len() != scheme.context.len()
        }
        Some(_) => !scheme.vars.is_empty() || !scheme.context.is_empty(),
        None => false,
    };
    is_plain(db, &scheme.body)
        && !parameters.iter().any(|it| is_unlifted(db, it))
        && scheme.context.iter().all(is_class)
        && !hides_quantifier
        && original.signature().is_none_or(|it| is_written_simply(&it))
}

/// Whether the text of a signature is free of what whnf's types do not record: linear arrows, kinds,
/// implicit parameters, wildcards, call stacks and inner quantifiers.
fn is_written_simply(signature: &ast::Signature) -> bool {
    use SyntaxKind::*;
    let Some(ty) = signature.unquantified_type() else { return false };
    signature.0.descendants_with_tokens().all(|element| match element.kind() {
        Multiplicity | KindedType | KindArgument | ImplicitParam | Underscore => false,
        ForallType | QualifiedType => element.text_range().contains_range(ty.text_range()),
        _ => element.as_token().is_none_or(|it| !matches!(it.text(), "⊸" | "HasCallStack")),
    })
}

/// Whether what the worker is given and what it returns fix every constrained type variable.
pub(super) fn is_unambiguous(
    original: Original<'_>,
    arguments: &[Argument],
    result: Option<&UnboxedResult>,
) -> bool {
    let Original { db, def, .. } = original;
    let scheme = scheme(db, def.key(db));
    let (_, whole) = Shape::split(&scheme.body);
    let returned = result.map_or(std::slice::from_ref(whole), |it| &it.types);
    type_parameters(scheme).all(|variable| {
        let mut types = arguments.iter().flat_map(|it| &it.types).chain(returned);
        types.any(|ty| determines(db, ty, variable))
    })
}
