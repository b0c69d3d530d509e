//! `whnf check`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};
use rowan::TextRange;
use serde::Serialize;

use super::inputs::{Inputs, Position};
use super::output::{self, counted};
use super::{Outcome, fix, sarif};
use crate::ide::{self, Finding, Safety};
use crate::project::{File, Level};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// How to write the findings
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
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
enum Format {
    /// Excerpts of the source, for people
    Human,
    /// One JSON object a line
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

pub fn run(args: &Args) -> Outcome {
    let mut inputs = Inputs::load(&args.paths)?;
    if args.fix {
        let boldest =
            if args.add_strictness { Safety::AddsStrictness } else { Safety::KeepsMeaning };
        fix::run(&mut inputs, boldest)?;
    }
    let by_file = inputs.each_file(ide::findings);
    let findings: Vec<(File, &Finding)> = by_file
        .iter()
        .flat_map(|(file, found)| found.iter().map(|finding| (*file, finding)))
        .collect();
    let each = |write: fn(&Inputs, File, &Finding) -> String| -> String {
        findings.iter().map(|(file, finding)| write(&inputs, *file, finding)).collect()
    };
    output::print(&match args.format {
        Format::Human => each(excerpt) + &summary(by_file.len(), &findings),
        Format::Json => each(json),
        Format::Sarif => sarif::log(&inputs, &findings),
    })?;
    inputs.check_complete()?;
    Ok(ExitCode::from(u8::from(
        findings.iter().any(|(_, finding)| finding.level >= Level::Warning),
    )))
}

#[derive(Serialize)]
struct Row<'a> {
    #[serde(flatten)]
    place: Place,
    code: &'a str,
    severity: Level,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
    related: Vec<Related<'a>>,
}

#[derive(Serialize)]
struct Related<'a> {
    #[serde(flatten)]
    place: Place,
    message: &'a str,
}

#[derive(Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

fn json(inputs: &Inputs, file: File, finding: &Finding) -> String {
    let place = |file, range: TextRange| {
        let [start, end] =
            [range.start(), range.end()].map(|at| Position::of(inputs.db(), file, at));
        let file = inputs.name(file);
        Place {
            file,
            line: start.line,
            column: start.column,
            end_line: end.line,
            end_column: end.column,
        }
    };
    let related = finding.related.iter();
    output::json_line(&Row {
        place: place(file, finding.range),
        code: finding.rule.code(),
        severity: finding.level,
        message: &finding.message,
        help: finding.help.as_deref(),
        related: related
            .map(|(file, range, message)| Related { place: place(*file, *range), message })
            .collect(),
    })
}

fn excerpt(inputs: &Inputs, file: File, finding: &Finding) -> String {
    let mut marks =
        vec![(file, vec![(AnnotationKind::Primary, finding.range, finding.label.as_deref())])];
    for (file, range, message) in &finding.related {
        let mark = (AnnotationKind::Context, *range, Some(message.as_str()));
        match marks.iter_mut().find(|(marked, _)| marked == file) {
            Some((_, marks)) => marks.push(mark),
            None => marks.push((*file, vec![mark])),
        }
    }
    let level = match finding.level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        quieter => annotate_snippets::Level::INFO.with_name(quieter.name()),
    };
    let group = Group::with_title(level.primary_title(&finding.message).id(finding.rule.code()))
        .elements(marks.iter().map(|(file, marks)| snippet(inputs, *file, marks)))
        .elements(finding.help.iter().map(|help| annotate_snippets::Level::HELP.message(help)));
    Renderer::styled().render(&[group]) + "\n\n"
}

type Mark<'a> = (AnnotationKind, TextRange, Option<&'a str>);

/// Holds only the lines that the marks span, since the renderer reads all that it is given.
fn snippet<'a>(
    inputs: &'a Inputs,
    file: File,
    marks: &[Mark<'a>],
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let (text, index) = (file.text(inputs.db()), ide::line_index(inputs.db(), file));
    let spanned =
        marks.iter().map(|(_, range, _)| *range).reduce(TextRange::cover).unwrap_or_default();
    let [first, last] = [spanned.start(), spanned.end()].map(|offset| index.line_col(offset).line);
    let lines = [first, last]
        .into_iter()
        .filter_map(|line| index.line(line))
        .fold(spanned, TextRange::cover);
    let annotations = marks
        .iter()
        .map(|(kind, range, label)| kind.span((*range - lines.start()).into()).label(*label));
    Snippet::source(&text[lines])
        .line_start(first as usize + 1)
        .path(inputs.name(file))
        .annotations(annotations)
}

fn summary(files: usize, findings: &[(File, &Finding)]) -> String {
    let mut counts = BTreeMap::new();
    findings.iter().for_each(|(_, finding)| *counts.entry(finding.level).or_default() += 1);
    let noun = |level| if level == Level::Information { "note" } else { Level::name(level) };
    let counts: Vec<String> =
        counts.into_iter().rev().map(|(level, count)| counted(count, noun(level))).collect();
    let files = counted(files, "file");
    match findings.first() {
        None => format!("Checked {files}: no findings.\n"),
        Some((_, first)) => format!(
            "Checked {files}: {}. For more about a rule, try `whnf rule {}`.\n",
            counts.join(", "),
            first.rule.code()
        ),
    }
}
