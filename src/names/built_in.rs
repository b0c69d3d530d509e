//! Names that no import brings: built-in syntax, what sugar stands for, and the models' primitives.

use std::sync::{Arc, LazyLock};

use crate::syntax::Name;
use crate::vocabulary::{
    BUILT_IN, Boxity, Constructor, Data, Export, Field, Module, Namespace, Scheme, Symbol, Type,
    TypeDecl, Value, tuple_name,
};

/// The module that gives models what Haskell cannot say. `docs/library.md` lists its names.
pub const PRIMITIVES: &str = "Whnf.Primitives";

const PRIMITIVE_NAMES: [&str; 9] =
    ["unknown", "bottom", "cast", "effect", "world", "thread", "load", "store", "repeatedly"];

pub static KNOWN: LazyLock<Known> = LazyLock::new(Known::new);

macro_rules! known {
    ($($module:expr => { $($field:ident: $name:literal),* $(,)? })*) => {
        /// The library names that the language itself refers to.
        pub struct Known {
            $($(pub $field: Symbol,)*)*
        }

        impl Known {
            fn new() -> Known {
                Known { $($($field: Symbol::library($module, $name),)*)* }
            }
        }
    };
}

known! {
    BUILT_IN => { arrow: "->", nil: "[]", list: "[]", cons: ":", unit: "()", equality: "~" }
    PRIMITIVES => { unknown: "unknown", effect: "effect" }
    "GHC.Types" => {
        yes: "True", no: "False", char: "Char", int: "Int", double: "Double", io: "IO",
        equal: "EQ",
    }
    "GHC.Prim" => { state_token: "State#", seq: "seq" }
    "GHC.Classes" => { equals: "==" }
    "GHC.Base" => { apply: "$", bind: ">>=", then: ">>", foldr: "foldr", otherwise: "otherwise" }
    "GHC.Maybe" => { just: "Just", nothing: "Nothing", maybe: "Maybe" }
    "GHC.Num" => { num: "Num", negate: "negate", from_integer: "fromInteger" }
    "GHC.Num.Integer" => { integer: "Integer" }
    "GHC.Real" => { fractional: "Fractional", from_rational: "fromRational" }
    "GHC.Enum" => {
        from: "enumFrom", from_then: "enumFromThen", from_to: "enumFromTo",
        from_then_to: "enumFromThenTo",
    }
    "GHC.ST" => { st: "ST" }
    "Control.Monad.Trans.State.Strict" => { state: "StateT" }
    "Control.Monad.Fail" => { fail: "fail" }
    "Data.String" => { from_string: "fromString" }
}

/// The type and the constructor of tuples with `size` components. Haskell has no boxed tuple of one
/// component, so the unboxed one stands in for it.
pub fn tuple(size: usize) -> Symbol {
    if size == 1 { unboxed_tuple(size) } else { tuple_symbol(size, Boxity::Boxed) }
}

pub fn unboxed_tuple(size: usize) -> Symbol {
    tuple_symbol(size, Boxity::Unboxed)
}

fn tuple_symbol(size: usize, boxity: Boxity) -> Symbol {
    Symbol { module: KNOWN.unit.module, name: tuple_name(size, boxity).into() }
}

/// The built-in name with this spelling, if it is one.
pub(super) fn spelled(name: Name) -> Option<Symbol> {
    let is_built_in = name.starts_with(['(', '[']) || matches!(name.as_str(), ":" | "->" | "~");
    if is_built_in { Some(Symbol { module: KNOWN.unit.module, name }) } else { None }
}

pub(super) fn owns(module: Module) -> bool {
    module == KNOWN.unit.module || module == KNOWN.unknown.module
}

pub(super) fn primitive_exports() -> Vec<Export> {
    let export = |name| Export {
        symbol: Symbol::library(PRIMITIVES, name),
        namespace: Namespace::Value,
        parent: None,
    };
    PRIMITIVE_NAMES.map(export).to_vec()
}

pub(super) fn value(symbol: Symbol) -> Value {
    if symbol.module == KNOWN.unit.module {
        let data = if symbol == KNOWN.cons { KNOWN.list.name } else { symbol.name };
        return Value::Constructor { data };
    }
    let var = Name::from("a");
    let any = Type::Var(var);
    let keeps_type = symbol == KNOWN.effect || symbol.name == "repeatedly";
    let body = if keeps_type { Type::function(any.clone(), any) } else { any };
    let scheme = Scheme::new(vec![var], Vec::new(), body);
    Value::Function { ty: Type::Forall(Arc::new(scheme)), signature: None }
}

pub(super) fn type_decl(name: Name) -> Option<TypeDecl> {
    let constructor = |name, types: Vec<Type>| Constructor {
        name,
        context: Vec::new(),
        fields: types.into_iter().map(|ty| Field { name: None, strict: false, ty }).collect(),
        result: None,
    };
    let params = |count| (0..count).map(|i| Name::from(&format!("t{i}"))).collect::<Vec<_>>();
    let (params, constructors) = match name.as_str() {
        "->" | "~" => (params(2), Vec::new()),
        "[]" => {
            let params = params(1);
            let item = Type::Var(params[0]);
            let list = Type::con(KNOWN.list, [item.clone()]);
            (
                params,
                vec![constructor(name, Vec::new()), constructor(KNOWN.cons.name, vec![item, list])],
            )
        }
        spelling if spelling.starts_with('(') && !spelling.contains('|') => {
            let size = match spelling {
                "()" | "(##)" => 0,
                _ => spelling.matches(',').count() + 1,
            };
            let params = params(size);
            let fields = params.iter().copied().map(Type::Var).collect();
            (params, vec![constructor(name, fields)])
        }
        _ => return None,
    };
    Some(TypeDecl::Data(Arc::new(Data { params, is_newtype: false, constructors })))
}
