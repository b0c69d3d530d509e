//! `whnf rule`.

use std::process::ExitCode;

use clap::builder::PossibleValuesParser;

use super::Outcome;
use super::output::{self, CODE, RULE_WIDTH};
use crate::ide::Rule;

/// The width of the column of default levels.
const LEVEL_WIDTH: usize = 13;

#[derive(clap::Args)]
pub struct Args {
    /// The rule's code, as shown in a finding
    #[arg(value_parser = PossibleValuesParser::new(Rule::ALL.map(Rule::code)))]
    code: Option<String>,
}

pub fn run(args: &Args) -> Outcome {
    let listed = |rule: Rule| {
        let code = rule.code();
        let level = rule.default_level().name();
        format!("{CODE}{code:<RULE_WIDTH$}{CODE:#}{level:<LEVEL_WIDTH$}{}\n", rule.summary())
    };
    match args.code.as_deref().and_then(Rule::from_code) {
        Some(rule) => output::print(rule.page())?,
        None => output::print(&Rule::ALL.map(listed).concat())?,
    }
    Ok(ExitCode::SUCCESS)
}
