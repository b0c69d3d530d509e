//! Makes a module's facts from its dump and those of the modules that it mentions.

use super::dump::Dump;
use super::shapes::expand_fully;
use super::signatures;
use super::world::{Installed, World};
use crate::library::instances::instance_of_type;
use crate::library::interface::Facts;
use crate::library::notation::{Scope, read_type, split_qualifier};
use crate::syntax::Name;
use crate::vocabulary::{Export, Instance, Module, Namespace, Symbol, TypeDecl, Value};

pub fn facts(world: &World, module: &Installed, dump: &Dump) -> Facts {
    let mut exports: Vec<Export> = world.in_scope(module, |scope| {
        dump.exports.iter().flat_map(|line| exports(world, line, scope)).collect()
    });
    disambiguate(&mut exports);
    let mut types: Vec<(Name, TypeDecl)> = dump.types.clone().into_iter().collect();
    types.retain(|(name, _)| !name.starts_with('('));
    types.sort_by_key(|(name, _)| *name);

    let is_own = |it: &&Export| {
        it.symbol.module == Module::Library(module.key) && it.namespace == Namespace::Value
    };
    let own = exports.iter().filter(is_own).map(|export| export.symbol.name);
    let mut values: Vec<(Name, Value)> = types.iter().flat_map(members).collect();
    values.extend(dump.patterns.iter().map(|name| (*name, Value::PatternSynonym)));
    values.extend(own.filter_map(|name| Some((name, function(world, module, dump, name)?))));
    // A field is also a function. The sort is stable, so the field comes first and stays.
    values.sort_by_key(|(name, _)| *name);
    values.dedup_by_key(|(name, _)| *name);

    let (package, is_exposed) = (module.package.name, module.is_exposed);
    Facts { package, is_exposed, exports, fixities: dump.fixities.clone(), types, values }
}

/// The instances that a module declares, without synonyms in their heads.
pub fn instances(world: &World, module: &Installed, dump: &Dump) -> Vec<Instance> {
    let instances = dump.instances.iter().filter_map(|line| {
        let ty = &dump.bindings.get(&line.dictionary)?.ty;
        let ty = world.in_scope(module, |scope| read_type(ty, scope));
        let mut instance = instance_of_type(&ty, line.overlaps)?;
        instance.head = instance.head.iter().map(|arg| expand_fully(world, arg)).collect();
        let methods = signatures::of_methods(world, module, line.dictionary, &instance);
        Some(Instance { methods: methods.unwrap_or_default(), ..instance })
    });
    instances.collect()
}

fn function(world: &World, module: &Installed, dump: &Dump, name: Name) -> Option<Value> {
    let ty = &dump.bindings.get(&name)?.ty;
    let ty = world.in_scope(module, |scope| read_type(ty, scope));
    Some(Value::Function { signature: signatures::of_function(world, module, name, &ty), ty })
}

/// The constructors, fields or methods that a declaration brings.
fn members((name, declaration): &(Name, TypeDecl)) -> Vec<(Name, Value)> {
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
    let children = children.split(' ').map(|child| {
        let mut symbol = scope.symbol(child);
        // GHC 9.0 prints a field without its module.
        if split_qualifier(child).0.is_none()
            && child.starts_with(|first: char| first.is_lowercase() || first == '_')
        {
            symbol.module = parent.module;
        }
        let is_family = is_class && world.type_decl(symbol).is_some();
        let namespace = if is_family { Namespace::Type } else { Namespace::Value };
        Export { symbol, namespace, parent: Some(parent) }
    });
    let itself = Export { symbol: parent, namespace: Namespace::Type, parent: None };
    let exports = (!owner.ends_with('|')).then_some(itself).into_iter().chain(children);
    exports.filter(|export| !export.symbol.name.starts_with('(')).collect()
}

fn namespace_alone(world: &World, symbol: Symbol) -> Namespace {
    let name = symbol.name;
    if name.starts_with(|first: char| first.is_lowercase() || first == '_') {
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
