//! Which module each import means, as Cabal and GHC decide it.
//!
//! Note [A name is not a module]
//! In a component with `mixins: containers (Data.IntMap.Lazy as Data.IntMap.Strict)`, the module
//! called `Data.IntMap.Strict` is the lazy one. With `Data/Graph.y` in its source folder,
//! `Data.Graph` is not that of containers. So an import is looked up in the component: among its
//! own modules, then through its links, and last among its other dependencies. The first place that
//! is certain to have the name settles it, even if whnf knows nothing of the module there.

mod unknown;

pub use unknown::unknown_imports;

use super::top_level::whole_module;
use super::undecided::undecided;
use super::{ModuleKey, PRIMITIVES, library, outline};
use crate::project::{Component, Db, Dependencies, File, Link, Reexport, Renaming, package_of};
use crate::syntax::surface::Import;
use crate::syntax::{Extension, Name};
use crate::vocabulary::Module;

/// How many re-exports are followed from one import. Packages that depend on each other exceed it.
const MAX_REEXPORTS: usize = 8;

/// An import, with what it means.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct ResolvedImport {
    pub import: Import,
    pub origin: Origin,
    /// Whether it depends on a CPP condition that cannot be decided.
    pub is_undecided: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Known(Module),
    /// One of the workspace's, which whnf cannot read.
    Unread,
    /// From a dependency that whnf does not know, under this name there.
    Unknown {
        package: Option<Name>,
        module: Name,
    },
}

/// The imports of a module, the implicit Prelude included.
#[salsa::tracked(returns(deref))]
pub(super) fn imports<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> Vec<ResolvedImport> {
    let outline = outline(db, key);
    let doubtful = &undecided(db, key).imports;
    let resolve = |import: &Import, is_undecided| ResolvedImport {
        import: import.clone(),
        origin: origin(db, key.module(db), import),
        is_undecided,
    };
    let certain = outline.surface.imports.iter().filter(|import| !doubtful.contains(import));
    let mut imports: Vec<_> = certain.map(|import| resolve(import, false)).collect();

    let is_prelude = |import: &Import| import.module == "Prelude";
    if outline.extensions.has(Extension::ImplicitPrelude)
        && outline.name() != "Prelude"
        && !imports.iter().any(|it| is_prelude(&it.import))
    {
        // An undecided import of the Prelude hides names, so only what it hides is in doubt.
        let mut implicit = whole_module("Prelude".into());
        let written: Vec<&Import> = doubtful.iter().filter(|import| is_prelude(import)).collect();
        if !written.is_empty() {
            imports.push(resolve(&implicit, true));
            implicit.hiding = true;
            implicit.entries =
                Some(written.iter().flat_map(|it| it.entries.iter().flatten()).cloned().collect());
        }
        if written.iter().all(|it| !it.qualified && (it.hiding || it.entries.is_none())) {
            imports.push(resolve(&implicit, false));
        }
    }
    imports.extend(doubtful.iter().map(|import| resolve(import, true)));
    imports
}

fn origin(db: &Db, importer: Module, import: &Import) -> Origin {
    let unknown = Origin::Unknown { package: import.package, module: import.module };
    let Module::Source(file) = importer else {
        // A model can import hidden modules too.
        let exists = import.module == PRIMITIVES || library(db).interface(import.module).is_some();
        return if exists { Origin::Known(Module::Library(import.module)) } else { unknown };
    };
    let search = Search { db, importer: file, depth: 0 };
    search.in_scope_of(file.component(db), import.package, import.module).unwrap_or(unknown)
}

/// The search for one import. Each method gives `None` if the name is not where it looks.
#[derive(Clone, Copy)]
struct Search<'db> {
    db: &'db Db,
    importer: File,
    /// How many re-exports have been followed.
    depth: usize,
}

impl Search<'_> {
    /// What `import "package" module` means in `component`.
    fn in_scope_of(
        self,
        component: Component,
        package: Option<Name>,
        module: Name,
    ) -> Option<Origin> {
        let db = self.db;
        let may_be_own = package.is_none_or(|it| it == "this" || Some(it) == component.package(db));
        if may_be_own && let Some(own) = self.among_own(component, module) {
            return Some(own);
        }
        let is_asked = |link: &&Link| package.is_none_or(|it| it == package_of(link.library));
        let links = component.links(db).iter().filter(is_asked);
        let mut found = links.filter_map(|link| self.through(component, link, module));
        if let Some(first) = found.next() {
            return Some(if found.all(|other| other == first) { first } else { Origin::Unread });
        }
        let installed = self.installed(unmixed_dependencies(db, component), package, module);
        // A file with no package may name, in a package import, the package that it sits beside.
        match installed {
            None if component.package(db).is_none() => self.among_own(component, module),
            found => found,
        }
    }

    fn among_own(self, component: Component, module: Name) -> Option<Origin> {
        if component.unknown_modules(self.db).contains(&module) {
            return Some(Origin::Unread);
        }
        let file = *component.modules(self.db).get(&module)?;
        if file == self.importer { None } else { Some(Origin::Known(Module::Source(file))) }
    }

    fn through(self, component: Component, link: &Link, module: Name) -> Option<Origin> {
        let original = link.renaming.original(module)?;
        let found = match link.local {
            Some(local) => self.offered_by(local, original),
            None => self.installed(component.dependencies(self.db), Some(link.library), original),
        };
        let is_named = matches!(link.renaming, Renaming::Only(_));
        if found.is_none() && is_named {
            return Some(Origin::Unknown { package: Some(link.library), module: original });
        }
        found
    }

    /// What a library of the workspace exposes or re-exports as `module`.
    fn offered_by(self, library: Component, module: Name) -> Option<Origin> {
        if library.exposed(self.db).contains(&module) {
            return self.among_own(library, module);
        }
        let reexport = library.reexports(self.db).iter().find(|it| it.name == module)?;
        if self.depth == MAX_REEXPORTS {
            return Some(Origin::Unread);
        }
        let &Reexport { package, original: module, .. } = reexport;
        let found = Self { depth: self.depth + 1, ..self }.in_scope_of(library, package, module);
        Some(found.unwrap_or(Origin::Unknown { package, module }))
    }

    fn installed(
        self,
        dependencies: &Dependencies,
        package: Option<Name>,
        module: Name,
    ) -> Option<Origin> {
        let key = library(self.db).find(dependencies, package, module)?;
        Some(Origin::Known(Module::Library(key)))
    }
}

/// The installed dependencies that bring all their modules under their own names.
#[salsa::tracked]
fn unmixed_dependencies(db: &dyn salsa::Database, component: Component) -> Dependencies {
    let mut dependencies = component.dependencies(db).clone();
    if let Some(packages) = &mut dependencies.packages {
        packages.retain(|it| component.links(db).iter().all(|link| link.library != it.package));
    }
    dependencies
}
