//! Writes the sections of some modules, and of all those that their facts mention.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::naming::Naming;
use super::world::{Installed, World};
use super::{Failure, OnProgress, Progress, link};
use crate::library::archive::Draft;
use crate::library::instances::write_instance;
use crate::library::notation::{Printer, is_operator};
use crate::library::shelf::instances_title;
use crate::vocabulary::Symbol;

#[derive(Default)]
pub struct Described {
    /// The sections for each package, by its id.
    pub drafts: BTreeMap<String, Draft>,
    pub modules: usize,
    /// The modules that could not be read, each with the reason.
    pub skipped: Vec<String>,
}

/// Describes `roots` and, in turn, each module that their facts mention and that is not known yet.
///
/// An import needs more than the module that it names: the modules that define what that exports,
/// and those of the types and classes in their signatures, which also have the instances.
pub fn describe<'w>(
    world: &'w World,
    naming: &Naming,
    mut roots: Vec<&'w Installed>,
    is_known: &dyn Fn(&Installed) -> bool,
    on_progress: OnProgress,
) -> Result<Described, Failure> {
    roots.sort_by_key(|module| (module.package.name, module.name));
    let mut seen = FxHashSet::default();
    let mut is_new = |module: &&Installed| seen.insert(module.label) && !is_known(module);
    let mut pending: VecDeque<&Installed> = roots.into_iter().filter(&mut is_new).collect();
    let mut described = Described::default();
    while let Some(module) = pending.pop_front() {
        let done = described.modules + described.skipped.len();
        let progress = Progress { done, total: done + pending.len() + 1, module: module.name };
        if on_progress(progress).is_break() {
            return Err(Failure::Cancelled);
        }
        let draft = described.drafts.entry(module.package.id.clone()).or_default();
        match add_module(world, naming, module, draft) {
            Ok(mentioned) => {
                described.modules += 1;
                let homes = mentioned.into_iter().filter_map(|symbol| world.home(symbol));
                pending.extend(homes.filter(&mut is_new));
            }
            Err(reason) => {
                let note = format!("{} in {}: {reason}", module.name, module.package.name);
                described.skipped.push(note);
            }
        }
    }
    Ok(described)
}

/// Adds the module's section and its instances to `draft`. Gives the symbols that they mention.
fn add_module(
    world: &World,
    naming: &Naming,
    module: &Installed,
    draft: &mut Draft,
) -> Result<Vec<Symbol>, String> {
    let dump = world.dump(module)?;
    let mentioned = RefCell::new(Vec::new());
    let rename = |symbol: Symbol| {
        mentioned.borrow_mut().push(symbol);
        naming.symbol(world, symbol)
    };
    let key = naming.module(module);
    let mut facts = link::facts(world, module, dump);
    // Drop an operator whose declaration is not found, or it would seem to have the default fixity.
    facts
        .exports
        .retain(|it| !is_operator(&it.symbol.name) || naming.is_declared(world, it.symbol));
    for export in &mut facts.exports {
        export.symbol = rename(export.symbol);
    }
    draft.insert(key.to_string(), facts.write(&Printer { module: key, rename: &rename }));
    for instance in link::instances(world, module, dump) {
        if let Some(title) = instances_title(rename(instance.class)) {
            draft.entry(title).or_default().push_str(&write_instance(&instance, &rename));
        }
    }
    Ok(mentioned.into_inner())
}
