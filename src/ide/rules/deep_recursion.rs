//! `deep-recursion`: the stack grows with the input where a loop would do.

use super::input::{input_note, severity};
use super::notes::note;
use crate::analysis::retention::{
    DeepRecursion, NestedHandler, Recursion, deep_recursions, nested_handlers,
};
use crate::ide::places::locate;
use crate::ide::remedy::{Remedy, Strictness};
use crate::ide::{Finding, Rule};
use crate::names::Def;
use crate::project::Db;

pub fn check(db: &Db, def: Def) -> Vec<Finding> {
    let key = def.key(db);
    let recursions = deep_recursions(db, key).iter().filter_map(|it| of_recursion(db, it));
    let handlers = nested_handlers(db, key).iter().filter_map(|it| of_handler(db, it));
    recursions.chain(handlers).collect()
}

fn of_recursion(db: &Db, leak: &DeepRecursion) -> Option<Finding> {
    let DeepRecursion { site, function, kind, input } = *leak;
    let (message, help) = match kind {
        Recursion::Fold | Recursion::ReversibleFold(_) => (
            format!(
                "The stack grows with the list: each step of this `{function}` waits for the result of the rest"
            ),
            "Use `foldl'` with a strict accumulator, which runs in constant space. \
             It combines the elements in the other order.",
        ),
        Recursion::Direct => (
            format!(
                "The stack grows with each round: `{function}` has work left after its own call"
            ),
            "Make the call the last thing that it does, with any result so far in a strict parameter.",
        ),
    };
    let remedy = match kind {
        Recursion::ReversibleFold(fold) => {
            let left_fold = if function == "foldr" { "foldl'" } else { "foldl1'" };
            Some(Remedy::AddStrictness(vec![Strictness::Substitute(fold, left_fold)]))
        }
        Recursion::Fold | Recursion::Direct => None,
    };
    Some(Finding {
        label: Some("a stack frame for each round".into()),
        help: Some(help.into()),
        related: input_note(db, input, site).into_iter().collect(),
        remedy,
        ..Finding::leak(Rule::DeepRecursion, locate(db, site)?.1, message, severity(input))
    })
}

fn of_handler(db: &Db, leak: &NestedHandler) -> Option<Finding> {
    let NestedHandler { function, call, handler: (handler, installed), input } = *leak;
    let message = format!(
        "Handlers pile up on the stack: `{function}` calls itself inside its own `{handler}`"
    );
    let related = [note(db, installed, "stays until the loop ends"), input_note(db, input, call)];
    Some(Finding {
        label: Some("runs under the handlers of all earlier rounds".into()),
        help: Some(format!(
            "Put `{handler}` around one round and go on after it, or around the whole loop."
        )),
        related: related.into_iter().flatten().collect(),
        ..Finding::leak(Rule::DeepRecursion, locate(db, call)?.1, message, severity(input))
    })
}
