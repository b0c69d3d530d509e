//! Whether a value is small or may be large, as far as its type tells.

use super::code::Code;
use crate::ir::is_primitive_number;
use crate::names::code::{Expr, ExprId, LocalId};
use crate::names::{Def, KNOWN, type_decl};
use crate::project::Db;
use crate::syntax::surface::Literal;
use crate::types::{Shape, expand, inference, representation, scheme, type_parameters};
use crate::vocabulary::{Module, Symbol, Type, TypeDecl};

/// How deep the fields of a record, or the parts of an expression, are looked into.
const MAX_DEPTH: usize = 4;

/// Library types that hold any number of elements.
const CONTAINERS: [&str; 13] = [
    "ByteString",
    "Text",
    "Map",
    "IntMap",
    "HashMap",
    "Set",
    "IntSet",
    "HashSet",
    "Seq",
    "Vector",
    "Array",
    "UArray",
    "NonEmpty",
];

/// Whether a value of type `ty` takes a few words once it is evaluated: a number, a `Bool`, or a
/// record of such.
pub fn is_small(db: &Db, ty: &Type) -> bool {
    is_small_within(db, ty, MAX_DEPTH)
}

fn is_small_within(db: &Db, ty: &Type, depth: usize) -> bool {
    if is_primitive_number(ty) || ty.head().is_some_and(|it| it == KNOWN.char || it.name == "Ptr") {
        return true;
    }
    let Some(fields) = field_types(db, ty) else { return false };
    depth > 0 && !is_bulk(db, ty) && fields.iter().all(|it| is_small_within(db, it, depth - 1))
}

/// Whether `ty` is a number, or a newtype, a tuple, a record or a `Maybe` that has only small
/// fields and a number among them.
pub fn is_numeric(db: &Db, ty: &Type) -> bool {
    let is_number = |ty: &Type| is_primitive_number(&representation(db, ty));
    is_number(ty)
        || is_small(db, ty) && field_types(db, ty).is_some_and(|it| it.iter().any(is_number))
}

/// Whether `ty` is a list or another library type that holds any number of elements.
pub fn is_container(db: &Db, ty: &Type) -> bool {
    representation(db, ty).head().is_some_and(|head| {
        head == KNOWN.list || is_from_library(head) && CONTAINERS.contains(&head.name.as_str())
    })
}

/// Whether a value of type `ty` can have any size: a container, or a recursive type.
pub fn is_bulk(db: &Db, ty: &Type) -> bool {
    if is_container(db, ty) {
        return true;
    }
    let Some(head) = representation(db, ty).head() else { return false };
    let Some(TypeDecl::Data(data)) = type_decl(db, head) else { return false };
    let mut is_recursive = false;
    for field in data.constructors.iter().flat_map(|con| &con.fields) {
        field.ty.each_symbol(&mut |symbol| is_recursive |= symbol == head);
    }
    is_recursive
}

/// Whether `ty` is made and consumed piece by piece: a list, or lazy bytes or text.
pub fn is_stream(ty: &Type) -> bool {
    ty.head().is_some_and(|head| head == KNOWN.list || is_from_lazy_module(head))
}

pub fn is_from_lazy_module(symbol: Symbol) -> bool {
    matches!(symbol.module, Module::Library(module) if module.contains(".Lazy"))
}

fn is_from_library(symbol: Symbol) -> bool {
    matches!(symbol.module, Module::Library(_))
}

/// The fields of all constructors of `ty`. `None` if those are not known.
fn field_types(db: &Db, ty: &Type) -> Option<Vec<Type>> {
    let TypeDecl::Data(data) = type_decl(db, ty.head()?)? else { return None };
    if data.constructors.is_empty() {
        return None;
    }
    let bindings: Vec<_> =
        data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    let fields = data.constructors.iter().flat_map(|con| &con.fields);
    Some(fields.map(|field| expand(db, &field.ty.substitute(&bindings))).collect())
}

impl<'db> Code<'db> {
    /// The type of a variable. Often only its outermost constructor is known.
    pub fn local_type(&self, local: LocalId) -> Type {
        if let Some(signature) = &self.body[local].signature {
            return match expand(self.db, signature) {
                Type::Forall(scheme) => scheme.body.clone(),
                ty => ty,
            };
        }
        let inference = inference(self.db, self.def.key(self.db));
        let head = inference.and_then(|inference| inference.local(local).head);
        head.map_or(Type::Unknown, |head| Type::con(head, []))
    }

    /// The types that an overloaded name is used at.
    pub fn type_arguments(&self, name: ExprId) -> &'db [Type] {
        let inference = inference(self.db, self.def.key(self.db));
        inference.and_then(|it| it.type_arguments.get(&name)).map_or(&[], Vec::as_slice)
    }

    /// The type of `expr` once it has all its arguments, worked out from the functions in it.
    pub fn result_type(&self, expr: ExprId) -> Type {
        self.result_type_within(expr, MAX_DEPTH)
    }

    /// The type that the definition has once it has all its arguments.
    pub fn own_result_type(&self) -> &'db Type {
        Shape::split(&scheme(self.db, self.def.key(self.db)).body).1
    }

    fn result_type_within(&self, expr: ExprId, depth: usize) -> Type {
        let Some(depth) = depth.checked_sub(1) else { return Type::Unknown };
        let first_known = |exprs: &[ExprId]| {
            let mut types = exprs.iter().map(|it| self.result_type_within(*it, depth));
            types.find(|ty| ty.head().is_some()).unwrap_or(Type::Unknown)
        };
        let call = self.call(expr);
        match &self.body[call.head] {
            Expr::Literal(Literal::Integer(_)) => Type::con(KNOWN.int, []),
            Expr::Literal(Literal::Fractional) => Type::con(KNOWN.double, []),
            Expr::Let(_, inner) => first_known(&[*inner]),
            Expr::Lambda(_) | Expr::Case(..) => first_known(&self.branch_results(call.head)),
            Expr::Local(local) => {
                let ty = Shape::split(&self.local_type(*local)).1.clone();
                let is_call = ty.head() == Some(KNOWN.arrow) || ty.head().is_none();
                match self.value_of(*local) {
                    Some(value) if is_call => first_known(&[value]),
                    _ => ty,
                }
            }
            Expr::Global(_) if matches!(call.name, "." | "$!") && !call.args.is_empty() => {
                first_known(&call.args[..1])
            }
            Expr::Global(symbol) => {
                let scheme = scheme(self.db, Def::top(*symbol).key(self.db));
                let (params, result) = Shape::split(&scheme.body);
                if call.args.len() > params.len() {
                    return Type::Unknown;
                }
                let mut variables = Vec::new();
                result.collect_variables(&mut variables);
                // A variable of the result is either picked by a class, or is that of an argument.
                let instance_of = |var| {
                    if let Some(position) = type_parameters(scheme).position(|it| it == var) {
                        return self.type_arguments(call.head).get(position).cloned();
                    }
                    let position = params.iter().position(|param| **param == Type::Var(var))?;
                    Some(first_known(call.args.get(position..=position)?))
                };
                let bindings: Vec<_> = variables
                    .into_iter()
                    .map(|var| (var, instance_of(var).unwrap_or(Type::Unknown)))
                    .collect();
                result.substitute(&bindings)
            }
            _ => Type::Unknown,
        }
    }
}
