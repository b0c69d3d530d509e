//! What a symbol is, in the same terms whether it comes from source or from the library.
//!
//! Each answer about source is a query of its own, so a change to one declaration reaches only
//! the code that mentions it.

use std::sync::Arc;

use super::items::{Declared, Outline};
use super::type_names::{TypeResolver, explicit_variables};
use super::{Def, DefKey, KNOWN, built_in, fixity, library, outline, scope};
use crate::library::Interface;
use crate::project::Db;
use crate::syntax::surface::{self, Associativity, Fixity, Item};
use crate::syntax::{Extension, Name};
use crate::vocabulary::{
    Class, Constructor, Data, Field, Method, Module, Symbol, Type, TypeDecl, Value,
};

/// What a variable, constructor, field, method or pattern synonym is. `None` if it is ambiguous.
pub fn value(db: &Db, symbol: Symbol) -> Option<&Value> {
    match interface(db, symbol.module).and_then(|found| found.value(symbol.name)) {
        Some(value) => Some(value),
        None => written_value(db, Def::top(symbol).key(db)),
    }
}

pub fn type_decl(db: &Db, symbol: Symbol) -> Option<&TypeDecl> {
    match interface(db, symbol.module).and_then(|found| found.type_decl(symbol.name)) {
        Some(decl) => Some(decl),
        None => written_type_decl(db, symbol.module, symbol.name),
    }
}

/// A constructor, with the type that it belongs to.
#[derive(Clone, Copy, Debug)]
pub struct ConstructorRef<'db> {
    pub data_symbol: Symbol,
    pub data: &'db Data,
    /// Its position among its type's constructors.
    pub tag: usize,
}

impl<'db> ConstructorRef<'db> {
    pub fn decl(self) -> &'db Constructor {
        &self.data.constructors[self.tag]
    }

    pub fn symbol(self) -> Symbol {
        Symbol { name: self.decl().name, ..self.data_symbol }
    }

    /// The constructors of a data type.
    pub fn all(
        db: &'db Db,
        data_symbol: Symbol,
    ) -> impl Iterator<Item = ConstructorRef<'db>> + Clone {
        let data = match type_decl(db, data_symbol) {
            Some(TypeDecl::Data(data)) => Some(&**data),
            _ => None,
        };
        data.into_iter().flat_map(move |data| {
            (0..data.constructors.len()).map(move |tag| ConstructorRef { data_symbol, data, tag })
        })
    }

    pub fn position_of(self, field: Name) -> Option<usize> {
        self.decl().fields.iter().position(|it| it.name == Some(field))
    }
}

/// The name of a constructor's type, and its position there.
#[salsa::tracked(returns(copy))]
fn constructor_tag<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<(Name, usize)> {
    let symbol = key.def(db).symbol();
    let Value::Constructor { data } = value(db, symbol)? else { return None };
    let mut all = ConstructorRef::all(db, Symbol { name: *data, ..symbol });
    all.position(|it| it.decl().name == symbol.name).map(|tag| (*data, tag))
}

pub fn constructor(db: &Db, symbol: Symbol) -> Option<ConstructorRef<'_>> {
    let (name, tag) = constructor_tag(db, Def::top(symbol).key(db))?;
    let data_symbol = Symbol { name, ..symbol };
    let TypeDecl::Data(data) = type_decl(db, data_symbol)? else { return None };
    Some(ConstructorRef { data_symbol, data, tag })
}

/// A top-level signature as it was written.
#[derive(Debug, PartialEq, Eq)]
pub struct DeclaredType {
    pub ty: Type,
    /// The variables that it brings into scope.
    pub scoped: Vec<Name>,
    /// For a pattern synonym, whether a match also provides constraints.
    pub provides: bool,
}

#[salsa::tracked(returns(as_ref))]
pub fn declared_type<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<DeclaredType> {
    let def = key.def(db);
    let outline = outline(db, def.module.key(db));
    let (Item::Signature(_, written)
    | Item::PatternSignature(_, written)
    | Item::Foreign { ty: written, .. }) =
        &outline.surface.items[*outline.signatures.get(&def.name)?]
    else {
        return None;
    };
    let ty = resolver(db, def.module).signature(written, &[]);
    Some(DeclaredType {
        ty,
        scoped: explicit_variables(written).to_vec(),
        provides: context_count(written) > 1,
    })
}

/// How many `=>` a signature starts with.
fn context_count(written: &surface::Type) -> usize {
    match written {
        surface::Type::Forall(_, inner) => context_count(inner),
        surface::Type::Qualified(_, inner) => 1 + context_count(inner),
        _ => 0,
    }
}

pub(super) fn fixity(db: &Db, symbol: Symbol) -> Fixity {
    if symbol == KNOWN.cons {
        return Fixity { associativity: Associativity::Right, precedence: 5 };
    }
    if symbol == KNOWN.equality {
        return Fixity { associativity: Associativity::None, precedence: 4 };
    }
    let name = symbol.name;
    let declared = match interface(db, symbol.module) {
        Some(found) if found.value(name).is_some() || found.type_decl(name).is_some() => {
            found.fixity(name)
        }
        _ => written_fixity(db, Def::top(symbol).key(db)),
    };
    declared.unwrap_or(fixity::DEFAULT)
}

pub(super) fn resolver(db: &Db, module: Module) -> TypeResolver<'_> {
    TypeResolver { db, scope: scope(db, module.key(db)) }
}

fn interface(db: &Db, module: Module) -> Option<&Interface> {
    match module {
        Module::Library(name) if !built_in::owns(module) => library(db).interface(name),
        _ => None,
    }
}

#[salsa::tracked(returns(copy))]
fn written_fixity<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Fixity> {
    let def = key.def(db);
    outline(db, def.module.key(db)).fixities.get(&def.name).copied()
}

#[salsa::tracked(returns(as_ref))]
fn written_value<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Value> {
    let symbol = key.def(db).symbol();
    if built_in::owns(symbol.module) {
        return Some(built_in::value(symbol));
    }
    Some(match *outline(db, symbol.module.key(db)).values.get(&symbol.name)? {
        Declared::Function => Value::Function { ty: Type::Unknown, signature: None },
        Declared::Constructor { data } => Value::Constructor { data },
        Declared::Field { data } => Value::Field { data },
        Declared::Method { class } => Value::Method { class },
        Declared::PatternSynonym => Value::PatternSynonym,
        Declared::Ambiguous => return None,
    })
}

#[salsa::tracked(returns(as_ref))]
fn written_type_decl(db: &dyn salsa::Database, module: Module, name: Name) -> Option<TypeDecl> {
    if built_in::owns(module) {
        return built_in::type_decl(name);
    }
    let outline = outline(db, module.key(db));
    let item = &outline.surface.items[*outline.types.get(&name)?];
    let resolver = resolver(db, module);
    Some(match item {
        Item::Data(data) => TypeDecl::Data(Arc::new(data_decl(resolver, outline, data))),
        Item::Class(class) => TypeDecl::Class(Arc::new(class_decl(resolver, class))),
        Item::Synonym { params, body, .. } => {
            TypeDecl::Synonym { params: params.clone(), body: resolver.resolve(body) }
        }
        _ => TypeDecl::Family,
    })
}

fn data_decl(resolver: TypeResolver<'_>, outline: &Outline, data: &surface::Data) -> Data {
    let strict_by_default = outline.extensions.has(Extension::StrictData) && !data.is_newtype;
    let field = |field: &surface::Field| Field {
        name: field.name,
        strict: field.strict.unwrap_or(strict_by_default),
        ty: resolver.resolve(&field.ty),
    };
    let result_arguments = |written: &surface::Type| match resolver.resolve(written) {
        Type::Con(symbol, args) if symbol.name == data.name => args.to_vec(),
        _ => vec![Type::Unknown; data.params.len()],
    };
    let constructor = |written: &surface::Constructor| Constructor {
        name: written.name,
        context: resolver.all(&written.context),
        fields: written.fields.iter().map(field).collect(),
        result: written.result.as_ref().map(result_arguments),
    };
    Data {
        params: data.params.clone(),
        is_newtype: data.is_newtype,
        constructors: data.constructors.iter().map(constructor).collect(),
    }
}

fn class_decl(resolver: TypeResolver<'_>, class: &surface::Class) -> Class {
    let positions = |names: &[Name]| {
        names.iter().filter_map(|name| class.params.iter().position(|it| it == name)).collect()
    };
    let method = |(name, written): &(Name, surface::Type)| Method {
        name: *name,
        ty: resolver.signature(written, &class.params),
    };
    Class {
        params: class.params.clone(),
        context: resolver.all(&class.context),
        dependencies: class
            .dependencies
            .iter()
            .map(|(from, to)| (positions(from), positions(to)))
            .collect(),
        methods: class.methods.iter().map(method).collect(),
    }
}

/// How many arguments a pattern synonym takes.
pub fn synonym_arity(db: &Db, def: Def) -> Option<usize> {
    match &**super::definition(db, def.key(db))? {
        surface::Definition::PatternSynonym { params, .. } => Some(params.len()),
        surface::Definition::Binding(_) => None,
    }
}

/// Whether a `default` declaration changes what ambiguous numbers mean.
#[salsa::tracked(returns(copy))]
pub fn declares_defaults<'db>(db: &'db dyn salsa::Database, module: super::ModuleKey<'db>) -> bool {
    outline(db, module).surface.items.iter().any(|item| matches!(item, Item::Default(_)))
}

/// Whether `def` is a foreign import that calls C.
pub fn calls_c(db: &Db, def: Def) -> bool {
    let outline = outline(db, def.module.key(db));
    let item = outline.signatures.get(&def.name).map(|at| &outline.surface.items[*at]);
    matches!(item, Some(Item::Foreign { calls_c: true, .. }))
}
