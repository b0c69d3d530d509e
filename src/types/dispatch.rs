//! Which code a class method stands for at some types. See Note [Types instead of dictionaries].

use super::lookup::find;
use super::overlap::viewer;
use super::schemes::{class, declared_scheme};
use super::{expand, type_parameters};
use crate::names::{Def, Instance, Methods, Owner, derived_optic, is_defined, value};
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
    first_viewer: Option<File>,
    symbol: Symbol,
    name: Name,
    mut types: Vec<Type>,
) -> Option<Target> {
    let count = class(db, symbol)?.params.len();
    let mut viewers = Vec::from_iter(first_viewer);
    for _ in 0..MAX_VIA {
        let found = find(db, &viewers, symbol, types.get(..count)?)?;
        let compiled = || {
            let (_, signature) =
                found.compiled?.methods.iter().find(|(method, _)| *method == name)?;
            Some(Target::Compiled(signature.clone()))
        };
        let Some(instance) = found.written else { return compiled() };
        if let Methods::Via(via) = &instance.methods {
            // The instance that it stands for was picked where it was derived.
            viewers.extend(viewer(db, instance.module, symbol));
            let last = count.checked_sub(1)?;
            types[last] = expand(db, via).substitute(&found.bindings).truncated(MAX_VIA);
            continue;
        }
        let own = Def { module: instance.module, owner: Owner::Instance(instance.label), name };
        let default = Def { module: symbol.module, owner: Owner::Default, name };
        return match source_of(db, instance, own) {
            Source::Instance(def) => {
                Some(Target::Code(def, arguments(db, def, &found.bindings, &types[count..])?))
            }
            Source::Default if let Some(def) = code_of(db, default) => {
                Some(Target::Code(def, types))
            }
            Source::Default | Source::Unknown => compiled(),
        };
    }
    None
}

/// Where the code of one method of an instance is.
enum Source {
    Instance(Def),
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
                Source::Instance(own)
            }
            ("Foldable" | "Traversable", _) => Source::Default,
            _ => Source::Instance(own),
        },
        _ if let Some(def) = code_of(db, own) => Source::Instance(def),
        Methods::Written => Source::Default,
        Methods::Partial | Methods::Via(_) => Source::Unknown,
    }
}

/// `method` if it is written out, and otherwise the optic that is derived for it.
fn code_of(db: &Db, method: Def) -> Option<Def> {
    match method.module {
        _ if is_defined(db, method.key(db)) => Some(method),
        Module::Source(_) => derived_optic(db, method),
        Module::Library(_) => None,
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
