//! Whether a definition may go on for long enough that a leak in it adds up.
//!
//! Most loops in an application walk the arguments of one call or the fields of one record. So a
//! long run needs evidence, which the definition's type and its callers may give.

use super::code::Code;
use super::lengths::{Measure, input_of, input_of_parameter};
use super::monads::Stack;
use super::sizes::{is_container, is_raw_input, is_small};
use crate::names::code::Expr;
use crate::names::{Def, DefKey};
use crate::project::Db;
use crate::types::{Shape, scheme};
use crate::vocabulary::Type;

/// Whether a definition sums up a file's text, a stream or a series of plain values, or has a list
/// that is as long as the program's input.
#[salsa::tracked(returns(copy))]
pub fn has_bulk_input<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let (parameters, result) = Shape::split(&scheme(db, key).body);
    // Text in another place than the last is mostly a name or a message.
    let is_given_bulk = parameters.last().is_some_and(|ty| is_raw_input(ty))
        || parameters.iter().any(|ty| is_plain_series(db, ty));
    if is_given_bulk && !is_container(db, result) {
        return true;
    }
    let Some(code) = Code::of(db, key.def(db)) else { return false };
    let is_long_parameter =
        |position| input_of_parameter(&code, code.body.root, position, Measure::Length).is_some();
    let mut calls = code.body.exprs().filter(|(_, expr, _)| matches!(expr, Expr::App(..)));
    (0..parameters.len()).any(is_long_parameter)
        || calls.any(|(call, ..)| input_of(&code, call, Measure::Length).is_some())
}

/// Whether `def` is an action in a monad that is known not to run over `IO`. Its state then lasts
/// for one pass over some data, and not for a session.
pub fn is_pure_action(db: &Db, def: Def) -> bool {
    let declared = scheme(db, def.key(db));
    let (_, result) = Shape::split(&declared.body);
    let may_do_io = declared.context.iter().filter_map(Type::head).any(|it| it.name.contains("IO"));
    result.head().is_some() && !may_do_io && Stack::of(db, result).has_pure_base()
}

/// Whether `ty` holds any number of numbers, lines or values of any type, as opposed to the nodes
/// of a project's own data.
fn is_plain_series(db: &Db, ty: &Type) -> bool {
    let is_any_foldable = ty.head().is_none();
    let [element] = ty.arguments() else { return false };
    (is_container(db, ty) || is_any_foldable)
        && !is_raw_input(ty)
        && (matches!(element, Type::Var(_)) || is_raw_input(element) || is_small(db, element))
}
