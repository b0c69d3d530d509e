//! The types that declarations state, expanded and with all quantifiers in front.
//!
//! Note [Type applications]
//! `@T` goes by position, and kind variables take positions too: with `class Cost (a :: k)`, the
//! `T` of `cost @T` is `k`. whnf drops kinds, so it counts a variable as *specified* only while no
//! unseen one can come before it. Any other type application says nothing.

use super::expand::prenex;
use crate::names::{
    ConstructorRef, Def, DefKey, KNOWN, Owner, constructor, declared_type, instance, optic_type,
    synonym_arity, tuple, type_decl, value, written_kind,
};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Class, Scheme, Symbol, Type, TypeDecl, Value};

/// The variables that the context mentions. See Note [Types instead of dictionaries].
pub fn type_parameters(scheme: &Scheme) -> impl Iterator<Item = Name> + '_ {
    scheme.vars.iter().copied().filter(|var| scheme.context.iter().any(|it| it.mentions(*var)))
}

/// Nothing for a definition whose type has to be inferred.
#[salsa::tracked(returns(as_ref))]
pub(super) fn declared_scheme<'db>(
    db: &'db dyn salsa::Database,
    key: DefKey<'db>,
) -> Option<Scheme> {
    let def = key.def(db);
    let declared = || declared_type(db, Def::top(def.symbol()).key(db));
    let closed = |ty: &Type| prenex(db, Scheme::new(Vec::new(), Vec::new(), ty.clone()));
    let scheme = match (def.owner, value(db, def.symbol())) {
        (Owner::Instance(label), _) => instance_method(db, def, label),
        (Owner::Derived(label), _) if !label.is_empty() => instance_method(db, def, label),
        (Owner::Derived(_), Some(Value::Function { .. })) => {
            optic_type(db, def).as_ref().map(closed)
        }
        (Owner::Matcher, _) if def.is_model() => None,
        (Owner::Matcher, _) => {
            let declared = declared()?;
            if declared.provides { None } else { matcher(db, def, closed(&declared.ty)) }
        }
        (_, Some(Value::Function { ty, .. })) => match declared() {
            Some(declared) => Some(closed(&declared.ty)),
            None if *ty != Type::Unknown => Some(closed(ty)),
            None => return None,
        },
        (_, Some(Value::PatternSynonym)) => {
            let declared = declared()?;
            let mut scheme = closed(&declared.ty);
            // Without a `forall`, the universal variables come before the existential ones.
            if declared.scoped.is_empty() {
                scheme.specified = 0;
            }
            Some(scheme)
        }
        (_, Some(Value::Constructor { .. })) => {
            constructor(db, def.symbol()).map(|it| from_constructor(db, it))
        }
        (_, Some(Value::Field { data })) => {
            selector(db, Symbol { name: *data, ..def.symbol() }, def.name)
        }
        (_, Some(Value::Method { class })) => {
            method(db, Symbol { name: *class, ..def.symbol() }, def.name)
        }
        (_, None) => None,
    };
    Some(scheme.unwrap_or_else(unknown))
}

pub(super) fn unknown() -> Scheme {
    Scheme::new(Vec::new(), Vec::new(), Type::Unknown)
}

pub fn constructor_scheme(db: &Db, symbol: Symbol) -> Option<&Scheme> {
    declared_scheme(db, Def::top(symbol).key(db))
}

pub(super) fn class(db: &Db, symbol: Symbol) -> Option<&Class> {
    match type_decl(db, symbol)? {
        TypeDecl::Class(class) => Some(class),
        _ => None,
    }
}

fn from_constructor(db: &Db, con: ConstructorRef<'_>) -> Scheme {
    let decl = con.decl();
    let ty = decl
        .fields
        .iter()
        .rev()
        .fold(built_type(con), |result, it| Type::function(it.ty.clone(), result));
    let mut vars = if decl.result.is_some() { Vec::new() } else { con.data.params.clone() };
    for part in decl.context.iter().chain([&ty]) {
        part.collect_variables(&mut vars);
    }
    let specified = specified_parameters(db, con);
    prenex(db, Scheme { vars, specified, context: decl.context.clone(), body: ty })
}

/// How many type applications to a constructor or a field are known to fill its type's parameters.
/// See Note [Type applications].
fn specified_parameters(db: &Db, con: ConstructorRef<'_>) -> usize {
    let is_plain = con.decl().result.is_none()
        && built_type(con) != Type::Unknown
        && !written_kind(db, con.data_symbol).has_variables;
    if is_plain { con.data.params.len() } else { 0 }
}

/// The type of the values that `con` builds.
fn built_type(con: ConstructorRef<'_>) -> Type {
    match &con.decl().result {
        // A data instance is filed under a name that its type is not written with.
        _ if con.data_symbol.name.starts_with("instance ") => Type::Unknown,
        Some(args) => Type::con(con.data_symbol, args.iter().cloned()),
        None => Type::con(con.data_symbol, con.data.params.iter().copied().map(Type::Var)),
    }
}

fn selector(db: &Db, data: Symbol, field: Name) -> Option<Scheme> {
    let (con, position) =
        ConstructorRef::all(db, data).find_map(|it| Some((it, it.position_of(field)?)))?;
    let ty = Type::function(built_type(con), con.decl().fields[position].ty.clone());
    let mut vars = Vec::new();
    ty.collect_variables(&mut vars);
    let specified = specified_parameters(db, con);
    Some(prenex(db, Scheme { vars, specified, context: Vec::new(), body: ty }))
}

/// The class's parameters come first among a method's type parameters.
fn method(db: &Db, symbol: Symbol, name: Name) -> Option<Scheme> {
    let class = class(db, symbol)?;
    let method = class.methods.iter().find(|method| method.name == name)?;
    let constraint = Type::con(symbol, class.params.iter().copied().map(Type::Var));
    let mut scheme = Scheme::new(class.params.clone(), vec![constraint], method.ty.clone());
    if written_kind(db, symbol).has_variables {
        scheme.specified = 0;
    }
    Some(prenex(db, scheme))
}

/// The method's own type parameters come after the instance's.
fn instance_method(db: &Db, def: Def, label: Name) -> Option<Scheme> {
    let instance = instance(db, def.module, label)?;
    let class = class(db, instance.class)?;
    let method = class.methods.iter().find(|method| method.name == def.name)?;
    if class.params.len() != instance.head.len() {
        return None;
    }
    let bindings: Vec<_> =
        class.params.iter().copied().zip(instance.head.iter().cloned()).collect();
    let mut vars = Vec::new();
    for part in instance.head.iter().chain(&instance.context) {
        part.collect_variables(&mut vars);
    }
    Some(prenex(db, Scheme::new(vars, instance.context.clone(), method.ty.substitute(&bindings))))
}

/// `pattern P :: a -> b -> T` matches with `T -> Maybe (a, b)`.
fn matcher(db: &Db, def: Def, builder: Scheme) -> Option<Scheme> {
    let arity = synonym_arity(db, def)?;
    let mut fields = Vec::new();
    let mut subject = &builder.body;
    for _ in 0..arity {
        let (field, rest) = subject.as_function()?;
        fields.push(field.clone());
        subject = rest;
    }
    // A variable that the subject does not fix is existential, and must not be solved for.
    let is_existential = |var: &Name| !subject.mentions(*var);
    let hidden: Vec<_> = builder
        .vars
        .iter()
        .copied()
        .filter(is_existential)
        .map(|var| (var, Type::Unknown))
        .collect();
    let result = Type::con(KNOWN.maybe, [Type::con(tuple(arity), fields)]).substitute(&hidden);
    let body = Type::function(subject.clone(), result);
    Some(Scheme { body, ..builder })
}
