//! Adds the replacements for the Prelude that `preludes.txt` describes.
//!
//! Most of what they export comes from built-in packages. What they define themselves is exported
//! with no facts, so that it is unknown and is not taken for the name of base's that it replaces.

use super::Contents;
use crate::library::Interface;
use crate::library::interface::Facts;
use crate::library::manifest::Unit;
use crate::library::notation::as_qualified;
use crate::syntax::{Name, Version};
use crate::vocabulary::{Export, Module, Namespace, Symbol};

pub fn add(contents: &mut Contents) {
    add_base_without_prelude(contents);
    for package in include_str!("preludes.txt").split("\npackage ").skip(1) {
        let mut modules = package.split("\nmodule ");
        let title = modules.next().and_then(|title| title.trim().split_once(' '));
        let (package, version) = title.expect("a package has a name and a version");
        let version = Version::parse(version).expect("a package has a version");
        let mut unit = Unit { package: package.into(), version, ..Unit::default() };
        for module in modules {
            let (name, body) = module.split_once('\n').expect("a module has exports");
            let name = Name::from(name);
            add_module(contents, unit.package, name, body);
            unit.modules.push(name, name);
        }
        contents.units.push(unit);
    }
}

/// Projects with a Prelude of their own depend on this in place of base.
fn add_base_without_prelude(contents: &mut Contents) {
    let Some(base) = contents.units.iter().find(|unit| unit.package == "base") else { return };
    let mut unit = Unit { package: "base-noprelude".into(), ..base.clone() };
    unit.modules = unit.modules.iter().filter(|(name, _)| *name != "Prelude").collect();
    contents.units.push(unit);
}

fn add_module(contents: &mut Contents, package: Name, name: Name, body: &str) {
    let mut exports: Vec<Export> = Vec::new();
    for line in body.lines().filter(|line| !line.trim().is_empty()) {
        let mut words = line.split_whitespace();
        let origin = words.next().expect("the line is not empty");
        let words: Vec<&str> = words.collect();
        let offered = if origin == "own" {
            words.iter().map(|word| own_export(name, word)).collect()
        } else {
            handed_on(contents, origin, &words)
        };
        for export in offered {
            if !exports.contains(&export) {
                exports.push(export);
            }
        }
    }
    let facts = Facts { package, is_exposed: true, exports, ..Facts::default() };
    contents.set_module(name, &facts);
}

fn own_export(module: Name, word: &str) -> Export {
    let namespace =
        if word.starts_with(char::is_uppercase) { Namespace::Type } else { Namespace::Value };
    let symbol = Symbol { module: Module::Library(module), name: word.into() };
    Export { symbol, namespace, parent: None }
}

/// The exports of `origin` that `words` select: those listed, all but those after `hiding`, or all
/// if there are no words.
fn handed_on(contents: &Contents, origin: &str, words: &[&str]) -> Vec<Export> {
    let text = contents.sections.get(origin).unwrap_or_else(|| panic!("{origin} is not built in"));
    let interface = Interface::read(origin.into(), text.clone(), as_qualified);
    let (is_hiding, words) = match words {
        [] => (true, words),
        ["hiding", hidden @ ..] => (true, hidden),
        _ => (false, words),
    };
    for word in words {
        let is_exported = interface.exports().iter().any(|export| selects(word, export));
        assert!(is_exported, "{origin} does not export {word}");
    }
    let is_listed = |export: &Export| words.iter().any(|word| selects(word, export));
    interface.exports().iter().filter(|export| is_listed(export) != is_hiding).copied().collect()
}

/// `T(..)` selects a type and its members, `T` a type alone, and any other word a value.
fn selects(word: &str, export: &Export) -> bool {
    let is_type = export.namespace == Namespace::Type;
    match word.strip_suffix("(..)") {
        Some(owner) if is_type && export.symbol.name == owner => true,
        Some(owner) => export.parent.is_some_and(|parent| parent.name == owner),
        None => export.symbol.name == word && (is_type || !word.starts_with(char::is_uppercase)),
    }
}
