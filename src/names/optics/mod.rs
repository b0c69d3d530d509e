//! The lenses and prisms that `makeLenses` and its kin declare, derived without running the splice.
//!
//! `naming` adds their names to the module's outline, `types` gives their types, classes and
//! instances, and `resolve::optics` their code.
//!
//! The names are declared on the look of the splice alone, since scopes are built from outlines.
//! Types and code are given only once the generator turns out to come from lens or microlens: other
//! libraries use the same names for optics of another make.

mod naming;
mod types;

use rustc_hash::FxHashMap;

pub use self::types::optic_type;
pub(super) use self::types::{class, instances};
use super::items::Declared;
use super::{ConstructorRef, Def, DefKey, outline, scope};
use crate::project::Db;
use crate::syntax::Name;
use crate::syntax::surface::Path;
use crate::vocabulary::{Module, Namespace, Symbol, Type};

/// What the splices of one module declare.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Optics {
    /// By their derived definitions.
    declared: FxHashMap<Def, Declaration>,
    classes: FxHashMap<Name, OpticClass>,
    /// The class of each instance, and the one method that it defines.
    instances: Vec<(Name, Def)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Declaration {
    generator: Path,
    data: Name,
    focus: Focus,
}

#[derive(Debug, PartialEq, Eq)]
enum OpticClass {
    /// `class HasT c`, with a method for the whole type and then one for each field.
    Classy(Vec<Name>),
    /// `class HasSize s a | s -> a`, with its one method.
    Field(Name),
}

/// The part of a value that an optic reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Focus {
    Whole,
    Field(Name),
    /// A field of the value that the lens `outer` reaches.
    FieldThrough {
        outer: Name,
        field: Name,
    },
    /// The only field of the only constructor. Such an isomorphism is lazy in the whole value.
    OnlyField,
    /// The fields of one constructor among several, as a tuple.
    Constructor(Name),
}

/// An optic whose code is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Optic {
    pub data: Symbol,
    pub focus: Focus,
}

#[derive(PartialEq, Eq)]
enum Package {
    Lens,
    Microlens,
}

/// The definition that holds the code of `def`, if that is a lens or a prism that whnf derives.
pub fn derived_optic(db: &Db, def: Def) -> Option<Def> {
    let derived = def.derived();
    optic(db, derived.key(db)).map(|_| derived)
}

#[salsa::tracked(returns(copy))]
pub(super) fn optic<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Option<Optic> {
    let def = key.def(db);
    let outline = outline(db, def.module.key(db));
    let Declaration { generator, data, focus } = *outline.optics.declared.get(&def)?;
    let package = package_of(db, def.module, generator)?;
    let data = Symbol { module: def.module, name: data };
    let constructors: Vec<_> = ConstructorRef::all(db, data).collect();
    if !constructors.iter().all(|con| is_plain(*con, focus)) {
        return None;
    }
    let is_method = matches!(outline.values.get(&def.name), Some(Declared::Method { .. }));
    let is_wrapper = matches!(constructors[..], [only] if only.decl().fields.len() == 1);
    let focus = match focus {
        Focus::Field(_) | Focus::Constructor(_)
            if is_wrapper && !is_method && package == Package::Lens =>
        {
            Focus::OnlyField
        }
        Focus::Constructor(_) if constructors.len() == 1 => return None,
        focus => focus,
    };
    Some(Optic { data, focus })
}

/// Whether `con` has no equality or existential, and no polymorphic field in `focus`. Where it has,
/// the splice declares a mere getter.
fn is_plain(con: ConstructorRef<'_>, focus: Focus) -> bool {
    let decl = con.decl();
    let mut variables = Vec::new();
    for field in &decl.fields {
        field.ty.collect_variables(&mut variables);
    }
    let is_polymorphic = decl.fields.iter().any(|field| {
        let is_in_focus = match focus {
            Focus::Field(name) | Focus::FieldThrough { field: name, .. } => {
                field.name == Some(name)
            }
            Focus::Constructor(name) => decl.name == name,
            Focus::Whole | Focus::OnlyField => false,
        };
        is_in_focus && matches!(field.ty, Type::Forall(_))
    });
    decl.result.is_none()
        && decl.context.is_empty()
        && !is_polymorphic
        && variables.iter().all(|var| con.data.params.contains(var))
}

/// Where `generator` comes from. If it is not resolved, the imports that may supply it decide.
fn package_of(db: &Db, module: Module, generator: Path) -> Option<Package> {
    let scope = scope(db, module.key(db));
    let sources = match scope.resolve(Namespace::Value, generator) {
        Some(Symbol { module: Module::Library(name), .. }) => vec![name],
        Some(_) => return None,
        None => scope.suspects(generator),
    };
    let any_starts_with = |prefix| sources.iter().any(|name| name.starts_with(prefix));
    if any_starts_with("Optics") || any_starts_with("Lens.Family") {
        None
    } else if any_starts_with("Lens.Micro.TH") || any_starts_with("Lens.Micro.Platform") {
        Some(Package::Microlens)
    } else if any_starts_with("Control.Lens") {
        Some(Package::Lens)
    } else {
        None
    }
}
