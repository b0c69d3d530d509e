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

use super::{Finding, Rule};
use crate::names::Def;
use crate::project::{Db, File, parse};

/// A piece of a file that the rules look at on its own.
#[derive(Clone, Copy)]
pub enum Part {
    Definition(Def),
    /// What belongs to no one definition.
    Module,
}

/// What `rule` finds in a part of `file`, at the rule's default level.
pub fn check(db: &Db, rule: Rule, file: File, part: Part) -> Vec<Finding> {
    match part {
        Part::Definition(def) => check_definition(db, rule, def),
        Part::Module => match rule {
            Rule::LeakyMonad => leaky_monad::check_module(db, file),
            Rule::SyntaxError => syntax_errors(db, file),
            _ => Vec::new(),
        },
    }
}

fn check_definition(db: &Db, rule: Rule, def: Def) -> Vec<Finding> {
    match rule {
        Rule::AbsentArgument => absent_argument::check(db, def),
        Rule::LazyAccumulator => lazy_accumulator::check(db, def),
        Rule::LazyUpdate => lazy_update::check(db, def),
        Rule::RetainedInput => retained_input::check(db, def),
        Rule::LeakyMonad => leaky_monad::check(db, def),
        Rule::DeepRecursion => deep_recursion::check(db, def),
        Rule::RedundantBang => redundant_bang::check(db, def),
        Rule::AlwaysDiverges => always_diverges::check(db, def),
        // These findings come from a heap profile, through `ide::measured`.
        Rule::MeasuredLeak => Vec::new(),
        // These belong to the module as a whole.
        Rule::SyntaxError => Vec::new(),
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
