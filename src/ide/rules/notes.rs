//! Notes on the related places of a finding, for all rules to use.

use crate::ide::finding::Note;
use crate::ide::places;
use crate::ir::Site;
use crate::project::{Db, parse};
use crate::syntax::ast::SourceFile;
use crate::vocabulary::{Module, Symbol};

const LAZY_FIELD: &str = "this field is lazy";

/// `None` if `site` has no place in the source.
pub fn note(db: &Db, site: Site, text: impl Into<String>) -> Option<Note> {
    let (file, range) = places::locate(db, site)?;
    Some((file, range, text.into()))
}

/// Points to the type of a field in the declaration of `con`. `None` for a library's constructor.
pub fn lazy_field_note(db: &Db, con: Symbol, position: usize) -> Option<Note> {
    let Module::Source(file) = con.module else { return None };
    let declaration = SourceFile(parse(db, file).syntax()).constructor(&con.name)?;
    Some((file, declaration.field_type(position)?.text_range(), LAZY_FIELD.into()))
}

/// As [`lazy_field_note`], but points to the name of `con` if the type of the field is not found.
pub fn lazy_field_or_constructor_note(db: &Db, con: Symbol, position: usize) -> Option<Note> {
    if let Some(note) = lazy_field_note(db, con, position) {
        return Some(note);
    }
    let Module::Source(file) = con.module else { return None };
    let declaration = SourceFile(parse(db, file).syntax()).constructor(&con.name)?;
    Some((file, declaration.name()?.text_range(), LAZY_FIELD.into()))
}
