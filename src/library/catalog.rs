//! Finds modules and instances in the embedded archive and the user's index.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};
use std::{env, fmt, io};

use super::Interface;
use super::archive::{Archive, VERSION};
use super::instances::Instances;
use crate::syntax::Name;
use crate::vocabulary::{Instance, Module, Symbol};

/// The compiled modules that whnf knows. Clones share what has been decoded, and only they are equal.
#[derive(Clone)]
pub struct Library {
    /// The embedded archive comes first, and wins, because the models are written against it.
    shelves: Arc<[Arc<Shelf>]>,
}

impl Library {
    /// The packages that ship with GHC.
    pub fn embedded() -> Library {
        static EMBEDDED: LazyLock<Library> = LazyLock::new(|| {
            let archive = Archive::embedded(include_str!("data/embedded.txt"));
            let shelf = Shelf::new(archive.expect("the embedded archive is in the current format"));
            Library { shelves: Arc::new([shelf]) }
        });
        EMBEDDED.clone()
    }

    /// The embedded packages and those that `whnf index` has put in `dir`, if any.
    pub fn with_index(dir: impl AsRef<Path>) -> Library {
        let embedded = Library::embedded();
        let path = index_file(dir.as_ref());
        match Archive::open(&path) {
            Ok(archive) => {
                let shelves = embedded.shelves.iter().cloned().chain([Shelf::new(archive)]);
                Library { shelves: shelves.collect() }
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => embedded,
            Err(error) => {
                log::warn!("ignoring {}: {error}. `whnf index` rebuilds it", path.display());
                embedded
            }
        }
    }

    /// A module, exposed or hidden.
    pub fn interface(&self, module: Name) -> Option<&Interface> {
        self.shelves.iter().find_map(|shelf| {
            shelf.section(&module, &shelf.interfaces, |text| Interface::read(module, text))
        })
    }

    /// The instances of `class` in which `head` is the outermost constructor of some argument.
    pub fn instances(&self, class: Symbol, head: Symbol) -> impl Iterator<Item = &Instance> {
        self.of_class(class).flat_map(move |instances| instances.with_head(Some(head)))
    }

    /// The instances of `class` in which no argument has an outermost constructor.
    pub fn general_instances(&self, class: Symbol) -> impl Iterator<Item = &Instance> {
        self.of_class(class).flat_map(|instances| instances.with_head(None))
    }

    /// The names of all modules, in no particular order.
    pub fn modules(&self) -> impl Iterator<Item = Name> {
        let titles = self.shelves.iter().flat_map(|shelf| shelf.archive.titles());
        titles.filter(|title| !title.contains(' ')).map(Name::from)
    }

    fn of_class(&self, class: Symbol) -> impl Iterator<Item = &Instances> {
        let title = instances_title(class);
        self.shelves.iter().filter_map(move |shelf| {
            shelf.section(title.as_ref()?, &shelf.instances, Instances::read)
        })
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Library) -> bool {
        Arc::ptr_eq(&self.shelves, &other.shelves)
    }
}

impl Eq for Library {}

impl fmt::Debug for Library {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Library({} modules)", self.modules().count())
    }
}

/// Where the index is kept: `WHNF_CACHE_DIR`, or `whnf` in the user's cache folder.
pub fn index_dir() -> Option<PathBuf> {
    let path =
        |variable| env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from);
    path("WHNF_CACHE_DIR").or_else(|| {
        let caches = path("XDG_CACHE_HOME").filter(|dir| dir.is_absolute());
        let caches = caches.or_else(|| path("LOCALAPPDATA"));
        Some(caches.or_else(|| Some(path("HOME")?.join(".cache")))?.join("whnf"))
    })
}

/// The index in `dir`. Its name has the format's version, so that releases can share a folder.
pub fn index_file(dir: &Path) -> PathBuf {
    dir.join(format!("index-{VERSION}.txt"))
}

/// The title of the section with the instances of a class. A module's section has the module's name.
pub fn instances_title(class: Symbol) -> Option<String> {
    let Module::Library(module) = class.module else { return None };
    Some(format!("instances {module}.{}", class.name))
}

/// An archive, and what has been decoded of it.
struct Shelf {
    archive: Archive,
    interfaces: Slots<Interface>,
    instances: Slots<Instances>,
}

/// A place for each section of an archive.
type Slots<T> = Vec<OnceLock<Option<Box<T>>>>;

impl Shelf {
    fn new(archive: Archive) -> Arc<Shelf> {
        let interfaces = archive.titles().map(|_| OnceLock::new()).collect();
        let instances = archive.titles().map(|_| OnceLock::new()).collect();
        Arc::new(Shelf { archive, interfaces, instances })
    }

    fn section<'a, T>(
        &self,
        title: &str,
        slots: &'a Slots<T>,
        decode: impl FnOnce(Cow<'static, str>) -> T,
    ) -> Option<&'a T> {
        let slot = &slots[self.archive.number(title)?];
        slot.get_or_init(|| self.archive.read(title).map(decode).map(Box::new)).as_deref()
    }
}
