//! A result that the worker returns as its fields, and that the wrapper builds.

use super::Original;
use super::arguments::{construction, field_types, field_variable, nameable};
use crate::analysis::constructed::constructed_result;
use crate::analysis::shown::shown_unit;
use crate::types::{Shape, scheme};
use crate::vocabulary::Type;

pub(super) struct UnboxedResult {
    /// The constructor with a variable for each field, as a pattern and as an expression.
    pub boxed: String,
    /// The same variables as the worker returns them.
    pub unboxed: String,
    /// The types of the fields.
    pub types: Vec<Type>,
}

impl UnboxedResult {
    /// `None` unless the function is pure, and always builds the only constructor of its result.
    pub fn new(original: Original<'_>) -> Option<UnboxedResult> {
        let Original { db, def, .. } = original;
        let (_, result) = Shape::split(&scheme(db, def.key(db)).body);
        let built = constructed_result(db, shown_unit(db, def).key(db))?;
        let con = nameable(original, built, result)?;
        let types = field_types(db, con, result);
        if con.data.is_newtype
            || con.data.constructors.len() > 1
            || con.decl().result.is_some()
            || types.is_empty()
        {
            return None;
        }
        let name = original.fresh_name("r1".to_owned());
        let variable = |(position, ty)| field_variable(&name, position, ty);
        let variables: Vec<String> = types.iter().enumerate().map(variable).collect();
        // A lifted field on its own would be evaluated by the `case` that takes it apart.
        let unboxed = match &types[..] {
            [only] if only.is_unlifted() => variables[0].clone(),
            _ => format!("(# {} #)", variables.join(", ")),
        };
        let fields: Vec<_> = variables.into_iter().map(Some).collect();
        Some(UnboxedResult { boxed: construction(con.symbol(), &fields, ""), unboxed, types })
    }
}
