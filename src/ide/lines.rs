//! Lines and columns.

use ::line_index::{LineIndex, WideEncoding};
use rowan::TextSize;

use crate::project::{Db, File};

/// Converts between the offsets of a file and its lines and columns.
#[salsa::tracked]
pub fn line_index(db: &dyn salsa::Database, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}

/// Both count from 1, and the column counts characters.
pub fn line_and_column(db: &Db, file: File, offset: TextSize) -> (u32, u32) {
    let index = line_index(db, file);
    let in_bytes = index.line_col(offset);
    let in_characters = index.to_wide(WideEncoding::Utf32, in_bytes);
    (in_bytes.line + 1, in_characters.map_or(in_bytes.col, |it| it.col) + 1)
}
