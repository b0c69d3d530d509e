//! Makes the archive that is compiled into whnf.
//!
//! It has the core packages, those in `popular.txt`, and all that they depend on. To what their
//! interfaces say it adds a [`supplement`], [`other_versions`] of the core packages, and [`preludes`].

mod other_versions;
mod preludes;
pub mod supplement;

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::compiler::Compiler;
use super::describe::describe;
use super::installation::Installation;
use super::naming::Naming;
use super::packages::Package;
use super::world::{Installed, World};
use super::{Failure, OnProgress, Summary};
use crate::library::archive::{Archive, Draft};
use crate::library::built_in::{is_core, key_with_suffix};
use crate::library::interface::Facts;
use crate::library::manifest::{Manifest, Unit, write_units};
use crate::library::notation::Printer;
use crate::library::shelf::Shelf;
use crate::syntax::{Name, VersionRange};
use crate::vocabulary::{Module, Symbol, Value};

/// The sections of an archive, and the packages that they are of.
struct Contents {
    sections: Draft,
    units: Vec<Unit>,
}

impl Contents {
    fn shelf(&self) -> Shelf {
        Shelf::new(vec![Box::new(self.sections.clone())])
    }

    fn set_module(&mut self, key: Name, facts: &Facts) {
        let text = facts.write(&Printer { module: key, rename: &|symbol| symbol });
        self.sections.insert(key.to_string(), text);
    }
}

/// Takes the packages from `ghc`, and other versions of the core packages from `other_compilers`.
pub fn write_built_in_archive(
    target: &Path,
    ghc: &Path,
    other_compilers: &[PathBuf],
    on_progress: OnProgress,
) -> Result<Summary, Failure> {
    let installation = Installation::new(Compiler::at(ghc)?)?;
    let mut roots = core_packages(&installation);
    let mut missing = Vec::new();
    for name in include_str!("popular.txt").lines().map(Name::from) {
        match installation.newest(name, &VersionRange::any()) {
            Some(package) => roots.push(package),
            None => missing.push(name),
        }
    }
    let (mut contents, summary) = read_packages(&installation, &roots, None, on_progress)?;
    for program in other_compilers {
        let other = Installation::new(Compiler::at(program)?)?;
        let shelf = contents.shelf();
        let (other, _) = read_packages(&other, &core_packages(&other), Some(&shelf), on_progress)?;
        other_versions::merge(&mut contents, &other);
    }
    other_versions::merge_later_versions(&mut contents);
    preludes::add(&mut contents);
    prune_hidden_modules(&mut contents);

    let Contents { mut sections, units } = contents;
    sections.insert(Manifest::TITLE.to_owned(), write_units(&units));
    fs::write(target, Archive::write(&sections))
        .map_err(|error| Failure::Other(format!("cannot write {}: {error}", target.display())))?;
    Ok(Summary { missing, ..summary })
}

fn core_packages(installation: &Installation) -> Vec<&Package> {
    installation.packages().filter(|package| package.is_core()).collect()
}

/// Describes `roots` and all that they depend on. `core` is passed on as [`Naming::core`].
fn read_packages(
    installation: &Installation,
    roots: &[&Package],
    core: Option<&Shelf>,
    on_progress: OnProgress,
) -> Result<(Contents, Summary), Failure> {
    let packages = installation.closure(roots);
    let world = World::new(installation, &packages);
    let naming = Naming { key: &|module| key(&world, module), core };
    // Hidden modules are read too, since they may declare instances.
    let described = describe(&world, &naming, world.modules().collect(), &|_| false, on_progress)?;

    let mut sections = Draft::new();
    for (title, text) in described.drafts.into_values().flatten() {
        sections.entry(title).or_default().push_str(&text);
    }
    let mut units = Vec::new();
    for package in &packages {
        let exposed = world.exposed_by(package).into_iter();
        let mut modules: Vec<_> = exposed.map(|(name, it)| (name, naming.module(it))).collect();
        modules.retain(|(_, key)| sections.contains_key(key.as_str()));
        let version = package.version.clone();
        let modules = modules.into_iter().collect();
        units.push(Unit { package: package.name, version, modules, ..Unit::default() });
    }
    let summary = Summary {
        modules: described.modules,
        packages: units.len(),
        skipped: described.skipped,
        missing: Vec::new(),
    };
    Ok((Contents { sections, units }, summary))
}

/// Makes the archive smaller. No import can name a hidden module, so this drops its export list and
/// the functions that no exposed module re-exports. The core packages keep theirs, for the models.
fn prune_hidden_modules(contents: &mut Contents) {
    let shelf = contents.shelf();
    let interfaces = shelf.modules().filter_map(|key| Some((key, shelf.interface(key)?)));
    let (exposed, hidden): (Vec<_>, Vec<_>) = interfaces.partition(|(_, it)| it.is_exposed());
    let exports = exposed.iter().flat_map(|(_, interface)| interface.exports());
    let public: FxHashSet<Symbol> = exports.map(|export| export.symbol).collect();
    for (key, interface) in hidden {
        if is_core(interface.package()) {
            continue;
        }
        let mut facts = interface.facts();
        facts.exports.clear();
        facts.values.retain(|&name, value| {
            let is_public = public.contains(&Symbol { module: Module::Library(key), name });
            is_public || matches!(value, Value::Constructor { .. })
        });
        contents.set_module(key, &facts);
    }
}

/// The module's name, with its package as a suffix if the plain name is contested. Another module
/// of that name contests it, unless that is a hidden one outside the core and this one is exposed.
fn key(world: &World, module: &Installed) -> Name {
    let is_rival = |other: &Installed| {
        other.label != module.label
            && (other.package.is_core() || other.is_exposed || !module.is_exposed)
    };
    if world.named(module.name).any(is_rival) {
        key_with_suffix(module.name, &module.package.name)
    } else {
        module.name
    }
}
