//! The text of a module, read into plain data. Only this file's queries rerun on every keystroke.

use std::sync::Arc;

use rowan::TextRange;

use super::items::{Outline, extensions, outline};
use super::undecided::{Reading, Undecided, as_hole};
use super::{Def, DefKey, ModuleKey};
use crate::library::{self, Knowledge, Library};
use crate::project::{self, Db, File};
use crate::syntax::surface::{Definition, DefinitionSpans};
use crate::syntax::{self, Code, Dialect, Extension, Written, is_conditional};
use crate::vocabulary::Module;

pub fn library(db: &Db) -> &Library {
    Knowledge::get(db).library(db)
}

/// The code of `def` as it was written, or a hole if that is undecided. A derived method has none.
/// The result is large and is not memoised, so each call lowers the code again.
pub fn definition(db: &Db, key: DefKey<'_>) -> Option<Arc<Definition>> {
    written(db, key).map(Written::definition)
}

/// A query of its own, so that an edit goes no further than the definition that it is in.
#[salsa::tracked(returns(as_ref))]
fn written<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Written> {
    let def = key.def(db);
    let module = def.module.key(db);
    let id = outline(db, module).definition(def)?;
    let Source { code, undecided, .. } = source(db, module);
    let code = &code[id.0 as usize];
    if undecided.code.contains(&def) {
        let arity = undecided.arities.get(&def).copied().unwrap_or(usize::MAX);
        return Some(Written::Lowered(Arc::new(as_hole(&code.definition(), arity))));
    }
    Some(code.written())
}

/// Where `def` and its nodes stand. `None` for library models, which have no source file.
pub fn spans(db: &Db, def: Def) -> Option<(File, &DefinitionSpans)> {
    code(db, def).map(|(file, code)| (file, code.spans()))
}

fn code(db: &Db, def: Def) -> Option<(File, &Code)> {
    let Module::Source(file) = def.module else { return None };
    let id = outline(db, def.module.key(db)).definition(def)?;
    Some((file, &source(db, def.module.key(db)).code[id.0 as usize]))
}

/// Whether a definition may read otherwise under other CPP flags: it has a directive in it or next to it,
/// or stands inside a conditional.
#[salsa::tracked(returns(copy))]
pub fn has_hidden_text<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let def = key.def(db);
    if !extensions(db, def.module.key(db)).has(Extension::CPP) {
        return false;
    }
    let Some((file, &Code { whole, .. })) = code(db, def) else { return false };
    let text = file.text(db);
    let line_above = text[..whole.start().into()].rsplit('\n').nth(1);
    let line_below = text[whole.end().into()..].split('\n').nth(1);
    let mut lines = text[whole].lines().chain(line_above).chain(line_below);
    lines.any(|line| line.starts_with('#')) || is_conditional(text, whole.start())
}

/// The definitions whose text meets `range`.
pub fn defs_at(db: &Db, file: File, range: TextRange) -> impl Iterator<Item = Def> {
    let Source { outline, code, .. } = source(db, Module::Source(file).key(db));
    let meets = move |def: &Def| {
        outline
            .definition(*def)
            .is_some_and(|id| code[id.0 as usize].whole.intersect(range).is_some())
    };
    outline.defs.iter().copied().filter(meets)
}

/// A module's declarations, with the code of its definitions.
pub(super) struct Source {
    pub outline: Arc<Outline>,
    pub undecided: Arc<Undecided>,
    code: Vec<Code>,
}

/// The source of a library module is its model, which may be empty.
#[salsa::tracked(no_eq)]
pub(super) fn source<'db>(db: &'db dyn salsa::Database, key: ModuleKey<'db>) -> Source {
    let module = key.module(db);
    let parse = match module {
        Module::Source(file) => project::parse(db, file).clone(),
        Module::Library(name) => {
            syntax::parse(library::model(name).unwrap_or(""), &model_dialect())
        }
    };
    let (Reading { outline, code }, undecided) = Reading::agreed(module, &parse);
    Source { outline: Arc::new(outline), undecided: Arc::new(undecided), code }
}

fn model_dialect() -> Dialect {
    let extensions = ["GHC2021", "MagicHash", "UnboxedTuples", "LambdaCase"];
    Dialect { extensions: extensions.map(Into::into).to_vec(), ..Dialect::default() }
}
