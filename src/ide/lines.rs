//! Lines and columns.

use ::line_index::LineIndex;

use crate::project::File;

/// Converts between the offsets of a file and its lines and columns.
#[salsa::tracked]
pub fn line_index(db: &dyn salsa::Database, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}
