//! A small lambda calculus, with one [`Core`] for each way in which a definition is used.
//!
//! `lower` turns a body into a *template*: matches, guards and newtypes are gone, but overloaded
//! names still wait for their types. `simplify` makes a template into the code of a [`Unit`]. It
//! picks instances and unfolds small functions and models, which is how the analyses see through
//! point-free and monadic code.
//!
//! Nothing here holds an offset. A term has an [`Origin`], which leads back to the source.

mod call_depth;
mod callable;
mod constructor;
mod lower;
mod print;
mod simplify;
mod template;
mod term;
#[cfg(test)]
mod tests;
mod traversal;
mod unit;
mod validate;

pub use call_depth::CallDepth;
pub use callable::{callee, is_primitive_number};
pub use constructor::Constructor;
pub use simplify::{core, folded_core, traced_core};
pub use term::{
    Alternative, Callee, Core, CoreId, Origin, Pattern, Site, Term, TermId, Terms, Token, Var, Vars,
};
pub use unit::{Unit, UnitKey, shape};
