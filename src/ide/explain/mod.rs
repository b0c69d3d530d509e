//! All that whnf can say about one function, as a page and as a row.

mod order;
mod passing;
mod worker;

use rowan::{TextRange, TextSize};
use serde::Serialize;

pub use self::order::OrderRow;
pub(super) use self::order::facts_at_call;
use super::cursor::{Named, named_at};
use super::signatures::{SignatureRow, row};
use super::summary::{Detail, Summary};
use super::wording::{code, phrase, prefix, text};
use super::{Block, Page, Style, places};
use crate::analysis::order::effect;
use crate::ir::Unit;
use crate::names::{Def, Owner, defs_at, is_defined};
use crate::project::{Db, File};
use crate::vocabulary::Module;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub row: SignatureRow,
    pub page: Page,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ArgumentDetail {
    /// `none`, `whnf`, `spine`, or `spine(X)`.
    pub forces: String,
    pub strict_if: Vec<usize>,
    /// `dropped`, `unboxed`, `by-value` or `by-need`.
    pub passed: &'static str,
}

/// Picks the function to explain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject<'a> {
    /// A binding of the file. An operator has no parentheses.
    Named(&'a str),
    /// The function that is named at this place, or else the one defined around it.
    At(TextSize),
}

pub fn explain(db: &Db, file: File, subject: Subject, style: &Style) -> Option<Explanation> {
    let def = find(db, file, subject)?;
    let (unit, mut row) = (Unit::general(db, def), row(db, def, style)?);
    let (summary, effect) = (Summary::of_unit(db, unit.clone()), effect(db, def));
    let convention = passing::convention(db, &unit, &summary);
    let split = worker::split(db, def, &summary, &convention);
    for ((argument, depth), passed) in row.args.iter_mut().zip(&summary.depths).zip(&convention) {
        let strict_if = depth.strict_if.iter().map(|position| position + 1).collect();
        argument.detail = Some(ArgumentDetail {
            forces: depth.forces.notation(),
            strict_if,
            passed: passed.name(),
        });
    }
    row.order = Some(OrderRow::new(effect.as_ref()));
    row.worker_wrapper = split.clone();

    let heading = |title: &str| Block::Heading(vec![text(title)]);
    let mut blocks = vec![Block::Heading(vec![code(prefix(def.name))])];
    blocks.extend(summary.opening(style));
    blocks.extend(summary.notes(db).into_iter().map(Block::Paragraph));
    for (position, mut lines) in summary.findings(db, file, Detail::Full).into_iter().enumerate() {
        lines.extend(convention[position].describe(db, file));
        let title = match summary.arguments.name(position) {
            Some(name) => phrase(&format!("Argument {}: {{}}", position + 1), [vec![code(name)]]),
            None => vec![text(format!("Argument {}", position + 1))],
        };
        blocks.extend([Block::Heading(title), Block::Bullets(lines)]);
    }
    if !row.args.is_empty() {
        blocks.push(heading("Order of evaluation"));
        blocks.extend(order::section(db, file, def, effect.as_ref(), &summary));
    }
    if let Some(text) = split {
        blocks.extend([heading("Worker and wrapper"), Block::Code { language: "haskell", text }]);
    }
    Some(Explanation { row, page: Page { blocks } })
}

/// The name of what [`explain`] would explain at `offset`.
pub fn subject_name(db: &Db, file: File, offset: TextSize) -> Option<String> {
    find(db, file, Subject::At(offset)).map(|def| def.name.to_string())
}

fn find(db: &Db, file: File, subject: Subject) -> Option<Def> {
    match subject {
        Subject::Named(name) => places::defs(db, file)
            .filter(|def| def.name == name)
            .min_by_key(|def| def.owner != Owner::Top),
        Subject::At(offset) => {
            let named = match named_at(db, file, offset) {
                Some((_, Named::Definition(def))) => Some(def),
                Some((_, Named::Global(symbol, _)))
                    if matches!(symbol.module, Module::Source(_)) =>
                {
                    Some(Def::top(symbol))
                }
                _ => None,
            };
            named
                .filter(|def| is_defined(db, def.key(db)))
                .or_else(|| defs_at(db, file, TextRange::empty(offset)).next())
        }
    }
}
