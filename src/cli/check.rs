//! `whnf check`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::inputs::Inputs;
use super::output::{self, CODE, RULE_WIDTH, counted};
use super::report::{self, Format, Reported};
use super::{Outcome, batches, fix, unknown};
use crate::ide::{Rule, Safety};
use crate::project::Level;

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    /// Leave out the findings below this severity
    #[arg(long, value_enum, default_value_t = Severity::Hint, value_name = "SEVERITY")]
    min_severity: Severity,
    /// Apply the fixes that keep the program's meaning, and report what is left
    #[arg(long)]
    fix: bool,
    /// Also apply the fixes that add strictness, which can change whether a program ends
    #[arg(long, requires = "fix")]
    add_strictness: bool,
    /// Accepted as by the other commands; findings are written in words
    #[arg(long, hide = true, value_parser = ["strictness", "classic", "modern"])]
    notation: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Severity {
    Hint,
    Information,
    Warning,
    Error,
}

pub fn run(args: &Args) -> Outcome {
    let mut inputs = Inputs::load(&args.paths)?;
    if args.fix {
        let boldest =
            if args.add_strictness { Safety::AddsStrictness } else { Safety::KeepsMeaning };
        fix::run(&mut inputs, boldest)?;
    }
    inputs.workspace.freeze();
    let by_file = batches::findings(&mut inputs);
    let mut findings = Vec::new();
    for (file, found) in &by_file {
        for finding in found.iter().filter(|it| it.level >= args.min_severity.level()) {
            findings.push(Reported { file: *file, finding, bytes: None });
        }
    }
    let mut text = report::render(&inputs, args.format, &findings);
    if args.format == Format::Human {
        text += &summary(by_file.len(), &findings);
        text += &unknown::caveat(&inputs);
    }
    output::print(&text)?;
    inputs.check_complete()?;
    Ok(report::exit_status(&findings))
}

impl Severity {
    fn level(self) -> Level {
        match self {
            Self::Hint => Level::Hint,
            Self::Information => Level::Information,
            Self::Warning => Level::Warning,
            Self::Error => Level::Error,
        }
    }
}

/// The counts in all, and then by rule.
fn summary(files: usize, findings: &[Reported]) -> String {
    let files = counted(files, "file");
    let Some(gravest) = findings.iter().rev().max_by_key(|reported| reported.finding.level) else {
        return format!("Checked {files}: no findings.\n");
    };
    let levels: Vec<_> = findings.iter().map(|reported| reported.finding.level).collect();
    let mut text = format!(
        "Checked {files}: {}. For more about a rule, try `whnf rule {}`.\n",
        count_by_level(&levels),
        gravest.finding.rule.code()
    );
    let mut by_rule = BTreeMap::<Rule, Vec<Level>>::new();
    for Reported { finding, .. } in findings {
        by_rule.entry(finding.rule).or_default().push(finding.level);
    }
    for (rule, levels) in by_rule {
        text +=
            &format!("  {CODE}{:<RULE_WIDTH$}{CODE:#}{}\n", rule.code(), count_by_level(&levels));
    }
    text
}

/// Such as "2 warnings, 1 hint".
fn count_by_level(levels: &[Level]) -> String {
    let mut counts = BTreeMap::<Level, usize>::new();
    for level in levels {
        *counts.entry(*level).or_default() += 1;
    }
    let noun = |level| if level == Level::Information { "note" } else { Level::name(level) };
    let phrases: Vec<_> =
        counts.into_iter().rev().map(|(level, count)| counted(count, noun(level))).collect();
    phrases.join(", ")
}
