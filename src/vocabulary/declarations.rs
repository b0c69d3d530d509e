//! What can be known of a declaration, whether it comes from source or from a compiled interface.

use std::sync::Arc;

use super::{Signature, Symbol, Type};
use crate::syntax::Name;

/// One name that a module exports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Export {
    pub symbol: Symbol,
    pub namespace: Namespace,
    /// The type or class whose `(..)` brings it along.
    pub parent: Option<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Variables, constructors, fields, methods and pattern synonyms.
    Value,
    /// Types and classes.
    Type,
}

/// What a name in the value namespace is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// The signature, where there is one, leaves out dictionaries.
    Function {
        ty: Type,
        signature: Option<Signature>,
    },
    /// A constructor of the named type in the same module.
    Constructor {
        data: Name,
    },
    /// A field of the named type in the same module.
    Field {
        data: Name,
    },
    /// A method of the named class in the same module.
    Method {
        class: Name,
    },
    PatternSynonym,
}

/// What a name in the type namespace is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeDecl {
    Data(Arc<Data>),
    Synonym {
        params: Vec<Name>,
        body: Type,
    },
    Class(Arc<Class>),
    /// A type family or data family. Nothing is known of what it stands for.
    Family,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub params: Vec<Name>,
    pub is_newtype: bool,
    /// Empty for a primitive type.
    pub constructors: Vec<Constructor>,
}

/// Type variables that are not the data type's `params` are existential.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    pub context: Vec<Type>,
    pub fields: Vec<Field>,
    /// For GADT syntax, the arguments of the result type. The constructor's variables are then all
    /// its own.
    pub result: Option<Vec<Type>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: Option<Name>,
    pub strict: bool,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Class {
    pub params: Vec<Name>,
    pub context: Vec<Type>,
    /// Functional dependencies: the positions in `params` that determine, and those they determine.
    pub dependencies: Vec<(Vec<usize>, Vec<usize>)>,
    pub methods: Vec<Method>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Method {
    pub name: Name,
    /// As in the class declaration: the class's `params` are free in it.
    pub ty: Type,
}

/// An instance in a compiled module. Its variables are free in `context` and `head`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instance {
    pub class: Symbol,
    pub context: Vec<Type>,
    pub head: Vec<Type>,
    /// Whether it has an overlap pragma of any kind.
    pub overlaps: bool,
    /// The methods whose signatures are known, without any dictionaries.
    pub methods: Vec<(Name, Signature)>,
}
