//! The installed modules, read when they are first needed, and what their names refer to.
//!
//! Two packages may have modules of the same name. Such a module goes by a key with a suffix, so
//! that a fact about one is never taken for a fact about the other.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use ustr::UstrMap;

use super::dump::Dump;
use super::packages::Package;
use super::supplement;
use crate::library::notation::Scope;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol, TypeDecl};

/// Gives the output of `ghc --show-iface` for a module, or why there is none.
pub type ShowIface<'a> = dyn Fn(&Package, Name) -> Result<String, String> + Sync + 'a;

pub struct World<'a> {
    packages: &'a [Package],
    show_iface: &'a ShowIface<'a>,
    by_key: UstrMap<Installed<'a>>,
    keys_by_name: UstrMap<Vec<Name>>,
}

pub struct Installed<'a> {
    pub key: Name,
    pub name: Name,
    pub package: &'a Package,
    pub is_exposed: bool,
    dump: OnceLock<Result<Dump, String>>,
}

impl<'a> World<'a> {
    pub fn new(packages: &'a [Package], show_iface: &'a ShowIface<'a>) -> World<'a> {
        let mut world = World {
            packages,
            show_iface,
            by_key: UstrMap::default(),
            keys_by_name: UstrMap::default(),
        };
        // The packages that ship with GHC go first, so that their keys are their plain names.
        let (embedded, others): (Vec<_>, Vec<_>) = packages.iter().partition(|it| it.is_embedded());
        for package in embedded.into_iter().chain(others) {
            package
                .modules()
                .for_each(|name| world.add(package, name, package.exposed.contains(&name)));
        }
        for (package, name) in supplement::added_modules() {
            let package = packages.iter().find(|it| it.name == package);
            if let Some(package) = package.filter(|_| !world.keys_by_name.contains_key(&name)) {
                world.add(package, name, true);
            }
        }
        world
    }

    pub fn modules(&self) -> impl Iterator<Item = &Installed<'a>> {
        self.by_key.values()
    }

    /// The modules called `name`, in all packages.
    pub fn named(&self, name: Name) -> impl Iterator<Item = &Installed<'a>> {
        self.keys_by_name.get(&name).into_iter().flatten().map(|key| &self.by_key[key])
    }

    /// The module that defines `symbol`.
    pub fn home(&self, symbol: Symbol) -> Option<&Installed<'a>> {
        let Module::Library(key) = symbol.module else { return None };
        self.by_key.get(&key)
    }

    pub fn dump<'m>(&self, module: &'m Installed) -> Result<&'m Dump, &'m str> {
        module.dump.get_or_init(|| self.read(module)).as_ref().map_err(String::as_str)
    }

    pub fn type_decl(&self, symbol: Symbol) -> Option<&TypeDecl> {
        self.dump(self.home(symbol)?).ok()?.types.get(&symbol.name)
    }

    /// Runs `read` with the scope of the text in a module's interface.
    pub fn in_scope<T>(&self, module: &Installed, read: impl FnOnce(Scope) -> T) -> T {
        read(Scope {
            module: module.key,
            qualifier: &|name| self.key_from(module.package, name.into()),
        })
    }

    fn add(&mut self, package: &'a Package, name: Name, is_exposed: bool) {
        let keys = self.keys_by_name.entry(name).or_default();
        let key = if keys.is_empty() { name } else { format!("{name}'{}", keys.len()).into() };
        keys.push(key);
        self.by_key
            .insert(key, Installed { key, name, package, is_exposed, dump: OnceLock::new() });
    }

    fn read(&self, module: &Installed) -> Result<Dump, String> {
        let shown = |name: Name| {
            let text = (self.show_iface)(module.package, name)?;
            let dump = self.in_scope(module, |scope| Dump::read(&text, scope));
            dump.ok_or_else(|| "GHC's output is not an interface that whnf can read".to_owned())
        };
        let mut dump = if module.key == supplement::PRIMITIVES {
            supplement::primitives(shown(supplement::PRIMITIVE_WRAPPERS.into())?)
        } else if module.package.modules().any(|name| name == module.name) {
            shown(module.name)?
        } else {
            Dump::default()
        };
        if module.package.is_embedded() {
            self.in_scope(module, |scope| dump.extend(supplement::text(module.name), scope));
        }
        Ok(dump)
    }

    /// The key of the module that `package` means by `name`. It is no module's key if that is in doubt.
    fn key_from(&self, package: &Package, name: Name) -> Name {
        let Some(keys @ [_, _, ..]) = self.keys_by_name.get(&name).map(Vec::as_slice) else {
            return name;
        };
        let id = |key: &Name| self.by_key[key].package.id.as_str();
        if let Some(own) = keys.iter().find(|key| id(key) == package.id) {
            return *own;
        }
        let reachable = self.dependencies(package);
        match keys.iter().filter(|key| reachable.contains(id(key))).collect::<Vec<_>>()[..] {
            [only] => *only,
            _ => format!("{name}'ambiguous").into(),
        }
    }

    /// The ids of everything that `package` depends on, directly or not.
    fn dependencies<'p>(&'p self, package: &'p Package) -> FxHashSet<&'p str> {
        let mut found = FxHashSet::default();
        let mut pending: Vec<&String> = package.depends.iter().collect();
        while let Some(id) = pending.pop() {
            if found.insert(id.as_str()) {
                pending.extend(
                    self.packages.iter().filter(|it| it.id == *id).flat_map(|it| &it.depends),
                );
            }
        }
        found
    }
}
