//! Why an expression is left as a thunk.

use super::{code, phrase, prefix, text};
use crate::analysis::thunks::Reason;
use crate::ide::Line;
use crate::names::constructor;
use crate::project::Db;
use crate::vocabulary::Symbol;

/// A clause that reads after "This expression is left as a thunk: ".
pub fn thunk_reason(db: &Db, reason: &Reason) -> Line {
    match *reason {
        Reason::Argument { function, position, is_known } => {
            let function = match function {
                Some(name) => vec![code(prefix(name))],
                None => vec![text("the function")],
            };
            let template = if is_known {
                "{} may not force its argument {}"
            } else {
                "whnf cannot see whether {} forces its argument {}"
            };
            phrase(template, [function, vec![text(position + 1)]])
        }
        Reason::Field { constructor, position } => lazy_field(db, constructor, position),
        Reason::Binding(Some(name)) => phrase("{} is not certain to be forced", [vec![code(name)]]),
        Reason::Binding(None) => vec![text("a pattern binding is matched only on demand")],
        Reason::Returned => vec![text("running an action does not force its result")],
        Reason::Stored => vec![text("writing to a reference does not force the value")],
    }
}

fn lazy_field(db: &Db, symbol: Symbol, position: usize) -> Line {
    if symbol.name == ":" {
        let part = if position == 0 { "elements" } else { "tail" };
        return vec![text(format!("a list does not force its {part}"))];
    }
    if symbol.name.starts_with("(,") {
        return vec![text("a tuple does not force its components")];
    }
    let name = constructor(db, symbol).and_then(|con| con.decl().fields.get(position)?.name);
    let field = name.map_or_else(|| text(position + 1), code);
    phrase("field {} of {} is lazy", [vec![field], vec![code(prefix(symbol.name))]])
}
