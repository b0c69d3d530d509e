//! The names that are in scope at the top level of a module.
//!
//! A scope copies no imported name. It holds the exports of each import, which all importers share,
//! and a lookup asks each of them in turn.

use std::sync::Arc;

use super::exporting::{Exports, exports};
use super::imports::{Origin, imports};
use super::undecided::{Undecided, undecided};
use super::{ModuleKey, built_in, library, outline};
use crate::project::Db;
use crate::syntax::surface::{Import, ListItem, Path};
use crate::syntax::{Extension, Extensions, Name};
use crate::vocabulary::{Export, Module, Namespace, Symbol};

#[salsa::tracked]
pub fn scope<'db>(db: &'db dyn salsa::Database, module: ModuleKey<'db>) -> Scope {
    Scope::new(db, module, |imported| exports(db, imported.key(db)).clone())
}

#[derive(Debug, PartialEq, Eq)]
pub struct Scope {
    pub extensions: Extensions,
    module: Module,
    /// What the module defines, then what each import offers.
    sources: Vec<Source>,
    /// Imports that may bring names which are in none of `sources`.
    incomplete: Vec<Import>,
    undecided: Undecided,
}

/// An import, or the module's own definitions, which are in scope as if it imported itself.
#[derive(Debug, PartialEq, Eq)]
struct Source {
    exports: Arc<Exports>,
    import: Import,
    /// Whether the import depends on a CPP condition that cannot be decided.
    is_undecided: bool,
}

impl Scope {
    /// What `path` refers to. A module's own names win, so that a name which only newer libraries
    /// export does not make old code ambiguous.
    pub fn resolve(&self, namespace: Namespace, path: Path) -> Option<Symbol> {
        if path.qualifier.is_none()
            && let Some(symbol) = built_in::spelled(path.name)
        {
            return Some(symbol);
        }
        if self.is_own_undecided(namespace, path) {
            return None;
        }
        let mut ways = self.ways(namespace, path);
        let (source, first) = ways.next()?;
        if first.symbol.module == self.module
            && !self.extensions.has(Extension::DuplicateRecordFields)
        {
            return Some(first.symbol);
        }
        let mut is_certain = !source.is_undecided;
        for (source, other) in ways {
            if other.symbol != first.symbol {
                return None;
            }
            is_certain |= !source.is_undecided;
        }
        if is_certain || !self.has_unseen_rival(namespace, path) {
            Some(first.symbol)
        } else {
            None
        }
    }

    /// The imports that whnf cannot see into and that may supply `path`.
    pub fn suspects(&self, path: Path) -> Vec<Name> {
        let reachable = self.incomplete.iter().filter(|import| reaches(import, path));
        if let Some(import) = reachable.clone().find(|it| !it.hiding && lists(it, path.name)) {
            return vec![import.module];
        }
        let may_bring = |import: &&Import| match &import.entries {
            Some(entries) if !import.hiding => {
                entries.iter().any(|entry| matches!(entry, ListItem::Type { all: true, .. }))
            }
            _ => !lists(import, path.name),
        };
        reachable.filter(may_bring).map(|import| import.module).collect()
    }

    /// Whether a header was not found, so that a name which does not resolve may be a macro.
    pub fn may_hide_macros(&self) -> bool {
        self.undecided.may_hide_macros
    }

    /// Whether a value is in scope under any qualifier.
    pub fn sees(&self, symbol: Symbol) -> bool {
        self.sources.iter().any(|source| source.brings_value(symbol))
    }

    /// Whether an import other than the Prelude brings a value, unqualified.
    pub fn is_imported_explicitly(&self, symbol: Symbol) -> bool {
        self.sources.iter().any(|source| {
            let import = &source.import;
            !import.qualified && qualifier(import) != "Prelude" && source.brings_value(symbol)
        })
    }

    /// All that `path` may refer to, once for each import that brings it.
    pub(super) fn candidates(
        &self,
        namespace: Namespace,
        path: Path,
    ) -> impl Iterator<Item = Export> {
        self.ways(namespace, path).map(|(_, export)| export)
    }

    /// The constructors, fields and methods of `parent` that are in scope, under any qualifier.
    pub(super) fn children(&self, parent: Symbol) -> impl Iterator<Item = Export> {
        self.sources.iter().flat_map(move |source| {
            source.exports.children(parent).filter(|child| brings(&source.import, child))
        })
    }

    /// What `module name` exports: all that is in scope both bare and with that qualifier.
    pub(super) fn under_qualifier(&self, name: Name) -> Vec<Export> {
        let mut found = Vec::new();
        for source in self.sources.iter().filter(|source| qualifier(&source.import) == name) {
            for export in source.exports.all().iter().filter(|it| brings(&source.import, it)) {
                let bare = Path { qualifier: None, name: export.symbol.name };
                let is_bare = if source.is_undecided {
                    self.resolve(export.namespace, bare) == Some(export.symbol)
                } else {
                    !source.import.qualified
                        || self
                            .candidates(export.namespace, bare)
                            .any(|it| it.symbol == export.symbol)
                };
                if is_bare {
                    found.push(*export);
                }
            }
        }
        found
    }

    /// Whether names that whnf does not know may be in scope with this qualifier.
    pub(super) fn has_unknown_under(&self, name: Name) -> bool {
        let own = &self.sources[0];
        self.incomplete.iter().any(|import| qualifier(import) == name)
            || own.import.module == name && own.exports.is_incomplete
    }

    pub(super) fn new(
        db: &Db,
        key: ModuleKey<'_>,
        exports_of: impl Fn(Module) -> Arc<Exports>,
    ) -> Scope {
        let outline = outline(db, key);
        let mut scope = Scope {
            extensions: outline.extensions.clone(),
            module: key.module(db),
            sources: vec![Source {
                exports: Arc::new(own_names(db, key)),
                import: whole_module(outline.name()),
                is_undecided: false,
            }],
            incomplete: Vec::new(),
            undecided: undecided(db, key).clone(),
        };
        for resolved in imports(db, key) {
            let import = resolved.import.clone();
            let Origin::Known(imported) = resolved.origin else {
                scope.incomplete.push(import);
                continue;
            };
            let exports = exports_of(imported);
            if exports.is_incomplete {
                scope.incomplete.push(import.clone());
            }
            scope.sources.push(Source { exports, import, is_undecided: resolved.is_undecided });
        }
        scope
    }

    /// Each thing that `path` may refer to, with the source that brings it.
    fn ways(&self, namespace: Namespace, path: Path) -> impl Iterator<Item = (&Source, Export)> {
        let sources = self.sources.iter().filter(move |source| reaches(&source.import, path));
        sources
            .flat_map(move |source| source.named(namespace, path.name).map(move |it| (source, it)))
    }

    fn is_own_undecided(&self, namespace: Namespace, path: Path) -> bool {
        reaches(&self.sources[0].import, path)
            && self.undecided.names.contains(&(namespace, path.name))
    }

    /// Whether, where the undecided imports that bring `path` are left out, it may come from an
    /// unknown module, or from a newer version of a known one.
    fn has_unseen_rival(&self, namespace: Namespace, path: Path) -> bool {
        let is_rival = |source: &Source| {
            let import = &source.import;
            let asks_for_it = reaches(import, path) && !import.hiding && lists(import, path.name);
            asks_for_it && source.named(namespace, path.name).next().is_none()
        };
        !self.suspects(path).is_empty() || self.sources.iter().any(is_rival)
    }
}

impl Source {
    fn named(&self, namespace: Namespace, name: Name) -> impl Iterator<Item = Export> {
        let offered = self.exports.named(name).iter().copied();
        offered.filter(move |export| export.namespace == namespace && brings(&self.import, export))
    }

    fn brings_value(&self, symbol: Symbol) -> bool {
        self.named(Namespace::Value, symbol.name).any(|export| export.symbol == symbol)
    }
}

/// What a module defines. For a model, that includes what the compiled module does.
pub(super) fn own_names(db: &Db, key: ModuleKey<'_>) -> Exports {
    let mut names = outline(db, key).defined.clone();
    if let Module::Library(name) = key.module(db)
        && let Some(compiled) = library(db).interface(name)
    {
        names.extend(compiled.defined());
    }
    let undecided = &undecided(db, key).names;
    names.retain(|export| !undecided.contains(&(export.namespace, export.symbol.name)));
    let mut own = Exports::new(names);
    own.is_incomplete = !undecided.is_empty();
    own
}

/// `import module`
pub(super) fn whole_module(module: Name) -> Import {
    Import { module, package: None, qualified: false, alias: None, hiding: false, entries: None }
}

fn qualifier(import: &Import) -> Name {
    import.alias.unwrap_or(import.module)
}

/// Whether the names of `import` can be written with the qualifier of `path`, or its lack of one.
fn reaches(import: &Import, path: Path) -> bool {
    match path.qualifier {
        Some(written) => written == qualifier(import),
        None => !import.qualified,
    }
}

/// Whether the list of `import` has `name`, be it to bring or to hide it.
fn lists(import: &Import, name: Name) -> bool {
    import.entries.iter().flatten().any(|entry| match entry {
        ListItem::Value(path) => path.name == name,
        ListItem::Type { path, children, .. } => path.name == name || children.contains(&name),
    })
}

/// Whether `import` lets one of its module's exports in.
fn brings(import: &Import, export: &Export) -> bool {
    let Some(entries) = &import.entries else { return true };
    let name = export.symbol.name;
    let covers = |entry: &ListItem| match entry {
        ListItem::Value(path) => export.namespace == Namespace::Value && path.name == name,
        ListItem::Type { path, all, children } => {
            // In a hiding list, a bare `C` also names the constructor.
            let by_name =
                path.name == name && (export.namespace == Namespace::Type || import.hiding);
            let is_child = export.parent.is_some_and(|parent| parent.name == path.name);
            by_name || is_child && *all || children.contains(&name)
        }
    };
    entries.iter().any(covers) != import.hiding
}
