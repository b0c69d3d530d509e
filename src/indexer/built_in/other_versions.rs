//! Makes the facts of the core packages hold for another version of them too.
//!
//! A name that only the other version has is added. A function that both have gets the least upper
//! bound of its two signatures, so that it is strict only where both versions are.

use std::collections::BTreeMap;

use super::Contents;
use crate::library::Interface;
use crate::library::instances::write_instance;
use crate::library::interface::Facts;
use crate::library::notation::{as_qualified, read_signature};
use crate::library::shelf::{Shelf, instances_title};
use crate::syntax::Name;
use crate::vocabulary::{Demand, Export, Instance, Module, Namespace, Signature, Symbol, Value};

/// Merges the modules, instances and module lists of `other` into `contents`.
///
/// The symbols in `other` must have been relocated to where `contents` defines them.
pub fn merge(contents: &mut Contents, other: &Contents) {
    let ours = contents.shelf();
    let theirs = other.shelf();
    for (key, facts) in merged_modules(&ours, &theirs) {
        contents.set_module(key, &facts);
    }
    for class in theirs.classes() {
        let instances = merged_instances(&ours, &theirs, class);
        let lines = instances.iter().map(|instance| write_instance(instance, &|symbol| symbol));
        if let Some(title) = instances_title(class) {
            contents.sections.insert(title, lines.collect());
        }
    }
    for unit in &mut contents.units {
        let same_package = other.units.iter().filter(|it| it.package == unit.package);
        for (name, key) in same_package.flat_map(|it| it.modules.iter()) {
            if !unit.modules.iter().any(|known| known == (name, key)) {
                unit.modules.push(name, key);
            }
        }
    }
}

/// Does the same for the releases in `later_versions.txt`, which no compiler at hand comes with.
pub fn merge_later_versions(contents: &mut Contents) {
    for line in include_str!("later_versions.txt").lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<&str> = line.split(' ').collect();
        let [module, name, later] = words[..] else { panic!("`{line}` has three words") };
        let key = Name::from(module);
        let mut facts =
            Interface::read(key, contents.sections[module].clone(), as_qualified).facts();
        let Some(Value::Function { signature, .. }) = facts.values.get_mut(&name.into()) else {
            panic!("{module} defines no function {name}");
        };
        *signature = common_signature(signature.as_ref(), read_signature(later).as_ref());
        contents.set_module(key, &facts);
    }
}

fn merged_modules(ours: &Shelf, theirs: &Shelf) -> BTreeMap<Name, Facts> {
    let facts_in = |shelf: &Shelf| -> BTreeMap<Name, Facts> {
        shelf.modules().filter_map(|key| Some((key, shelf.interface(key)?.facts()))).collect()
    };
    let mut modules = facts_in(ours);
    for (key, other) in facts_in(theirs) {
        let Some(interface) = ours.interface(key) else {
            modules.insert(key, other);
            continue;
        };
        let mut added_exports = Vec::new();
        for export in &other.exports {
            match interface.exports().iter().find(|it| is_same_name(it, export)) {
                Some(our_export) if export.namespace == Namespace::Value => {
                    let their_value = their_value(theirs, key, export.symbol);
                    weaken(&mut modules, our_export.symbol, their_value);
                }
                Some(_) => {}
                None => added_exports.push(*export),
            }
        }
        let facts = modules.get_mut(&key).expect("every module of ours was copied");
        facts.exports.extend(added_exports);
        add_definitions(facts, other, |name| ours.relocate(key, name).is_none());
    }
    modules
}

fn is_same_name(one: &Export, other: &Export) -> bool {
    one.symbol.name == other.symbol.name && one.namespace == other.namespace
}

/// The other version's definition of `symbol`. A symbol that was relocated names our module for it,
/// which may not define it in their version. Then the module that exports it is tried.
fn their_value(theirs: &Shelf, exporter: Name, symbol: Symbol) -> Option<&Value> {
    let Module::Library(home) = symbol.module else { return None };
    [home, exporter].into_iter().find_map(|key| theirs.interface(key)?.value(symbol.name))
}

/// Makes the signature of `symbol` hold for `other` too.
fn weaken(modules: &mut BTreeMap<Name, Facts>, symbol: Symbol, other: Option<&Value>) {
    if let Module::Library(home) = symbol.module
        && let Some(facts) = modules.get_mut(&home)
        && let Some(Value::Function { signature, .. }) = facts.values.get_mut(&symbol.name)
        && let Some(Value::Function { signature: other, .. }) = other
    {
        *signature = common_signature(signature.as_ref(), other.as_ref());
    }
}

/// Adds what `other` defines and we have nowhere.
fn add_definitions(facts: &mut Facts, other: Facts, is_new: impl Fn(Name) -> bool) {
    for (name, value) in other.values {
        // A member of one of our types cannot be added, since that type's declaration lacks it.
        let has_declaration = match value {
            Value::Constructor { data } | Value::Field { data } => is_new(data),
            Value::Method { class } => is_new(class),
            _ => true,
        };
        if is_new(name) && has_declaration {
            facts.values.insert(name, value);
        }
    }
    facts.types.extend(other.types.into_iter().filter(|(name, _)| is_new(*name)));
    facts.fixities.extend(other.fixities.into_iter().filter(|(name, _)| is_new(*name)));
}

fn merged_instances(ours: &Shelf, theirs: &Shelf, class: Symbol) -> Vec<Instance> {
    let mut instances: Vec<Instance> =
        ours.instances(class).flat_map(|it| it.all()).cloned().collect();
    for other in theirs.instances(class).flat_map(|it| it.all()) {
        if let Some(instance) = instances.iter_mut().find(|it| it.head == other.head) {
            instance.methods = common_methods(instance, other);
            continue;
        }
        // One of ours for the same type constructors is probably this instance with a more or less
        // general head. Keeping both would make them overlap, and then neither would be used.
        let constructors = head_constructors(other);
        let mut our_instances = ours.instances(class).flat_map(|it| it.all());
        if !our_instances.any(|it| head_constructors(it) == constructors) {
            instances.push(other.clone());
        }
    }
    instances
}

/// The name of the outermost type constructor of each argument of the class.
fn head_constructors(instance: &Instance) -> Vec<Option<Name>> {
    instance.head.iter().map(|ty| ty.head().map(|symbol| symbol.name)).collect()
}

fn common_methods(ours: &Instance, theirs: &Instance) -> Vec<(Name, Signature)> {
    let common = |(name, signature): &(Name, Signature)| {
        let other = theirs.methods.iter().find(|(method, _)| method == name).map(|(_, it)| it);
        Some((*name, common_signature(Some(signature), other)?))
    };
    ours.methods.iter().filter_map(common).collect()
}

/// The least upper bound of two signatures. The shorter is padded with lazy demands, since it holds
/// for a call with more arguments too and says nothing of those.
fn common_signature(ours: Option<&Signature>, theirs: Option<&Signature>) -> Option<Signature> {
    let ours = ours?;
    let theirs = theirs?;
    let arity = ours.args.len().max(theirs.args.len());
    let padded = |signature: &Signature| {
        let mut padded = signature.clone();
        padded.args.resize(arity, Demand::LAZY);
        padded
    };
    Some(padded(ours).lub(&padded(theirs)))
}
