//! What one analysis covers: a definition, at some types, given some number of arguments.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::CallDepth;
use crate::names::{Def, DefKey, body};
use crate::project::Db;
use crate::types::{Shape, scheme, type_parameters};
use crate::vocabulary::{Module, Type};

/// How much of a type argument tells units apart. It bounds their number under polymorphic recursion.
const TYPE_DEPTH: usize = 3;

/// How many arguments past the visible ones a unit may take: the layers of a monad, mostly.
const MAX_HIDDEN_ARITY: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    pub def: Def,
    /// One for each type parameter, without variables.
    pub types: Arc<[Type]>,
    /// The arguments that the type shows, the token that runs an action, and any that newtypes hide.
    pub arity: usize,
    pub call_depth: CallDepth,
}

#[salsa::interned(debug)]
pub struct UnitKey<'db> {
    pub unit: Unit,
}

impl Unit {
    /// `def` at any types, with all the arguments that its type shows, and run if it is an action.
    pub fn general(db: &Db, def: Def) -> Unit {
        Unit::new(db, def, &[], 0)
    }

    /// The unit for a call with `supplied` arguments. Types that are left out are unknown.
    pub fn new(db: &Db, def: Def, types: &[Type], supplied: usize) -> Unit {
        let Header { shape, type_parameter_count } = header(db, def.key(db));
        let type_at = |index: usize| match types.get(index) {
            Some(ty) => ty.truncated(TYPE_DEPTH),
            None => Type::Unknown,
        };
        let types = match type_parameter_count {
            // Most definitions take no types, and this needs no allocation.
            0 => Arc::default(),
            count => (0..count).map(type_at).collect(),
        };
        let arity = supplied.clamp(shape.arity(), shape.arity() + MAX_HIDDEN_ARITY);
        Unit { def, types, arity, call_depth: CallDepth::Unlimited }
    }

    /// The modules of its definition and of its type arguments.
    pub fn modules(&self) -> SmallVec<[Module; 4]> {
        let mut modules: SmallVec<[Module; 4]> = smallvec![self.def.module];
        for ty in self.types.iter() {
            ty.each_symbol(&mut |symbol| {
                if !modules.contains(&symbol.module) {
                    modules.push(symbol.module);
                }
            });
        }
        modules
    }

    /// Whether it is a model at the library's own types, and so leads to none of the project's code.
    pub fn is_library_only(&self) -> bool {
        self.modules().iter().all(|module| matches!(module, Module::Library(_)))
    }

    pub fn key(self, db: &Db) -> UnitKey<'_> {
        UnitKey::new(db, self)
    }
}

/// The parameters that the type of `def` shows, or those that are written if they are more.
pub fn shape(db: &Db, def: Def) -> Shape {
    header(db, def.key(db)).shape
}

/// What a definition takes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Header {
    shape: Shape,
    type_parameter_count: usize,
}

#[salsa::tracked(returns(copy))]
fn header<'db>(db: &'db dyn salsa::Database, key: DefKey<'db>) -> Header {
    let scheme = scheme(db, key);
    let mut shape = Shape::of(&scheme.body);
    // A result type that is unknown, or a variable, may hide more parameters.
    if Shape::split(&scheme.body).1.head().is_none() {
        let written = body(db, key).map_or(0, |body| body.parameter_count(body.root));
        shape.parameters = shape.parameters.max(written);
    }
    Header { shape, type_parameter_count: type_parameters(scheme).count() }
}
