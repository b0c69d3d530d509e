//! The import graph, and the cycles in it.

use super::{ModuleKey, PRIMITIVES, library, outline, strongly_connected};
use crate::project::{Db, File};
use crate::syntax::Extension;
use crate::syntax::surface::Import;
use crate::vocabulary::Module;

/// The files that import `file` and are imported by it, directly or not, in path order. Empty
/// when it is in no cycle.
#[salsa::tracked(returns(deref))]
pub fn import_cycle(db: &dyn salsa::Database, file: File) -> Vec<File> {
    if !reaches_cycle(db, file) {
        return Vec::new();
    }
    let components = strongly_connected([file], |file| imported_files(db, *file).to_vec());
    let mut members = components.into_iter().last().unwrap_or_default();
    if members.len() == 1 && !imported_files(db, file).contains(&file) {
        members.clear();
    }
    members.sort_by_key(|member| member.path(db));
    members
}

/// The imports of a module, the implicit Prelude included, each with the module that it names.
#[salsa::tracked(returns(deref))]
pub(super) fn imports<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> Vec<(Import, Option<Module>)> {
    let outline = outline(db, key);
    let mut imports = outline.surface.imports.clone();
    let names_prelude = imports.iter().any(|import| import.module == "Prelude");
    if outline.extensions.has(Extension::ImplicitPrelude)
        && !names_prelude
        && outline.name() != "Prelude"
    {
        imports.push(Import {
            module: "Prelude".into(),
            package: None,
            qualified: false,
            alias: None,
            hiding: false,
            entries: None,
        });
    }
    let find = |import: Import| {
        let module = find_module(db, key.module(db), &import);
        (import, module)
    };
    imports.into_iter().map(find).collect()
}

/// A workspace's own modules win over the library, unless the import names the library's package.
fn find_module(db: &Db, from: Module, import: &Import) -> Option<Module> {
    let in_library = Module::Library(import.module);
    let Module::Source(importer) = from else {
        let exists = import.module == PRIMITIVES || library(db).interface(import.module).is_some();
        return exists.then_some(in_library);
    };
    let component = importer.component(db);
    let compiled = || {
        let key = library(db).find(component.dependencies(db), import.package, import.module);
        key.map(Module::Library)
    };
    if import.package.is_some() && compiled().is_some() {
        return compiled();
    }
    match component.modules(db).get(&import.module) {
        Some(&file) if file != importer => Some(Module::Source(file)),
        _ => compiled(),
    }
}

#[salsa::tracked(returns(deref))]
pub fn imported_files(db: &dyn salsa::Database, file: File) -> Vec<File> {
    let file_of = |(_, module): &(Import, Option<Module>)| match module {
        Some(Module::Source(file)) => Some(*file),
        _ => None,
    };
    imports(db, Module::Source(file).key(db)).iter().filter_map(file_of).collect()
}

/// Spares the usual, acyclic project a search of the whole graph from each of its modules.
#[salsa::tracked(returns(copy), cycle_initial = found_cycle)]
fn reaches_cycle(db: &dyn salsa::Database, file: File) -> bool {
    imported_files(db, file).iter().any(|imported| reaches_cycle(db, *imported))
}

fn found_cycle(_: &Db, _: salsa::Id, _: Option<&bool>, _: File) -> bool {
    true
}
