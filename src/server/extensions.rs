//! whnf's own additions to the protocol, which `docs/protocol.md` describes.

use rowan::{TextLen, TextRange};
use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{Location, Position, Range, TextDocumentIdentifier};

use super::snapshot::Snapshot;
use crate::ide::{self, Block, Cell, Page, SignatureRow, Subject};
use crate::project::File;

/// The result of `whnf/explain`.
#[derive(Serialize)]
pub struct Explanation {
    #[serde(flatten)]
    row: SignatureRow,
    pub markdown: String,
    pub text: String,
    sections: Sections,
}

/// The page in parts, for a client that lays it out itself. The texts are Markdown.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Sections {
    /// The function's name in its first clause.
    location: Option<Location>,
    overview: String,
    arguments: Vec<ArgumentSection>,
    /// Empty when nothing is known of the order.
    order: String,
    /// Whether the row's `paths` are worth drawing.
    draws_order: bool,
    thunks: String,
}

#[derive(Serialize)]
struct ArgumentSection {
    #[serde(rename = "type")]
    ty: Option<String>,
    location: Option<Location>,
    /// A verdict, then any remarks on it after commas.
    words: &'static str,
    /// The cause of the verdict, and what else is known of the argument's evaluation.
    facts: Vec<String>,
    passing: Vec<String>,
    structure: Cell,
}

/// The parameters of `whnf/thunks`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ThunksParams {
    pub text_document: TextDocumentIdentifier,
    /// `None` for the whole document.
    pub range: Option<Range>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Thunk {
    range: Range,
    reason: &'static str,
    keeps_alive: Vec<String>,
}

/// Tells a client that the answers to `whnf/explain` and `whnf/thunks` may have changed.
pub enum Refresh {}

/// JSON-RPC allows an object for parameters, but not the `null` that `()` would be.
#[derive(Serialize, Deserialize)]
pub struct Empty {}

impl Notification for Refresh {
    type Params = Empty;
    const METHOD: &'static str = "whnf/refresh";
}

impl Snapshot {
    pub fn explain(&self, file: File, position: Position) -> Option<Explanation> {
        let subject = Subject::At(self.offset(file, position));
        let explanation = ide::explain(&self.db, file, subject, &self.style)?;
        let page = explanation.page();
        Some(Explanation {
            markdown: self.markdown(&page),
            text: page.to_text(),
            sections: self.sections(&explanation),
            row: explanation.row,
        })
    }

    pub fn thunks(&self, file: File, range: Option<Range>) -> Vec<Thunk> {
        let span = match range {
            Some(range) => self.span(file, range),
            None => TextRange::up_to(file.text(&self.db).text_len()),
        };
        let thunk = |thunk: ide::Thunk| Thunk {
            range: self.range(file, thunk.range),
            reason: thunk.kind(),
            keeps_alive: thunk.keeps_alive.iter().map(ToString::to_string).collect(),
        };
        ide::thunks(&self.db, file, span).into_iter().map(thunk).collect()
    }

    fn sections(&self, explanation: &ide::Explanation) -> Sections {
        let markdown = |blocks: &[Block]| self.markdown(&Page { blocks: blocks.to_vec() });
        let each_line = |lines: &[ide::Line]| {
            lines.iter().map(|line| markdown(&[Block::Paragraph(line.clone())])).collect()
        };
        let mut arguments = Vec::new();
        for argument in &explanation.arguments {
            let facts = &argument.facts;
            arguments.push(ArgumentSection {
                ty: argument.ty.clone(),
                location: argument.pattern.and_then(|span| self.location(explanation.file, span)),
                words: facts.verdict,
                facts: each_line(&[facts.cause.as_slice(), &facts.details].concat()),
                passing: each_line(&argument.passing),
                structure: argument.structure.clone(),
            });
        }
        Sections {
            location: self.location(explanation.file, explanation.row.range),
            overview: markdown(&explanation.overview),
            arguments,
            order: markdown(&explanation.order.words),
            draws_order: !explanation.order.drawing.is_empty(),
            thunks: markdown(&explanation.thunks),
        }
    }
}
