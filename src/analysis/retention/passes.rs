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

/// The lists that a definition walks twice: variables, constants of its module, and split lists.
#[salsa::tracked(returns(deref))]
pub fn two_passes<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<TwoPasses> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let mut found = Vec::new();
    for (local, info) in code.body.locals() {
        if !info.name.is_empty() {
            found.extend(passes_over(&code, info.name, code.uses(local)));
        }
    }
    for mentions in mentions_of_own_module(&code).chunk_by(|a, b| a.0 == b.0) {
        let uses: Vec<_> = mentions.iter().map(|(_, id)| *id).collect();
        found.extend(passes_over(&code, mentions[0].0, &uses));
    }
    for split in code.calls_of(|name| name == "partition" || name == "unzip") {
        found.extend(passes_over_halves(&code, &split));
    }
    found
}

/// Each mention of a top-level name from the definition's own module, sorted by name.
fn mentions_of_own_module(code: &Code<'_>) -> Vec<(Name, ExprId)> {
    let mut mentions = Vec::new();
    for (id, expr, _) in code.body.exprs() {
        if let Expr::Global(symbol) = expr
            && symbol.module == code.def.module
        {
            mentions.push((symbol.name, id));
        }
    }
    mentions.sort_by_key(|(name, _)| *name);
    mentions
}

/// The first two of `passes` that one run can both make.
fn first_pair(code: &Code<'_>, passes: &[Pass]) -> Option<(Pass, Pass)> {
    for (index, &first) in passes.iter().enumerate() {
        for &second in &passes[index + 1..] {
            if are_separate(code, first, second) {
                return Some((first, second));
            }
        }
    }
    None
}

/// Whether these are two passes, and one run can make both.
fn are_separate(code: &Code<'_>, first: Pass, second: Pass) -> bool {
    first.expr != second.expr && code.may_both_run(first.expr, second.expr)
}

/// While one half of a `partition` or an `unzip` is walked, the other is built up.
fn passes_over_halves(code: &Code<'_>, split: &Call) -> Option<TwoPasses> {
    let [a, b] = code.variables_bound_to(split.expr)[..] else { return None };
    let (&[use_a], &[use_b]) = (code.uses(a), code.uses(b)) else { return None };
    let Use::Pass(first) = classify(code, use_a, MAX_DEPTH)? else { return None };
    let Use::Pass(second) = classify(code, use_b, MAX_DEPTH)? else { return None };
    let input = input_of(code, *split.args.last()?, Measure::Length)?;
    if !are_separate(code, first, second) || !walks_all(code, first) || !walks_all(code, second) {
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

/// Two passes over the variable or constant `list`, whose mentions are `uses`.
fn passes_over(code: &Code<'_>, list: Name, uses: &[ExprId]) -> Option<TwoPasses> {
    if uses.len() < 2 {
        return None;
    }
    // Give up at a use that is neither a pass nor a peek: it may need the whole list anyway.
    let mut passes = Vec::new();
    for &used in uses {
        if let Use::Pass(pass) = classify(code, used, MAX_DEPTH)? {
            passes.push(pass);
        }
    }
    let (first, second) = first_pair(code, &passes)?;

    if !is_stream(&code.result_type(uses[0])) {
        return None;
    }
    // Without evidence that the list is long, only statistics of a parameter are reported.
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

/// What the mention `list` is used for. `None` if the use may keep the list, or is not understood.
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

/// The pass, if `call` gives `list` to a function of the project whose result is small.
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

/// Whether `action` is under a `when` or an `unless`.
fn is_optional(code: &Code<'_>, action: ExprId) -> bool {
    code.ancestors(action).any(|outer| {
        code.receiver(outer)
            .is_some_and(|(call, position)| matches!((call.name, position), ("when" | "unless", 1)))
    })
}

/// Whether `pass` reaches the end of the list. A library's pass is assumed to.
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
