//! The syntax tree of a file.

use super::File;
use crate::syntax::{self, Parse};

#[salsa::tracked(no_eq)]
pub fn parse(db: &dyn salsa::Database, file: File) -> Parse {
    let mut dialect = file.component(db).dialect(db).clone();
    dialect.literate = file.path(db).extension().is_some_and(|extension| extension == "lhs");
    syntax::parse(file.text(db), &dialect)
}
