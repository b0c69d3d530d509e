//! Recursion that takes a stack frame for each element, to compute a result of bounded size.

use super::code::{Call, Code, library_name};
use super::lengths::{Input, Measure, input_of_argument};
use super::loops::{Loop, Progress, loops};
use super::roles::{Role, role};
use super::sizes::{is_bulk, is_numeric};
use crate::analysis::demand::shallow_signature;
use crate::analysis::survey::{self, Survey, Use};
use crate::ir::{Callee, Site, Term, TermId, Unit, core, is_primitive_number};
use crate::names::code::{Expr, ExprId};
use crate::names::{DefKey, KNOWN};
use crate::syntax::Name;
use crate::vocabulary::{Demand, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DeepRecursion {
    /// The call of the fold, or the recursive call.
    pub site: Site,
    /// The fold, or the function that calls itself.
    pub function: Name,
    pub kind: Recursion,
    pub input: Option<Input>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// A right fold whose step needs the result for the rest of the list.
    Fold,
    /// The same, where a left fold gives the same result. The site is the name of the fold.
    ReversibleFold(Site),
    /// A function that works on the result of its own call.
    Direct,
}

/// The right folds and the recursive functions in a definition whose stack grows with their input.
#[salsa::tracked(returns(deref))]
pub fn deep_recursions<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Vec<DeepRecursion> {
    let Some(code) = Code::of(db, key.def(db)) else { return Vec::new() };
    let folds = code.calls_of(|name| name == "foldr" || name == "foldr1");
    let mut found: Vec<_> = folds.iter().filter_map(|fold| strict_fold(&code, fold)).collect();
    let sums = code.calls_of(|name| matches!(name, "foldMap" | "fold" | "mconcat"));
    found.extend(sums.iter().filter_map(|fold| monoidal_fold(&code, fold)));
    found.extend(loops(&code).iter().filter_map(|function| direct_recursion(&code, function)));
    found
}

/// The finding for a `foldr` or a `foldr1` whose step is strict in the rest of the fold.
fn strict_fold(code: &Code<'_>, fold: &Call) -> Option<DeepRecursion> {
    let step = *fold.args.first()?;
    let list_position = if fold.name == "foldr" { 2 } else { 1 };
    let input = input_of_argument(code, fold, list_position, Measure::Length);
    // A result that grows with the list takes as much room as the stack does.
    let is_bounded = is_numeric(code.db, &code.result_type(fold.expr))
        || code.has_role(step, Role::Arithmetic)
        || is_tally(code, step);
    let gives_list = || code.result_type(fold.expr).head() == Some(KNOWN.list);
    let is_worth_it = is_bounded || input.is_some() && !gives_list();
    let is_written_out = |list: &ExprId| matches!(code.body[*list], Expr::List(_));
    if !is_worth_it || fold.args.get(list_position).is_some_and(is_written_out) {
        return None;
    }
    if !step_is_strict(code, fold) {
        return None;
    }
    let kind = if is_reversible(code, step) {
        Recursion::ReversibleFold(code.site(fold.head))
    } else {
        Recursion::Fold
    };
    Some(DeepRecursion {
        site: code.site(fold.expr),
        function: code.written_name(fold)?,
        kind,
        input,
    })
}

/// On a list, `foldMap` is a right fold, and the `<>` of a number such as `Sum` is strict.
fn monoidal_fold(code: &Code<'_>, fold: &Call) -> Option<DeepRecursion> {
    let list_position = if fold.name == "foldMap" { 1 } else { 0 };
    let input = input_of_argument(code, fold, list_position, Measure::Length)?;
    if !is_numeric(code.db, &code.result_type(fold.expr)) {
        return None;
    }
    let function = code.written_name(fold)?;
    Some(DeepRecursion {
        site: code.site(fold.expr),
        function,
        kind: Recursion::Fold,
        input: Some(input),
    })
}

/// Whether `step` adds to a number in a map, which then has one entry for many elements.
fn is_tally(code: &Code<'_>, step: ExprId) -> bool {
    let step = match code.body[code.call(step).head] {
        Expr::Local(local) => code.value_of(local).unwrap_or(step),
        _ => step,
    };
    code.body.descendants(step).any(|expr| {
        let call = code.call(expr);
        let is_arithmetic = |combine: &ExprId| code.has_role(*combine, Role::Arithmetic);
        matches!(call.name, "insertWith" | "unionWith")
            && call.args.first().is_some_and(is_arithmetic)
    })
}

/// Whether `step` is associative and commutative, which rounding spoils for floating point.
fn is_reversible(code: &Code<'_>, step: ExprId) -> bool {
    let is_integral = |ty: &Type| {
        is_primitive_number(ty)
            && ty.head().is_some_and(|it| it.name != "Double" && it.name != "Float")
    };
    matches!(library_name(&code.body[step]), "+" | "*" | "max" | "min" | "xor" | ".&." | ".|.")
        && code.type_arguments(step).first().is_some_and(is_integral)
}

/// Whether, in the simplified code of `fold`, a round waits for the result of the next one.
fn step_is_strict(code: &Code<'_>, fold: &Call) -> bool {
    let core = core(code.db, Unit::general(code.db, code.def).key(code.db));
    let survey = Survey::from_signatures(code.db, core, shallow_signature);
    let site = code.site(fold.head);
    for (_, term) in core.terms() {
        let Term::LetRec(bindings, _) = term else { continue };
        for &(go, function) in bindings {
            let is_next_round = |term: TermId| core[core.call(term).0] == Term::Var(go);
            let waits = |term: TermId| awaited(&survey, term).into_iter().any(is_next_round);
            let is_this_fold = core.trail(core[go].origin).last() == Some(site);
            if is_this_fold && core.descendants(function).any(waits) {
                return true;
            }
        }
    }
    false
}

/// The parts of `term` that must be evaluated before it can go on.
fn awaited(survey: &Survey<'_>, term: TermId) -> Vec<TermId> {
    let Survey { core, demands, .. } = survey;
    // The instance may be unknown, but numbers that are lazy are rare.
    let is_arithmetic = |term| match core.callee(term) {
        Some(Callee::Method(method)) => role(&method.name) == Some(Role::Arithmetic),
        _ => false,
    };
    match &core[term] {
        Term::Case(scrutinee, _) => vec![*scrutinee],
        // A shared result counts if any branch evaluates it.
        Term::Let(var, value, body) => {
            let waits = |used: &Use| used.forces && used.role != survey::Role::Returned;
            let is_evaluated = survey.uses(*var, *body).iter().any(waits);
            if is_evaluated { vec![*value] } else { Vec::new() }
        }
        Term::App(_, args) if is_arithmetic(term) => args.to_vec(),
        Term::App(_, args) => {
            let is_strict = |arg: &TermId| demands.passed(*arg).is_some_and(Demand::is_strict);
            args.iter().copied().filter(is_strict).collect()
        }
        _ => Vec::new(),
    }
}

/// The finding for the first call of `function` to itself that is not a tail call, but could be.
fn direct_recursion(code: &Code<'_>, function: &Loop) -> Option<DeepRecursion> {
    let pending: Vec<_> =
        function.calls.iter().filter(|call| !function.ends_in(code, call.expr)).collect();
    // Two calls in one round walk a tree, which needs its stack.
    let is_alone = |call: &Call| {
        pending.iter().all(|it| it.expr == call.expr || !code.may_both_run(it.expr, call.expr))
    };
    pending.iter().find_map(|call| {
        let is_arithmetic = feeds_arithmetic(code, call.expr);
        if !(is_arithmetic || is_followed_by_return(code, call.expr)) || !is_alone(call) {
            return None;
        }
        let input = match function.progress(code, call) {
            // Arithmetic over a list is reported even without evidence that the list is long.
            Progress::List(_) if is_arithmetic => function.input(code, call),
            // A value that is defined in terms of itself is no loop.
            Progress::None if is_arithmetic => return None,
            // Any other loop needs that evidence, since most counters are small.
            _ => Some(function.input(code, call)?),
        };
        let site = code.site(call.expr);
        Some(DeepRecursion { site, function: function.name, kind: Recursion::Direct, input })
    })
}

/// Whether the result of `call` is an operand of arithmetic: at once, under `fmap`, or through the
/// variables that it is bound to.
fn feeds_arithmetic(code: &Code<'_>, call: ExprId) -> bool {
    let is_arithmetic = |expr: ExprId| code.has_role(expr, Role::Arithmetic);
    let is_operand =
        |expr: ExprId| code.receiver(expr).is_some_and(|(it, _)| is_arithmetic(it.expr));
    if is_operand(call) {
        return true;
    }
    if let Some((outer, _)) = code.receiver(call)
        && let Some((function, _)) = outer.as_fmap()
    {
        return code.body.descendants(function).any(is_arithmetic)
            && !is_bulk(code.db, &code.result_type(call));
    }
    let bound = code.variables_bound_to(call);
    !bound.is_empty() && bound.iter().all(|it| code.uses(*it).iter().copied().any(is_operand))
}

/// Whether `action` would be a tail call but for a `void` or a `return ()` that drops its result.
fn is_followed_by_return(code: &Code<'_>, action: ExprId) -> bool {
    let Some((outer, 0)) = code.receiver(code.tail_of(action)) else { return false };
    match (outer.name, &outer.args[..]) {
        ("void", _) => true,
        (">>" | "*>", [_, rest]) => code.has_role(*rest, Role::Return),
        _ => false,
    }
}
