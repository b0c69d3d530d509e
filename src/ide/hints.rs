//! Inlay hints on parameters, pattern variables and local bindings.
//!
//! Note [Hints and bangs]
//! In `f y True = y; f y False = 0` the first `y` is forced whenever its clause is chosen, yet a
//! bang on it would change `f`. So a parameter shows the signature of its whole function.

use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::hover::binder_demand;
use super::wording::{self, code, phrase, text};
use super::{Block, HintLabels, Page, Show, Style, places};
use crate::analysis::source::{Function, bound_whole};
use crate::names::code::{Body, Expr, Local, LocalId, Pat};
use crate::names::{Def, body, defs_at};
use crate::project::{Db, File};
use crate::vocabulary::{Demand, Strictness};

/// A label shown in the line, after a binder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub label: String,
    pub tooltip: Page,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Parameter,
    Pattern,
    Binding,
}

pub fn hints(db: &Db, file: File, range: TextRange, style: &Style) -> Vec<Hint> {
    let defs = defs_at(db, file, range).filter(|_| style.hints.enabled);
    let mut hints: Vec<_> = defs
        .flat_map(|def| in_definition(db, def, style))
        .filter(|it| range.contains_inclusive(it.offset))
        .collect();
    hints.sort_by_key(|hint| hint.offset);
    hints.dedup_by_key(|hint| hint.offset);
    hints
}

fn in_definition(db: &Db, def: Def, style: &Style) -> Vec<Hint> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let mut parameters = FxHashMap::default();
    for function in Function::all(db, def) {
        let variables = function.parameters(db);
        let signature = (!variables.is_empty()).then(|| function.signature(db)).flatten();
        for (variables, demand) in
            variables.into_iter().zip(signature.into_iter().flat_map(|it| it.args))
        {
            parameters.extend(variables.into_iter().map(|variable| (variable, demand.clone())));
        }
    }
    let functions: FxHashSet<_> = Function::all(db, def)
        .filter(|it| body.parameter_count(it.value) > 0)
        .filter_map(|it| it.local)
        .collect();
    let (kinds, evident) = (kinds(body), evidently_strict(body));
    let hint = |(local, info): (LocalId, &Local)| {
        let offset = places::range(db, def, info.node)?.end();
        let kind = kinds.get(&local).copied().unwrap_or(Kind::Pattern);
        let is_wanted = match kind {
            Kind::Parameter => style.hints.parameters,
            Kind::Pattern => style.hints.patterns,
            Kind::Binding => style.hints.bindings,
        };
        let demand = is_wanted
            .then(|| parameters.get(&local).cloned().or_else(|| binder_demand(db, def, local)))??;
        let is_informative = match demand.strictness {
            Strictness::Hyper => false,
            Strictness::Lazy => demand.is_absent() && !info.name.starts_with('_'),
            _ => !evident.contains(&local) && !functions.contains(&local),
        };
        let label = match style.hints.labels {
            HintLabels::Notation => style.notation.demand(&demand),
            HintLabels::Words => word(&demand).to_owned(),
        };
        let tooltip = Page {
            blocks: vec![Block::Paragraph(phrase(
                "{} is {}. {}",
                [
                    vec![code(info.name)],
                    vec![text(wording::verdict(&demand))],
                    vec![text(meaning(&demand, kind))],
                ],
            ))],
        };
        (is_informative || style.hints.show == Show::All).then_some(Hint { offset, label, tooltip })
    };
    body.locals().filter_map(hint).collect()
}

fn kinds(body: &Body) -> FxHashMap<LocalId, Kind> {
    let lambdas = body.exprs().filter(|(_, expr, _)| matches!(expr, Expr::Lambda(_)));
    let patterns = lambdas
        .flat_map(|(id, ..)| body.clauses(id))
        .filter(|it| it.node.is_some())
        .flat_map(|it| &it.patterns);
    let parameters = patterns.filter_map(|pat| Some((bound_whole(body, *pat)?, Kind::Parameter)));
    let bindings = body.all_groups().flat_map(|it| &it.bindings).flat_map(|it| &it.binds);
    parameters.chain(bindings.map(|local| (*local, Kind::Binding))).collect()
}

/// The variables with a bang, or with a pattern of their own.
fn evidently_strict(body: &Body) -> FxHashSet<LocalId> {
    let variable = |(_, pat, _): (_, &Pat, _)| match *pat {
        Pat::Bang(inner) => bound_whole(body, inner),
        Pat::Bind(local, Some(_)) => Some(local),
        _ => None,
    };
    body.pats().filter_map(variable).collect()
}

fn word(demand: &Demand) -> &'static str {
    match demand.strictness {
        Strictness::Hyper => "diverges",
        _ if demand.is_absent() => "unused",
        Strictness::Lazy => "lazy",
        _ => "strict",
    }
}

fn meaning(demand: &Demand, kind: Kind) -> &'static str {
    match (word(demand), kind) {
        ("strict", Kind::Parameter) => "Every call forces it, or fails anyway.",
        ("strict", Kind::Pattern) => {
            "Once the whole match has succeeded, it is forced, or the code fails anyway."
        }
        ("strict", Kind::Binding) => "The code in its scope forces it, or fails anyway.",
        ("unused", _) => "No result depends on it.",
        ("lazy", _) => "It is not known to be forced.",
        _ => "Its value makes no difference.",
    }
}
