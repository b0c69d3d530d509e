//! The rules, each of which turns the facts of an analysis into findings in plain words.

mod absent_argument;
mod always_diverges;
mod deep_recursion;
mod input;
mod lazy_accumulator;
mod lazy_update;
mod leaky_monad;
mod notes;
mod redundant_bang;
mod retained_input;

use rowan::TextRange;

use super::{Finding, Rule, places};
use crate::names::Def;
use crate::project::{Db, File, parse};

/// What `rule` finds in `file`, at the rule's default level.
pub fn check(db: &Db, rule: Rule, file: File) -> Vec<Finding> {
    let in_each_definition = |check: fn(&Db, Def) -> Vec<Finding>| {
        places::defs(db, file).flat_map(|def| check(db, def)).collect()
    };
    match rule {
        Rule::AbsentArgument => in_each_definition(absent_argument::check),
        Rule::LazyAccumulator => in_each_definition(lazy_accumulator::check),
        Rule::LazyUpdate => in_each_definition(lazy_update::check),
        Rule::RetainedInput => in_each_definition(retained_input::check),
        Rule::LeakyMonad => leaky_monad::check(db, file),
        Rule::DeepRecursion => in_each_definition(deep_recursion::check),
        Rule::RedundantBang => in_each_definition(redundant_bang::check),
        Rule::AlwaysDiverges => in_each_definition(always_diverges::check),
        // These findings come from a heap profile, through `ide::measured`.
        Rule::MeasuredLeak => Vec::new(),
        Rule::SyntaxError => syntax_errors(db, file),
    }
}

fn syntax_errors(db: &Db, file: File) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(why) = file.refusal(db) {
        findings.push(Finding::new(Rule::SyntaxError, TextRange::default(), why.clone()));
    }
    for error in parse(db, file).errors() {
        findings.push(Finding::new(Rule::SyntaxError, error.range, error.message.clone()));
    }
    findings
}
