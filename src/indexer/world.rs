//! The installed modules, read when they are first needed, and what their names refer to.
//!
//! Two packages may have modules of the same name. The second goes by a label with a suffix, so
//! that a fact about one is never taken for a fact about the other. A symbol in a [`Dump`] has its
//! module's label, and [`super::naming`] turns that into the key that an archive uses.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::built_in::supplement;
use super::dump::Dump;
use super::installation::Installation;
use super::packages::Package;
use super::session::Session;
use crate::library::built_in::key_with_suffix;
use crate::library::notation::Scope;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol, TypeDecl};

pub struct World<'a> {
    session: RefCell<Session<'a>>,
    by_label: FxHashMap<Name, Installed<'a>>,
    labels_by_name: FxHashMap<Name, Vec<Name>>,
    /// For the id of a package, the ids of all that it depends on, directly or not.
    dependencies: FxHashMap<&'a str, FxHashSet<&'a str>>,
}

/// A module of an installed package.
pub struct Installed<'a> {
    /// Unique in the world: its name, with a suffix if an earlier module has that name.
    pub label: Name,
    pub name: Name,
    pub package: &'a Package,
    pub is_exposed: bool,
    dump: OnceCell<Result<Dump, String>>,
}

impl<'a> World<'a> {
    /// Each of `packages` must come after those that it depends on.
    pub fn new(installation: &'a Installation, packages: &[&'a Package]) -> World<'a> {
        let mut world = World {
            session: RefCell::new(Session::new(&installation.compiler)),
            by_label: FxHashMap::default(),
            labels_by_name: FxHashMap::default(),
            dependencies: FxHashMap::default(),
        };
        for package in packages {
            let mut reachable: FxHashSet<&str> = package.depends.iter().map(|id| &**id).collect();
            for id in &package.depends {
                reachable.extend(world.dependencies.get(id.as_str()).into_iter().flatten());
            }
            world.dependencies.insert(&package.id, reachable);
        }
        // The core packages go first, so that their labels are their plain names.
        let (core, others): (Vec<&Package>, Vec<_>) = packages.iter().partition(|it| it.is_core());
        world.add_packages(&core);
        for (package, name) in supplement::modules() {
            if let Some(package) = core.iter().find(|it| it.name == package)
                && !world.labels_by_name.contains_key(&name)
            {
                world.add_module(package, name);
            }
        }
        world.add_packages(&others);
        world
    }

    /// In no particular order.
    pub fn modules(&self) -> impl Iterator<Item = &Installed<'a>> {
        self.by_label.values()
    }

    /// The modules called `name`, in all packages.
    pub fn named(&self, name: Name) -> impl Iterator<Item = &Installed<'a>> {
        self.labels_by_name.get(&name).into_iter().flatten().map(|label| &self.by_label[label])
    }

    /// The modules that importers of `package` see, each with the name that they see it by.
    pub fn exposed_by(&self, package: &Package) -> Vec<(Name, &Installed<'a>)> {
        let find = |id: &str, name: Name| self.named(name).find(|it| it.package.id == id);
        let supplied = supplement::modules().filter(|(owner, _)| package.name == *owner);
        let own = package.exposed.iter().copied().chain(supplied.map(|(_, name)| name));
        let mut exposed: Vec<_> =
            own.filter_map(|name| Some((name, find(&package.id, name)?))).collect();
        exposed.retain(|(_, module)| module.is_exposed);
        for reexport in &package.reexports {
            if let Some(module) = find(&reexport.package_id, reexport.original) {
                exposed.push((reexport.name, module));
            }
        }
        exposed.sort_by_key(|(name, _)| *name);
        exposed.dedup_by_key(|(name, _)| *name);
        exposed
    }

    /// The module that defines `symbol`.
    pub fn home(&self, symbol: Symbol) -> Option<&Installed<'a>> {
        let Module::Library(label) = symbol.module else { return None };
        self.by_label.get(&label)
    }

    pub fn dump<'m>(&self, module: &'m Installed) -> Result<&'m Dump, &'m str> {
        module.dump.get_or_init(|| self.read(module)).as_ref().map_err(String::as_str)
    }

    pub fn type_decl(&self, symbol: Symbol) -> Option<&TypeDecl> {
        self.dump(self.home(symbol)?).ok()?.types.get(&symbol.name)
    }

    /// Runs `read` with the scope of the text in a module's interface.
    pub fn in_scope<T>(&self, module: &Installed, read: impl FnOnce(Scope) -> T) -> T {
        let home = |qualifier: &str, name: &str| self.label_of_home(module, qualifier.into(), name);
        read(Scope { module: module.label, home: &home })
    }

    /// Exposed modules go first, so that they have the plainer labels.
    fn add_packages(&mut self, packages: &[&'a Package]) {
        for package in packages {
            for name in &package.exposed {
                self.add_module(package, *name);
            }
        }
        for package in packages {
            for name in &package.hidden {
                self.add_module(package, *name);
            }
        }
    }

    fn add_module(&mut self, package: &'a Package, name: Name) {
        let labels = self.labels_by_name.entry(name).or_default();
        let label =
            if labels.is_empty() { name } else { key_with_suffix(name, &labels.len().to_string()) };
        labels.push(label);
        let is_exposed = !package.hidden.contains(&name);
        let module = Installed { label, name, package, is_exposed, dump: OnceCell::new() };
        self.by_label.insert(label, module);
    }

    fn read(&self, module: &Installed) -> Result<Dump, String> {
        let mut dump = if module.name == supplement::PRIMITIVES && module.package.is_core() {
            supplement::primitives(self.show(module, supplement::PRIMITIVE_WRAPPERS.into())?)
        } else if module.package.modules().any(|name| name == module.name) {
            self.show(module, module.name)?
        } else {
            Dump::default()
        };
        if module.package.is_core() {
            self.in_scope(module, |scope| dump.extend(supplement::text(module.name), scope));
        }
        Ok(dump)
    }

    /// Reads the interface file called `name` in the package of `module`, as that of `module`.
    fn show(&self, module: &Installed, name: Name) -> Result<Dump, String> {
        let file = module.package.interface_file(name).ok_or("its interface file is missing")?;
        let text = self.session.borrow_mut().show_interface(&file)?;
        let dump = self.in_scope(module, |scope| Dump::read(&text, scope));
        dump.ok_or_else(|| "GHC's output is not an interface that whnf can read".to_owned())
    }

    /// The label of the module that `qualifier.name` comes from in the interface of `user`. GHC
    /// does not print the package. If that is left in doubt, the result is no module's label.
    fn label_of_home(&self, user: &Installed, qualifier: Name, name: &str) -> Name {
        if self.labels_by_name.get(&qualifier).is_none_or(|labels| labels.len() == 1) {
            return qualifier;
        }
        let own = self.named(qualifier).find(|it| it.package.id == user.package.id);
        let dependencies = &self.dependencies[user.package.id.as_str()];
        let mut foreign: Vec<&Installed> = self.named(qualifier).collect();
        foreign.retain(|it| dependencies.contains(&*it.package.id) && it.package != user.package);
        // Prefer the package's own module. But GHC does not qualify a module's own names, so if
        // that is `user` itself, a dependency's module of the same name is meant.
        if let Some(own) = own
            && (own.label != user.label || foreign.is_empty())
        {
            return own.label;
        }
        // Narrow the dependencies' modules to those that declare the name, and then to exposed
        // ones.
        if foreign.len() > 1 {
            foreign.retain(|it| self.dump(it).is_ok_and(|dump| dump.declares(name.into())));
        }
        if foreign.len() > 1 {
            foreign.retain(|it| it.is_exposed);
        }
        match foreign[..] {
            [only] => only.label,
            _ => key_with_suffix(qualifier, "ambiguous"),
        }
    }
}
