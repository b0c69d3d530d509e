//! The hover: a signature, a line for each argument, and only those extras that say something.

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::summary::{Detail, Summary, title_blocks};
use super::wording::{self, code, phrase, text};
use super::{Block, Line, Page, Style, caveats, explain};
use crate::analysis::demand::binders;
use crate::analysis::source::Function;
use crate::ir::{Callee, Unit};
use crate::names::code::{ExprId, LocalId};
use crate::names::{Def, body};
use crate::project::{Db, File};
use crate::types::{Lifting, inference};
use crate::vocabulary::{Demand, Module, Symbol, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    /// The name that the page is about.
    pub range: TextRange,
    pub page: Page,
}

/// `None` where there is no name, or nothing to say of it.
pub fn hover(db: &Db, file: File, offset: TextSize, style: &Style) -> Option<Hover> {
    let (range, named) = named_at(db, file, offset)?;
    let blocks = match named {
        Named::Definition(def) => {
            describe_function(db, file, &Summary::of_unit(db, Unit::general(db, def)), style)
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
            vec![Block::Paragraph(phrase("Taken as lazy in its arguments: {}", [origin]))]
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

    let (demand, facts) = if let Some((summary, position)) = function_taking(db, def, local) {
        let facts = summary.argument_facts(db, file, Detail::Full).into_iter().nth(position);
        (summary.signature.args[position].clone(), facts)
    } else if let Some(demand) = binder_demand(db, def, local) {
        (demand, None)
    } else {
        let words = "{} is bound in code that never runs, or that whnf does not follow.";
        return Some(vec![Block::Paragraph(phrase(words, [vec![code(name)]]))]);
    };
    let facts = facts.unwrap_or_else(|| {
        let mut facts = vec![vec![text(wording::verdict(&demand))]];
        facts.extend(wording::fields(db, &demand, &Type::Unknown));
        facts
    });
    let mut blocks = title_blocks(name, style, |notation| notation.demand(&demand));
    blocks.push(Block::Paragraph(sentence(vec![code(name)], &facts)));
    Some(blocks)
}

/// The function that has `local` as a parameter in its signature, and the position of that.
fn function_taking(db: &Db, def: Def, local: LocalId) -> Option<(Summary, usize)> {
    let (function, position) = Function::with_parameter(db, def, local)?;
    let summary = Summary::of_function(db, function)?;
    if position < summary.signature.args.len() { Some((summary, position)) } else { None }
}

/// The demand on a variable from where it is bound, with no claim about how often it is used.
pub(super) fn binder_demand(db: &Db, def: Def, local: LocalId) -> Option<Demand> {
    let demand = binders(db, def.key(db)).get(&local)?.demand.as_ref()?.repeatedly();
    let is_lifted = inference(db, def.key(db))?.local(local).lifting == Lifting::Lifted;
    Some(if is_lifted { demand } else { demand.lazily() })
}

/// Such as "`xs` is strict; walks the whole spine".
fn sentence(subject: Line, facts: &[Line]) -> Line {
    phrase("{} is {}", [subject, facts.join(&text("; "))])
}
