//! The syntax tree of a file.

use std::path::Path;

use super::{Db, File};
use crate::syntax::{self, Parse};

#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    parse_as(db, file, file.text(db))
}

/// Parses `text` as if it were the text of `file`.
pub fn parse_as(db: &Db, file: File, text: &str) -> Parse {
    let mut dialect = file.component(db).dialect(db).clone();
    dialect.literate = is_literate(file.path(db));
    syntax::parse(text, &dialect)
}

pub(super) fn is_literate(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "lhs")
}
