//! `whnf signatures`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::Outcome;
use super::inputs::{Inputs, Position};
use super::output::{self, CODE, FAINT, Format, HEADING, Options};
use crate::ide::{self, SignatureRow, Verdict};
use crate::project::{Db, File};

/// A longer name or signature pushes its own row out, and not the whole column.
const MAX_COLUMN_WIDTH: usize = 32;

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to search
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: &Args) -> Outcome {
    let mut inputs = Inputs::load(&args.paths)?;
    inputs.workspace.freeze();
    let style = args.options.style();
    let names = &inputs.names;
    let texts = inputs.each_file(|db, file| {
        let name = names.of(file.path(db));
        let rows = ide::signatures(db, file, &style);
        match args.options.format {
            Format::Json => rows.iter().map(|row| json(db, file, &name, row)).collect(),
            Format::Human => table(db, file, &name, &rows),
        }
    });
    for (file, _) in &texts {
        if let Some(refusal) = file.refusal(inputs.db()) {
            output::warning(&format!("{}: {refusal}", inputs.name(*file)));
        }
    }
    let texts: Vec<String> =
        texts.into_iter().map(|(_, text)| text).filter(|it| !it.is_empty()).collect();
    let separator = if args.options.format == Format::Human { "\n" } else { "" };
    output::print(&texts.join(separator))?;
    inputs.check_complete()?;
    Ok(ExitCode::SUCCESS)
}

/// A row as one line of JSON, with its file and line.
pub fn json(db: &Db, file: File, file_name: &str, row: &SignatureRow) -> String {
    #[derive(Serialize)]
    struct Placed<'a> {
        file: &'a str,
        line: u32,
        #[serde(flatten)]
        row: &'a SignatureRow,
    }
    let line = Position::of(db, file, row.range.start()).line;
    output::json_line(&Placed { file: file_name, line, row })
}

fn table(db: &Db, file: File, file_name: &str, rows: &[SignatureRow]) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let name_width = column_width(rows.iter().map(display_name));
    let signature_width = column_width(rows.iter().map(|row| row.signature.clone()));
    let mut text = format!("{HEADING}{file_name}{HEADING:#}\n");
    for row in rows {
        let line = Position::of(db, file, row.range.start()).line;
        let name = display_name(row);
        let signature = &row.signature;
        let words = in_words(row);
        // No line ends in padding.
        let rest = if !words.is_empty() {
            format!("{name:name_width$}  {CODE}{signature:signature_width$}{CODE:#}  {words}")
        } else if !signature.is_empty() {
            format!("{name:name_width$}  {CODE}{signature}{CODE:#}")
        } else {
            name
        };
        text += &format!("{FAINT}{line:>5}{FAINT:#}  {rest}\n");
    }
    text
}

fn column_width(cells: impl Iterator<Item = String>) -> usize {
    cells
        .map(|cell| cell.chars().count())
        .filter(|&width| width <= MAX_COLUMN_WIDTH)
        .max()
        .unwrap_or(0)
}

fn display_name(row: &SignatureRow) -> String {
    let is_word = row.name.starts_with(|c: char| c.is_alphabetic() || c == '_');
    let name = if is_word { row.name.clone() } else { format!("({})", row.name) };
    match &row.instance {
        Some(instance) => format!("{name} [{instance}]"),
        None => name,
    }
}

/// Such as `strict in xs, n; never uses argument 3; unknown in f`.
fn in_words(row: &SignatureRow) -> String {
    if row.diverges {
        return "never returns".into();
    }
    let mut phrases = Vec::new();
    for (verdict, words) in [
        (Verdict::Strict, "strict in"),
        (Verdict::Absent, "never uses"),
        (Verdict::Lazy, "lazy in"),
        (Verdict::Unknown, "unknown in"),
    ] {
        let names = argument_names(row, verdict);
        if !names.is_empty() {
            phrases.push(format!("{words} {}", names.join(", ")));
        }
    }
    phrases.join("; ")
}

fn argument_names(row: &SignatureRow, verdict: Verdict) -> Vec<String> {
    let mut names = Vec::new();
    for (argument, number) in row.args.iter().zip(1..) {
        if argument.verdict == verdict {
            names.push(argument.name.clone().unwrap_or_else(|| format!("argument {number}")));
        }
    }
    names
}
