//! Gradual Hindley-Milner inference with classes, to pick instances, monads and arities.
//!
//! It never reports an error. Every type that it gives is true of a program that compiles, and
//! what it cannot infer is [`Type::Unknown`](crate::vocabulary::Type::Unknown).
//!
//! Note [Types instead of dictionaries]
//! A type has one instance of a class, so the type is all the evidence that a method call needs.
//! An overloaded function takes the variables of its context as *type parameters*, each use gives
//! it *type arguments*, and [`dispatch`] finds a method once those are known. Nothing has to be
//! solved through superclasses or instance contexts.

mod dispatch;
mod expand;
mod groups;
mod infer;
mod instance_index;
mod lifting;
mod lookup;
mod overlap;
mod print;
mod schemes;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod usual;

pub use dispatch::{Target, dispatch};
pub use expand::expand;
pub use groups::{inference, scheme};
pub use infer::{Constrained, Inference};
pub use lifting::{Lifting, is_unlifted};
pub use overlap::may_miss_instance;
pub use schemes::{constructor_scheme, type_parameters};
pub use shape::{Shape, hidden_arity, representation, unwrap_newtype};
pub use usual::usual_instance;
