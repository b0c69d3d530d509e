//! A row for each top-level binding and instance method.

use rowan::TextRange;
use serde::Serialize;

use super::explain::{ArgumentDetail, FunctionDetail};
use super::{Style, Verdict, places, verdict};
use crate::analysis::depth::sharpest_signature;
use crate::analysis::shown::shown_unit;
use crate::analysis::source::Function;
use crate::names::{Def, Owner, outline};
use crate::project::{Db, File};
use crate::vocabulary::Outcome;

/// What a top-level binding or an instance method does with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct SignatureRow {
    pub module: String,
    /// An operator has no parentheses.
    pub name: String,
    /// For a method, the head of its instance, such as `Show (Tree a)`.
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
    pub detail: Option<FunctionDetail>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct ArgumentRow {
    /// `None` if no clause names the whole argument.
    pub name: Option<String>,
    pub strict: bool,
    pub absent: bool,
    pub verdict: Verdict,
    /// Only in an explanation.
    #[serde(flatten)]
    pub detail: Option<ArgumentDetail>,
}

/// In the order of the source.
pub fn signatures(db: &Db, file: File, style: &Style) -> Vec<SignatureRow> {
    places::defs(db, file)
        .filter(|def| matches!(def.owner, Owner::Top | Owner::Instance(_)))
        .filter_map(|def| signature_row(db, def, style))
        .collect()
}

/// `None` for a definition whose name or code is not in the source.
pub(super) fn signature_row(db: &Db, def: Def, style: &Style) -> Option<SignatureRow> {
    let range = *places::name_ranges(db, def).first()?;
    let unit = shown_unit(db, def);
    let signature = sharpest_signature(db, unit.clone().key(db));
    let verdicts = verdict::of_arguments(db, &unit, signature);
    let names = Function::top(db, def)?.parameter_names(db);
    let mut args = Vec::new();
    for (position, demand) in signature.args.iter().enumerate() {
        args.push(ArgumentRow {
            name: names.get(position).copied().flatten().map(|name| name.to_string()),
            strict: demand.is_strict(),
            absent: demand.is_absent(),
            verdict: verdicts[position],
            detail: None,
        });
    }
    let instance = match def.owner {
        Owner::Instance(head) => Some(head.to_string()),
        _ => None,
    };
    Some(SignatureRow {
        module: outline(db, def.module.key(db)).name().to_string(),
        name: def.name.to_string(),
        instance,
        range,
        signature: style.notation.signature(signature),
        diverges: signature.outcome == Outcome::DIVERGES,
        args,
        detail: None,
    })
}
