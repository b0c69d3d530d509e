//! A module without its function bodies: what it declares, indexed by name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::optics::Optics;
use super::source::source;
use super::{Def, DefKey, ModuleKey, Owner, type_names};
use crate::syntax::surface::{
    self, Binding, Builder, Definition, DefinitionId, Fixity, Item, Link, Pat, PatKind,
};
use crate::syntax::{Code, Extension, Extensions, Name};
use crate::vocabulary::{Export, Module, Namespace, Symbol};

#[salsa::tracked(returns(deref))]
pub fn outline<'db>(db: &'db dyn salsa::Database, module: ModuleKey<'db>) -> Arc<Outline> {
    source(db, module).outline.clone()
}

/// A query of its own, since the outline and the scope change with every new name.
#[salsa::tracked]
pub fn extensions<'db>(db: &'db dyn salsa::Database, module: ModuleKey<'db>) -> Extensions {
    outline(db, module).extensions.clone()
}

/// Whether `def` has code written for it.
#[salsa::tracked(returns(copy))]
pub fn is_defined<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> bool {
    let def = key.def(db);
    outline(db, def.module.key(db)).definition(def).is_some()
}

/// The declarations of a module. An edit inside a function leaves it equal.
#[derive(Debug, PartialEq, Eq)]
pub struct Outline {
    pub(super) module: Module,
    pub surface: surface::Module,
    pub extensions: Extensions,
    /// In source order.
    pub defs: Vec<Def>,
    /// Every name that the module defines.
    pub(super) defined: Vec<Export>,
    pub(super) values: FxHashMap<Name, Declared>,
    /// The position in `surface.items` of each type or class.
    pub(super) types: FxHashMap<Name, usize>,
    /// The position in `surface.items` of each signature.
    pub(super) signatures: FxHashMap<Name, usize>,
    pub(super) fixities: FxHashMap<Name, Fixity>,
    pub(super) optics: Optics,
    places: FxHashMap<Def, Place>,
}

/// Where the code of a definition is.
#[derive(Debug, PartialEq, Eq)]
struct Place {
    id: DefinitionId,
    /// The position in `surface.items` of the item that holds it.
    position: usize,
    /// Whether more clauses of the same name stand elsewhere.
    is_split: bool,
}

/// What a name in the value namespace is declared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Declared {
    Function,
    /// A lens or a prism that a splice declares.
    Optic,
    Constructor {
        data: Name,
    },
    Field {
        data: Name,
    },
    Method {
        class: Name,
    },
    PatternSynonym,
    /// Declared twice, as a field of two records may be.
    Ambiguous,
}

impl Outline {
    pub fn name(&self) -> Name {
        self.surface.name.unwrap_or_else(|| "Main".into())
    }

    pub fn definition(&self, def: Def) -> Option<DefinitionId> {
        self.places.get(&def).map(|place| place.id)
    }

    /// The item that `def` is, or is part of.
    pub fn enclosing(&self, def: Def) -> Option<&Item> {
        self.places.get(&def).map(|place| &self.surface.items[place.position])
    }

    /// Whether `def` has clauses in more than one place, so that none of them is all of it.
    pub(super) fn is_split(&self, def: Def) -> bool {
        self.places.get(&def).is_some_and(|place| place.is_split)
    }

    pub(super) fn new(
        module: Module,
        mut surface: surface::Module,
        definitions: &[Code],
        extensions: Extensions,
    ) -> Outline {
        let items = std::mem::take(&mut surface.items);
        let mut outline = Outline {
            module,
            surface,
            extensions,
            defs: Vec::new(),
            defined: Vec::new(),
            values: FxHashMap::default(),
            types: FxHashMap::default(),
            signatures: FxHashMap::default(),
            fixities: FxHashMap::default(),
            optics: Optics::default(),
            places: FxHashMap::default(),
        };
        for (position, item) in items.iter().enumerate() {
            outline.add_item(position, item, definitions);
        }
        // Optics come last, since `makeFields` declares no class that is written out.
        for item in &items {
            if let Item::Data(data) = item {
                outline.add_optics(data);
            }
        }
        outline.surface.items = items;
        outline
    }

    fn add_item(&mut self, position: usize, item: &Item, definitions: &[Code]) {
        match item {
            Item::Value(id) => {
                for name in self.add_code(position, Owner::Top, &[*id], definitions) {
                    self.add_value(name, Declared::Function, None);
                }
            }
            Item::Signature(names, _) | Item::PatternSignature(names, _) => {
                self.signatures.extend(names.iter().map(|name| (*name, position)));
            }
            Item::Fixity(names, fixity) => {
                self.fixities.extend(names.iter().map(|name| (*name, *fixity)));
            }
            Item::Foreign { name, .. } => {
                self.signatures.insert(*name, position);
                self.add_value(*name, Declared::Function, None);
            }
            Item::Data(data) => self.add_data(position, data),
            Item::Synonym { name, .. } | Item::Family { name, .. } => {
                self.add_type(*name, position)
            }
            Item::Class(class) => {
                self.add_code(position, Owner::Default, &class.defaults, definitions);
                // A model gives only the defaults of a class that its interface declares.
                if matches!(self.module, Module::Source(_)) {
                    self.add_class(position, class);
                }
            }
            Item::Instance(instance) => {
                let owner = Owner::Instance(type_names::instance_label(&instance.head));
                self.add_code(position, owner, &instance.methods, definitions);
            }
            Item::PatternSynonym { name, fields, definition } => {
                self.add_value(*name, Declared::PatternSynonym, None);
                for field in fields {
                    self.add_value(*field, Declared::Ambiguous, None);
                }
                self.add_code(position, Owner::Matcher, &[*definition], definitions);
                let code = &*definitions[definition.0 as usize].definition();
                if !matches!(code, Definition::PatternSynonym { builder: Builder::None, .. }) {
                    self.add_code(position, Owner::Top, &[*definition], definitions);
                }
            }
            Item::Deriving { .. } | Item::Default(_) | Item::Unread { .. } => {}
        }
    }

    fn add_data(&mut self, position: usize, data: &surface::Data) {
        let name = data_name(data);
        self.add_type(name, position);
        let has_selectors = self.extensions.has(Extension::FieldSelectors);
        for constructor in &data.constructors {
            self.add_value(constructor.name, Declared::Constructor { data: name }, Some(data.name));
            for field in constructor.fields.iter().filter_map(|field| field.name) {
                let declared = Declared::Field { data: name };
                if has_selectors && self.values.get(&field) != Some(&declared) {
                    self.add_value(field, declared, Some(data.name));
                }
            }
        }
    }

    fn add_class(&mut self, position: usize, class: &surface::Class) {
        self.add_type(class.name, position);
        for (method, _) in &class.methods {
            self.add_value(*method, Declared::Method { class: class.name }, Some(class.name));
        }
        for family in &class.families {
            self.define(*family, Namespace::Type, Some(class.name));
        }
    }

    /// Registers the code of each definition in the item at `position`, and gives the names
    /// that they bind.
    fn add_code(
        &mut self,
        position: usize,
        owner: Owner,
        ids: &[DefinitionId],
        definitions: &[Code],
    ) -> Vec<Name> {
        let mut names = Vec::new();
        for &id in ids {
            for name in bound_names(&definitions[id.0 as usize]) {
                let def = Def { module: self.module, owner, name };
                if let Some(place) = self.places.get_mut(&def) {
                    place.is_split = true;
                } else {
                    self.places.insert(def, Place { id, position, is_split: false });
                    self.defs.push(def);
                    names.push(name);
                }
            }
        }
        names
    }

    pub(super) fn add_value(&mut self, name: Name, declared: Declared, parent: Option<Name>) {
        self.values.entry(name).and_modify(|old| *old = Declared::Ambiguous).or_insert(declared);
        self.define(name, Namespace::Value, parent);
    }

    fn add_type(&mut self, name: Name, position: usize) {
        self.types.insert(name, position);
        self.define(name, Namespace::Type, None);
    }

    pub(super) fn define(&mut self, name: Name, namespace: Namespace, parent: Option<Name>) {
        let symbol = |name| Symbol { module: self.module, name };
        self.defined.push(Export { symbol: symbol(name), namespace, parent: parent.map(symbol) });
    }
}

/// The name that a data declaration is filed under. A `data instance` has none of its own, so it
/// gets one that no program can spell.
pub(super) fn data_name(data: &surface::Data) -> Name {
    match &data.instance_head {
        Some(head) => format!("instance {}", type_names::instance_label(head)).into(),
        None => data.name,
    }
}

fn bound_names(code: &Code) -> Vec<Name> {
    if let Some(name) = code.function_name() {
        return vec![name];
    }
    match &*code.definition() {
        Definition::Binding(Binding::Function { names, .. }) => {
            names.iter().take(1).map(|binder| binder.name).collect()
        }
        Definition::Binding(Binding::Pattern(pat, _)) => {
            let mut names = Vec::new();
            pattern_names(pat, &mut names);
            names
        }
        Definition::PatternSynonym { name, .. } => vec![name.name],
    }
}

fn pattern_names(pat: &Pat, names: &mut Vec<Name>) {
    match &pat.kind {
        PatKind::Var(name) => names.push(*name),
        PatKind::As(binder, inner) => {
            names.push(binder.name);
            pattern_names(inner, names);
        }
        PatKind::Bang(inner)
        | PatKind::Lazy(inner)
        | PatKind::View(_, inner)
        | PatKind::Typed(inner, _) => pattern_names(inner, names),
        PatKind::Con(_, items) | PatKind::Tuple { items, .. } | PatKind::List(items) => {
            for item in items {
                pattern_names(item, names);
            }
        }
        PatKind::Chain(links) => {
            for link in links {
                if let Link::Operand(operand) = link {
                    pattern_names(operand, names);
                }
            }
        }
        PatKind::Record { fields, .. } => {
            for field in fields {
                match &field.value {
                    Some(value) => pattern_names(value, names),
                    None => names.push(field.field.path.name),
                }
            }
        }
        PatKind::Wildcard
        | PatKind::Literal(_)
        | PatKind::Or(_)
        | PatKind::Type(_)
        | PatKind::Hole => {}
    }
}
