//! How to write a library name so that it means what it should, and what that does to the imports.
//!
//! Note [Captured names]
//! In `modify (+ 1) where modify' = ..`, a prime would call the user's function. A new import can
//! also clash with one that is there, or change what the module exports. So a name is written bare
//! only if nothing else in reach has it, and a new alias is one that the file does not have yet.

use rowan::TextRange;

use super::{Edits, rely_on_whole_file, unused_is_error};
use crate::ide::edits::hidden;
use crate::ide::places::{self, split_name};
use crate::names::{Def, body, exported, outline, scope};
use crate::project::{Db, File, has_word, parse, warnings};
use crate::syntax::ast::{self, Import, SourceFile};
use crate::syntax::surface::{Export, Path};
use crate::syntax::{Extension, Name, SyntaxKind, SyntaxNode, SyntaxToken};
use crate::vocabulary::{Module, Namespace, Symbol};

/// A place in the code of `def` where a name is to be written.
#[derive(Clone, Copy)]
pub(super) struct Namer<'a> {
    pub db: &'a Db,
    pub file: File,
    pub def: Def,
}

impl Namer<'_> {
    /// Whether `path` means `symbol` here, with every version of the libraries.
    pub fn means(self, path: Path, symbol: Symbol) -> bool {
        let scope = scope(self.db, self.def.module.key(self.db));
        // Only newer versions of the Prelude have `foldl'`.
        let needs_import = path.name == "foldl'" && path.qualifier.is_none();
        scope.resolve(Namespace::Value, path) == Some(symbol)
            && !self.is_captured(path)
            && (!needs_import || scope.is_imported_explicitly(symbol))
            && !self.imports().any(|it| self.is_conditional(&it) && supplies(self.db, &it, path))
    }

    /// Whether `path` would mean `symbol` once it is imported, and nothing else would change.
    pub fn is_free_for(self, path: Path, symbol: Symbol) -> bool {
        let scope = scope(self.db, self.def.module.key(self.db));
        match scope.resolve(Namespace::Value, path) {
            Some(found) => found == symbol && !self.is_captured(path),
            None => {
                scope.suspects(path).is_empty() && !has_word(self.file.text(self.db), &path.name)
            }
        }
    }

    fn is_captured(self, path: Path) -> bool {
        path.qualifier.is_none()
            && body(self.db, self.def.key(self.db))
                .is_none_or(|body| body.locals().any(|(_, local)| local.name == path.name))
    }

    /// `symbol` under an alias of `module`: one that the file has, or else a new one like `alias`.
    pub fn qualified(
        self,
        edits: &mut Edits<'_>,
        symbol: Symbol,
        module: &str,
        alias: &str,
    ) -> Path {
        let with = |qualifier: &str| Path { qualifier: Some(qualifier.into()), name: symbol.name };
        let existing = self.imports().filter(Import::is_qualified).filter_map(|it| it.qualifier());
        if let Some(path) = existing.map(|it| with(it.text())).find(|it| self.means(*it, symbol)) {
            return path;
        }
        let mut fresh = alias.to_owned();
        while has_word(self.file.text(self.db), &fresh) {
            fresh.push('_');
        }
        let is_postpositive = self.imports().any(|it| it.is_qualified_after_module())
            || warnings(self.db, self.file).may_be_error("prepositive-qualified-module");
        if is_postpositive {
            edits.enable(self.file, Extension::ImportQualifiedPost);
            edits.import(self.file, format!("import {module} qualified as {fresh}"));
        } else {
            edits.import(self.file, format!("import qualified {module} as {fresh}"));
        }
        with(&fresh)
    }

    /// Whether the file imports a module whose name starts with `prefix`, under all flags.
    pub fn imports_under(self, prefix: &str) -> bool {
        self.imports().any(|it| {
            !self.is_conditional(&it) && it.module().is_some_and(|it| it.text().starts_with(prefix))
        })
    }

    /// The entry of an import list that brings the name at `token`, if that list is ours to edit.
    pub fn entry_for(self, token: &SyntaxToken) -> Option<(Import, SyntaxNode)> {
        let (import, entry) = self.listing(token)?;
        let is_alone = ast::parts(&entry).count() == 1;
        let is_ours = is_alone && !self.passes_on_imports() && !self.is_conditional(&import);
        if is_ours { Some((import, entry)) } else { None }
    }

    /// Whether the export list has `module M`, so that importing a bare name may export it too.
    pub fn passes_on_imports(self) -> bool {
        let outline = outline(self.db, self.def.module.key(self.db));
        let mut exports = outline.surface.exports.iter().flatten();
        exports.any(|it| matches!(it, Export::Module(name) if *name != outline.name()))
    }

    fn listing(self, token: &SyntaxToken) -> Option<(Import, SyntaxNode)> {
        let path = split_name(token);
        self.imports().filter(|it| has_qualifier(it, path)).find_map(|import| {
            let lists_it = |entry: &SyntaxNode| ast::tokens(entry).any(|it| path.name == it.text());
            let entry = import.entries().into_iter().find(lists_it)?;
            Some((import, entry))
        })
    }

    /// Whether the file has no other mention of the name at `token`, outside its imports. Inactive
    /// code and comments count.
    pub fn is_last_mention(self, token: &SyntaxToken) -> bool {
        let name = split_name(token).name;
        !self.other_tokens(token).any(|it| match it.kind() {
            kind if kind.is_name() => split_name(&it).name == name,
            SyntaxKind::Whitespace | SyntaxKind::String => false,
            _ => has_word(it.text(), &name),
        })
    }

    /// Sees to it that replacing the name at `token` with `new` leaves no import unused. `None` if it
    /// might, and that might stop the build.
    pub fn release(self, edits: &mut Edits<'_>, token: &SyntaxToken, new: Path) -> Option<()> {
        let Namer { db, file, .. } = self;
        if self.is_last_mention(token)
            && let Some((import, entry)) = self.entry_for(token)
            && let Some(range) = entry_with_comma(&import, &entry)
        {
            edits.delete(file, range);
            rely_on_whole_file(db, edits, file);
            return Some(());
        }
        if !unused_is_error(db, file) || is_from_implicit_prelude(db, file, token) {
            return Some(());
        }
        rely_on_whole_file(db, edits, file);
        let old = split_name(token);
        let mut others = self.other_tokens(token).filter(|it| it.kind().is_name());
        let stays_used = if self.listing(token).is_some() {
            // A local variable of the same name would pass for a use.
            let is_bound = |def: Def| Namer { def, ..self }.is_captured(old);
            others.any(|it| it.text() == token.text()) && !places::defs(db, file).any(is_bound)
        } else {
            let mut suppliers = self.imports().filter(|it| supplies(db, it, old)).peekable();
            suppliers.peek().is_some() && suppliers.all(|it| supplies(db, &it, new))
                || old.qualifier.is_some()
                    && others.any(|it| split_name(&it).qualifier == old.qualifier)
        };
        if stays_used { Some(()) } else { None }
    }

    fn other_tokens(self, token: &SyntaxToken) -> impl Iterator<Item = SyntaxToken> {
        let root = parse(self.db, self.file).syntax();
        let outside_imports =
            root.children_with_tokens().filter(|it| it.kind() != SyntaxKind::Import);
        let all = outside_imports.flat_map(|element| match element {
            ast::Element::Node(node) => ast::tokens(&node).collect(),
            ast::Element::Token(token) => vec![token],
        });
        all.filter(|it| it.text_range() != token.text_range())
    }

    fn imports(self) -> impl Iterator<Item = Import> {
        SourceFile(parse(self.db, self.file).syntax()).imports()
    }

    fn is_conditional(self, import: &Import) -> bool {
        let range = import.0.text_range();
        crate::syntax::is_conditional(self.file.text(self.db), range.start())
            || hidden::is_within(self.db, self.file, range)
    }
}

/// Whether `import` is of a library module that has `path`, whatever its list says.
pub(super) fn supplies(db: &Db, import: &Import, path: Path) -> bool {
    has_qualifier(import, path)
        && import.module().is_some_and(|it| library_export(db, it.text(), path.name).is_some())
}

pub(super) fn library_export(db: &Db, module: &str, name: Name) -> Option<Symbol> {
    exported(db, Module::Library(module.into()), name)
}

fn has_qualifier(import: &Import, path: Path) -> bool {
    match path.qualifier {
        Some(qualifier) => import.qualifier().is_some_and(|it| qualifier == it.text()),
        None => !import.is_qualified(),
    }
}

/// `None` for the only entry of a list.
fn entry_with_comma(import: &Import, entry: &SyntaxNode) -> Option<TextRange> {
    let own = entry.text_range();
    let range = match (entry.prev_sibling(), entry.next_sibling()) {
        (_, Some(next)) => TextRange::new(own.start(), next.text_range().start()),
        (Some(previous), None) => TextRange::new(previous.text_range().end(), own.end()),
        (None, None) => return None,
    };
    let has_comment =
        ast::tokens_in(&import.0, range).iter().any(|it| it.kind() == SyntaxKind::Comment);
    if has_comment { None } else { Some(range) }
}

/// Whether the name at `token` comes from the Prelude, and the file has no import of that, which
/// could become unused.
pub(super) fn is_from_implicit_prelude(db: &Db, file: File, token: &SyntaxToken) -> bool {
    let path = split_name(token);
    let key = Module::Source(file).key(db);
    let imports = &outline(db, key).surface.imports;
    let is_listed = SourceFile(parse(db, file).syntax()).imports().any(|it| {
        it.entries().iter().any(|entry| ast::tokens(entry).any(|it| path.name == it.text()))
    });
    let prelude = scope(db, key);
    let through_prelude = Path { qualifier: Some("Prelude".into()), name: path.name };
    path.qualifier.is_none()
        && !is_listed
        && !imports
            .iter()
            .any(|it| it.module == "Prelude" || it.alias.is_some_and(|it| it == "Prelude"))
        && (path.name == ":"
            || [Namespace::Value, Namespace::Type]
                .iter()
                .any(|it| prelude.resolve(*it, through_prelude).is_some()))
}

pub(super) fn spelled(path: Path) -> String {
    match path.qualifier {
        Some(qualifier) => format!("{qualifier}.{}", path.name),
        None => path.name.to_string(),
    }
}
