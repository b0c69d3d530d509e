//! Mends a leak by having a value evaluated sooner.

mod bang;
mod evaluate;
mod field;
mod lazy_state;
mod leak;
mod variant;

pub(super) use self::leak::for_leak;
use super::{Edits, Fix, Request, Safety};
use crate::ide::places;
use crate::ide::remedy::Strictness;
use crate::ir::Site;
use crate::names::code::{Expr, ExprId};
use crate::names::{body, constructor};
use crate::project::Db;
use crate::vocabulary::Symbol;

/// The edits of one way to add strictness, before it is known who may apply them.
struct Draft<'db> {
    edits: Edits<'db>,
    title: String,
    /// Why a person must choose it, if that is so wherever the finding is.
    warning: Option<&'static str>,
}

impl<'db> Draft<'db> {
    fn new(edits: Edits<'db>, title: impl Into<String>) -> Self {
        Self { edits, title: title.into(), warning: None }
    }
}

/// The fixes for those of `ways` that can be written safely, in order. If the first is a call of a
/// strict variant, such as `foldl'`, it is the only one: it is what any reader would expect.
pub(super) fn fixes(request: Request<'_>, ways: &[Strictness]) -> Vec<Fix> {
    let db = request.db;
    let mut fixes: Vec<Fix> = Vec::new();
    for way in ways.iter().flat_map(|way| expand(db, *way)) {
        let Some(fix) = draft(request, way).and_then(|it| finish(request, it)) else { continue };
        let is_variant = matches!(way, Strictness::Variant(_) | Strictness::Container(_));
        if is_variant && fixes.is_empty() {
            return vec![fix];
        }
        if fixes.iter().all(|other| other.edits != fix.edits) {
            fixes.push(fix);
        }
    }
    fixes
}

fn draft(request: Request<'_>, way: Strictness) -> Option<Draft<'_>> {
    let db = request.db;
    match way {
        Strictness::Variant(site) | Strictness::Evaluate(site)
            if lazy_state::is_inside(db, site) =>
        {
            None
        }
        Strictness::Variant(site) => variant::primed(db, site),
        Strictness::Substitute(site, name) => variant::substituted(db, site, name),
        Strictness::Container(site) => variant::from_strict_module(db, site),
        Strictness::Evaluate(site) => evaluate::draft(db, site),
        Strictness::Bang(def, variable) => bang::draft(db, def, variable),
        Strictness::Field(constructor, position) => field::draft(request, constructor, position),
        Strictness::Receiver(_) => unreachable!("`expand` has replaced it"),
    }
}

/// Checks the edits of `draft`, and decides whether a person must review them. An edit of another
/// file always needs that, since its author may have meant that code to be lazy.
fn finish(request: Request<'_>, draft: Draft<'_>) -> Option<Fix> {
    let db = request.db;
    let mut fix = draft.edits.finish(draft.title, Safety::AddsStrictness)?;
    let warning = match draft.warning {
        Some(warning) => Some(warning),
        None if fix.edits.iter().any(|(file, ..)| *file != request.file) => {
            Some("edits another module")
        }
        None if request.file.has_other_readings(db) => Some("the module is built in several ways"),
        None => None,
    };
    match warning {
        Some(warning) => {
            fix.safety = Safety::NeedsReview;
            fix.title += &format!(" ({warning}, and can change termination)");
        }
        None => fix.title += " (can change termination)",
    }
    Some(fix)
}

/// Turns a [`Strictness::Receiver`] into the ways to change the field or the function that receives
/// the thunk. Any other way stays as it is.
fn expand(db: &Db, way: Strictness) -> Vec<Strictness> {
    let Strictness::Receiver(thunk) = way else { return vec![way] };
    if let Some((constructor, position)) = holding_field(db, thunk) {
        return vec![Strictness::Field(constructor, position)];
    }
    match applier(db, thunk) {
        Some(call) => vec![Strictness::Variant(call), Strictness::Container(call)],
        None => Vec::new(),
    }
}

/// The constructor that is applied to the expression at `thunk`, and the position of that.
fn holding_field(db: &Db, thunk: Site) -> Option<(Symbol, usize)> {
    let body = body(db, thunk.def.key(db))?;
    let thunk = places::expression(db, thunk)?;
    let (head, args) = body.call(*body.parents().get(&thunk)?);
    let Expr::Global(symbol) = body[head] else { return None };
    constructor(db, symbol)?;
    Some((symbol, args.iter().position(|it| *it == thunk)?))
}

/// The function that is given a lambda or a section whose whole result is the thunk, such as the
/// `modify` in `modify (+ 1)`.
fn applier(db: &Db, thunk: Site) -> Option<Site> {
    let body = body(db, thunk.def.key(db))?;
    let start = places::expression(db, thunk)?;
    let parents = body.parents();
    let mut around = std::iter::successors(parents.get(&start), |it| parents.get(it)).copied();
    let is_call = |expr: &ExprId| matches!(body[*expr], Expr::App(..));
    // Going outwards, a function must come before any call. The next call is then given it.
    let nearest = around.find(|it| is_call(it) || body.parameter_count(*it) > 0)?;
    if is_call(&nearest) {
        return None;
    }
    let (function, _) = body.call(around.find(is_call)?);
    Some(Site { node: body.expr_node(function), ..thunk })
}
