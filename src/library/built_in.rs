//! The facts that are compiled into whnf: GHC's own packages, and the popular ones.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::archive::Sections;
use super::manifest::{Manifest, read_units};
use super::shelf::Shelf;
use crate::syntax::{Name, Version};

/// How the built-in archive starts. That has the length of each block, and so tells it from others.
pub(super) static ARCHIVE_START: [u8; 1024] =
    *include_bytes!("data/built_in.bin").first_chunk().expect("the archive has many blocks");

// The sections of the archive, as `build.rs` unpacks them. They are in the order of their titles.
static PLACES: &[Place] = &include!(concat!(env!("OUT_DIR"), "/places.rs"));
static TITLES: &str = include_str!(concat!(env!("OUT_DIR"), "/titles.txt"));
static TEXTS: &str = include_str!(concat!(env!("OUT_DIR"), "/texts.txt"));

/// The packages that come with GHC, and those that only hand on their modules. The facts of these
/// stand for every version. Later versions of base keep their definitions in ghc-internal.
const CORE_PACKAGES: &str = "array base base-noprelude binary bytestring containers deepseq \
    directory exceptions filepath ghc-bignum ghc-boot-th ghc-compact ghc-internal ghc-prim \
    haskeline hpc integer-gmp mtl parsec pretty process stm template-haskell terminfo text time \
    transformers unix xhtml";

/// Where a section is in [`TITLES`] and [`TEXTS`].
struct Place {
    title: Range<usize>,
    text: Range<usize>,
}

/// The sections of the built-in archive.
pub(super) struct Unpacked;

impl Sections for Unpacked {
    fn titles(&self) -> Vec<&str> {
        PLACES.iter().map(|place| &TITLES[place.title.clone()]).collect()
    }

    fn read(&self, title: &str) -> Option<String> {
        let position = PLACES.binary_search_by(|it| TITLES[it.title.clone()].cmp(title)).ok()?;
        Some(TEXTS[PLACES[position].text.clone()].to_owned())
    }
}

/// Decodes the modules that most files import, so that the first query finds them ready.
pub fn preload() {
    manifest();
    for module in ["Prelude", "Data.List"] {
        if let Some(interface) = shelf().interface(module.into()) {
            interface.exports();
        }
    }
}

pub fn shelf() -> &'static Shelf {
    static SHELF: LazyLock<Shelf> = LazyLock::new(|| Shelf::new(vec![Box::new(Unpacked)]));
    &SHELF
}

pub fn manifest() -> &'static Manifest {
    static MANIFEST: LazyLock<Manifest> = LazyLock::new(|| {
        let units = Unpacked.read(Manifest::TITLE).and_then(|text| read_units(&text));
        Manifest::new(units.expect("the built-in archive lists its packages"))
    });
    &MANIFEST
}

/// The version of `package` that the facts were taken from.
pub fn version(package: Name) -> Option<&'static Version> {
    manifest().units().iter().find(|unit| unit.package == package).map(|unit| &unit.version)
}

pub fn is_core(package: Name) -> bool {
    static NAMES: LazyLock<FxHashSet<Name>> =
        LazyLock::new(|| CORE_PACKAGES.split(' ').map(Name::from).collect());
    NAMES.contains(&package)
}

/// The key of a module of a built-in package, exposed or hidden.
pub fn key(package: Name, module: Name) -> Option<Name> {
    let is_of_package =
        |key: &Name| shelf().interface(*key).is_some_and(|found| found.package() == package);
    [module, key_with_suffix(module, &package)].into_iter().find(is_of_package)
}

/// The key of a module whose name alone is not enough. It can still qualify a name in an archive.
pub fn key_with_suffix(module: Name, suffix: &str) -> Name {
    format!("{module}''{}", suffix.replace(['-', ':'], "_")).into()
}
