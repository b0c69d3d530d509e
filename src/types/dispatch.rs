//! Which code a class method stands for at some types. See Note [Types instead of dictionaries].

use super::lookup::{find, viewer};
use super::schemes::{class, declared_scheme};
use super::{expand, type_parameters};
use crate::names::{Def, Instance, Methods, Owner, is_defined, value};
use crate::project::{Db, File};
use crate::syntax::Name;
use crate::vocabulary::{Module, Signature, Symbol, Type, Value};

/// How many `deriving newtype` and `via` steps are followed.
const MAX_VIA: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// An instance method or a default method, with its type arguments.
    Code(Def, Vec<Type>),
    /// A method of a library instance, known by its signature alone.
    Compiled(Signature),
}

/// What `method` is at `types`, in code that stands in `module`.
pub fn dispatch<'db>(
    db: &'db Db,
    module: Module,
    method: Symbol,
    types: &[Type],
) -> Option<&'db Target> {
    if types.iter().all(|ty| *ty == Type::Unknown) {
        return None;
    }
    let Value::Method { class } = value(db, method)? else { return None };
    let class = Symbol { name: *class, ..method };
    resolve(db, viewer(db, module, class), class, method.name, types.to_vec())
}

/// The method `name` of the class `symbol`. `types` are the class's arguments, then the method's own.
#[salsa::tracked(returns(as_ref))]
fn resolve(
    db: &dyn salsa::Database,
    viewer: Option<File>,
    symbol: Symbol,
    name: Name,
    mut types: Vec<Type>,
) -> Option<Target> {
    let count = class(db, symbol)?.params.len();
    for _ in 0..MAX_VIA {
        let found = find(db, viewer, symbol, types.get(..count)?)?;
        let compiled = || {
            let (_, signature) =
                found.compiled?.methods.iter().find(|(method, _)| *method == name)?;
            Some(Target::Compiled(signature.clone()))
        };
        let Some(instance) = found.written else { return compiled() };
        if let Methods::Via(via) = &instance.methods {
            let last = count.checked_sub(1)?;
            types[last] = expand(db, via).substitute(&found.bindings).truncated(MAX_VIA);
            continue;
        }
        let own = Def { module: instance.module, owner: Owner::Instance(instance.label), name };
        let default = Def { module: symbol.module, owner: Owner::Default, name };
        return match source_of(db, instance, own) {
            Source::Instance => {
                Some(Target::Code(own, arguments(db, own, &found.bindings, &types[count..])?))
            }
            Source::Default if is_defined(db, default.key(db)) => {
                Some(Target::Code(default, types))
            }
            Source::Default | Source::Unknown => compiled(),
        };
    }
    None
}

/// Where the code of one method of an instance is.
enum Source {
    Instance,
    Default,
    Unknown,
}

fn source_of(db: &Db, instance: &Instance, own: Def) -> Source {
    match instance.methods {
        Methods::Derived(_) => match (instance.class.name.as_str(), own.name.as_str()) {
            // GHC derives some methods of a class, and leaves the others to their defaults.
            ("Eq", "/=") | ("Ord", "min" | "max") | ("Show", "show" | "showList") => {
                Source::Default
            }
            ("Foldable", "foldr" | "foldMap" | "null") | ("Traversable", "traverse") => {
                Source::Instance
            }
            ("Foldable" | "Traversable", _) => Source::Default,
            _ => Source::Instance,
        },
        _ if is_defined(db, own.key(db)) => Source::Instance,
        Methods::Written => Source::Default,
        Methods::Partial | Methods::Via(_) => Source::Unknown,
    }
}

/// The type arguments of an instance method: the instance's, then those of the method itself.
fn arguments(db: &Db, method: Def, bindings: &[(Name, Type)], own: &[Type]) -> Option<Vec<Type>> {
    let parameters: Vec<_> = type_parameters(declared_scheme(db, method.key(db))?).collect();
    let of_instance = &parameters[..parameters.len().checked_sub(own.len())?];
    let bound = |var: &Name| {
        bindings.iter().find(|(name, _)| name == var).map_or(Type::Unknown, |it| it.1.clone())
    };
    Some(of_instance.iter().map(bound).chain(own.iter().cloned()).collect())
}
