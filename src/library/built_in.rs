//! The facts that are compiled into whnf: GHC's own packages, and the popular ones.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::archive::{Archive, Sections};
use super::manifest::{Manifest, read_units};
use super::shelf::Shelf;
use crate::syntax::{Name, Version};

pub(super) static ARCHIVE: &[u8] = include_bytes!("data/built_in.bin");

/// The packages that come with GHC, and those that only hand on their modules. The facts of these
/// stand for every version. Later versions of base keep their definitions in ghc-internal.
const CORE_PACKAGES: &str = "array base base-noprelude binary bytestring containers deepseq \
    directory exceptions filepath ghc-bignum ghc-boot-th ghc-compact ghc-internal ghc-prim \
    haskeline hpc integer-gmp mtl parsec pretty process stm template-haskell terminfo text time \
    transformers unix xhtml";

struct BuiltIn {
    shelf: Shelf,
    manifest: Manifest,
}

static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(|| {
    let archive = Archive::open(ARCHIVE.into()).expect("the built-in archive is whole");
    let units = archive.read(Manifest::TITLE).and_then(|text| read_units(&text));
    let manifest = Manifest::new(units.expect("the built-in archive lists its packages"));
    BuiltIn { shelf: Shelf::new(vec![Box::new(archive)]), manifest }
});

/// Decodes the modules that most files import, so that the first query finds them ready.
pub fn preload() {
    for module in ["Prelude", "Data.List"] {
        if let Some(interface) = shelf().interface(module.into()) {
            interface.exports();
        }
    }
}

pub fn shelf() -> &'static Shelf {
    &BUILT_IN.shelf
}

pub fn manifest() -> &'static Manifest {
    &BUILT_IN.manifest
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
