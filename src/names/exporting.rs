//! What a module exports, also when modules import each other.

use std::borrow::Borrow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::top_level::{Scope, own_names, scope};
use super::undecided::undecided;
use super::{KNOWN, ModuleKey, built_in, import_cycle, imported_files, library, outline};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::syntax::surface::{self, ListItem, Path};
use crate::vocabulary::{Export, Module, Namespace, Symbol};

/// The names that a module offers, indexed once for all its importers.
#[derive(Debug, Default)]
pub struct Exports {
    /// Those with the same spelling are next to each other.
    names: Vec<Export>,
    /// Where each spelling starts in `names`.
    starts: FxHashMap<Name, u32>,
    /// The positions in `names` of the children of each type or class, by its name.
    children: FxHashMap<Name, SmallVec<[u32; 4]>>,
    /// Whether it also offers names that whnf does not know.
    pub is_incomplete: bool,
}

#[salsa::tracked]
pub fn exports<'db>(db: &'db dyn salsa::Database, key: ModuleKey<'db>) -> Arc<Exports> {
    let names = match key.module(db) {
        Module::Source(file) => {
            return match import_cycle(db, file).first() {
                Some(&leader) => cycle_exports(db, leader)[&file].clone(),
                None => listed(db, key, || scope(db, key)).into(),
            };
        }
        module if module == KNOWN.unknown.module => built_in::primitive_exports(),
        Module::Library(name) => {
            library(db).interface(name).map(|found| found.exports().to_vec()).unwrap_or_default()
        }
    };
    Exports::new(names).into()
}

/// The value that `module` exports under `name`.
pub fn exported(db: &Db, module: Module, name: Name) -> Option<Symbol> {
    let mut named = exports(db, module.key(db)).named(name).iter();
    named.find(|export| export.namespace == Namespace::Value).map(|export| export.symbol)
}

impl Exports {
    pub(super) fn new(mut names: Vec<Export>) -> Self {
        let mut seen = FxHashSet::default();
        names.retain(|export| seen.insert((export.symbol, export.namespace, export.parent)));
        names.sort_by_key(|export| (export.symbol.name.precomputed_hash(), export.symbol.name));
        names.shrink_to_fit();
        let mut exports = Self::default();
        exports.starts.reserve(names.len());
        for (export, position) in names.iter().zip(0..) {
            exports.starts.entry(export.symbol.name).or_insert(position);
            if let Some(parent) = export.parent {
                exports.children.entry(parent.name).or_default().push(position);
            }
        }
        Self { names, ..exports }
    }

    pub(super) fn all(&self) -> &[Export] {
        &self.names
    }

    /// The values and types that are spelled `name`.
    pub(super) fn named(&self, name: Name) -> &[Export] {
        let Some(&start) = self.starts.get(&name) else { return &[] };
        let rest = &self.names[start as usize..];
        &rest[..rest.iter().take_while(|export| export.symbol.name == name).count()]
    }

    pub(super) fn children(&self, parent: Symbol) -> impl Iterator<Item = Export> {
        let positions = self.children.get(&parent.name).into_iter().flatten();
        let children = positions.map(|&position| self.names[position as usize]);
        children.filter(move |child| child.parent == Some(parent))
    }
}

/// The indexes follow from the names.
impl PartialEq for Exports {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names && self.is_incomplete == other.is_incomplete
    }
}

impl Eq for Exports {}

/// Grows the exports of a cycle's members from nothing until they settle.
#[salsa::tracked]
fn cycle_exports(db: &dyn salsa::Database, leader: File) -> FxHashMap<File, Arc<Exports>> {
    let members = import_cycle(db, leader);
    let mut found: FxHashMap<_, _> =
        members.iter().map(|file| (*file, Arc::<Exports>::default())).collect();
    // Only a module with an export list, and an import whose exports have grown, needs another look.
    let mut stale: FxHashSet<File> = members.iter().copied().collect();
    // A name crosses at least one more import in each round.
    for _ in 0..=members.len() {
        let mut grown = FxHashSet::default();
        for &file in members.iter().filter(|file| stale.contains(file)) {
            let key = Module::Source(file).key(db);
            let scope = || {
                Scope::new(db, key, |imported| match imported {
                    Module::Source(other) if found.contains_key(&other) => found[&other].clone(),
                    _ => exports(db, imported.key(db)).clone(),
                })
            };
            let next = listed(db, key, scope);
            if *found[&file] != next {
                found.insert(file, Arc::new(next));
                grown.insert(file);
            }
        }
        let sees_growth = |file: &File| {
            outline(db, Module::Source(*file).key(db)).surface.exports.is_some()
                && imported_files(db, *file).iter().any(|it| grown.contains(it))
        };
        stale = members.iter().copied().filter(sees_growth).collect();
        if stale.is_empty() {
            break;
        }
    }
    found
}

/// What the export list of a module names. With no list, that is all that the module defines.
fn listed<S: Borrow<Scope>>(db: &Db, key: ModuleKey<'_>, scope: impl FnOnce() -> S) -> Exports {
    let Some(list) = &outline(db, key).surface.exports else { return own_names(db, key) };
    let scope = scope();
    let doubtful = &undecided(db, key).exports;
    let mut certain = Collector { scope: scope.borrow(), names: Vec::new(), is_incomplete: false };
    let mut undecided = certain.clone();
    for item in list.iter().filter(|item| !doubtful.contains(item)) {
        certain.add(item);
    }
    for item in doubtful {
        undecided.add(item);
    }
    // Where another reading exports something unknown, that may be what the same name means there.
    if undecided.is_incomplete {
        undecided.names.retain(|export| export.symbol.module == key.module(db));
    }
    certain.names.extend(undecided.names);
    drop_shadowed_library_names(&mut certain.names, key.module(db));
    let mut exports = Exports::new(certain.names);
    exports.is_incomplete = certain.is_incomplete || undecided.is_incomplete;
    exports
}

/// A module that exports its own `!?` beside all of `Data.List` builds only where that has none.
fn drop_shadowed_library_names(names: &mut Vec<Export>, module: Module) {
    let spelling = |export: &Export| (export.namespace, export.symbol.name);
    let own: FxHashSet<_> =
        names.iter().filter(|it| it.symbol.module == module).map(spelling).collect();
    // Fields may share a name, under `DuplicateRecordFields`.
    names.retain(|export| {
        matches!(export.symbol.module, Module::Source(_))
            || export.parent.is_some()
            || !own.contains(&spelling(export))
    });
}

/// Gathers what the items of an export list stand for.
#[derive(Clone)]
struct Collector<'a> {
    scope: &'a Scope,
    names: Vec<Export>,
    is_incomplete: bool,
}

impl Collector<'_> {
    fn add(&mut self, item: &surface::Export) {
        match item {
            surface::Export::Module(name) => {
                self.names.extend(self.scope.under_qualifier(*name));
                self.is_incomplete |= self.scope.has_unknown_under(*name);
            }
            surface::Export::Item(ListItem::Value(path)) => {
                self.add_name(Namespace::Value, *path);
            }
            surface::Export::Item(ListItem::Type { path, all, children }) => {
                let Some(parent) = self.add_name(Namespace::Type, *path) else { return };
                if *all {
                    self.names.extend(self.scope.children(parent));
                }
                for &child in children {
                    self.add_child(parent, child);
                }
            }
        }
    }

    fn add_name(&mut self, namespace: Namespace, path: Path) -> Option<Symbol> {
        let symbol = self.scope.resolve(namespace, path);
        self.is_incomplete |= symbol.is_none();
        let candidates = self.scope.candidates(namespace, path);
        self.names.extend(candidates.filter(|export| Some(export.symbol) == symbol));
        symbol
    }

    /// A name in the list after `parent` is one of its children, or a pattern synonym to bundle.
    fn add_child(&mut self, parent: Symbol, name: Name) {
        let count = self.names.len();
        self.names.extend(self.scope.children(parent).filter(|child| child.symbol.name == name));
        if self.names.len() > count {
            return;
        }
        match self.scope.resolve(Namespace::Value, Path { qualifier: None, name }) {
            Some(symbol) => self.names.push(Export {
                symbol,
                namespace: Namespace::Value,
                parent: Some(parent),
            }),
            None => self.is_incomplete = true,
        }
    }
}
