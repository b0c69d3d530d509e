//! Makes a module's facts from its dump and those of the modules that it mentions.

use std::collections::BTreeMap;

use super::dump::{Binding, Dump};
use super::shapes::expand_fully;
use super::signatures;
use super::world::{Installed, World};
use crate::library::instances::instance_of_type;
use crate::library::interface::Facts;
use crate::library::notation::{Scope, read_type, split_qualifier};
use crate::syntax::Name;
use crate::vocabulary::{Export, Instance, Module, Namespace, Symbol, Type, TypeDecl, Value};

pub fn facts(world: &World, module: &Installed, dump: &Dump) -> Facts {
    let mut exports: Vec<Export> = world.in_scope(module, |scope| {
        dump.exports.iter().flat_map(|line| exports(world, line, scope)).collect()
    });
    disambiguate(&mut exports);
    let mut types: BTreeMap<Name, TypeDecl> = dump.types.clone().into_iter().collect();
    // Tuples are built into whnf.
    types.retain(|name, _| !name.starts_with('('));

    let mut values = members_of_all(&types);
    values.extend(dump.patterns.iter().map(|name| (*name, Value::PatternSynonym)));
    for Export { symbol, namespace, .. } in &exports {
        if symbol.module != Module::Library(module.label) || *namespace != Namespace::Value {
            continue;
        }
        let Some(binding) = dump.bindings.get(&symbol.name) else { continue };
        // Under NoFieldSelectors, a function may have the name of a field.
        if !binding.is_selector || !values.contains_key(&symbol.name) {
            values.insert(symbol.name, function(world, module, symbol.name, binding));
        }
    }
    let fixities = dump.fixities.iter().copied().collect();
    let package = module.package.name;
    Facts { package, is_exposed: module.is_exposed, exports, fixities, types, values }
}

/// The instances that a module declares. Their heads have no synonyms, and their variables have
/// standard names, so that an instance is equal to itself in another version of its package.
pub fn instances(world: &World, module: &Installed, dump: &Dump) -> Vec<Instance> {
    let mut instances = Vec::new();
    for line in &dump.instances {
        let Some(binding) = dump.bindings.get(&line.dictionary) else { continue };
        let ty = world.in_scope(module, |scope| read_type(&binding.ty, scope));
        let Some(mut instance) = instance_of_type(&ty) else { continue };
        instance.overlaps = line.overlaps;
        instance.head = instance.head.iter().map(|arg| expand_fully(world, arg)).collect();
        if !is_foreign_orphan(world, module, &instance) {
            let methods = signatures::of_methods(world, module, line.dictionary, &instance);
            instance.methods = methods.unwrap_or_default();
        }
        standardize_variables(&mut instance);
        instances.push(instance);
    }
    instances
}

/// Whether neither the class nor the types are of the instance's package. A program that does not
/// import it may get a different instance for the same types from a package that whnf does not know.
fn is_foreign_orphan(world: &World, module: &Installed, instance: &Instance) -> bool {
    let is_own = |symbol| world.home(symbol).is_some_and(|it| it.package.id == module.package.id);
    let mut has_own_symbol = is_own(instance.class);
    for ty in &instance.head {
        ty.each_symbol(&mut |symbol| has_own_symbol |= is_own(symbol));
    }
    !has_own_symbol && !module.package.is_core()
}

/// Calls the variables `t0`, `t1` and so on, in the order of their first appearance.
fn standardize_variables(instance: &mut Instance) {
    let mut variables = Vec::new();
    for ty in instance.head.iter().chain(&instance.context) {
        ty.collect_variables(&mut variables);
    }
    let standard = (0..).map(|number| Type::Var(format!("t{number}").into()));
    let renaming: Vec<(Name, Type)> = variables.into_iter().zip(standard).collect();
    for ty in instance.head.iter_mut().chain(&mut instance.context) {
        *ty = ty.substitute(&renaming);
    }
}

fn function(world: &World, module: &Installed, name: Name, binding: &Binding) -> Value {
    let ty = world.in_scope(module, |scope| read_type(&binding.ty, scope));
    Value::Function { signature: signatures::of_function(world, module, name, &ty), ty }
}

/// The constructors, fields and methods of all of `types`.
///
/// A field that several types have, under DuplicateRecordFields, is left out, and so is unknown.
fn members_of_all(types: &BTreeMap<Name, TypeDecl>) -> BTreeMap<Name, Value> {
    let mut values = BTreeMap::new();
    let mut duplicates = Vec::new();
    for (name, value) in types.iter().flat_map(|(name, declaration)| members(name, declaration)) {
        if values.insert(name, value.clone()).is_some_and(|earlier| earlier != value) {
            duplicates.push(name);
        }
    }
    values.retain(|name, _| !duplicates.contains(name));
    values
}

/// The constructors, fields or methods that a declaration brings.
fn members(name: &Name, declaration: &TypeDecl) -> Vec<(Name, Value)> {
    match declaration {
        TypeDecl::Data(data) => {
            let constructors = data.constructors.iter();
            let fields = constructors.clone().flat_map(|it| &it.fields).filter_map(|it| it.name);
            let constructors = constructors.map(|it| (it.name, Value::Constructor { data: *name }));
            constructors.chain(fields.map(|field| (field, Value::Field { data: *name }))).collect()
        }
        TypeDecl::Class(class) => {
            class.methods.iter().map(|it| (it.name, Value::Method { class: *name })).collect()
        }
        TypeDecl::Synonym { .. } | TypeDecl::Family => Vec::new(),
    }
}

/// One line of the export list. GHC does not print namespaces, so the declarations decide them.
fn exports(world: &World, line: &str, scope: Scope) -> Vec<Export> {
    let Some((owner, children)) = line.strip_suffix('}').and_then(|line| line.split_once('{'))
    else {
        let symbol = scope.symbol(line);
        return vec![Export { symbol, namespace: namespace_alone(world, symbol), parent: None }];
    };
    let parent = scope.symbol(owner.strip_suffix('|').unwrap_or(owner));
    let is_class = matches!(world.type_decl(parent), Some(TypeDecl::Class(_)));
    let mut exports = Vec::new();
    if !owner.ends_with('|') {
        exports.push(Export { symbol: parent, namespace: Namespace::Type, parent: None });
    }
    for child in children.split(' ') {
        let mut symbol = scope.symbol(child);
        // GHC prints a field without its module, up to 9.6.
        if split_qualifier(child).0.is_none() && is_variable(child) {
            symbol.module = parent.module;
        }
        let is_family = is_class && world.type_decl(symbol).is_some();
        let namespace = if is_family { Namespace::Type } else { Namespace::Value };
        exports.push(Export { symbol, namespace, parent: Some(parent) });
    }
    exports.retain(|export| !export.symbol.name.starts_with('('));
    exports
}

fn is_variable(name: &str) -> bool {
    name.starts_with(|first: char| first.is_lowercase() || first == '_')
}

/// The namespace of a name that is exported with no parent and no members.
fn namespace_alone(world: &World, symbol: Symbol) -> Namespace {
    let name = symbol.name;
    if is_variable(&name) {
        return Namespace::Value;
    }
    let dump = world.home(symbol).and_then(|home| world.dump(home).ok());
    let is_value =
        dump.is_some_and(|dump| dump.patterns.contains(&name) || dump.bindings.contains_key(&name));
    let may_be_type =
        name == "~" || name.starts_with(|first: char| first.is_uppercase() || first == ':');
    let is_type = world.type_decl(symbol).is_some() || may_be_type && !is_value;
    if is_type { Namespace::Type } else { Namespace::Value }
}

/// A type and a value of one name are printed alike, so the second of two equal exports is the value.
fn disambiguate(exports: &mut [Export]) {
    let mut seen = rustc_hash::FxHashSet::default();
    for export in exports.iter_mut().filter(|export| export.namespace == Namespace::Type) {
        if !seen.insert(export.symbol) {
            export.namespace = Namespace::Value;
        }
    }
}
