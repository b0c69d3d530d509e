//! What a demand means, in words.

use super::{code, listed, phrase, text};
use crate::analysis::depth::Forces;
use crate::ide::{Line, Verdict};
use crate::names::{ConstructorRef, constructor};
use crate::project::Db;
use crate::syntax::Name;
use crate::types::representation;
use crate::vocabulary::{Count, Demand, Extent, Strictness, Symbol, Type, Usage};

/// With more fields than this, a sentence counts them and does not name them.
const MAX_NAMED_FIELDS: usize = 4;

/// The words that complete "`x` is": a verdict, then any remarks on it after commas.
pub fn verdict(verdict: Verdict, demand: &Demand) -> &'static str {
    let is_used_once = matches!(demand.usage, Usage::Used(Count::Once, _));
    match verdict {
        Verdict::Strict => match demand.strictness {
            Strictness::Hyper => "bound in code that never returns",
            Strictness::Call(_) => "strict, and called",
            _ => "strict",
        },
        Verdict::Absent => "absent, never used",
        Verdict::Lazy if is_used_once => "lazy, used at most once",
        Verdict::Lazy => "lazy",
        Verdict::Unknown if is_used_once => "unknown, perhaps strict, used at most once",
        Verdict::Unknown => "unknown, perhaps strict",
    }
}

/// See Note [Evaluated is not strict].
pub fn already_evaluated(variable: Name) -> Line {
    phrase("{} is already evaluated where it is bound.", [vec![code(variable)]])
}

/// Which fields of a value of type `ty` are forced, and which are never used.
pub fn fields(db: &Db, demand: &Demand, ty: &Type) -> Vec<Line> {
    let con = representation(db, ty).head().and_then(|data| ConstructorRef::all(db, data).next());
    let declared = |position: usize| con.and_then(|con| con.decl().fields.get(position));
    let name = |position: usize| match declared(position).and_then(|field| field.name) {
        Some(name) => vec![code(name)],
        None => vec![text(position + 1)],
    };

    let mut lines = Vec::new();
    if let Strictness::Product(fields) = &demand.strictness {
        // Strict fields are left out, since they are evaluated in any case.
        let forced: Vec<_> = (0..fields.len())
            .filter(|&position| fields[position] != Strictness::Lazy)
            .filter(|&position| !declared(position).is_some_and(|field| field.strict))
            .map(name)
            .collect();
        if !forced.is_empty() {
            lines.push(phrase("forces {}", [some_fields(forced, fields.len())]));
        }
    }
    if let Usage::Used(_, Extent::Product(fields)) = &demand.usage {
        let unused: Vec<_> = (0..fields.len())
            .filter(|&position| fields[position] == Usage::Absent)
            .map(name)
            .collect();
        if !unused.is_empty() {
            lines.push(phrase("never uses {}", [some_fields(unused, fields.len())]));
        }
    }
    lines
}

/// Such as "fields `x` and `y`", or "7 of its 9 fields".
fn some_fields(names: Vec<Line>, total: usize) -> Line {
    match names.len() {
        1 => phrase("field {}", [listed(names, "and")]),
        2..=MAX_NAMED_FIELDS => phrase("fields {}", [listed(names, "and")]),
        count => vec![text(format!("{count} of its {total} fields"))],
    }
}

/// `None` for a value that is forced no further than its outermost constructor.
pub fn depth(db: &Db, forces: &Forces) -> Option<Line> {
    Some(match forces {
        Forces::Nothing | Forces::Head => return None,
        Forces::Along(links) => {
            let spines = links.iter().map(|&(con, position)| spine_along(db, con, position));
            phrase("walks {} only", [listed(spines, "and")])
        }
        Forces::Spine(element) => match (&**element, depth(db, element)) {
            (Forces::Nothing, _) => vec![text("walks the whole spine")],
            (_, None) => vec![text("walks the whole spine and forces each element")],
            (_, Some(inner)) => phrase("walks the whole spine, and in each element {}", [inner]),
        },
    })
}

/// Names the spine that follows one recursive field of the constructor `symbol`.
fn spine_along(db: &Db, symbol: Symbol, position: usize) -> Line {
    let Some(con) = constructor(db, symbol) else { return vec![text("one spine")] };
    let fields = &con.decl().fields;
    let recursive: Vec<_> =
        (0..fields.len()).filter(|at| fields[*at].ty.head() == Some(con.data_symbol)).collect();
    match (fields[position].name, &recursive[..]) {
        (Some(name), _) => phrase("the spine along {}", [vec![code(name)]]),
        (None, &[left, _]) if position == left => vec![text("the left spine")],
        (None, &[_, _]) => vec![text("the right spine")],
        (None, _) => phrase(
            "the spine along field {} of {}",
            [vec![text(position + 1)], vec![code(symbol.name)]],
        ),
    }
}

impl Forces {
    /// As in the `forces` field of `whnf explain`.
    pub(in crate::ide) fn notation(&self) -> String {
        match self {
            Forces::Nothing => "none".into(),
            Forces::Head | Forces::Along(_) => "whnf".into(),
            Forces::Spine(element) if **element == Forces::Nothing => "spine".into(),
            Forces::Spine(element) => format!("spine({})", element.notation()),
        }
    }
}
