//! The hover: a signature, a line for each argument, and only those extras that say something.

use rowan::{TextRange, TextSize};

use super::cursor::{Named, named_at};
use super::function::Function;
use super::profile::{Detail, Profile, opening};
use super::wording::{self, code, phrase, text};
use super::{Block, Line, Page, Style, caveats, explain};
use crate::analysis::demand::binders;
use crate::ir::{Callee, Unit};
use crate::library::{Demand, Module, Type};
use crate::names::code::LocalId;
use crate::names::{Def, body};
use crate::project::{Db, File};
use crate::types::{Lifting, inference};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub page: Page,
}

pub fn hover(db: &Db, file: File, offset: TextSize, style: &Style) -> Option<Hover> {
    let (range, named) = named_at(db, file, offset)?;
    let blocks = match named {
        Named::Definition(def) => {
            function(db, file, &Profile::of_unit(db, Unit::general(db, def)), style)
        }
        Named::Global(symbol, used) => {
            let (profile, callee) = Profile::of_use(db, file, symbol, used);
            if profile.signature.args.is_empty()
                && profile.signature.outcome.may_return
                && profile.unit.is_none()
            {
                return None;
            }
            let mut blocks = function(db, file, &profile, style);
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

fn function(db: &Db, file: File, profile: &Profile, style: &Style) -> Vec<Block> {
    let mut blocks = profile.opening(style);
    let bullet = |(position, lines)| sentence(profile.arguments.mention(position), lines);
    let bullets: Vec<_> =
        profile.findings(db, file, Detail::Short).into_iter().enumerate().map(bullet).collect();
    blocks.extend((!bullets.is_empty()).then_some(Block::Bullets(bullets)));
    blocks.extend(profile.notes(db).into_iter().map(Block::Paragraph));
    blocks
}

fn variable(db: &Db, file: File, def: Def, local: LocalId, style: &Style) -> Option<Vec<Block>> {
    let name = body(db, def.key(db))?[local].name;
    let as_function = Function::local(db, def, local).and_then(|it| Profile::of_local(db, it));
    if let Some(profile) = as_function.filter(|it| !it.signature.args.is_empty()) {
        return Some(function(db, file, &profile, style));
    }
    let (demand, lines) = match Function::with_parameter(db, def, local) {
        Some((owner, position))
            if owner.signature(db).is_some_and(|it| position < it.args.len()) =>
        {
            let profile = match owner.local {
                Some(_) => Profile::of_local(db, owner)?,
                None => Profile::of_unit(db, Unit::general(db, def)),
            };
            let lines = profile.findings(db, file, Detail::Full).into_iter().nth(position);
            (Some(profile.signature.args[position].clone()), lines)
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
