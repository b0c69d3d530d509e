//! Removes an absent parameter from every clause, from the signature and from every call.
//!
//! 1. The functions that the parameter is only passed to lose theirs as well.
//! 2. Every mention of each function is found, and must be one that can be edited (`occurrences`).
//! 3. What goes must not be what fixes a type (`typing`).
//! 4. Under `-Werror`, it must not be the last use of anything (`leftovers`).

mod deletion;
mod leftovers;
mod occurrences;
mod typing;

use rowan::TextRange;

use self::occurrences::{Occurrence, Role, occurrences};
use super::{Edits, Fix, Request, Safety, rely_on_whole_file, unused_is_error};
use crate::analysis::source::Parameter;
use crate::analysis::source::absence::{Fate, mentions};
use crate::ide::wording::quoted_list;
use crate::names::code::{Clause, Pat};
use crate::project::{Db, File};
use crate::types::{Lifting, inference};

pub(super) fn fix(request: Request<'_>, parameter: Parameter) -> Option<Fix> {
    let db = request.db;
    let removed = with_receivers(db, parameter)?;
    let mut edits = Edits::new(db);

    // Find the text to delete, file by file.
    let mut deleted: Vec<(File, Vec<TextRange>)> = Vec::new();
    for &parameter in &removed {
        let occurrences = occurrences(request, parameter.function, &removed)?;
        if !typing::keeps_types(db, parameter, &occurrences, &removed) {
            return None;
        }
        for occurrence @ Occurrence { file, role } in &occurrences {
            let ranges = deletion::ranges(db, occurrence, parameter.position)?;
            match deleted.iter_mut().find(|(known, _)| known == file) {
                Some((_, in_file)) => in_file.extend(ranges),
                None => deleted.push((*file, ranges)),
            }
            // Another fix might remove the other parameter of two. See Note [The last parameter].
            if let Role::Clause(left_side) = role {
                edits.rely_on(*file, left_side.0.text_range());
            }
        }
    }

    // Delete it, if each file would still build.
    for (file, ranges) in deleted {
        if file.has_other_readings(db) {
            return None;
        }
        if unused_is_error(db, file) {
            if leftovers::may_leave_unused(db, file, &ranges) {
                return None;
            }
            rely_on_whole_file(db, &mut edits, file);
        }
        for range in ranges {
            edits.delete(file, range);
        }
    }
    let name = parameter.function.parameter_names(db)[parameter.position]?;
    let functions = quoted_list(removed.iter().map(|it| it.function.name(db)));
    edits.finish(format!("Remove the parameter `{name}` from {functions}"), Safety::KeepsMeaning)
}

/// `parameter`, and every parameter that it is passed to, directly or not.
fn with_receivers(db: &Db, parameter: Parameter) -> Option<Vec<Parameter>> {
    let mut removed = vec![parameter];
    let mut visited = 0;
    while let Some(&next) = removed.get(visited) {
        if !can_go(db, next) {
            return None;
        }
        for (_, fate) in mentions(db, next)? {
            let Fate::Ignored(receiver) = fate else { return None };
            match removed.iter().find(|it| it.function == receiver.function) {
                None => removed.push(receiver),
                Some(known) if *known == receiver => {}
                // Each function loses one parameter at most.
                Some(_) => return None,
            }
        }
        visited += 1;
    }
    Some(removed)
}

/// Note [The last parameter]
/// Without `start`, `naturals start = [1 ..]` is a constant, and keeps every element that any caller
/// has seen. A constant also falls under the monomorphism restriction, and cannot be unlifted. So a
/// function always keeps one parameter.
fn can_go(db: &Db, parameter: Parameter) -> bool {
    let Parameter { function, position } = parameter;
    let body = function.body(db);
    let count = body.parameter_count(function.value);
    // An unlifted argument is evaluated by the caller, whether it is used or not.
    let is_plain = |clause: &Clause| match body[clause.patterns[position]] {
        Pat::Wildcard => true,
        Pat::Bind(local, None) => inference(db, function.def.key(db))
            .is_some_and(|it| it.local(local).lifting == Lifting::Lifted),
        _ => false,
    };
    count > 1 && position < count && body.clauses(function.value).iter().all(is_plain)
}
