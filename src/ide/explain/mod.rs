//! All that whnf can say about one function, as a page and as a row.

mod order;
mod passing;
pub(super) mod structure;
mod thunks;
mod worker;

use rowan::{TextRange, TextSize};
use serde::Serialize;

use self::order::OrderRow;
pub(super) use self::order::facts_at_call;
use self::passing::Passing;
pub use self::structure::Cell;
use self::thunks::ThunkRow;
use super::cursor::{Named, named_at};
use super::signatures::{SignatureRow, signature_row};
use super::summary::{ArgumentFacts, Detail, Summary};
use super::thunks::thunks_in_definition;
use super::wording::{code, phrase, prefix, text};
use super::{Block, Line, Page, Style, places};
use crate::analysis::constructed::constructed_result;
use crate::analysis::order::effect;
use crate::analysis::shown::shown_unit;
use crate::analysis::source::Function;
use crate::names::{Def, Owner, defs_at, is_defined};
use crate::project::{Db, File};
use crate::vocabulary::{Module, Type};

/// The facts as a row for programs, and as the sections of a page for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// The file that defines the function. The row's and the arguments' places are in it.
    pub file: File,
    pub row: SignatureRow,
    /// The name, the signature and what holds of the function as a whole.
    pub overview: Vec<Block>,
    /// Empty for a function that diverges.
    pub arguments: Vec<ArgumentSection>,
    pub order: order::Section,
    pub thunks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentSection {
    pub name: Option<String>,
    /// Its pattern in the first clause, unless the definition is point-free.
    pub pattern: Option<TextRange>,
    /// `None` where whnf could not infer it.
    pub ty: Option<String>,
    pub facts: ArgumentFacts,
    /// How a worker would take it.
    pub passing: Vec<Line>,
    pub structure: Cell,
}

/// What an explanation adds to the row of a function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct FunctionDetail {
    #[serde(flatten)]
    pub order: OrderRow,
    pub returns: Returns,
    pub thunks: Vec<ThunkRow>,
    /// Only where the function can be split.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worker_wrapper: Option<String>,
}

/// How a worker would hand back the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Returns {
    /// As the fields of its constructor.
    Unboxed,
    Boxed,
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
    let Module::Source(home) = def.module else { return None };
    let mut row = signature_row(db, def, style)?;
    let unit = shown_unit(db, def);
    let summary = Summary::of_unit(db, unit.clone());
    let effect = effect(db, def);
    let convention = passing::convention(db, &unit, &summary);
    let thunks = thunks_in_definition(db, def);

    for ((argument, depth), passing) in row.args.iter_mut().zip(&summary.depths).zip(&convention) {
        argument.detail = Some(ArgumentDetail {
            forces: depth.forces.notation(),
            strict_if: depth.strict_if.iter().map(|position| position + 1).collect(),
            passed: passing.name(),
        });
    }
    let is_constructed = constructed_result(db, unit.key(db)).is_some();
    row.detail = Some(FunctionDetail {
        order: OrderRow::new(effect.as_ref()),
        returns: if is_constructed { Returns::Unboxed } else { Returns::Boxed },
        thunks: thunks.iter().map(|thunk| ThunkRow::new(db, home, thunk)).collect(),
        worker_wrapper: worker::split(db, def, &summary, &convention),
    });

    let mut overview = vec![Block::Heading(vec![code(prefix(def.name))])];
    overview.extend(summary.opening(style));
    overview.extend(summary.notes(db).into_iter().map(Block::Paragraph));
    Some(Explanation {
        file: home,
        row,
        overview,
        arguments: argument_sections(db, file, def, &summary, &convention),
        order: order::section(db, file, def, effect.as_ref(), &summary.arguments),
        thunks: thunks::section(db, file, home, &thunks, style),
    })
}

impl Explanation {
    /// All the sections, one below the other.
    pub fn page(&self) -> Page {
        let mut blocks = self.overview.clone();
        for (argument, number) in self.arguments.iter().zip(1..) {
            blocks.push(Block::Heading(match &argument.name {
                Some(name) => phrase("Argument {}: {}", [vec![text(number)], vec![code(name)]]),
                None => phrase("Argument {}", [vec![text(number)]]),
            }));
            let mut lines = argument.facts.lines();
            lines.extend_from_slice(&argument.passing);
            blocks.push(Block::Bullets(lines));
        }
        if !self.order.words.is_empty() {
            blocks.push(Block::heading("Order of evaluation"));
            blocks.extend_from_slice(&self.order.drawing);
            blocks.extend_from_slice(&self.order.words);
        }
        if !self.thunks.is_empty() {
            blocks.push(Block::heading("Thunks"));
            blocks.extend_from_slice(&self.thunks);
        }
        if let Some(FunctionDetail { worker_wrapper: Some(split), .. }) = &self.row.detail {
            blocks.push(Block::heading("Worker and wrapper"));
            blocks.push(Block::Code { language: "haskell", text: split.clone() });
        }
        Page { blocks }
    }
}

/// The name of what [`explain`] would explain at `offset`.
pub fn subject_name(db: &Db, file: File, offset: TextSize) -> Option<String> {
    find(db, file, Subject::At(offset)).map(|def| def.name.to_string())
}

fn argument_sections(
    db: &Db,
    from: File,
    def: Def,
    summary: &Summary,
    convention: &[Passing],
) -> Vec<ArgumentSection> {
    let all_facts = summary.argument_facts(db, from, Detail::Full);
    let mut sections = Vec::new();
    for (position, facts) in all_facts.into_iter().enumerate() {
        let ty = summary.types.get(position).unwrap_or(&Type::Unknown);
        let demand = &summary.signature.args[position];
        sections.push(ArgumentSection {
            name: summary.arguments.name(position).map(|name| name.to_string()),
            pattern: first_pattern(db, def, position),
            ty: if *ty == Type::Unknown { None } else { Some(ty.to_string()) },
            facts,
            passing: convention[position].describe(db, from),
            structure: structure::structure(db, ty, demand, &summary.depths[position].forces),
        });
    }
    sections
}

fn first_pattern(db: &Db, def: Def, position: usize) -> Option<TextRange> {
    let function = Function::top(db, def)?;
    let pattern = *function.patterns(db).get(position)?.first()?;
    places::range(db, def, function.body(db).pat_node(pattern))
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
