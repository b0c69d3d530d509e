//! The types of derived optics, and the classes and instances that come with them.
//!
//! The variables that are made up here end in `?`, so that they clash with none of a data type's.

use super::{Focus, Optic, OpticClass, optic};
use crate::names::{
    ConstructorRef, Def, Instance, KNOWN, Methods, Owner, outline, tuple, type_decl,
};
use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Class, Method, Module, Scheme, Symbol, Type, TypeDecl};

/// The type of a top-level optic, or of the code that is derived for it.
///
/// An isomorphism or a prism works for any profunctor, which is its first type parameter. Its code
/// is that for functions.
pub fn optic_type(db: &Db, def: Def) -> Option<Type> {
    let optic = optic(db, def.derived().key(db))?;
    let params = data_parameters(db, optic.data)?;
    let whole = applied_to_parameters(optic.data, params);
    let (part, others) = split(db, optic)?;

    // An update may change the parameters that the rest of the value does not mention.
    let changing = params.iter().filter(|param| !others.iter().any(|ty| ty.mentions(**param)));
    let renaming: Vec<_> =
        changing.map(|param| (*param, Type::Var(format!("{param}'?").into()))).collect();
    let new_part = part.substitute(&renaming);
    let new_whole = whole.substitute(&renaming);

    let is_general =
        def.owner == Owner::Top && matches!(optic.focus, Focus::OnlyField | Focus::Constructor(_));
    let profunctor = if is_general { Type::Var("p?".into()) } else { Type::con(KNOWN.arrow, []) };
    let body = Type::function(
        profunctor.applied(&[part, in_functor(new_part)]),
        profunctor.applied(&[whole, in_functor(new_whole)]),
    );
    let mut context = vec![functor_constraint()];
    if is_general {
        context.insert(0, profunctor);
    }
    let mut vars = Vec::new();
    for ty in context.iter().chain([&body]) {
        ty.collect_variables(&mut vars);
    }
    Some(Type::Forall(Scheme { specified: 0, ..Scheme::new(vars, context, body) }.into()))
}

/// The class with this name, if a splice declares it.
pub(in crate::names) fn class(db: &Db, symbol: Symbol) -> Option<Class> {
    let optics = &outline(db, symbol.module.key(db)).optics;
    let (_, first_method) = optics.instances.iter().find(|(class, _)| *class == symbol.name)?;
    let data = optic(db, first_method.key(db))?.data;
    let subject = Name::from("s?");
    let mut params = vec![subject];
    let mut methods = Vec::new();
    match optics.classes.get(&symbol.name)? {
        OpticClass::Field(name) => {
            let part = Name::from("a?");
            params.push(part);
            methods.push(Method { name: *name, ty: simple_lens(subject, Type::Var(part)) });
        }
        OpticClass::Classy(names) => {
            params.extend(data_parameters(db, data)?);
            for &name in names {
                let def = if name == first_method.name {
                    *first_method
                } else {
                    Def::top(Symbol { name, ..symbol }).derived()
                };
                let part = optic(db, def.key(db)).and_then(|optic| split(db, optic));
                let ty = part.map_or(Type::Unknown, |(part, _)| simple_lens(subject, part));
                methods.push(Method { name, ty });
            }
        }
    }
    let dependencies =
        if params.len() > 1 { vec![(vec![0], (1..params.len()).collect())] } else { Vec::new() };
    Some(Class { params, context: Vec::new(), dependencies, methods })
}

/// The instances that the splices of `module` declare.
pub(in crate::names) fn instances(db: &Db, module: Module) -> Vec<Instance> {
    let instance = |&(class, method): &(Name, Def)| {
        let Owner::Derived(label) = method.owner else { return None };
        let optic = optic(db, method.key(db))?;
        let params = data_parameters(db, optic.data)?;
        let mut head = vec![applied_to_parameters(optic.data, params)];
        match optic.focus {
            Focus::Whole => head.extend(params.iter().copied().map(Type::Var)),
            _ => head.push(split(db, optic)?.0),
        }
        let class = Symbol { module, name: class };
        Some(Instance {
            module,
            label,
            class,
            context: Vec::new(),
            head,
            overlaps: false,
            methods: Methods::Written,
        })
    };
    outline(db, module.key(db)).optics.instances.iter().filter_map(instance).collect()
}

/// The type of the part that `optic` reaches, and the types of all other fields.
fn split(db: &Db, optic: Optic) -> Option<(Type, Vec<Type>)> {
    let mut inside = Vec::new();
    let mut others = Vec::new();
    for con in ConstructorRef::all(db, optic.data) {
        for field in &con.decl().fields {
            let is_inside = match optic.focus {
                Focus::Whole | Focus::OnlyField => true,
                Focus::Field(name) | Focus::FieldThrough { field: name, .. } => {
                    field.name == Some(name)
                }
                Focus::Constructor(name) => con.decl().name == name,
            };
            if is_inside { inside.push(field.ty.clone()) } else { others.push(field.ty.clone()) }
        }
    }
    let part = match optic.focus {
        Focus::Whole => applied_to_parameters(optic.data, data_parameters(db, optic.data)?),
        Focus::Constructor(_) if inside.len() != 1 => Type::con(tuple(inside.len()), inside),
        _ => inside.pop()?,
    };
    Some((part, others))
}

/// `forall f. Functor f => (part -> f part) -> subject -> f subject`
fn simple_lens(subject: Name, part: Type) -> Type {
    let update = |ty: Type| Type::function(ty.clone(), in_functor(ty));
    let body = Type::function(update(part), update(Type::Var(subject)));
    Type::Forall(Scheme::new(vec![functor()], vec![functor_constraint()], body).into())
}

fn functor() -> Name {
    "f?".into()
}

fn in_functor(ty: Type) -> Type {
    Type::Var(functor()).applied(&[ty])
}

fn functor_constraint() -> Type {
    Type::con(Symbol { name: "Functor".into(), ..KNOWN.bind }, [Type::Var(functor())])
}

fn data_parameters(db: &Db, data: Symbol) -> Option<&[Name]> {
    match type_decl(db, data)? {
        TypeDecl::Data(decl) => Some(&decl.params),
        _ => None,
    }
}

fn applied_to_parameters(data: Symbol, params: &[Name]) -> Type {
    Type::con(data, params.iter().copied().map(Type::Var))
}
