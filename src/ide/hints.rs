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
use crate::names::code::{Body, Expr, LocalId, Pat};
use crate::names::{Def, body, defs_at};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::vocabulary::{Demand, Strictness};

/// A label shown in the line, after a binder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: TextSize,
    pub label: String,
    pub tooltip: Page,
}

/// How a variable is bound. The settings turn the hints of each kind on and off.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BinderKind {
    /// As a whole parameter of a function or a lambda.
    Parameter,
    /// Inside a pattern.
    Pattern,
    /// By `let` or `where`.
    Binding,
}

/// What a hint says of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Claim {
    Diverges,
    Unused,
    Lazy,
    Strict,
}

/// The hints inside `range`, in the order of the source.
pub fn hints(db: &Db, file: File, range: TextRange, style: &Style) -> Vec<Hint> {
    if !style.hints.enabled {
        return Vec::new();
    }
    let mut hints: Vec<_> = defs_at(db, file, range)
        .flat_map(|def| hints_in_definition(db, def, style))
        .filter(|hint| range.contains_inclusive(hint.offset))
        .collect();
    hints.sort_by_key(|hint| hint.offset);
    // A pattern binding is one definition for each variable that it binds.
    hints.dedup_by_key(|hint| hint.offset);
    hints
}

fn hints_in_definition(db: &Db, def: Def, style: &Style) -> Vec<Hint> {
    let Some(body) = body(db, def.key(db)) else { return Vec::new() };
    let parameter_demands = parameter_demands(db, def);
    let kinds = binder_kinds(body);
    let evidently_strict = evidently_strict(db, def, body);

    let mut hints = Vec::new();
    for (local, binder) in body.locals() {
        let Some(range) = places::range(db, def, binder.node) else { continue };
        let kind = kinds.get(&local).copied().unwrap_or(BinderKind::Pattern);
        if !kind.is_wanted(style) {
            continue;
        }
        let demand = parameter_demands.get(&local).cloned();
        let Some(demand) = demand.or_else(|| binder_demand(db, def, local)) else { continue };
        let is_informative = match Claim::of(&demand) {
            Claim::Diverges | Claim::Lazy => false,
            Claim::Unused => !binder.name.starts_with('_'),
            Claim::Strict => !evidently_strict.contains(&local),
        };
        if is_informative || style.hints.show == Show::All {
            hints.push(Hint {
                offset: range.end(),
                label: label(&demand, style),
                tooltip: tooltip(binder.name, &demand, kind),
            });
        }
    }
    hints
}

/// The demand on each parameter of `def` and of its local functions. See Note [Hints and bangs].
fn parameter_demands(db: &Db, def: Def) -> FxHashMap<LocalId, Demand> {
    let mut demands = FxHashMap::default();
    for function in Function::all(db, def) {
        let parameters = function.parameters(db);
        if parameters.is_empty() {
            continue;
        }
        let Some(signature) = function.signature(db) else { continue };
        for (variables, demand) in parameters.into_iter().zip(signature.args) {
            demands.extend(variables.into_iter().map(|variable| (variable, demand.clone())));
        }
    }
    demands
}

/// The parameters and the bindings. Any other variable is inside a pattern.
fn binder_kinds(body: &Body) -> FxHashMap<LocalId, BinderKind> {
    let mut kinds = FxHashMap::default();
    for (id, expr, _) in body.exprs() {
        if !matches!(expr, Expr::Lambda(_)) {
            continue;
        }
        // A clause with no node comes from sugar, such as a statement of `do`.
        for clause in body.clauses(id).iter().filter(|clause| clause.node.is_some()) {
            let variables = clause.patterns.iter().filter_map(|pat| bound_whole(body, *pat));
            kinds.extend(variables.map(|variable| (variable, BinderKind::Parameter)));
        }
    }
    for binding in body.all_groups().flat_map(|group| &group.bindings) {
        kinds.extend(binding.binds.iter().map(|variable| (*variable, BinderKind::Binding)));
    }
    kinds
}

/// The variables for which "strict" is no news: those with a bang or with a pattern of their own,
/// and local functions.
fn evidently_strict(db: &Db, def: Def, body: &Body) -> FxHashSet<LocalId> {
    let matched = body.pats().filter_map(|(_, pat, _)| match *pat {
        Pat::Bang(inner) => bound_whole(body, inner),
        Pat::Bind(local, Some(_)) => Some(local),
        _ => None,
    });
    let functions = Function::all(db, def)
        .filter(|function| body.parameter_count(function.value) > 0)
        .filter_map(|function| function.local);
    matched.chain(functions).collect()
}

fn label(demand: &Demand, style: &Style) -> String {
    match style.hints.labels {
        HintLabels::Notation => style.notation.demand(demand),
        HintLabels::Words => Claim::of(demand).word().to_owned(),
    }
}

fn tooltip(name: Name, demand: &Demand, kind: BinderKind) -> Page {
    let verdict = vec![text(wording::verdict(demand))];
    let meaning = vec![text(Claim::of(demand).meaning(kind))];
    let sentences = phrase("{} is {}. {}", [vec![code(name)], verdict, meaning]);
    Page { blocks: vec![Block::Paragraph(sentences)] }
}

impl BinderKind {
    fn is_wanted(self, style: &Style) -> bool {
        match self {
            BinderKind::Parameter => style.hints.parameters,
            BinderKind::Pattern => style.hints.patterns,
            BinderKind::Binding => style.hints.bindings,
        }
    }
}

impl Claim {
    fn of(demand: &Demand) -> Claim {
        match demand.strictness {
            Strictness::Hyper => Claim::Diverges,
            _ if demand.is_absent() => Claim::Unused,
            Strictness::Lazy => Claim::Lazy,
            _ => Claim::Strict,
        }
    }

    fn word(self) -> &'static str {
        match self {
            Claim::Diverges => "diverges",
            Claim::Unused => "unused",
            Claim::Lazy => "lazy",
            Claim::Strict => "strict",
        }
    }

    fn meaning(self, kind: BinderKind) -> &'static str {
        match (self, kind) {
            (Claim::Strict, BinderKind::Parameter) => "Every call forces it, or fails anyway.",
            (Claim::Strict, BinderKind::Pattern) => {
                "Once the whole match has succeeded, it is forced, or the code fails anyway."
            }
            (Claim::Strict, BinderKind::Binding) => {
                "The code in its scope forces it, or fails anyway."
            }
            (Claim::Unused, _) => "No result depends on it.",
            (Claim::Lazy, _) => "It is not known to be forced.",
            (Claim::Diverges, _) => "Its value makes no difference.",
        }
    }
}
