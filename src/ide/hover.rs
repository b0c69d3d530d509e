//! The hover: a signature, a line for each argument, and only those extras that say something.

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::summary::{Detail, Summary, opening};
use super::wording::{self, code, phrase, text};
use super::{Block, Line, Page, Style, caveats, explain};
use crate::analysis::demand::binders;
use crate::analysis::source::Function;
use crate::ir::{Callee, Unit};
use crate::names::code::LocalId;
use crate::names::{Def, body};
use crate::project::{Db, File};
use crate::types::{Lifting, inference};
use crate::vocabulary::{Demand, Module, Type};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub page: Page,
}

pub fn hover(db: &Db, file: File, offset: TextSize, style: &Style) -> Option<Hover> {
    let (range, named) = named_at(db, file, offset)?;
    let blocks = match named {
        Named::Definition(def) => {
            function(db, file, &Summary::of_unit(db, Unit::general(db, def)), style)
        }
        Named::Global(symbol, used) => {
            let (summary, callee) = Summary::of_use(db, file, symbol, used);
            if summary.signature.args.is_empty()
                && summary.signature.outcome.may_return
                && summary.unit.is_none()
            {
                return None;
            }
            let mut blocks = function(db, file, &summary, style);
            if matches!(callee, Callee::Method(_)) {
                blocks.push(Block::Paragraph(vec![text(
                    "A class method, whose instance is not known here.",
                )]));
            }
            let facts = used
                .filter(|_| matches!(symbol.module, Module::Source(_)))
                .map(|(def, _)| explain::facts_at_call(db, def, range));
            blocks.extend(facts.into_iter().flatten().map(Block::Paragraph));
            blocks
        }
        Named::Local(def, local) => variable(db, file, def, local, style)?,
        Named::Unresolved(path) => {
            let origin = caveats::unknown_name(db, Module::Source(file), path)?;
            vec![Block::Paragraph(phrase("Taken as lazy in its arguments: {}", [origin]))]
        }
    };
    Some(Hover { range, page: Page { blocks } })
}

fn function(db: &Db, file: File, summary: &Summary, style: &Style) -> Vec<Block> {
    let mut blocks = summary.opening(style);
    let bullet = |(position, lines)| sentence(summary.arguments.mention(position), lines);
    let bullets: Vec<_> =
        summary.findings(db, file, Detail::Short).into_iter().enumerate().map(bullet).collect();
    blocks.extend((!bullets.is_empty()).then_some(Block::Bullets(bullets)));
    blocks.extend(summary.notes(db).into_iter().map(Block::Paragraph));
    blocks
}

fn variable(db: &Db, file: File, def: Def, local: LocalId, style: &Style) -> Option<Vec<Block>> {
    let name = body(db, def.key(db))?[local].name;
    let as_function = Function::local(db, def, local).and_then(|it| Summary::of_local(db, it));
    if let Some(summary) = as_function.filter(|it| !it.signature.args.is_empty()) {
        return Some(function(db, file, &summary, style));
    }
    let (demand, lines) = match Function::with_parameter(db, def, local) {
        Some((owner, position))
            if owner.signature(db).is_some_and(|it| position < it.args.len()) =>
        {
            let summary = match owner.local {
                Some(_) => Summary::of_local(db, owner)?,
                None => Summary::of_unit(db, Unit::general(db, def)),
            };
            let lines = summary.findings(db, file, Detail::Full).into_iter().nth(position);
            (Some(summary.signature.args[position].clone()), lines)
        }
        _ => (binder_demand(db, def, local), None),
    };
    let Some(demand) = demand else {
        let words = " is bound in code that never runs, or that whnf does not follow.";
        return Some(vec![Block::Paragraph(vec![code(name), text(words)])]);
    };
    let lines = lines.unwrap_or_else(|| {
        [vec![vec![text(wording::verdict(&demand))]], wording::fields(db, &demand, &Type::Unknown)]
            .concat()
    });
    let mut blocks = opening(name, style, |notation| notation.demand(&demand));
    blocks.push(Block::Paragraph(sentence(vec![code(name)], lines)));
    Some(blocks)
}

/// The demand on a variable from where it is bound, with no claim about how often it is used.
pub(super) fn binder_demand(db: &Db, def: Def, local: LocalId) -> Option<Demand> {
    let demand = binders(db, def.key(db)).get(&local)?.demand.as_ref()?.repeatedly();
    let is_lifted = inference(db, def.key(db))?.local(local).lifting == Lifting::Lifted;
    Some(if is_lifted { demand } else { demand.lazily() })
}

fn sentence(subject: Line, lines: Vec<Line>) -> Line {
    phrase("{} is {}", [subject, lines.join(&text("; "))])
}
