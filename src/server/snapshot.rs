//! The state of the session at one moment, which another thread can answer from.

use std::panic::AssertUnwindSafe;

use line_index::WideEncoding;
use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use salsa::Cancelled;
use tower_lsp::lsp_types::{Location, MarkupContent, MarkupKind, Position, Range, Url};

use super::capabilities::Abilities;
use super::document;
use crate::ide::{self, Page, Style};
use crate::project::File;
use crate::workspace::Database;

/// While one exists, no edit can be applied. It must not wait for anything but a worker.
pub struct Snapshot {
    pub db: Database,
    pub abilities: Abilities,
    pub style: Style,
    pub open: FxHashMap<File, OpenFile>,
    /// For the requests that ask for it, every file that could import the document.
    pub files: Option<Vec<File>>,
}

pub struct OpenFile {
    pub uri: Url,
    pub version: i32,
    pub line_end: &'static str,
}

/// Why a query gave no answer.
pub enum Stop {
    /// By an edit, by the client, or along with a query that it was waiting for.
    Cancelled,
    Panicked,
}

impl Snapshot {
    pub fn attempt<T>(&self, query: impl FnOnce(&Self) -> T) -> Result<T, Stop> {
        std::panic::catch_unwind(AssertUnwindSafe(|| query(self))).map_err(|payload| {
            if payload.is::<Cancelled>() { Stop::Cancelled } else { Stop::Panicked }
        })
    }

    pub fn offset(&self, file: File, position: Position) -> TextSize {
        let offset = document::offset(file.text(&self.db), position, self.abilities.encoding);
        TextSize::new(offset as u32)
    }

    pub fn span(&self, file: File, range: Range) -> TextRange {
        let [start, end] = [range.start, range.end].map(|position| self.offset(file, position));
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn position(&self, file: File, offset: TextSize) -> Position {
        self.position_in(self.abilities.encoding, file, offset)
    }

    pub fn range(&self, file: File, span: TextRange) -> Range {
        Range::new(self.position(file, span.start()), self.position(file, span.end()))
    }

    pub fn uri(&self, file: File) -> Option<Url> {
        let open = self.open.get(&file).map(|open| open.uri.clone());
        open.or_else(|| Url::from_file_path(file.path(&self.db)).ok())
    }

    pub fn location(&self, file: File, span: TextRange) -> Option<Location> {
        Some(Location::new(self.uri(file)?, self.range(file, span)))
    }

    /// In Markdown if the client can show it.
    pub fn markup(&self, page: &Page) -> MarkupContent {
        match self.abilities.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: self.markdown(page) },
            false => MarkupContent { kind: MarkupKind::PlainText, value: page.to_text() },
        }
    }

    /// Links end in a line and a column, as in `#L12,5`, which is what VS Code follows.
    pub fn markdown(&self, page: &Page) -> String {
        page.to_markdown(&|file, span| {
            let start = self.position_in(Some(WideEncoding::Utf16), file, span.start());
            Some(format!("{}#L{},{}", self.uri(file)?, start.line + 1, start.character + 1))
        })
    }

    fn position_in(&self, encoding: Option<WideEncoding>, file: File, at: TextSize) -> Position {
        let index = ide::line_index(&self.db, file);
        let bytes = index.line_col(at);
        let wide = encoding.and_then(|encoding| index.to_wide(encoding, bytes));
        Position::new(bytes.line, wide.map_or(bytes.col, |wide| wide.col))
    }
}
