//! The rules, each of which turns the facts of an analysis into findings in plain words.

mod absent_argument;
mod always_diverges;
mod deep_recursion;
mod evidence;
mod lazy_accumulator;
mod lazy_update;
mod leaky_monad;
mod redundant_bang;
mod retained_input;

use rowan::TextRange;

use super::{Finding, Rule, places};
use crate::project::{Db, File, parse};

/// What `rule` finds in `file`, at the rule's default level.
pub fn check(db: &Db, rule: Rule, file: File) -> Vec<Finding> {
    let check = match rule {
        Rule::AbsentArgument => absent_argument::check,
        Rule::LazyAccumulator => lazy_accumulator::check,
        Rule::LazyUpdate => lazy_update::check,
        Rule::RetainedInput => retained_input::check,
        Rule::LeakyMonad => return leaky_monad::check(db, file),
        Rule::DeepRecursion => deep_recursion::check,
        Rule::RedundantBang => redundant_bang::check,
        Rule::AlwaysDiverges => always_diverges::check,
        Rule::MeasuredLeak => return Vec::new(),
        Rule::SyntaxError => return syntax_errors(db, file),
    };
    places::defs(db, file).flat_map(|def| check(db, def)).collect()
}

fn syntax_errors(db: &Db, file: File) -> Vec<Finding> {
    let refusal = file.refusal(db).iter().map(|why| (TextRange::default(), why));
    let errors = parse(db, file).errors().iter().map(|error| (error.range, &error.message));
    refusal
        .chain(errors)
        .map(|(range, why)| Finding::new(Rule::SyntaxError, range, why.clone()))
        .collect()
}
