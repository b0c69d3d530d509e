//! Lines and columns.

use ::line_index::LineIndex;

use crate::project::File;

#[salsa::tracked]
pub fn line_index(db: &dyn salsa::Database, file: File) -> LineIndex {
    LineIndex::new(file.text(db))
}
