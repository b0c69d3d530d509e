//! What becomes of a value that leaves a definition.

use super::code::Code;
use super::roles::Role;
use crate::ir::Site;
use crate::names::code::ExprId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    Returned,
    /// It is returned, and this traversal keeps one for each element.
    Collected(Site),
    /// It is written to a reference or a channel.
    Written,
    /// It is added to what a reference or a state holds.
    Added,
    /// It is added to what a loop passes to its next round.
    Carried,
}

/// What becomes of the result of `action`. `None` if the definition goes on to use it.
pub fn destination_of_result(code: &Code<'_>, action: ExprId) -> Option<Destination> {
    let whole = code.function_ending_in(action).unwrap_or_else(|| code.tail_of(action));
    if let Some((call, position)) = code.receiver(whole) {
        // Such as `withFile path mode $ \handle -> ..`, which gives what its last argument does.
        let is_wrapper = position + 1 == call.args.len()
            && call.role().is_none()
            && !matches!(call.name, "void" | "<*>" | "=<<" | "<*" | "<$" | "<$!>" | "<&>");
        return match call.role() {
            Some(Role::Collect) => Some(Destination::Collected(code.site(call.expr))),
            _ if is_wrapper => destination_of_result(code, call.expr),
            _ => None,
        };
    }
    let collector = match code.variable_for(whole) {
        Some(local) => code.uses(local).iter().find_map(|used| collector_of(code, *used)),
        None if code.is_root(whole) => collector_in_module(code),
        None => return None,
    };
    Some(collector.map_or(Destination::Returned, Destination::Collected))
}

/// The traversal that collects the results of the action that `name` makes.
fn collector_of(code: &Code<'_>, name: ExprId) -> Option<Site> {
    let action = code.call_of(name).expr;
    let whole = code.function_ending_in(action).unwrap_or(action);
    let (call, _) = code.receiver(whole)?;
    if call.role() == Some(Role::Collect) { Some(code.site(call.expr)) } else { None }
}

/// A traversal elsewhere in the module that collects the results of this definition.
fn collector_in_module(code: &Code<'_>) -> Option<Site> {
    code.callers().iter().find_map(|caller| {
        let caller = Code::of(code.db, *caller)?;
        caller.mentions_of(code.def.symbol()).find_map(|mention| collector_of(&caller, mention))
    })
}
