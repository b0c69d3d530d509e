//! The modules and instances in some archives, each decoded when it is first asked for.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Interface;
use super::archive::Sections;
use super::instances::Instances;
use super::manifest::Manifest;
use super::name_table::NameTable;
use super::notation::{Home, as_qualified, split_qualifier};
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol};

/// Starts the title of a section of instances. The title of a module's section is its key.
const INSTANCES: &str = "instances ";

pub struct Shelf {
    archives: Vec<Box<dyn Sections>>,
    /// What the qualifiers in the archives mean.
    home: Home,
    modules: NameTable<Slot<Interface>>,
    /// By the class's bare name. Any number of archives may have instances of one class.
    classes: NameTable<ClassSlot>,
}

/// One archive's instances of a class.
struct ClassSlot {
    /// The module of the class.
    module: Box<str>,
    slot: Slot<Instances>,
}

/// A section of one of the archives.
struct Slot<T> {
    archive: usize,
    /// `None` once it is found to be damaged.
    decoded: OnceLock<Option<Box<T>>>,
}

impl<T> Slot<T> {
    fn new(archive: usize) -> Slot<T> {
        Slot { archive, decoded: OnceLock::new() }
    }
}

impl Shelf {
    /// Of two archives that have the same module, the first counts.
    pub fn new(archives: Vec<Box<dyn Sections>>) -> Shelf {
        Shelf::with_home(archives, as_qualified)
    }

    pub(super) fn with_home(archives: Vec<Box<dyn Sections>>, home: Home) -> Shelf {
        let titles: Vec<Vec<&str>> = archives.iter().map(|archive| archive.titles()).collect();
        let class_count = titles.iter().flatten().filter(|it| it.starts_with(INSTANCES)).count();
        let mut modules = NameTable::with_capacity(titles.iter().flatten().count() - class_count);
        let mut classes = NameTable::with_capacity(class_count);
        for (position, titles) in titles.into_iter().enumerate() {
            for title in titles {
                if let Some(class) = title.strip_prefix(INSTANCES) {
                    let (module, name) = split_qualifier(class);
                    let module = module.unwrap_or_default().into();
                    classes.add(name, ClassSlot { module, slot: Slot::new(position) });
                } else if title != Manifest::TITLE {
                    modules.add(title, Slot::new(position));
                }
            }
        }
        Shelf { archives, home, modules, classes }
    }

    /// The keys of its modules, in order.
    pub fn modules(&self) -> impl Iterator<Item = Name> {
        self.modules.iter().map(|(key, _)| key).collect::<BTreeSet<_>>().into_iter()
    }

    /// The classes that it has instances of, in no particular order.
    pub fn classes(&self) -> impl Iterator<Item = Symbol> {
        let classes = self.classes.iter().map(|(name, it)| Symbol::library(&it.module, &name));
        classes.collect::<FxHashSet<_>>().into_iter()
    }

    pub fn interface(&self, key: Name) -> Option<&Interface> {
        let slot = self.modules.get(key).min_by_key(|slot| slot.archive)?;
        let decode = || {
            let text = self.archives[slot.archive].read(&key)?;
            Some(Box::new(Interface::read(key, text, self.home)))
        };
        slot.decoded.get_or_init(decode).as_deref()
    }

    /// The instances of `class`, archive by archive.
    pub fn instances(&self, class: Symbol) -> impl Iterator<Item = &Instances> {
        let mut slots = SmallVec::<[&Slot<Instances>; 2]>::new();
        for ClassSlot { module, slot } in self.classes.get(class.name) {
            if matches!(class.module, Module::Library(wanted) if wanted == **module) {
                slots.push(slot);
            }
        }
        slots.sort_unstable_by_key(|slot| slot.archive);
        slots.into_iter().filter_map(move |slot| {
            let decode = || {
                let text = self.archives[slot.archive].read(&instances_title(class)?)?;
                Some(Box::new(Instances::read(text, self.home)))
            };
            slot.decoded.get_or_init(decode).as_deref()
        })
    }

    /// The symbol here for what another version of the same package defines in `module`. Releases
    /// move definitions between modules, and go on exporting them from the old place.
    pub fn relocate(&self, module: Name, name: Name) -> Option<Symbol> {
        // From base 4.20, what was `GHC.Base` is `GHC.Internal.Base`, and what was `Data.Foldable`
        // is `GHC.Internal.Data.Foldable`.
        let candidates = match module.strip_prefix("GHC.Internal.") {
            Some(rest) => vec![format!("GHC.{rest}").into(), rest.into()],
            None => vec![module],
        };
        candidates.into_iter().find_map(|candidate| {
            let interface = self.interface(candidate)?;
            if interface.defines(name) {
                return Some(Symbol { module: Module::Library(candidate), name });
            }
            interface.exports().iter().map(|it| it.symbol).find(|symbol| symbol.name == name)
        })
    }
}

/// The title of the section with the instances of a library's class.
pub fn instances_title(class: Symbol) -> Option<String> {
    let Module::Library(module) = class.module else { return None };
    Some(format!("{INSTANCES}{module}.{}", class.name))
}
