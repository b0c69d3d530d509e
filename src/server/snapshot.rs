//! The state of the session at one moment, which another thread can answer from.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use rowan::{TextRange, TextSize};
use rustc_hash::FxHashMap;
use salsa::Cancelled;
use tower_lsp::lsp_types::{Location, MarkupContent, MarkupKind, Position, Range, Url};

use super::capabilities::ClientSupport;
use super::encoding::Encoding;
use crate::ide::{self, Page, PinnedLeak, Style};
use crate::project::File;
use crate::workspace::Database;

/// While one exists, no edit can be applied. It must not wait for anything but a worker.
pub struct Snapshot {
    pub db: Database,
    pub support: ClientSupport,
    pub style: Style,
    pub open: FxHashMap<File, OpenFile>,
    /// The findings of the heap profile, if one is loaded.
    pub leaks: Arc<[PinnedLeak]>,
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
    /// Runs `query`, and catches the unwinding by which salsa cancels it.
    pub fn attempt<T>(&self, query: impl FnOnce(&Self) -> T) -> Result<T, Stop> {
        std::panic::catch_unwind(AssertUnwindSafe(|| query(self))).map_err(|payload| {
            if payload.is::<Cancelled>() { Stop::Cancelled } else { Stop::Panicked }
        })
    }

    pub fn offset(&self, file: File, position: Position) -> TextSize {
        let offset = self.support.encoding.offset(file.text(&self.db), position);
        TextSize::new(offset as u32)
    }

    pub fn span(&self, file: File, range: Range) -> TextRange {
        let start = self.offset(file, range.start);
        let end = self.offset(file, range.end);
        TextRange::new(start.min(end), start.max(end))
    }

    pub fn position(&self, file: File, offset: TextSize) -> Position {
        self.support.encoding.position(ide::line_index(&self.db, file), offset)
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
        if self.support.markdown {
            MarkupContent { kind: MarkupKind::Markdown, value: self.markdown(page) }
        } else {
            MarkupContent { kind: MarkupKind::PlainText, value: page.to_text() }
        }
    }

    /// Links end in a line and a column, as in `#L12,5`, which is what VS Code follows.
    pub fn markdown(&self, page: &Page) -> String {
        page.to_markdown(&|file, span| {
            let start = Encoding::Utf16.position(ide::line_index(&self.db, file), span.start());
            Some(format!("{}#L{},{}", self.uri(file)?, start.line + 1, start.character + 1))
        })
    }
}
