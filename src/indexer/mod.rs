//! Turns the interfaces of installed packages into an archive. The caller runs GHC.
//!
//! [`dump`] splits GHC's output, [`world`] finds the modules that it mentions, [`link`] and
//! [`signatures`] make facts of it, and [`naming`] gives those the names that the archive uses.

mod dump;
mod link;
mod naming;
mod packages;
mod shapes;
mod signatures;
mod supplement;
mod unfolding;
mod world;

use std::collections::BTreeMap;

use rayon::prelude::*;

pub use dump::SHOW_IFACE_FLAGS;
pub use packages::Package;
pub use world::ShowIface;

use crate::library::Library;
use crate::library::archive::Archive;
use crate::library::instances::write_instance;
use crate::library::instances_title;
use crate::library::notation::Printer;
use crate::vocabulary::{Symbol, Value};
use naming::Naming;
use world::{Installed, World};

pub struct Generator<'a> {
    /// Everything that is installed, since a module's facts depend on its imports.
    pub installed: &'a [Package],
    /// The packages to describe, one build of each.
    pub wanted: &'a [&'a Package],
    pub show_iface: &'a ShowIface<'a>,
    /// Called after each module, with the number of modules in all.
    pub progress: &'a (dyn Fn(usize) + Sync),
}

pub struct Generated {
    pub archive: String,
    pub modules: usize,
    /// The modules that could not be read, each with the reason.
    pub skipped: Vec<String>,
}

impl Generator<'_> {
    /// An archive that stands alone, to be embedded.
    pub fn embedded_archive(&self) -> Generated {
        self.generate(&World::new(self.installed, self.show_iface), None)
    }

    /// An archive that adds to the embedded one.
    pub fn index(&self) -> Generated {
        let world = World::new(self.installed, self.show_iface);
        self.generate(&world, Some(&Naming { world: &world, embedded: Library::embedded() }))
    }

    fn generate(&self, world: &World, naming: Option<&Naming>) -> Generated {
        let is_wanted =
            |module: &&Installed| self.wanted.iter().any(|it| it.id == module.package.id);
        let mut modules: Vec<&Installed> = world.modules().filter(is_wanted).collect();
        modules.sort_by_key(|module| module.key);
        let describe = |module: &&Installed| {
            let described = describe(world, module, naming);
            (self.progress)(modules.len());
            described
                .map_err(|reason| format!("{} in {}: {reason}", module.name, module.package.name))
        };
        let mut sections = BTreeMap::<String, String>::new();
        let mut skipped = Vec::new();
        for described in modules.par_iter().map(describe).collect::<Vec<_>>() {
            match described {
                Ok(pieces) => pieces
                    .into_iter()
                    .for_each(|(title, text)| *sections.entry(title).or_default() += &text),
                Err(reason) => skipped.push(reason),
            }
        }
        Generated {
            archive: Archive::write(&sections),
            modules: modules.len() - skipped.len(),
            skipped,
        }
    }
}

/// What a module adds to the archive: pieces of text, each with the title of its section.
fn describe(
    world: &World,
    module: &Installed,
    naming: Option<&Naming>,
) -> Result<Vec<(String, String)>, String> {
    let dump = world.dump(module)?;
    let name = naming.map_or(module.key, |naming| naming.module(module));
    let rename = |symbol: Symbol| naming.map_or(symbol, |naming| naming.symbol(symbol));
    let mut facts = link::facts(world, module, dump);
    facts.exports.iter_mut().for_each(|export| export.symbol = rename(export.symbol));
    let mut instances = link::instances(world, module, dump);
    if naming.is_some() {
        let functions = facts.values.iter_mut().filter_map(|(_, value)| match value {
            Value::Function { signature, .. } => signature.as_mut(),
            _ => None,
        });
        let methods = instances.iter_mut().flat_map(|it| &mut it.methods).map(|(_, it)| it);
        functions.chain(methods).for_each(signatures::allow_for_writes);
    }
    let interface = (name.to_string(), facts.write(&Printer { module: name, rename: &rename }));
    let instances = instances.into_iter().filter_map(|instance| {
        Some((instances_title(rename(instance.class))?, write_instance(&instance, &rename)))
    });
    Ok([interface].into_iter().chain(instances).collect())
}
