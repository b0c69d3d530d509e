//! A loop that goes round inside its own exception handler, and so adds a handler in each round.

use super::code::{Call, Code, library_name};
use super::lengths::Input;
use super::loops::{Loop, loops};
use crate::ir::Site;
use crate::names::DefKey;
use crate::syntax::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NestedHandler {
    pub function: Name,
    /// The recursive call.
    pub call: Site,
    /// The function that installs the handler, such as `catch`, and where it is written.
    pub handler: (Name, Site),
    pub input: Option<Input>,
}

/// For each loop in a definition, its first recursive call that runs under a handler.
#[salsa::tracked(returns(deref))]
pub fn nested_handlers<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<NestedHandler> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    if code.body.exprs().all(|(_, expr, _)| protected_position(library_name(expr)).is_none()) {
        return Vec::new();
    }
    let first_leak =
        |function: &Loop| function.calls.iter().find_map(|call| nested(&code, function, call));
    loops(&code).iter().filter_map(first_leak).collect()
}

/// Which argument of `function` runs under a handler.
fn protected_position(function: &str) -> Option<usize> {
    match function {
        "catch" | "catches" | "catchAny" | "catchIOError" | "catchError" | "finally"
        | "onException" => Some(0),
        "handle" | "handleAny" | "catchJust" => Some(1),
        "handleJust" => Some(2),
        _ => None,
    }
}

fn nested(code: &Code<'_>, function: &Loop, call: &Call) -> Option<NestedHandler> {
    let (handler, position) = code.receiver(code.tail_of(call.expr))?;
    if protected_position(handler.name) != Some(position) || !function.ends_in(code, handler.expr) {
        return None;
    }
    Some(NestedHandler {
        function: function.name,
        call: code.site(call.expr),
        handler: (code.written_name(&handler)?, code.site(handler.head)),
        input: function.input(code, call),
    })
}
