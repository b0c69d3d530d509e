//! The syntax tree of a file.

use super::{Db, File};
use crate::syntax::{self, Dialect, Format, Parse};

#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    parse_as(db, file, file.text(db))
}

/// Parses `text` as if it were the text of `file`.
pub fn parse_as(db: &Db, file: File, text: &str) -> Parse {
    syntax::parse(text, &dialect(db, file))
}

pub(super) fn dialect(db: &Db, file: File) -> Dialect {
    let own = file.own_dialect(db).as_deref();
    let dialect = own.unwrap_or_else(|| file.component(db).dialect(db));
    Dialect { format: Format::of(file.path(db)).unwrap_or_default(), ..dialect.clone() }
}
