//! What a demand means.

use super::{code, listed, phrase, text};
use crate::analysis::depth::Forces;
use crate::ide::Line;
use crate::names::{ConstructorRef, constructor};
use crate::project::Db;
use crate::types::representation;
use crate::vocabulary::{Count, Demand, Extent, Strictness, Symbol, Type, Usage};

pub fn verdict(demand: &Demand) -> &'static str {
    match (&demand.strictness, &demand.usage) {
        (Strictness::Hyper, _) => "bound in code that never returns",
        (_, Usage::Absent) => "absent, never used",
        (Strictness::Call(_), _) => "strict, and called",
        (Strictness::Lazy, Usage::Used(Count::Once, _)) => "lazy, used at most once",
        (Strictness::Lazy, _) => "lazy",
        _ => "strict",
    }
}

/// Which fields of a value of type `ty` are forced, and which are never used.
pub fn fields(db: &Db, demand: &Demand, ty: &Type) -> Vec<Line> {
    let con = representation(db, ty).head().and_then(|data| ConstructorRef::all(db, data).next());
    let name = |position: usize| match con.and_then(|con| con.decl().fields.get(position)?.name) {
        Some(name) => vec![code(name)],
        None => vec![text(position + 1)],
    };
    let sentence = |verb: &str, chosen: Vec<bool>| {
        let is_declared_strict = |at: &usize| {
            verb == "forces"
                && con.and_then(|it| it.decl().fields.get(*at)).is_some_and(|it| it.strict)
        };
        let names: Vec<_> = (0..chosen.len())
            .filter(|at| chosen[*at] && !is_declared_strict(at))
            .map(name)
            .collect();
        match names.len() {
            0 => None,
            1 => Some(phrase(&format!("{verb} field {{}}"), [listed(names, "and")])),
            2..=4 => Some(phrase(&format!("{verb} fields {{}}"), [listed(names, "and")])),
            count => Some(vec![text(format!("{verb} {count} of its {} fields", chosen.len()))]),
        }
    };
    let mut lines = Vec::new();
    if let Strictness::Product(fields) = &demand.strictness {
        lines.extend(sentence("forces", fields.iter().map(|it| *it != Strictness::Lazy).collect()));
    }
    if let Usage::Used(_, Extent::Product(fields)) = &demand.usage {
        lines
            .extend(sentence("never uses", fields.iter().map(|it| *it == Usage::Absent).collect()));
    }
    lines
}

/// Nothing for a value that is forced no further than its outermost constructor.
pub fn depth(db: &Db, forces: &Forces) -> Option<Line> {
    Some(match forces {
        Forces::Nothing | Forces::Head => return None,
        Forces::Along(links) => {
            phrase("walks {} only", [listed(links.iter().map(|link| spine(db, *link)), "and")])
        }
        Forces::Spine(element) => match (&**element, depth(db, element)) {
            (Forces::Nothing, _) => vec![text("walks the whole spine")],
            (_, None) => vec![text("walks the whole spine and forces each element")],
            (_, Some(inner)) => phrase("walks the whole spine, and in each element {}", [inner]),
        },
    })
}

fn spine(db: &Db, (symbol, position): (Symbol, usize)) -> Line {
    let Some(con) = constructor(db, symbol) else { return vec![text("one spine")] };
    let fields = &con.decl().fields;
    let links: Vec<_> =
        (0..fields.len()).filter(|at| fields[*at].ty.head() == Some(con.data_symbol)).collect();
    match (fields[position].name, &links[..]) {
        (Some(name), _) => phrase("the spine along {}", [vec![code(name)]]),
        (None, &[left, _]) => {
            vec![text(if position == left { "the left spine" } else { "the right spine" })]
        }
        _ => phrase(
            &format!("the spine along field {} of {{}}", position + 1),
            [vec![code(symbol.name)]],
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
