//! The names that are in scope at the top level of a module.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::cycles::imports;
use super::exporting::{Exports, exports};
use super::{ModuleKey, built_in, library, outline};
use crate::project::Db;
use crate::syntax::surface::{Entry, Import, Path};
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
    names: FxHashMap<(Namespace, Name), SmallVec<[Way; 2]>>,
    /// Imports that may bring names which are not in `names`.
    incomplete: Vec<Import>,
}

/// The position of a source, and that of a name in it.
type Way = (u32, u32);

#[derive(Debug, PartialEq, Eq)]
struct Source {
    exports: Arc<Exports>,
    qualifier: Name,
    unqualified: bool,
}

/// One way in which a name came into scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Visible {
    pub export: Export,
    pub qualifier: Name,
    pub unqualified: bool,
}

impl Scope {
    /// What `path` refers to. A module's own names win, so that a name which only newer libraries
    /// export does not make old code ambiguous.
    pub fn resolve(&self, namespace: Namespace, path: Path) -> Option<Symbol> {
        if let Some(symbol) = built_in::spelled(path.name).filter(|_| path.qualifier.is_none()) {
            return Some(symbol);
        }
        let mut symbols = self.candidates(namespace, path).map(|export| export.symbol);
        let first = symbols.next()?;
        let own_wins =
            first.module == self.module && !self.extensions.has(Extension::DuplicateRecordFields);
        (own_wins || symbols.all(|other| other == first)).then_some(first)
    }

    /// The imports that whnf cannot see into and that may supply `path`.
    pub fn suspects(&self, path: Path) -> Vec<Name> {
        let in_reach = |import: &&Import| match path.qualifier {
            Some(qualifier) => qualifier == import.alias.unwrap_or(import.module),
            None => !import.qualified,
        };
        let lists = |import: &Import| {
            import.entries.iter().flatten().any(|entry| match entry {
                Entry::Value(listed) => listed.name == path.name,
                Entry::Type { children, .. } => children.contains(&path.name),
            })
        };
        let is_open = |import: &Import| match &import.entries {
            Some(entries) if !import.hiding => {
                entries.iter().any(|entry| matches!(entry, Entry::Type { all: true, .. }))
            }
            _ => !lists(import),
        };
        let reachable = self.incomplete.iter().filter(in_reach);
        match reachable.clone().find(|import| !import.hiding && lists(import)) {
            Some(import) => vec![import.module],
            None => {
                reachable.filter(|import| is_open(import)).map(|import| import.module).collect()
            }
        }
    }

    /// Whether a value is in scope under any qualifier.
    pub fn sees(&self, symbol: Symbol) -> bool {
        let mut ways = self.ways(Namespace::Value, symbol.name);
        ways.any(|visible| visible.export.symbol == symbol)
    }

    /// Whether an import other than the Prelude brings a value, unqualified.
    pub fn is_imported_explicitly(&self, symbol: Symbol) -> bool {
        let mut ways = self.ways(Namespace::Value, symbol.name);
        ways.any(|way| way.export.symbol == symbol && way.unqualified && way.qualifier != "Prelude")
    }

    pub(super) fn candidates(
        &self,
        namespace: Namespace,
        path: Path,
    ) -> impl Iterator<Item = Export> {
        let ways = self.ways(namespace, path.name);
        ways.filter(move |way| path.qualifier.map_or(way.unqualified, |name| name == way.qualifier))
            .map(|way| way.export)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Visible> {
        self.names.values().flatten().map(|way| self.visible(*way))
    }

    pub(super) fn incomplete(&self) -> &[Import] {
        &self.incomplete
    }

    pub(super) fn new(
        db: &Db,
        key: ModuleKey<'_>,
        exports_of: impl Fn(Module) -> Arc<Exports>,
    ) -> Scope {
        let (module, outline) = (key.module(db), outline(db, key));
        let mut scope = Scope {
            extensions: outline.extensions.clone(),
            module,
            sources: Vec::new(),
            names: FxHashMap::default(),
            incomplete: Vec::new(),
        };
        let compiled = match module {
            Module::Library(name) => library(db).interface(name),
            Module::Source(_) => None,
        };
        let own =
            outline.defined.iter().copied().chain(compiled.iter().flat_map(|it| it.defined()));
        let exports = Arc::new(Exports { names: own.collect(), incomplete: false });
        scope.add(Source { exports, qualifier: outline.name(), unqualified: true }, |_| true);
        for (import, imported) in imports(db, key) {
            let exports = imported.map(&exports_of);
            if exports.as_ref().is_none_or(|exports| exports.incomplete) {
                scope.incomplete.push(import.clone());
            }
            if let Some(exports) = exports {
                let (qualifier, unqualified) =
                    (import.alias.unwrap_or(import.module), !import.qualified);
                scope.add(Source { exports, qualifier, unqualified }, |export| {
                    brings(import, export)
                });
            }
        }
        scope
    }

    fn add(&mut self, source: Source, is_brought: impl Fn(&Export) -> bool) {
        for (export, position) in
            source.exports.names.iter().zip(0..).filter(|(it, _)| is_brought(it))
        {
            let ways = self.names.entry((export.namespace, export.symbol.name)).or_default();
            ways.push((self.sources.len() as u32, position));
        }
        self.sources.push(source);
    }

    fn ways(&self, namespace: Namespace, name: Name) -> impl Iterator<Item = Visible> {
        self.names.get(&(namespace, name)).into_iter().flatten().map(|way| self.visible(*way))
    }

    fn visible(&self, (source, position): Way) -> Visible {
        let Source { ref exports, qualifier, unqualified } = self.sources[source as usize];
        Visible { export: exports.names[position as usize], qualifier, unqualified }
    }
}

fn brings(import: &Import, export: &Export) -> bool {
    let Some(entries) = &import.entries else { return true };
    let name = export.symbol.name;
    let covers = |entry: &Entry| match entry {
        Entry::Value(path) => export.namespace == Namespace::Value && path.name == name,
        Entry::Type { path, all, children } => {
            // In a hiding list, a bare `C` also names the constructor.
            let by_name =
                path.name == name && (export.namespace == Namespace::Type || import.hiding);
            let is_child = export.parent.is_some_and(|parent| parent.name == path.name);
            by_name || is_child && *all || children.contains(&name)
        }
    };
    entries.iter().any(covers) != import.hiding
}
