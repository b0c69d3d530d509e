//! A list that is walked twice. The first pass cannot free its cells, since the second needs them.

use super::binders::Origin;
use super::code::{Call, Code};
use super::lengths::{Input, Measure, input_of};
use super::roles::Role;
use super::sizes::{is_numeric, is_small, is_stream};
use crate::analysis::depth::{Forces, depths};
use crate::ir::{Site, Unit};
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, DefKey};
use crate::syntax::Name;
use crate::types::{Shape, scheme};

/// How many `let`s a list is followed through.
const MAX_DEPTH: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TwoPasses {
    pub list: Name,
    /// In the order of the source.
    pub first: Site,
    pub second: Site,
    pub input: Option<Input>,
}

#[salsa::tracked(returns(deref))]
pub fn two_passes<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<TwoPasses> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let mut found = Vec::new();
    for (local, info) in code.body.locals() {
        if !info.name.is_empty() {
            found.extend(passes_over(&code, info.name, code.uses(local)));
        }
    }
    let mut constants: Vec<_> = code
        .body
        .exprs()
        .filter_map(|(id, expr, _)| match expr {
            Expr::Global(symbol) if symbol.module == code.def.module => Some((symbol.name, id)),
            _ => None,
        })
        .collect();
    constants.sort_by_key(|(name, _)| *name);
    for mentions in constants.chunk_by(|a, b| a.0 == b.0) {
        let uses: Vec<_> = mentions.iter().map(|(_, id)| *id).collect();
        found.extend(passes_over(&code, mentions[0].0, &uses));
    }
    for split in code.calls_of(|name| name == "partition" || name == "unzip") {
        found.extend(passes_over_halves(&code, &split));
    }
    found
}

/// While one half of a `partition` or an `unzip` is walked, the other is built up.
fn passes_over_halves(code: &Code<'_>, split: &Call) -> Option<TwoPasses> {
    let [a, b] = code.variables_bound_to(split.expr)[..] else { return None };
    let (&[use_a], &[use_b]) = (code.uses(a), code.uses(b)) else { return None };
    let Use::Pass(first) = classify(code, use_a, MAX_DEPTH)? else { return None };
    let Use::Pass(second) = classify(code, use_b, MAX_DEPTH)? else { return None };
    let input = input_of(code, *split.args.last()?, Measure::Length)?;
    let are_separate = first.expr != second.expr && code.may_both_run(first.expr, second.expr);
    if !are_separate || !walks_all(code, first) || !walks_all(code, second) {
        return None;
    }
    Some(TwoPasses {
        list: code.body[b].name,
        first: code.site(first.expr),
        second: code.site(second.expr),
        input: Some(input),
    })
}

/// What one use does with a list.
enum Use {
    Pass(Pass),
    /// It looks at the first cell alone.
    Peek,
}

#[derive(Clone, Copy)]
struct Pass {
    expr: ExprId,
    /// The function that consumes the list.
    consumer: ExprId,
    kind: PassKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum PassKind {
    Reduction,
    /// Any other library function that may walk it all.
    Other,
    /// A function of the project with a small result, which may or may not walk the list.
    Function(Def, usize),
}

fn passes_over(code: &Code<'_>, list: Name, uses: &[ExprId]) -> Option<TwoPasses> {
    if uses.len() < 2 {
        return None;
    }
    // Any other use may need the whole list anyway.
    let mut passes = Vec::new();
    for &used in uses {
        if let Use::Pass(pass) = classify(code, used, MAX_DEPTH)? {
            passes.push(pass);
        }
    }
    let (first, second) = passes.iter().enumerate().find_map(|(index, first)| {
        let mut later = passes[index + 1..].iter().filter(|it| it.expr != first.expr);
        Some((*first, *later.find(|it| code.may_both_run(first.expr, it.expr))?))
    })?;

    if !is_stream(&code.result_type(uses[0])) {
        return None;
    }
    let input = input_of(code, uses[0], Measure::Length);
    if input.is_none() && !(is_parameter(code, uses[0]) && are_statistics(code, first, second)) {
        return None;
    }
    // An optional pass that comes first, such as a trace, costs nothing when it is skipped.
    if is_optional(code, first.expr) && !is_optional(code, second.expr) {
        return None;
    }
    if !walks_all(code, first) || !walks_all(code, second) {
        return None;
    }
    Some(TwoPasses { list, first: code.site(first.expr), second: code.site(second.expr), input })
}

/// `None` for a use that may keep the list, or that is not understood.
fn classify(code: &Code<'_>, list: ExprId, depth: usize) -> Option<Use> {
    let mut derived = list;
    for stage in code.pipeline(list) {
        let call = code.call(stage.function);
        let kind = match call.role() {
            Some(Role::Transform) if call.name != "take" => {
                derived = stage.applied_in;
                continue;
            }
            Some(Role::Transform | Role::Peek) => return Some(Use::Peek),
            Some(Role::Reduce) => PassKind::Reduction,
            Some(Role::Traverse | Role::Consume) => PassKind::Other,
            _ => summarising_function(code, &call, derived)?,
        };
        return Some(Use::Pass(Pass { expr: stage.applied_in, consumer: stage.function, kind }));
    }
    // A list that is derived from it and named is as good as the use of that name.
    match code.uses(code.variable_for(derived)?) {
        [only] => classify(code, *only, depth.checked_sub(1)?),
        _ => None,
    }
}

fn summarising_function(code: &Code<'_>, call: &Call, list: ExprId) -> Option<PassKind> {
    let Expr::Global(symbol) = code.body[call.head] else { return None };
    let def = Def::top(symbol);
    if def.is_model() {
        return None;
    }
    let position = call.args.iter().position(|arg| *arg == list).unwrap_or(call.args.len());
    let (params, result) = Shape::split(&scheme(code.db, def.key(code.db)).body);
    let is_summary = is_stream(params.get(position)?) && is_small(code.db, result);
    if is_summary { Some(PassKind::Function(def, position)) } else { None }
}

/// Whether both passes reduce the list to a small value, and not merely to its length.
fn are_statistics(code: &Code<'_>, first: Pass, second: Pass) -> bool {
    let name = |pass: Pass| code.call(pass.consumer).name;
    let is_statistic = |pass: Pass| {
        pass.kind == PassKind::Reduction
            && (!name(pass).starts_with("fold")
                || is_numeric(code.db, &code.result_type(pass.consumer)))
    };
    is_statistic(first)
        && is_statistic(second)
        && (name(first), name(second)) != ("length", "length")
}

fn is_optional(code: &Code<'_>, action: ExprId) -> bool {
    code.ancestors(action).any(|outer| {
        code.receiver(outer)
            .is_some_and(|(call, position)| matches!((call.name, position), ("when" | "unless", 1)))
    })
}

fn walks_all(code: &Code<'_>, pass: Pass) -> bool {
    let PassKind::Function(def, position) = pass.kind else { return true };
    let depths = depths(code.db, Unit::general(code.db, def).key(code.db));
    depths.get(position).is_some_and(|depth| matches!(depth.forces, Forces::Spine(_)))
}

/// Whether `list` is a parameter of the definition, which a caller may well make on demand.
fn is_parameter(code: &Code<'_>, list: ExprId) -> bool {
    let Expr::Local(local) = code.body[list] else { return false };
    code.binder(local).is_some_and(|binder| {
        matches!(binder.origin, Origin::Parameter(_))
            && binder.is_whole
            && code.is_root(binder.scope)
    })
}
