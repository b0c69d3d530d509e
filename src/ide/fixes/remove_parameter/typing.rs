//! Whether every type in the program stays what it is when a parameter goes.
//!
//! An argument can fix the type of a variable that it mentions (Note [Uses that fix a type]), and a
//! type variable of the function that it is passed to.

use super::occurrences::{Call, Occurrence, Role};
use crate::analysis::source::Parameter;
use crate::analysis::source::known_types::{KnownTypes, determines, is_declared, is_plain};
use crate::ide::places;
use crate::names::body;
use crate::names::code::{Body, Expr, LocalId, Pat};
use crate::project::{Db, File, parse};
use crate::syntax::ast::{self, Signature};
use crate::syntax::{Extension, Name, SyntaxKind};
use crate::types::{Shape, scheme};
use crate::vocabulary::{Scheme, Type};

/// `removed` has all the parameters that go along with `parameter`.
pub(super) fn keeps_types(
    db: &Db,
    parameter: Parameter,
    occurrences: &[Occurrence],
    removed: &[Parameter],
) -> bool {
    let mut calls = Vec::new();
    let mut signature = None;
    for Occurrence { file, role } in occurrences {
        if has_open_types(db, *file) {
            return false;
        }
        match role {
            Role::Call(call) => calls.push(call),
            Role::Signature(written) => signature = Some(written),
            Role::Clause(_) => {}
        }
    }
    let Some(variables) = type_variables(signature, parameter.position) else { return false };
    // Type applications go by the order in which variables first occur.
    let has_type_arguments = occurrences.iter().any(|it| match &it.role {
        Role::Call(Call { syntax, .. }) | Role::Clause(syntax) => syntax.has_type_argument(),
        Role::Signature(_) => false,
    });
    if has_type_arguments && !variables.is_empty() {
        return false;
    }

    // A type variable that stays in the signature must be fixed by another argument of each call.
    let shared: Vec<Name> =
        variables.iter().filter(|it| it.occurs_elsewhere).map(|it| it.name).collect();
    let Some(sources) = other_sources(db, parameter, &shared) else { return false };
    calls.iter().all(|call| {
        let Some(known) = KnownTypes::new(db, call.caller) else { return false };
        let is_settled = |position: &usize| {
            call.arguments.get(*position).is_some_and(|it| known.has_expression(*it))
        };
        sources.iter().all(|positions| positions.iter().any(is_settled))
            && fixes_no_variable(db, call, parameter.position, &known, removed)
    })
}

/// Whether a use may fix a type that the source does not show to be open: a wildcard in a signature,
/// or the type of an implicit parameter.
fn has_open_types(db: &Db, file: File) -> bool {
    let extensions = parse(db, file).extensions();
    extensions.has(Extension::PartialTypeSignatures) || extensions.has(Extension::ImplicitParams)
}

struct TypeVariable {
    name: Name,
    /// Whether the rest of the signature has it too, in its `forall`, its context or its type.
    occurs_elsewhere: bool,
}

/// The variables in the written type of a parameter. They are read from the tokens, since a type that
/// whnf cannot resolve loses its parts. `None` if the signature does not show the parameter.
fn type_variables(signature: Option<&Signature>, position: usize) -> Option<Vec<TypeVariable>> {
    let Some(signature) = signature else { return Some(Vec::new()) };
    let arrow = signature.arrows().into_iter().nth(position)?;
    // What stands after it would become the front of the type, where a `forall` means more.
    if matches!(arrow.result()?.kind(), SyntaxKind::ForallType | SyntaxKind::QualifiedType) {
        return None;
    }
    let own = arrow.parameter()?.text_range();
    let whole = signature.annotation_range()?;
    let variables = ast::tokens(&signature.0)
        .filter(|it| it.kind() == SyntaxKind::VarId && whole.contains_range(it.text_range()));
    let (inside, outside): (Vec<_>, Vec<_>) =
        variables.partition(|it| own.contains_range(it.text_range()));
    let describe = |name: &str| TypeVariable {
        name: name.into(),
        occurs_elsewhere: outside.iter().any(|it| it.text() == name),
    };
    Some(inside.iter().map(|it| describe(it.text())).collect())
}

/// For each of `variables` that the function is polymorphic in, the other parameters that determine
/// it. Each call must settle one of them. `None` if the type is not simple enough to tell.
fn other_sources(db: &Db, parameter: Parameter, variables: &[Name]) -> Option<Vec<Vec<usize>>> {
    if variables.is_empty() {
        return Some(Vec::new());
    }
    let function = parameter.function;
    let scheme: &Scheme = match function.local {
        None => scheme(db, function.def.key(db)),
        Some(local) => match function.body(db)[local].signature.as_deref() {
            Some(Type::Forall(scheme)) => scheme,
            // Its variables are those of an enclosing signature.
            _ => return Some(Vec::new()),
        },
    };
    if !is_plain(db, &scheme.body) {
        return None;
    }
    let (types, _) = Shape::split(&scheme.body);
    let mut sources = Vec::new();
    for &variable in variables.iter().filter(|it| scheme.vars.contains(it)) {
        let others = (0..types.len()).filter(|it| *it != parameter.position);
        let positions: Vec<_> = others.filter(|it| determines(db, types[*it], variable)).collect();
        if positions.is_empty() {
            return None;
        }
        sources.push(positions);
    }
    Some(sources)
}

/// Whether each name in the argument at `position` has its type from elsewhere, or goes as well.
fn fixes_no_variable(
    db: &Db,
    call: &Call,
    position: usize,
    known: &KnownTypes<'_>,
    removed: &[Parameter],
) -> bool {
    let caller = call.caller;
    let Some(&argument) = call.arguments.get(position) else { return false };
    let Some(body) = body(db, caller.key(db)) else { return false };
    let extent = call.syntax.arguments()[position].text_range();
    let goes_too = |local: LocalId| {
        let is_made_by_sugar = body[local].name.is_empty();
        is_made_by_sugar
            || places::range(db, caller, body[local].node)
                .is_some_and(|it| extent.contains_range(it))
            || removed
                .iter()
                .any(|it| it.function.def == caller && it.variables(db).contains(&local))
    };
    body.descendants(argument).all(|expr| match body[expr] {
        Expr::Local(local) => known.has_variable(local) || goes_too(local),
        // The types of another module are final.
        Expr::Global(symbol) => symbol.module != caller.module || is_declared(db, symbol),
        // In `\(n :: t) -> f (1 :: t)`, the annotation ties the argument to `n`.
        Expr::Typed(..) | Expr::TypeArgument(_) => !has_pattern_that_binds_a_type(body),
        Expr::Opaque(_) => false,
        _ => true,
    })
}

fn has_pattern_that_binds_a_type(body: &Body) -> bool {
    body.pats().any(|(_, pat, _)| matches!(pat, Pat::Typed(_, binders, _) if !binders.is_empty()))
}
