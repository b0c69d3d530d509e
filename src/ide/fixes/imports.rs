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
use crate::syntax::{Extension, Name, SyntaxKind, SyntaxNode, SyntaxToken, is_conditional};
use crate::vocabulary::{Module, Namespace, Symbol};

/// Decides how a name can be written in the code of `def`, and keeps the imports of `file` in step.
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

    /// Whether a local variable anywhere in the definition may hide `path`.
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
        for import in self.imports().filter(Import::is_qualified) {
            if let Some(qualifier) = import.qualifier()
                && self.means(with(qualifier.text()), symbol)
            {
                return with(qualifier.text());
            }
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

    /// The entry of an import list that brings the name at `token`, if it is safe to edit: it names
    /// nothing else, it is there under all flags, and the module does not export what it imports.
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

    /// The import whose list has the name at `token`, and the entry that has it.
    fn listing(self, token: &SyntaxToken) -> Option<(Import, SyntaxNode)> {
        let path = split_name(token);
        self.imports().filter(|it| has_qualifier(it, path)).find_map(|import| {
            let entry = import.entries().into_iter().find(|entry| has_name(entry, path.name))?;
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

    /// Sees to it that replacing the name at `token` with `new` does not break the build by leaving
    /// an import unused. `None` if that cannot be ruled out.
    pub fn avoid_unused_import(
        self,
        edits: &mut Edits<'_>,
        token: &SyntaxToken,
        new: Path,
    ) -> Option<()> {
        let Namer { db, file, .. } = self;
        // The last use of a listed name takes its entry with it.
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
        if !self.import_stays_used(token, new) {
            return None;
        }
        rely_on_whole_file(db, edits, file);
        Some(())
    }

    /// Whether the import that brings the name at `token` is still used once `new` replaces that.
    fn import_stays_used(self, token: &SyntaxToken, new: Path) -> bool {
        let Namer { db, file, .. } = self;
        let old = split_name(token);
        let mut other_names = self.other_tokens(token).filter(|it| it.kind().is_name());

        // An entry of an import list needs another use of that very name. A local variable of the
        // same name would pass for one.
        if self.listing(token).is_some() {
            let binds_it = |def: Def| Namer { def, ..self }.is_captured(old);
            return other_names.any(|it| it.text() == token.text())
                && !places::defs(db, file).any(binds_it);
        }

        // Any other import is used by the new name, or by another name with its qualifier.
        let suppliers: Vec<_> = self.imports().filter(|it| supplies(db, it, old)).collect();
        if !suppliers.is_empty() && suppliers.iter().all(|it| supplies(db, it, new)) {
            return true;
        }
        old.qualifier.is_some() && other_names.any(|it| split_name(&it).qualifier == old.qualifier)
    }

    /// The tokens of the file, apart from `token` and those of the imports.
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
        is_conditional(self.file.text(self.db), range.start())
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

/// The text to delete to take `entry` out of its list. `None` if it is the only entry, or if a
/// comment would be lost.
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
    if path.qualifier.is_some() {
        return false;
    }
    let key = Module::Source(file).key(db);
    let is_listed = SourceFile(parse(db, file).syntax())
        .imports()
        .any(|import| import.entries().iter().any(|entry| has_name(entry, path.name)));
    let imports = &outline(db, key).surface.imports;
    let imports_prelude = imports
        .iter()
        .any(|it| it.module == "Prelude" || it.alias.is_some_and(|it| it == "Prelude"));
    if is_listed || imports_prelude {
        return false;
    }
    // `:` is syntax, which no module exports.
    if path.name == ":" {
        return true;
    }
    let scope = scope(db, key);
    let through_prelude = Path { qualifier: Some("Prelude".into()), name: path.name };
    scope.resolve(Namespace::Value, through_prelude).is_some()
        || scope.resolve(Namespace::Type, through_prelude).is_some()
}

/// Whether an entry of an import list spells `name`, be it inside parentheses as in `T(name)`.
fn has_name(entry: &SyntaxNode, name: Name) -> bool {
    ast::tokens(entry).any(|token| name == token.text())
}

pub(super) fn spelled(path: Path) -> String {
    match path.qualifier {
        Some(qualifier) => format!("{qualifier}.{}", path.name),
        None => path.name.to_string(),
    }
}
