//! Inlay hints on parameters, pattern variables and local bindings.
//!
//! Note [Hints and bangs]
//! In `f y True = y; f y False = 0` the first `y` is forced whenever its clause is chosen, yet a
//! bang on it would change `f`. So a parameter shows the signature of its whole function.

use std::cell::LazyCell;

use rowan::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::summary::Summary;
use super::verdict::{Binding, lazy_variables, matched_variables};
use super::wording::{self, code, phrase, text};
use super::{Block, HintLabels, Page, Show, Style, Verdict, places};
use crate::analysis::source::{Function, bound_whole};
use crate::names::code::{Body, Expr, LocalId};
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

/// A variable that names a whole parameter of a function that has a name.
struct Parameter {
    function: Function,
    position: usize,
    demand: Demand,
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
    let parameters = parameters(db, def);
    let lazy_variables = LazyCell::new(|| lazy_variables(db, def, |_| true));
    let kinds = binder_kinds(body);
    let evidently_strict = evidently_strict(db, def, body);

    let mut hints = Vec::new();
    for (local, binder) in body.locals() {
        let Some(range) = places::range(db, def, binder.node) else { continue };
        let kind = kinds.get(&local).copied().unwrap_or(BinderKind::Pattern);
        if !kind.is_wanted(style) {
            continue;
        }
        let parameter = parameters.get(&local);
        let binding = match parameter {
            Some(parameter) => Some(Binding::Demanded(parameter.demand.clone())),
            None => Binding::of(db, def, local),
        };
        let shows_all = style.hints.show == Show::All;
        let demand = match binding {
            Some(Binding::Demanded(demand)) => demand,
            Some(Binding::Evaluated) if shows_all => {
                hints.push(evaluated_hint(range.end(), binder.name));
                continue;
            }
            Some(Binding::Evaluated) | None => continue,
        };
        let is_informative = match demand.strictness {
            Strictness::Hyper => false,
            Strictness::Lazy => demand.is_absent() && !binder.name.starts_with('_'),
            _ => !evidently_strict.contains(&local),
        };
        if !is_informative && !shows_all {
            continue;
        }
        let verdict = Verdict::of(&demand, || match parameter {
            Some(parameter) => parameter.is_shown_lazy(db),
            None => lazy_variables.contains(&local),
        });
        hints.push(Hint {
            offset: range.end(),
            label: label(verdict, &demand, style),
            tooltip: tooltip(binder.name, verdict, &demand, kind),
        });
    }
    hints
}

/// The parameters of `def` and of its local functions. See Note [Hints and bangs].
fn parameters(db: &Db, def: Def) -> FxHashMap<LocalId, Parameter> {
    let mut parameters = FxHashMap::default();
    for function in Function::all(db, def) {
        let columns = function.parameters(db);
        if columns.is_empty() {
            continue;
        }
        let Some(signature) = function.signature(db) else { continue };
        for (position, (variables, demand)) in columns.into_iter().zip(signature.args).enumerate() {
            for variable in variables {
                parameters
                    .insert(variable, Parameter { function, position, demand: demand.clone() });
            }
        }
    }
    parameters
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

/// The variables that need no "strict" hint: those with a bang or with a pattern of their own, where
/// the source shows it, and local functions.
fn evidently_strict(db: &Db, def: Def, body: &Body) -> FxHashSet<LocalId> {
    let functions = Function::all(db, def)
        .filter(|function| body.parameter_count(function.value) > 0)
        .filter_map(|function| function.local);
    matched_variables(body).chain(functions).collect()
}

fn label(verdict: Verdict, demand: &Demand, style: &Style) -> String {
    if style.hints.labels == HintLabels::Notation {
        return style.notation.demand(demand);
    }
    bracketed(match verdict {
        Verdict::Strict if demand.strictness == Strictness::Hyper => "diverges",
        Verdict::Strict => "strict",
        Verdict::Absent => "unused",
        Verdict::Lazy => "lazy",
        Verdict::Unknown => "unknown",
    })
}

/// A bare word would read as one more parameter, in a theme that gives hints no background.
fn bracketed(word: &str) -> String {
    format!("‹{word}›")
}

fn tooltip(name: Name, verdict: Verdict, demand: &Demand, kind: BinderKind) -> Page {
    let meaning = match (verdict, kind) {
        _ if demand.strictness == Strictness::Hyper => "Its value makes no difference.",
        (Verdict::Strict, BinderKind::Parameter) => "Every call forces it, or fails anyway.",
        (Verdict::Strict, BinderKind::Pattern) => {
            "Once the whole match has succeeded, it is forced, or the code fails anyway."
        }
        (Verdict::Strict, BinderKind::Binding) => {
            "The code in its scope forces it, or fails anyway."
        }
        (Verdict::Absent, _) => "No result depends on it.",
        (Verdict::Lazy, _) => "Some path does not force it.",
        (Verdict::Unknown, _) => "whnf cannot see whether it is forced.",
    };
    let verdict = vec![text(wording::verdict(verdict, demand))];
    let sentences = phrase("{} is {}. {}", [vec![code(name)], verdict, vec![text(meaning)]]);
    Page { blocks: vec![Block::Paragraph(sentences)] }
}

fn evaluated_hint(offset: TextSize, name: Name) -> Hint {
    let tooltip = Page { blocks: vec![Block::Paragraph(wording::already_evaluated(name))] };
    Hint { offset, label: bracketed("evaluated"), tooltip }
}

impl Parameter {
    fn is_shown_lazy(&self, db: &Db) -> bool {
        let summary = Summary::of_function(db, self.function);
        summary.is_some_and(|summary| summary.verdicts.get(self.position) == Some(&Verdict::Lazy))
    }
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
