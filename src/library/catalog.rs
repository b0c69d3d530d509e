//! The built-in facts, together with the parts of the index that a workspace's projects use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::SystemTime;
use std::{fmt, fs};

use rustc_hash::FxHashMap;

use super::archive::Sections;
use super::cache::{Cache, read_manifest};
use super::manifest::{Manifest, ModuleList, Unit};
use super::plain_archive::PlainArchive;
use super::shelf::Shelf;
use super::{Interface, built_in};
use crate::project::{BuildPlan, Dependencies, Dependency};
use crate::syntax::Name;
use crate::vocabulary::{Instance, Module, Symbol};

/// The compiled modules that whnf knows. Clones share what has been decoded, and only they are equal.
#[derive(Clone)]
pub struct Library(pub(super) Arc<Index>);

/// What has been loaded from the cache.
pub(super) struct Index {
    sources: Sources,
    /// What each project's own index has, by the project's folder.
    pub projects: BTreeMap<PathBuf, Manifest>,
    /// What was indexed outside any project.
    pub shared: Manifest,
    /// See Note [Other versions of built-in packages].
    pub replacements: FxHashMap<Name, Unit>,
    /// The archives of the units in those manifests.
    shelf: Shelf,
    /// The first release's index, which does not say which versions it has.
    pub plain: Shelf,
}

// Note [Other versions of built-in packages]
// Models and rules know `Data.Vector.foldl` by its key, and must go on working for a project that
// has another version of vector. So an index of that version uses the built-in keys, and its modules
// replace the built-in ones. One key has one meaning, so if two projects of a workspace have
// different versions, only the first is loaded, and the second project cannot import the package.

/// All that decides what an [`Index`] holds. The cache's files never change, so their names do.
#[derive(Default, PartialEq)]
struct Sources {
    projects: BTreeMap<PathBuf, ProjectSource>,
    shared_manifest: Option<PathBuf>,
    /// The dependencies whose bounds rule out the built-in version, if there is a shared manifest.
    out_of_bounds: Vec<Dependency>,
    /// When the first release's index was written, and its size.
    plain_stamp: Option<(Option<SystemTime>, u64)>,
}

#[derive(PartialEq)]
struct ProjectSource {
    manifest: PathBuf,
    plan: Option<Arc<BuildPlan>>,
}

impl Library {
    /// The built-in packages alone.
    pub fn embedded() -> Library {
        static EMBEDDED: LazyLock<Library> = LazyLock::new(|| Library(Arc::new(Index::empty())));
        EMBEDDED.clone()
    }

    /// The library for these components, as the cache is now. It is `self` if nothing has changed.
    pub fn refreshed(&self, cache: &Cache, components: &[&Dependencies]) -> Library {
        let sources = Sources::find(cache, components);
        if sources == self.0.sources {
            return self.clone();
        }
        Library(Arc::new(Index::load(cache, sources)))
    }

    /// A module, exposed or hidden, by its key.
    pub fn interface(&self, key: Name) -> Option<&Interface> {
        self.shelves().into_iter().find_map(|shelf| shelf.interface(key))
    }

    /// The instances of `class` in which `head` is the outermost constructor of some argument.
    /// Where two have the same head, they are of two versions of a package, and the first counts.
    pub fn instances(&self, class: Symbol, head: Symbol) -> impl Iterator<Item = &Instance> {
        let sections = self.shelves().into_iter().flat_map(move |shelf| shelf.instances(class));
        sections.flat_map(move |instances| instances.with_head(head))
    }

    /// The instances of `class` in which no argument has an outermost constructor.
    pub fn general_instances(&self, class: Symbol) -> impl Iterator<Item = &Instance> {
        let sections = self.shelves().into_iter().flat_map(move |shelf| shelf.instances(class));
        sections.flat_map(|instances| instances.general())
    }

    fn shelves(&self) -> [&Shelf; 3] {
        [&self.0.shelf, built_in::shelf(), &self.0.plain]
    }
}

impl PartialEq for Library {
    fn eq(&self, other: &Library) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Library {}

impl fmt::Debug for Library {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Library({} indexed modules)", self.0.shelf.modules().count())
    }
}

impl Sources {
    fn find(cache: &Cache, components: &[&Dependencies]) -> Sources {
        let plain = fs::metadata(cache.plain_index()).ok();
        let mut sources = Sources {
            shared_manifest: cache.newest_manifest(None),
            plain_stamp: plain.map(|metadata| (metadata.modified().ok(), metadata.len())),
            ..Sources::default()
        };
        let plans: BTreeMap<&Path, _> =
            components.iter().filter_map(|it| Some((it.project.as_deref()?, &it.plan))).collect();
        for (folder, plan) in plans {
            if let Some(manifest) = cache.newest_manifest(Some(folder)) {
                let source = ProjectSource { manifest, plan: plan.clone() };
                sources.projects.insert(folder.to_owned(), source);
            }
        }
        if sources.shared_manifest.is_some() {
            for dependency in components.iter().flat_map(|it| it.packages.iter().flatten()) {
                let version = built_in::version(dependency.package);
                if version.is_some_and(|version| !dependency.range.contains(version)) {
                    sources.out_of_bounds.push(dependency.clone());
                }
            }
        }
        sources
    }
}

impl Index {
    fn empty() -> Index {
        Index {
            sources: Sources::default(),
            projects: BTreeMap::new(),
            shared: Manifest::default(),
            replacements: FxHashMap::default(),
            shelf: Shelf::new(Vec::new()),
            plain: Shelf::new(Vec::new()),
        }
    }

    fn load(cache: &Cache, sources: Sources) -> Index {
        let mut index = Index::empty();
        for (folder, source) in &sources.projects {
            let mut units = units_in(&source.manifest);
            if let Some(plan) = &source.plan {
                units.retain(|unit| plan.unit(unit.package).is_some_and(|it| it.id == unit.id));
            }
            let manifest = index.admit(units);
            index.projects.insert(folder.clone(), manifest);
        }
        if let Some(manifest) = &sources.shared_manifest {
            let is_asked_for = |unit: &Unit| {
                let mut dependencies = sources.out_of_bounds.iter();
                dependencies
                    .any(|it| it.package == unit.package && it.range.contains(&unit.version))
            };
            let mut units = units_in(manifest);
            units.retain(|unit| !unit.replaces_built_in || is_asked_for(unit));
            index.shared = index.admit(units);
        }
        index.shelf = Shelf::new(index.open_archives(cache));
        if sources.plain_stamp.is_some() {
            index.plain = open_plain_index(&cache.plain_index());
        }
        index.sources = sources;
        index
    }

    /// Lets the first version of each built-in package replace it, and empties any other.
    /// See Note [Other versions of built-in packages].
    fn admit(&mut self, mut units: Vec<Unit>) -> Manifest {
        for unit in units.iter_mut().filter(|it| it.replaces_built_in && !it.archives.is_empty()) {
            let first = self.replacements.entry(unit.package).or_insert_with(|| unit.clone());
            if first.version != unit.version {
                unit.archives.clear();
                unit.modules = ModuleList::default();
            }
        }
        Manifest::new(units)
    }

    fn open_archives(&self, cache: &Cache) -> Vec<Box<dyn Sections>> {
        let units = self.projects.values().chain([&self.shared]).flat_map(Manifest::units);
        let mut paths: Vec<&String> = units.flat_map(|unit| &unit.archives).collect();
        paths.sort();
        paths.dedup();
        let mut archives: Vec<Box<dyn Sections>> = Vec::new();
        for path in paths {
            match cache.open_archive(path) {
                Ok(archive) => archives.push(Box::new(archive)),
                Err(error) => warn_of_damage(&cache.root().join(path), &error),
            }
        }
        archives
    }

    /// Whether the facts of the module with this key were read from one of the user's packages.
    pub fn has(&self, key: Name) -> bool {
        self.shelf.interface(key).is_some()
    }
}

fn units_in(manifest: &Path) -> Vec<Unit> {
    read_manifest(manifest).inspect_err(|error| warn_of_damage(manifest, error)).unwrap_or_default()
}

fn open_plain_index(path: &Path) -> Shelf {
    match PlainArchive::open(path) {
        Ok(archive) => Shelf::with_home(vec![Box::new(archive)], built_in_home),
        Err(error) => {
            warn_of_damage(path, &error);
            Shelf::new(Vec::new())
        }
    }
}

/// The first release knew GHC 9.0's packages, and some definitions have moved since.
fn built_in_home(qualifier: &str, name: &str) -> Name {
    match built_in::shelf().relocate(qualifier.into(), name.into()) {
        Some(Symbol { module: Module::Library(key), .. }) => key,
        _ => qualifier.into(),
    }
}

fn warn_of_damage(path: &Path, error: &std::io::Error) {
    log::warn!("ignoring {}: {error}. `whnf index` rebuilds the index", path.display());
}
