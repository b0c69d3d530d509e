//! How each argument is taken apart by the wrapper, and put together again by the worker.

use super::Original;
use crate::analysis::source::known_types::is_plain;
use crate::ide::explain::passing::Passing;
use crate::ide::summary::Summary;
use crate::ide::wording::{is_tuple, prefix};
use crate::names::{ConstructorRef, constructor};
use crate::project::Db;
use crate::types::{expand, is_unlifted, scheme, type_parameters};
use crate::vocabulary::{Demand, Module, Symbol, Type};

/// What the worker puts in place of a value that it is not given.
pub(super) const ABSENT: &str = "(error \"absent\")";

/// The boxes whose constructors `GHC.Exts` exports.
const PRIMITIVE_BOXES: [&str; 5] = ["I#", "W#", "D#", "F#", "C#"];

/// One argument, in the three places where it appears.
pub(super) struct Argument {
    /// In the wrapper's clause.
    pub pattern: String,
    /// The variables that go from the wrapper to the worker.
    pub passed: Vec<String>,
    /// The types of `passed`.
    pub types: Vec<Type>,
    /// In the worker's call of the old clauses.
    pub rebuilt: String,
}

impl Argument {
    pub fn new(
        original: Original<'_>,
        summary: &Summary,
        position: usize,
        passing: Passing,
    ) -> Option<Argument> {
        let Original { db, def, .. } = original;
        let name = original.fresh_name(format!("a{}", position + 1));
        let ty = summary.types.get(position)?;
        let whole = |mark: &str| Argument {
            pattern: format!("{mark}{name}"),
            passed: vec![name.clone()],
            types: vec![ty.clone()],
            rebuilt: name.clone(),
        };
        // An argument whose type selects a class instance must reach the worker, even if its value
        // is not used. See Note [Types across the split].
        let picks_instance = type_parameters(scheme(db, def.key(db))).any(|it| ty.mentions(it));
        Some(match passing {
            Passing::Dropped if !picks_instance => Argument {
                pattern: "_".into(),
                passed: Vec::new(),
                types: Vec::new(),
                rebuilt: ABSENT.into(),
            },
            Passing::Dropped | Passing::ByNeed => whole(""),
            Passing::Unboxed { con, .. } => match nameable(original, con, ty) {
                Some(con) if picks_instance => unpacked(original, con, ty, &name, &Demand::LAZY),
                Some(con) => unpacked(original, con, ty, &name, &summary.signature.args[position]),
                None => whole("!"),
            },
            Passing::ByValue => whole("!"),
        })
    }
}

/// Passes the fields that `demand` uses, and those that cannot be left undefined.
fn unpacked(
    original: Original<'_>,
    con: ConstructorRef<'_>,
    ty: &Type,
    name: &str,
    demand: &Demand,
) -> Argument {
    let mut variables = Vec::new();
    let mut types = Vec::new();
    let fields = con.decl().fields.iter().zip(field_types(original.db, con, ty));
    for (position, (field, ty)) in fields.enumerate() {
        if !is_unlifted(original.db, &ty) && !field.strict && demand.ignores_field(position) {
            variables.push(None);
            continue;
        }
        variables.push(Some(field_variable(name, position, &ty)));
        types.push(ty);
    }
    Argument {
        pattern: construction(con.symbol(), &variables, "_"),
        rebuilt: construction(con.symbol(), &variables, ABSENT),
        passed: variables.into_iter().flatten().collect(),
        types,
    }
}

/// A name for the field at `position` of the variable `whole`: `a1_2`, or `a1_2#` if it is unlifted.
pub(super) fn field_variable(whole: &str, position: usize, ty: &Type) -> String {
    let hash = if ty.is_unlifted() { "#" } else { "" };
    format!("{whole}_{}{hash}", position + 1)
}

/// The types of the fields of `con`, in a value of type `ty`.
pub(super) fn field_types(db: &Db, con: ConstructorRef<'_>, ty: &Type) -> Vec<Type> {
    let instantiation: Vec<_> =
        con.data.params.iter().copied().zip(ty.arguments().iter().cloned()).collect();
    con.decl().fields.iter().map(|field| expand(db, &field.ty.substitute(&instantiation))).collect()
}

/// `con` applied to `fields`, in parentheses, with `gap` for each that is missing.
pub(super) fn construction(con: Symbol, fields: &[Option<String>], gap: &str) -> String {
    let mut parts: Vec<&str> = fields.iter().map(|it| it.as_deref().unwrap_or(gap)).collect();
    if is_tuple(con) {
        return format!("({})", parts.join(", "));
    }
    let name = prefix(con.name);
    parts.insert(0, &name);
    format!("({})", parts.join(" "))
}

/// The constructor, if its bare name builds and matches values of type `ty`, from plain fields.
pub(super) fn nameable<'db>(
    original: Original<'db>,
    con: Symbol,
    ty: &Type,
) -> Option<ConstructorRef<'db>> {
    let db = original.db;
    let found = constructor(db, con)?;
    let is_primitive =
        matches!(con.module, Module::Library(_)) && PRIMITIVE_BOXES.contains(&con.name.as_str());
    let is_in_scope = original.resolve(&con.name).map_or(is_primitive, |it| it == con);
    let has_plain_fields =
        is_primitive || found.decl().fields.iter().all(|it| is_plain(db, &expand(db, &it.ty)));
    if Some(found.data_symbol) == ty.head() && is_in_scope && has_plain_fields {
        Some(found)
    } else {
        None
    }
}
