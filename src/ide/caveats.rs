//! What a signature leaves out: sharper answers at an instance or when run, and unknown imports.

use super::Line;
use super::wording::{Arguments, code, listed, phrase, text};
use crate::analysis::demand::{signature, visible_signature};
use crate::analysis::groups::callees;
use crate::ir::{Callee, Term, Unit, core, shape};
use crate::names::scope;
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Path;
use crate::types::{Shape, hidden_arity, scheme, type_parameters, usual_instance};
use crate::vocabulary::{Module, Signature, Type};

/// The most imports that a sentence blames.
const MAX_SUSPECTS: usize = 3;

/// Types for which an overloaded function forces more, such as "`a` is `Int`", and its signature there.
pub fn at_strict_instance(db: &Db, unit: &Unit) -> Option<(Line, Signature)> {
    let declared = scheme(db, unit.def.key(db));
    let parameters = type_parameters(declared).zip(unit.types.iter());
    let mut chosen: Vec<_> = parameters
        .map(|(name, ty)| {
            (name, (*ty == Type::Unknown).then(|| usual_instance(db, declared, name)).flatten())
        })
        .collect();
    let at = |chosen: &[(Name, Option<Type>)]| {
        let types = chosen
            .iter()
            .zip(unit.types.iter())
            .map(|((_, new), old)| new.as_ref().unwrap_or(old).clone());
        let types: Vec<_> = types.collect();
        let bindings: Vec<_> = chosen.iter().map(|it| it.0).zip(types.iter().cloned()).collect();
        let runs = Shape::of(&declared.body.substitute(&bindings)).is_action;
        let arity = unit.arity.max(shape(db, unit.def).parameters + usize::from(runs));
        visible_signature(db, &Unit::new(db, unit.def, &types, arity))
    };
    let strictness =
        |signature: &Signature| signature.args.iter().map(|it| it.is_strict()).collect::<Vec<_>>();
    let best = at(&chosen);
    for index in 0..chosen.len() {
        let choice = chosen[index].1.take();
        chosen[index].1 = choice.filter(|_| strictness(&at(&chosen)) != strictness(&best));
    }
    let equation = |(name, ty): &(Name, Option<Type>)| {
        Some(phrase("{} is {}", [vec![code(name)], vec![code(ty.as_ref()?.head()?.name)]]))
    };
    Some((listed(chosen.iter().filter_map(equation), "and"), best))
        .filter(|(line, _)| !line.is_empty())
}

/// For a function that returns a newtype around a function, such as `State s a` or a parser.
pub fn when_run(db: &Db, unit: &Unit, visible: &Signature, arguments: &Arguments) -> Option<Line> {
    let result = Shape::split(&scheme(db, unit.def.key(db)).body).1;
    let (shown, hidden) = (visible.args.len(), hidden_arity(db, result));
    let run = Unit::new(db, unit.def, &unit.types, shown + hidden);
    let forced = &signature(db, Some(run).filter(|it| it.arity > unit.arity)?.key(db));
    let is_news = |position: &usize| {
        forced.args[*position].is_strict()
            && !visible.args.get(*position).is_some_and(|it| it.is_strict())
    };
    let name = |position: usize| match position.checked_sub(shown) {
        None => arguments.mention(position),
        Some(_) if hidden == 1 => vec![text("its input")],
        Some(input) => vec![text(format!("its input {}", input + 1))],
    };
    let names = listed((0..forced.args.len()).filter(is_news).map(name), "and");
    let ty = vec![code(result.head()?.name)];
    (forced.outcome.may_return && !names.is_empty())
        .then(|| phrase("Running the {} forces {}.", [ty, names]))
}

/// Looks at the unit and at what it calls.
pub fn unknown_imports(db: &Db, unit: &Unit) -> Option<Line> {
    let key = unit.clone().key(db);
    let cores = [key].into_iter().chain(callees(db, key).iter().copied()).map(|it| core(db, it));
    cores.flat_map(|core| core.terms().map(move |it| (core, it))).find_map(|(core, (id, term))| {
        let Term::Global(callee) = term else { return None };
        let Callee::Unresolved(path) = **callee else { return None };
        let origin = unknown_name(db, core.site(id).def.module, path)?;
        Some(phrase("This answer may be weak: {}", [origin]))
    })
}

/// Nothing if no import could have the name.
pub fn unknown_name(db: &Db, module: Module, path: Path) -> Option<Line> {
    let suspects = scope(db, module.key(db)).suspects(path);
    let mut names: Vec<_> = suspects.iter().take(MAX_SUSPECTS).map(|it| vec![code(it)]).collect();
    names.extend((suspects.len() > MAX_SUSPECTS).then(|| vec![text("another import")]));
    let parts = [vec![code(path.name)], listed(names, "or"), vec![code("whnf index")]];
    (!suspects.is_empty()).then(|| {
        phrase("{} comes from {}, which whnf does not know. {} reads installed packages.", parts)
    })
}
