//! Whether a value is small or may be large, as far as its type tells.

use crate::ir::is_primitive_number;
use crate::names::{KNOWN, type_decl};
use crate::project::Db;
use crate::types::{expand, representation};
use crate::vocabulary::{Module, Symbol, Type, TypeDecl};

/// How deep the fields of a record are looked into.
const MAX_DEPTH: usize = 4;

/// Containers of unboxed bytes, characters or numbers, in which programs hold their raw input.
const PACKED: [&str; 3] = ["ByteString", "Text", "UArray"];
/// Types that deliver raw input piece by piece, and are not containers.
const GENERATORS: [&str; 2] = ["Stream", "Bundle"];
/// The other containers, which hold any number of elements of any type.
const COLLECTIONS: [&str; 10] =
    ["Map", "IntMap", "HashMap", "Set", "IntSet", "HashSet", "Seq", "Vector", "Array", "NonEmpty"];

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
    let Some(head) = representation(db, ty).head() else { return false };
    let name = head.name.as_str();
    head == KNOWN.list
        || is_from_library(head) && (PACKED.contains(&name) || COLLECTIONS.contains(&name))
}

/// Whether `ty` is `String`, or has the usual name of a type for raw input, whoever declares it.
pub fn is_raw_input(ty: &Type) -> bool {
    let Some(head) = ty.head() else { return false };
    let name = head.name.as_str();
    *ty == Type::con(KNOWN.list, [Type::con(KNOWN.char, [])])
        || PACKED.contains(&name)
        || GENERATORS.contains(&name)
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
