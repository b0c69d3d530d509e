//! `absent-argument`: a named parameter on which no result depends.
//!
//! The analysis says that it is absent, and each mention must then have a reason that the source
//! shows. That leaves out witnesses such as `x` in `sizeOf x`, and code that a flag has turned off.

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Rule;

use crate::analysis::groups::are_mutually_recursive;
use crate::ide::fixes::Remedy;
use crate::ide::function::Function;
use crate::ide::wording::{code, flat, listed};
use crate::ide::{Finding, places};
use crate::library::{Demand, Module, Outcome, Signature, Symbol, Type};
use crate::names::code::{Body, Expr, ExprId, LocalId, Pat};
use crate::names::{Def, KNOWN, Owner, body, outline, spans};
use crate::project::Db;
use crate::syntax::surface::{Item, Unread};
use crate::types::{Lifting, Shape, inference, scheme, type_parameters};

/// Where a mention of an absent parameter ends up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// In an argument that this function ignores.
    Ignored(Function, usize),
    /// In a binding that is never needed.
    Unneeded(LocalId),
}

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let (used, mut found) = (plainly_used(body), Vec::new());
    for function in
        Function::all(db, def).filter(|it| it.local.is_some() || def.owner == Owner::Top)
    {
        for (position, variables) in function.parameters(db).iter().enumerate() {
            let named = variables.iter().find(|it| !body[**it].name.starts_with('_'));
            let is_absent = |it: Signature| {
                it.outcome != Outcome::DIVERGES
                    && it.args.get(position).is_some_and(Demand::is_absent)
            };
            if let Some(variable) = named.filter(|_| !variables.iter().any(|it| used.contains(it)))
                && function.signature(db).is_some_and(is_absent)
            {
                found.extend(finding(db, function, position, *variable));
            }
        }
    }
    found
}

/// The variables with a mention that can have no [`Fate`]. They need no analysis, and are most.
fn plainly_used(body: &Body) -> FxHashSet<LocalId> {
    let bindings = body.all_groups().flat_map(|group| &group.bindings);
    let values: FxHashMap<_, _> =
        bindings.flat_map(|it| it.binds.iter().map(|local| (*local, it.value))).collect();
    let is_value: FxHashSet<_> = values.values().collect();
    let (mut used, mut pending) = (FxHashSet::default(), vec![body.root]);
    while let Some(expr) = pending.pop() {
        let (head, args) = body.call(expr);
        match body[head] {
            Expr::Local(local) => {
                pending.extend(used.insert(local).then(|| values.get(&local)).flatten())
            }
            Expr::Global(Symbol { module: Module::Source(_), name })
                if !name.starts_with(char::is_uppercase) => {}
            _ if !args.is_empty() => pending.extend(args.into_iter().chain([head])),
            _ => {
                pending.extend(body.children(expr).into_iter().filter(|it| !is_value.contains(it)))
            }
        }
    }
    used
}

/// Each mention of a parameter, with its fate. `None` if one has no fate that the source shows.
pub fn mentions(db: &Db, function: Function, position: usize) -> Option<Vec<(ExprId, Fate)>> {
    let (body, variables) = (function.body(db), function.parameters(db).into_iter().nth(position)?);
    let parents = body.parents();
    let mentions = body
        .exprs()
        .filter(|(_, expr, _)| matches!(expr, Expr::Local(it) if variables.contains(it)));
    mentions.map(|(id, ..)| Some((id, fate(db, function.def, body, &parents, id)?))).collect()
}

fn finding(db: &Db, function: Function, position: usize, variable: LocalId) -> Option<Finding> {
    let (def, body) = (function.def, function.body(db));
    if is_witness(db, function, position)
        || places::has_hidden_text(db, def)
        || is_in_rules(db, function)
    {
        return None;
    }
    let (file, mentions) = (spans(db, def)?.0, mentions(db, function, position)?);
    let (mut is_round, mut ignorers, mut bindings, mut related) =
        (false, Vec::new(), Vec::new(), Vec::new());
    for (mention, fate) in mentions {
        let note = match fate {
            Fate::Ignored(callee, _)
                if function == callee || is_same_loop(db, function, callee) =>
            {
                is_round = true;
                "passed round here".to_owned()
            }
            Fate::Ignored(callee, at)
                if is_witness(db, callee, at)
                    || may_pick_instance(db, callee, at)
                    || places::has_hidden_text(db, callee.def) =>
            {
                return None;
            }
            Fate::Ignored(callee, at) => {
                let name = vec![code(callee.name(db))];
                if !ignorers.contains(&name) {
                    let pattern = callee
                        .patterns(db)
                        .get(at)
                        .and_then(|it| callee.body(db).pat_node(*it.first()?));
                    let place = spans(db, callee.def).zip(places::range(db, callee.def, pattern));
                    related.extend(place.map(|((file, _), range)| {
                        (file, range, format!("{} ignores it", flat(&name)))
                    }));
                    ignorers.push(name.clone());
                }
                format!("given to {} here", flat(&name))
            }
            Fate::Unneeded(local) => {
                let name = vec![code(body[local].name)];
                bindings.extend((!bindings.contains(&name)).then(|| name.clone()));
                format!("used for {} here", flat(&name))
            }
        };
        related.push((file, places::range(db, def, body.expr_node(mention))?, note));
    }
    let mut reasons = Vec::from_iter(is_round.then(|| "passed round the recursion".to_owned()));
    let verb = if ignorers.len() == 1 { "ignores" } else { "ignore" };
    reasons.extend(
        (!ignorers.is_empty())
            .then(|| format!("given to {}, which {verb} it", flat(&listed(ignorers, "and")))),
    );
    reasons.extend((!bindings.is_empty()).then(|| {
        format!("used to define {}, which nothing needs", flat(&listed(bindings, "and")))
    }));
    let name = body[variable].name;
    let reason = match (&reasons[..], shadow(db, function, variable)) {
        ([], None) => "never mentioned".to_owned(),
        ([], Some(range)) => {
            related.push((file, range, format!("this `{name}` is the one in use")));
            format!("never mentioned, since another `{name}` hides it")
        }
        _ => format!("only {}", reasons.join(", and ")),
    };
    let message =
        format!("`{}` never uses its argument `{name}`: it is {reason}", function.name(db));
    Some(Finding {
        label: Some("never used".into()),
        help: Some(format!("Use it, remove it, or call it `_{name}` if this is meant.")),
        related,
        remedy: Some(Remedy::RemoveParameter(function, position)),
        ..Finding::new(Rule::AbsentArgument, places::range(db, def, body[variable].node)?, message)
    })
}

/// The binder of another variable with the same name, which the function does mention.
fn shadow(db: &Db, function: Function, variable: LocalId) -> Option<TextRange> {
    let body = function.body(db);
    let hider = body.descendants(function.value).find_map(|expr| match body[expr] {
        Expr::Local(local) if body[local].name == body[variable].name => Some(local),
        _ => None,
    })?;
    places::range(db, function.def, body[hider].node)
}

fn fate(
    db: &Db,
    def: Def,
    body: &Body,
    parents: &FxHashMap<ExprId, ExprId>,
    mention: ExprId,
) -> Option<Fate> {
    let mut lineage = std::iter::successors(Some(mention), |child| parents.get(child).copied());
    lineage.find_map(|child| {
        let parent = *parents.get(&child)?;
        if let Some(binding) =
            body.groups(parent).flat_map(|it| &it.bindings).find(|it| it.value == child)
        {
            let is_unneeded =
                |local: &LocalId| is_only_passed(db, def, body, parents, *local, child);
            return binding
                .binds
                .first()
                .filter(|_| binding.binds.iter().all(is_unneeded))
                .map(|it| Fate::Unneeded(*it));
        }
        let (head, args) = body.call(parent);
        let position = args.iter().position(|arg| *arg == child)?;
        let callee = match body[head] {
            Expr::Local(local) => Function::local(db, def, local)?,
            Expr::Global(symbol @ Symbol { module: Module::Source(_), .. }) => {
                Function::top(db, Def::top(symbol))?
            }
            _ => return None,
        };
        callee
            .signature(db)?
            .args
            .get(position)?
            .is_absent()
            .then_some(Fate::Ignored(callee, position))
    })
}

/// Whether a binding is mentioned only as an ignored argument, if at all, as `next` is in `go next`.
fn is_only_passed(
    db: &Db,
    def: Def,
    body: &Body,
    parents: &FxHashMap<ExprId, ExprId>,
    local: LocalId,
    value: ExprId,
) -> bool {
    let is_recursive =
        body.all_groups().any(|it| it.recursive && it.bindings.iter().any(|it| it.value == value));
    let mut mentions = body.exprs().filter(|(_, expr, _)| **expr == Expr::Local(local));
    !is_recursive && mentions.all(|(id, ..)| {
        let (head, args) = parents.get(&id).map(|parent| body.call(*parent)).unwrap_or((id, Vec::new()));
        let is_direct = matches!(body[head], Expr::Local(_) | Expr::Global(_)) && args.contains(&id);
        is_direct && matches!(fate(db, def, body, parents, id), Some(Fate::Ignored(callee, at)) if !is_witness(db, callee, at))
    })
}

fn is_same_loop(db: &Db, one: Function, other: Function) -> bool {
    match (one.local, other.local) {
        (None, None) => are_mutually_recursive(db, one.def, other.def),
        (Some(one_local), Some(other_local)) => one.body(db).all_groups().any(|group| {
            [one_local, other_local]
                .iter()
                .all(|local| group.bindings.iter().any(|it| it.binds.contains(local)))
        }),
        _ => false,
    }
}

/// Whether the parameter may be there for its type.
fn is_witness(db: &Db, function: Function, position: usize) -> bool {
    let (body, patterns) =
        (function.body(db), function.patterns(db).into_iter().nth(position).unwrap_or_default());
    let is_token = |head: Symbol| head.name.starts_with("Proxy") || head == KNOWN.unit;
    let is_marked = patterns.iter().any(|pat| matches!(body[*pat], Pat::Typed(..)))
        || function.parameters(db).into_iter().nth(position).into_iter().flatten().any(|local| {
            let typing = inference(db, function.def.key(db)).map(|it| it.local(local));
            typing.is_some_and(|it| it.lifting == Lifting::Token || it.head.is_some_and(is_token))
        });
    let scheme = match function.local.map(|local| &body[local].signature) {
        Some(Some(Type::Forall(scheme))) => scheme,
        Some(_) => return is_marked,
        None => scheme(db, function.def.key(db)),
    };
    let mut others = Shape::split(&scheme.body).0;
    let Some(own) = (position < others.len()).then(|| others.remove(position)) else {
        return is_marked;
    };
    let is_sole_source =
        |variable| own.mentions(variable) && !others.iter().any(|it| it.mentions(variable));
    let is_proxy =
        matches!(own, Type::App(head, _) if type_parameters(scheme).all(|it| it != *head));
    is_marked
        || is_proxy
        || own.head().is_some_and(is_token)
        || type_parameters(scheme).any(is_sole_source)
}

/// Such a parameter can fix a type for the caller, even where others mention the same variables.
fn may_pick_instance(db: &Db, function: Function, position: usize) -> bool {
    let scheme = scheme(db, function.def.key(db));
    let is_polymorphic = |ty: &&Type| scheme.vars.iter().any(|variable| ty.mentions(*variable));
    function.local.is_none()
        && !scheme.context.is_empty()
        && Shape::split(&scheme.body).0.get(position).is_some_and(is_polymorphic)
}

/// A rewrite rule may use what the definition does not.
fn is_in_rules(db: &Db, function: Function) -> bool {
    let mut items = outline(db, function.def.module.key(db)).surface.items.iter();
    function.local.is_none() && items.any(|item| matches!(item, Item::Unread { kind: Unread::Rules, mentions } if mentions.contains(&function.def.name)))
}
