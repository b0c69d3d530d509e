//! The thunks of one function, as rows and as a list.

use serde::Serialize;

use crate::ide::lines::line_and_column;
use crate::ide::wording::{code, phrase};
use crate::ide::{Block, Style, Thunk, places};
use crate::project::{Db, File};

/// The most thunks that a page lists while the thunk view is off.
const MAX_LISTED: usize = 6;

/// Lines and columns count from 1, and `end_column` is one past the end.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ThunkRow {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
    /// `argument`, `field`, `binding`, `returned` or `stored`.
    pub reason: &'static str,
    pub keeps_alive: Vec<String>,
}

impl ThunkRow {
    pub(super) fn new(db: &Db, file: File, thunk: &Thunk) -> ThunkRow {
        let (line, column) = line_and_column(db, file, thunk.range.start());
        let (end_line, end_column) = line_and_column(db, file, thunk.range.end());
        let keeps_alive = thunk.keeps_alive.iter().map(ToString::to_string).collect();
        ThunkRow { line, column, end_line, end_column, reason: thunk.kind(), keeps_alive }
    }
}

/// The part of the page under "Thunks". They are in `home`, and the reader is in `from`.
pub(super) fn section(
    db: &Db,
    from: File,
    home: File,
    thunks: &[Thunk],
    style: &Style,
) -> Vec<Block> {
    if thunks.is_empty() {
        return Vec::new();
    }
    let limit = if style.thunks.enabled { thunks.len() } else { MAX_LISTED };
    let mut lines = Vec::new();
    for thunk in thunks.iter().take(limit) {
        let quoted = vec![code(places::quote(db, home, thunk.range))];
        let link = vec![places::link_to_range(db, from, home, thunk.range)];
        lines.push(thunk.describe(db, phrase("{} ({})", [quoted, link])));
    }
    let mut blocks = vec![Block::Bullets(lines)];
    if thunks.len() > limit {
        let more = format!(
            "The thunk view shows {} more. In a terminal it is {{}}.",
            thunks.len() - limit
        );
        blocks.push(Block::Paragraph(phrase(&more, [vec![code("whnf explain --thunks")]])));
    }
    blocks
}
