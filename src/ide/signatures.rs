//! A row for each top-level binding and instance method.

use rowan::TextRange;
use serde::Serialize;

use super::explain::{ArgumentDetail, OrderRow};
use super::{Style, places};
use crate::analysis::depth::sharpest_signature;
use crate::analysis::source::Function;
use crate::ir::Unit;
use crate::names::{Def, Owner, outline};
use crate::project::{Db, File};
use crate::vocabulary::{Demand, Outcome};

/// What a top-level binding or an instance method does with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SignatureRow {
    pub module: String,
    /// An operator has no parentheses.
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<String>,
    /// The name in the first clause.
    #[serde(skip)]
    pub range: TextRange,
    pub signature: String,
    pub diverges: bool,
    pub args: Vec<ArgumentRow>,
    /// Only in an explanation.
    #[serde(flatten)]
    pub order: Option<OrderRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worker_wrapper: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ArgumentRow {
    pub name: Option<String>,
    pub strict: bool,
    pub absent: bool,
    /// Only in an explanation.
    #[serde(flatten)]
    pub detail: Option<ArgumentDetail>,
}

/// In the order of the source.
pub fn signatures(db: &Db, file: File, style: &Style) -> Vec<SignatureRow> {
    let listed =
        places::defs(db, file).filter(|def| matches!(def.owner, Owner::Top | Owner::Instance(_)));
    listed.filter_map(|def| row(db, def, style)).collect()
}

pub(super) fn row(db: &Db, def: Def, style: &Style) -> Option<SignatureRow> {
    let (range, signature) = (
        *places::name_ranges(db, def).first()?,
        sharpest_signature(db, Unit::general(db, def).key(db)),
    );
    let mut names = Function::top(db, def)?.parameter_names(db).into_iter();
    let argument = |demand: &Demand| ArgumentRow {
        name: names.next().flatten().map(|name| name.to_string()),
        strict: demand.is_strict(),
        absent: demand.is_absent(),
        detail: None,
    };
    Some(SignatureRow {
        module: outline(db, def.module.key(db)).name().to_string(),
        name: def.name.to_string(),
        instance: if let Owner::Instance(label) = def.owner {
            Some(label.to_string())
        } else {
            None
        },
        range,
        signature: style.notation.signature(signature),
        diverges: signature.outcome == Outcome::DIVERGES,
        args: signature.args.iter().map(argument).collect(),
        order: None,
        worker_wrapper: None,
    })
}
