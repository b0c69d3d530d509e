//! The hover: a signature, a line for each argument, and only those extras that say something.

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::summary::{ArgumentFacts, Detail, Summary, title_blocks};
use super::thunks::thunk_at;
use super::verdict::{Binding, lazy_variables};
use super::wording::{self, code, phrase, text};
use super::{Block, Line, Page, Style, Verdict, caveats, explain};
use crate::analysis::shown::shown_unit;
use crate::analysis::source::Function;
use crate::ir::Callee;
use crate::names::code::{ExprId, LocalId};
use crate::names::{Def, body};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::vocabulary::{Demand, Module, Symbol, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The name or the thunk that the page is about.
    pub range: TextRange,
    pub page: Page,
}

/// Tells of the name at `offset`, and of the thunk around it while the thunk view is on.
pub fn hover(db: &Db, file: File, offset: TextSize, style: &Style) -> Option<Hover> {
    let of_name = hover_on_name(db, file, offset, style);
    if !style.thunks.enabled {
        return of_name;
    }
    let Some(thunk) = thunk_at(db, file, offset) else { return of_name };
    let mut page = thunk.page(db, file);
    let Some(of_name) = of_name else { return Some(Hover { range: thunk.range, page }) };
    page.blocks.extend(of_name.page.blocks);
    Some(Hover { range: of_name.range, page })
}

/// `None` where there is no name, or nothing to say of it.
fn hover_on_name(db: &Db, file: File, offset: TextSize, style: &Style) -> Option<Hover> {
    let (range, named) = named_at(db, file, offset)?;
    let blocks = match named {
        Named::Definition(def) => {
            describe_function(db, file, &Summary::of_unit(db, shown_unit(db, def)), style)
        }
        Named::Global(symbol, used) => {
            let mut blocks = describe_global(db, file, symbol, used, style)?;
            if let (Module::Source(_), Some((caller, _))) = (symbol.module, used) {
                let facts = explain::facts_at_call(db, caller, range);
                blocks.extend(facts.into_iter().map(Block::Paragraph));
            }
            blocks
        }
        Named::Local(def, local) => describe_local(db, file, def, local, style)?,
        Named::Unresolved(path) => {
            let origin = caveats::unknown_name(db, Module::Source(file), path)?;
            vec![Block::Paragraph(phrase("What it forces is unknown: {}", [origin]))]
        }
    };
    Some(Hover { range, page: Page { blocks } })
}

fn describe_function(db: &Db, file: File, summary: &Summary, style: &Style) -> Vec<Block> {
    let mut blocks = summary.opening(style);
    let mut bullets = Vec::new();
    for (position, facts) in summary.argument_facts(db, file, Detail::Short).iter().enumerate() {
        bullets.push(sentence(summary.arguments.mention(position), facts));
    }
    if !bullets.is_empty() {
        blocks.push(Block::Bullets(bullets));
    }
    blocks.extend(summary.notes(db).into_iter().map(Block::Paragraph));
    blocks
}

/// A top-level name at the types of its use. `None` for a library's constant, such as `Nothing`.
fn describe_global(
    db: &Db,
    file: File,
    symbol: Symbol,
    used: Option<(Def, ExprId)>,
    style: &Style,
) -> Option<Vec<Block>> {
    let (summary, callee) = Summary::of_use(db, file, symbol, used);
    let is_constant = summary.signature.args.is_empty() && summary.signature.outcome.may_return;
    if is_constant && summary.unit.is_none() {
        return None;
    }
    let mut blocks = describe_function(db, file, &summary, style);
    if matches!(callee, Callee::Method(_)) {
        blocks.push(Block::paragraph("A class method, whose instance is not known here."));
    }
    Some(blocks)
}

/// A local function gets its signature, and any other variable the demand on it.
fn describe_local(
    db: &Db,
    file: File,
    def: Def,
    local: LocalId,
    style: &Style,
) -> Option<Vec<Block>> {
    let name = body(db, def.key(db))?[local].name;
    if let Some(function) = Function::local(db, def, local)
        && let Some(summary) = Summary::of_function(db, function)
        && !summary.signature.args.is_empty()
    {
        return Some(describe_function(db, file, &summary, style));
    }

    let demand = if let Some((summary, position)) = function_taking(db, def, local) {
        let demand = &summary.signature.args[position];
        // A function that diverges has no facts about its arguments.
        if let Some(facts) = summary.argument_facts(db, file, Detail::Full).get(position) {
            return Some(describe_variable(name, demand, facts, style));
        }
        demand.clone()
    } else {
        match Binding::of(db, def, local) {
            Some(Binding::Demanded(demand)) => demand,
            Some(Binding::Evaluated) => {
                return Some(vec![Block::Paragraph(wording::already_evaluated(name))]);
            }
            None => {
                let template = "{} is bound in code that never runs, or that whnf does not follow.";
                return Some(vec![Block::Paragraph(phrase(template, [vec![code(name)]]))]);
            }
        }
    };
    let verdict = Verdict::of(&demand, || !lazy_variables(db, def, |it| it == local).is_empty());
    let facts = ArgumentFacts {
        verdict: wording::verdict(verdict, &demand),
        cause: None,
        details: wording::fields(db, &demand, &Type::Unknown),
    };
    Some(describe_variable(name, &demand, &facts, style))
}

fn describe_variable(
    name: Name,
    demand: &Demand,
    facts: &ArgumentFacts,
    style: &Style,
) -> Vec<Block> {
    let mut blocks = title_blocks(name, style, |notation| notation.demand(demand));
    blocks.push(Block::Paragraph(sentence(vec![code(name)], facts)));
    blocks
}

/// The function that has `local` as a parameter in its signature, and the position of that.
fn function_taking(db: &Db, def: Def, local: LocalId) -> Option<(Summary, usize)> {
    let (function, position) = Function::with_parameter(db, def, local)?;
    let summary = Summary::of_function(db, function)?;
    if position < summary.signature.args.len() { Some((summary, position)) } else { None }
}

/// Such as "`xs` is strict; walks the whole spine".
fn sentence(subject: Line, facts: &ArgumentFacts) -> Line {
    phrase("{} is {}", [subject, facts.lines().join(&text("; "))])
}
