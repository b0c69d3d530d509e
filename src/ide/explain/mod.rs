//! All that whnf can say about one function, as a page and as a row.

mod order;
mod passing;
mod worker;

use rowan::{TextRange, TextSize};
use serde::Serialize;

pub use self::order::OrderRow;
pub(super) use self::order::facts_at_call;
use self::passing::Passing;
use super::cursor::{Named, named_at};
use super::signatures::{SignatureRow, signature_row};
use super::summary::{Detail, Summary};
use super::wording::{code, phrase, prefix, text};
use super::{Block, Page, Style, places};
use crate::analysis::order::effect;
use crate::ir::Unit;
use crate::names::{Def, Owner, defs_at, is_defined};
use crate::project::{Db, File};
use crate::vocabulary::Module;

/// The same facts for programs and for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    pub row: SignatureRow,
    pub page: Page,
}

/// What an explanation adds to the row of an argument.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ArgumentDetail {
    /// `none`, `whnf`, `spine`, or `spine(X)`.
    pub forces: String,
    /// The function arguments, counted from 1, whose being strict makes this one strict.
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

/// `None` if there is no such function.
pub fn explain(db: &Db, file: File, subject: Subject, style: &Style) -> Option<Explanation> {
    let def = find(db, file, subject)?;
    let mut row = signature_row(db, def, style)?;
    let unit = Unit::general(db, def);
    let summary = Summary::of_unit(db, unit.clone());
    let effect = effect(db, def);
    let convention = passing::convention(db, &unit, &summary);
    let split = worker::split(db, def, &summary, &convention);

    for ((argument, depth), passing) in row.args.iter_mut().zip(&summary.depths).zip(&convention) {
        argument.detail = Some(ArgumentDetail {
            forces: depth.forces.notation(),
            strict_if: depth.strict_if.iter().map(|position| position + 1).collect(),
            passed: passing.name(),
        });
    }
    row.order = Some(OrderRow::new(effect.as_ref()));
    row.worker_wrapper = split.clone();

    let mut blocks = vec![Block::Heading(vec![code(prefix(def.name))])];
    blocks.extend(summary.opening(style));
    blocks.extend(summary.notes(db).into_iter().map(Block::Paragraph));
    blocks.extend(argument_sections(db, file, &summary, &convention));
    if !row.args.is_empty() {
        blocks.push(Block::heading("Order of evaluation"));
        blocks.extend(order::section(db, file, def, effect.as_ref(), &summary.arguments));
    }
    if let Some(text) = split {
        blocks.push(Block::heading("Worker and wrapper"));
        blocks.push(Block::Code { language: "haskell", text });
    }
    Some(Explanation { row, page: Page { blocks } })
}

/// The name of what [`explain`] would explain at `offset`.
pub fn subject_name(db: &Db, file: File, offset: TextSize) -> Option<String> {
    find(db, file, Subject::At(offset)).map(|def| def.name.to_string())
}

/// A heading and a list of facts for each argument.
fn argument_sections(db: &Db, file: File, summary: &Summary, convention: &[Passing]) -> Vec<Block> {
    let mut blocks = Vec::new();
    for (position, mut facts) in
        summary.argument_facts(db, file, Detail::Full).into_iter().enumerate()
    {
        let number = vec![text(position + 1)];
        blocks.push(Block::Heading(match summary.arguments.name(position) {
            Some(name) => phrase("Argument {}: {}", [number, vec![code(name)]]),
            None => phrase("Argument {}", [number]),
        }));
        facts.extend(convention[position].describe(db, file));
        blocks.push(Block::Bullets(facts));
    }
    blocks
}

fn find(db: &Db, file: File, subject: Subject) -> Option<Def> {
    match subject {
        // A top-level binding goes before an instance method of the same name.
        Subject::Named(name) => places::defs(db, file)
            .filter(|def| def.name == name)
            .min_by_key(|def| def.owner != Owner::Top),
        Subject::At(offset) => definition_named_at(db, file, offset)
            .or_else(|| defs_at(db, file, TextRange::empty(offset)).next()),
    }
}

/// `None` unless the name at `offset` has code in the workspace.
fn definition_named_at(db: &Db, file: File, offset: TextSize) -> Option<Def> {
    let def = match named_at(db, file, offset)? {
        (_, Named::Definition(def)) => def,
        (_, Named::Global(symbol, _)) if matches!(symbol.module, Module::Source(_)) => {
            Def::top(symbol)
        }
        _ => return None,
    };
    if is_defined(db, def.key(db)) { Some(def) } else { None }
}
