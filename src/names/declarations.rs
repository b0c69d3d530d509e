//! What a symbol is, in the same terms whether it comes from source or from the library.
//!
//! Each answer about source is a query of its own, so a change to one declaration reaches only
//! the code that mentions it.

use std::sync::Arc;

use super::items::{Declared, Outline};
use super::type_names::{TypeResolver, explicit_variables, has_visible_forall};
use super::{
    Def, DefKey, KNOWN, built_in, fixity, imported_files, library, optics, outline, scope,
};
use crate::library::Interface;
use crate::project::{Db, File};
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

/// The name and the declaration of a constructor's type, and its position there.
#[salsa::tracked(returns(as_ref))]
fn constructor_home<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
) -> Option<(Name, Arc<Data>, usize)> {
    let symbol = key.def(db).symbol();
    let Value::Constructor { data: name } = *value(db, symbol)? else { return None };
    let TypeDecl::Data(data) = type_decl(db, Symbol { name, ..symbol })? else { return None };
    let tag = data.constructors.iter().position(|it| it.name == symbol.name)?;
    Some((name, data.clone(), tag))
}

pub fn constructor(db: &Db, symbol: Symbol) -> Option<ConstructorRef<'_>> {
    let (name, data, tag) = constructor_home(db, Def::top(symbol).key(db))?;
    Some(ConstructorRef { data_symbol: Symbol { name: *name, ..symbol }, data, tag: *tag })
}

/// A top-level signature as it was written.
#[derive(Debug, PartialEq, Eq)]
pub struct DeclaredType {
    pub ty: Type,
    /// The variables that it brings into scope.
    pub scoped: Vec<Name>,
    /// For a pattern synonym, whether a match also provides constraints.
    pub provides: bool,
    /// Whether a type is among its arguments, as with `forall a -> t`.
    pub takes_type: bool,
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
        takes_type: has_visible_forall(written),
    })
}

/// How many `=>` a signature starts with.
fn context_count(written: &surface::Type) -> usize {
    match written {
        surface::Type::Forall(_, inner) | surface::Type::Unordered(inner) => context_count(inner),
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
        Some(found)
            if found.fixity(name).is_some()
                || found.value(name).is_some()
                || found.type_decl(name).is_some() =>
        {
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
        Declared::Optic => {
            let ty = optics::optic_type(db, Def::top(symbol)).unwrap_or(Type::Unknown);
            Value::Function { ty, signature: None }
        }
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
    let Some(&position) = outline.types.get(&name) else {
        return Some(TypeDecl::Class(Arc::new(optics::class(db, Symbol { module, name })?)));
    };
    let item = &outline.surface.items[position];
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
    let field = |field: &surface::Field, renaming: &[(Name, Type)]| Field {
        name: field.name,
        strict: field.strict.unwrap_or(strict_by_default),
        ty: resolver.resolve(&field.ty).substitute(renaming),
    };
    let result_arguments = |written: &surface::Type| match resolver.resolve(written) {
        Type::Con(symbol, args) if symbol.name == data.name => args.to_vec(),
        _ => vec![Type::Unknown; data.params.len()],
    };
    let constructor = |written: &surface::Constructor| {
        // An existential that shadows a parameter gets a name that no program can spell.
        let shadowing = written.existentials.iter().filter(|var| data.params.contains(var));
        let renaming: Vec<_> =
            shadowing.map(|var| (*var, Type::Var(format!("{var}?").into()))).collect();
        Constructor {
            name: written.name,
            context: written
                .context
                .iter()
                .map(|it| resolver.resolve(it).substitute(&renaming))
                .collect(),
            fields: written.fields.iter().map(|it| field(it, &renaming)).collect(),
            result: written.result.as_ref().map(result_arguments),
        }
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
    match &*super::definition(db, def.key(db))? {
        surface::Definition::PatternSynonym { params, .. } => Some(params.len()),
        surface::Definition::Binding(_) => None,
    }
}

/// Whether a `default` declaration, its own or an imported one, may change what ambiguous numbers
/// mean in a module.
#[salsa::tracked(returns(copy))]
pub fn declares_defaults<'db>(db: &'db dyn salsa::Database, key: super::ModuleKey<'db>) -> bool {
    let Module::Source(file) = key.module(db) else { return false };
    let may_export_defaults = |imported: &File| {
        outline(db, Module::Source(*imported).key(db)).extensions.has(Extension::NamedDefaults)
    };
    outline(db, key).surface.items.iter().any(|item| matches!(item, Item::Default(_)))
        || imported_files(db, file).iter().any(may_export_defaults)
}

/// What the source says of the kind of a data type or a class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WrittenKind {
    /// Whether it names a variable, which type applications fill before the parameters.
    pub has_variables: bool,
    /// The name of its result, such as `Type`: `None` if no kind is written, and empty if the result
    /// is no plain name.
    pub result: Option<Name>,
}

pub fn written_kind(db: &Db, symbol: Symbol) -> WrittenKind {
    match symbol.module {
        Module::Source(_) => kind_in_source(db, Def::top(symbol).key(db)),
        Module::Library(_) => WrittenKind::default(),
    }
}

#[salsa::tracked(returns(copy))]
fn kind_in_source<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> WrittenKind {
    let def = key.def(db);
    let outline = outline(db, def.module.key(db));
    match outline.types.get(&def.name).map(|position| &outline.surface.items[*position]) {
        Some(Item::Data(data)) => WrittenKind {
            has_variables: data.has_kind_variables,
            result: data.kind.as_ref().map(result_name),
        },
        Some(Item::Class(class)) => {
            WrittenKind { has_variables: class.has_kind_variables, result: None }
        }
        _ => WrittenKind::default(),
    }
}

fn result_name(kind: &surface::Type) -> Name {
    match kind {
        surface::Type::Con(path) => path.name,
        surface::Type::Function(_, rest) | surface::Type::Forall(_, rest) => result_name(rest),
        _ => Name::default(),
    }
}

/// Whether `def` is a foreign import that calls C.
pub fn calls_c(db: &Db, def: Def) -> bool {
    let outline = outline(db, def.module.key(db));
    let item = outline.signatures.get(&def.name).map(|at| &outline.surface.items[*at]);
    matches!(item, Some(Item::Foreign { calls_c: true, .. }))
}
