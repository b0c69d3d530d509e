//! What a signature leaves out: sharper answers at an instance or when run, and code that was not seen.

use std::iter;

use super::Line;
use super::wording::{Arguments, code, listed, phrase, text};
use crate::analysis::demand::{signature, visible_signature};
use crate::analysis::groups::callees;
use crate::analysis::shown::limited_if_costly;
use crate::ir::{CallDepth, Callee, Term, Unit, core, shape};
use crate::names::scope;
use crate::project::Db;
use crate::syntax::surface::Path;
use crate::types::{Shape, hidden_arity, scheme, type_parameters, usual_instance};
use crate::vocabulary::{Demand, Module, Signature, Type};

/// The most imports that a sentence names as the possible origin of an unknown name.
const MAX_SUSPECTS: usize = 3;

/// Types at which an overloaded function forces more than it does in general.
pub struct StricterInstance {
    /// Such as "`a` is `Int`".
    pub condition: Line,
    pub signature: Signature,
}

/// `None` if choosing the usual instance of each class makes no argument strict.
pub fn stricter_instance(db: &Db, unit: &Unit) -> Option<StricterInstance> {
    let declared = scheme(db, unit.def.key(db));
    let parameters: Vec<_> = type_parameters(declared).collect();

    // Choose the usual instance, such as `Int` for `Num`, for each type that is still unknown.
    let mut types = unit.types.to_vec();
    for (ty, name) in types.iter_mut().zip(&parameters) {
        if *ty == Type::Unknown
            && let Some(usual) = usual_instance(db, declared, *name)
        {
            *ty = usual;
        }
    }
    let signature = signature_at(db, unit, &types);

    // Take back each choice that makes no difference, so that the sentence names only what matters.
    let mut equations = Vec::new();
    for (position, (original, name)) in unit.types.iter().zip(&parameters).enumerate() {
        if types[position] == *original {
            continue;
        }
        let choice = std::mem::replace(&mut types[position], original.clone());
        if strict_arguments(&signature_at(db, unit, &types)) != strict_arguments(&signature) {
            if let Some(head) = choice.head() {
                equations.push(phrase("{} is {}", [vec![code(name)], vec![code(head.name)]]));
            }
            types[position] = choice;
        }
    }
    if equations.is_empty() {
        return None;
    }
    Some(StricterInstance { condition: listed(equations, "and"), signature })
}

/// The signature of the unit's definition at other types. It is run if those make it an action.
fn signature_at(db: &Db, unit: &Unit, types: &[Type]) -> Signature {
    let declared = scheme(db, unit.def.key(db));
    let bindings: Vec<_> = type_parameters(declared).zip(types.iter().cloned()).collect();
    let is_action = Shape::of(&declared.body.substitute(&bindings)).is_action;
    let arity = unit.arity.max(shape(db, unit.def).parameters + usize::from(is_action));
    visible_signature(db, &limited_if_costly(db, Unit::new(db, unit.def, types, arity)))
}

fn strict_arguments(signature: &Signature) -> Vec<bool> {
    signature.args.iter().map(Demand::is_strict).collect()
}

/// What running the result forces beyond `visible`, for a function that returns a newtype around a
/// function, such as `State s a` or a parser.
pub fn when_run(db: &Db, unit: &Unit, visible: &Signature, arguments: &Arguments) -> Option<Line> {
    let (_, result) = Shape::split(&scheme(db, unit.def.key(db)).body);
    let shown = visible.args.len();
    let hidden = hidden_arity(db, result);
    let run = Unit::new(db, unit.def, &unit.types, shown + hidden);
    if run.arity <= unit.arity {
        return None;
    }
    let when_run = signature(db, limited_if_costly(db, run).key(db));
    let mut newly_forced = Vec::new();
    for (position, demand) in when_run.args.iter().enumerate() {
        if !demand.is_strict() || visible.args.get(position).is_some_and(Demand::is_strict) {
            continue;
        }
        newly_forced.push(match position.checked_sub(shown) {
            None => arguments.mention(position),
            Some(_) if hidden == 1 => vec![text("its input")],
            Some(input) => vec![text(format!("its input {}", input + 1))],
        });
    }
    if newly_forced.is_empty() || !when_run.outcome.may_return {
        return None;
    }
    let newtype = vec![code(result.head()?.name)];
    Some(phrase("Running the {} forces {}.", [newtype, listed(newly_forced, "and")]))
}

/// A warning about the first name from an unknown import, in the unit or in what it calls directly.
pub fn unknown_imports(db: &Db, unit: &Unit) -> Option<Line> {
    let caller = unit.clone().key(db);
    for key in iter::once(caller).chain(callees(db, caller).iter().copied()) {
        let core = core(db, key);
        for (id, term) in core.terms() {
            if let Term::Global(callee) = term
                && let Callee::Unresolved(path) = **callee
                && let Some(origin) = unknown_name(db, core.site(id).def.module, path)
            {
                return Some(phrase("This answer may be weak: {}", [origin]));
            }
        }
    }
    None
}

/// Says so if the unit's calls were not all followed. See Note [Call depth].
pub fn limited_calls(unit: &Unit) -> Option<Line> {
    if unit.call_depth == CallDepth::Unlimited {
        return None;
    }
    Some(phrase(
        "This leads to much of the program, so only the nearest calls were followed. {} follows all.",
        [vec![code("whnf explain")]],
    ))
}

/// Names the unknown imports that an unresolved name may come from. `None` if there are none.
pub fn unknown_name(db: &Db, module: Module, path: Path) -> Option<Line> {
    let suspects = scope(db, module.key(db)).suspects(path);
    if suspects.is_empty() {
        return None;
    }
    let mut names: Vec<_> = suspects.iter().take(MAX_SUSPECTS).map(|it| vec![code(it)]).collect();
    if suspects.len() > MAX_SUSPECTS {
        names.push(vec![text("another import")]);
    }
    Some(phrase(
        "{} comes from {}, which whnf does not know. {} reads installed packages.",
        [vec![code(path.name)], listed(names, "or"), vec![code("whnf index")]],
    ))
}
