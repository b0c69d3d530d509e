//! What a module exports, also when modules import each other.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::top_level::{Scope, scope};
use super::{KNOWN, ModuleKey, built_in, import_cycle, library, outline};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::syntax::surface::{self, Entry, Path};
use crate::vocabulary::{Export, Module, Namespace, Symbol};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Exports {
    pub names: Vec<Export>,
    /// Whether it also passes on names from a module that whnf does not know.
    pub incomplete: bool,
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
    Exports { names, incomplete: false }.into()
}

/// The value that `module` exports under `name`.
pub fn exported(db: &Db, module: Module, name: Name) -> Option<Symbol> {
    let mut names = exports(db, module.key(db)).names.iter();
    names.find(|it| it.namespace == Namespace::Value && it.symbol.name == name).map(|it| it.symbol)
}

/// Grows the exports of a cycle's members from nothing until they settle.
#[salsa::tracked]
fn cycle_exports(db: &dyn salsa::Database, leader: File) -> FxHashMap<File, Arc<Exports>> {
    let members = import_cycle(db, leader);
    let mut found: FxHashMap<_, _> =
        members.iter().map(|file| (*file, Arc::<Exports>::default())).collect();
    // A name crosses at least one more import in each round.
    for _ in 0..=members.len() {
        let mut changed = false;
        for &file in members {
            let key = Module::Source(file).key(db);
            let scope = Scope::new(db, key, |imported| match imported {
                Module::Source(other) if found.contains_key(&other) => found[&other].clone(),
                _ => exports(db, imported.key(db)).clone(),
            });
            let next = Arc::new(listed(db, key, || &scope));
            changed |= found[&file] != next;
            found.insert(file, next);
        }
        if !changed {
            break;
        }
    }
    found
}

fn listed<'a>(db: &Db, key: ModuleKey<'_>, scope: impl FnOnce() -> &'a Scope) -> Exports {
    let outline = outline(db, key);
    let Some(list) = &outline.surface.exports else {
        return Exports { names: outline.defined.clone(), incomplete: false };
    };
    let scope = scope();
    let mut children = FxHashMap::<Name, Vec<Export>>::default();
    for visible in scope.all() {
        if let Some(parent) = visible.export.parent {
            children.entry(parent.name).or_default().push(visible.export);
        }
    }
    let mut exports = Exports::default();
    for item in list {
        match item {
            surface::Export::Module(name) => exports.add_module(scope, *name),
            surface::Export::Entry(Entry::Value(path)) => {
                exports.add_name(scope, Namespace::Value, *path);
            }
            surface::Export::Entry(Entry::Type { path, all, children: listed }) => {
                if let Some(parent) = exports.add_name(scope, Namespace::Type, *path) {
                    let family = children.get(&parent.name).map_or(&[][..], Vec::as_slice);
                    exports.add_children(scope, parent, family, *all, listed);
                }
            }
        }
    }
    let mut seen = FxHashSet::default();
    exports.names.retain(|export| seen.insert((export.symbol, export.namespace, export.parent)));
    exports.names.sort_by_key(|export| (export.symbol.name, export.namespace == Namespace::Type));
    exports
}

impl Exports {
    fn add_module(&mut self, scope: &Scope, name: Name) {
        let offered = scope.all().filter(|way| way.qualifier == name).map(|way| way.export);
        self.names.extend(offered.filter(|export| {
            let bare = Path { qualifier: None, name: export.symbol.name };
            scope.candidates(export.namespace, bare).any(|other| other.symbol == export.symbol)
        }));
        self.incomplete |=
            scope.incomplete().iter().any(|it| it.alias.unwrap_or(it.module) == name);
    }

    fn add_name(&mut self, scope: &Scope, namespace: Namespace, path: Path) -> Option<Symbol> {
        let symbol = scope.resolve(namespace, path);
        self.incomplete |= symbol.is_none();
        self.names.extend(scope.candidates(namespace, path).filter(|it| Some(it.symbol) == symbol));
        symbol
    }

    fn add_children(
        &mut self,
        scope: &Scope,
        parent: Symbol,
        family: &[Export],
        all: bool,
        listed: &[Name],
    ) {
        let family = family.iter().filter(|child| child.parent == Some(parent));
        self.names.extend(family.clone().filter(|it| all || listed.contains(&it.symbol.name)));
        let bundled =
            listed.iter().filter(|name| family.clone().all(|it| it.symbol.name != **name));
        for &name in bundled {
            let synonym = scope.resolve(Namespace::Value, Path { qualifier: None, name });
            let export =
                |symbol| Export { symbol, namespace: Namespace::Value, parent: Some(parent) };
            self.names.extend(synonym.map(export));
        }
    }
}
