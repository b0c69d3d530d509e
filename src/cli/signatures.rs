//! `whnf signatures`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde::Serialize;

use super::Outcome;
use super::inputs::{Inputs, Position};
use super::output::{self, CODE, FAINT, Format, HEADING, Options};
use crate::ide::{self, SignatureRow};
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
    let inputs = Inputs::load(&args.paths)?;
    let (style, names) = (args.options.style(), &inputs.names);
    let texts = inputs.each_file(|db, file| {
        let (name, rows) = (names.of(file.path(db)), ide::signatures(db, file, &style));
        match args.options.format {
            Format::Json => rows.iter().map(|row| json(db, file, &name, row)).collect(),
            Format::Human => table(db, file, &name, &rows),
        }
    });
    for (file, _) in &texts {
        if let Some(refusal) = file.refusal(inputs.db()) {
            output::complain("warning", &format!("{}: {refusal}", inputs.name(*file)));
        }
    }
    let texts: Vec<String> =
        texts.into_iter().map(|(_, text)| text).filter(|it| !it.is_empty()).collect();
    output::print(&texts.join(if args.options.format == Format::Human { "\n" } else { "" }))?;
    inputs.check_complete().map(|()| ExitCode::SUCCESS)
}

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
        let (name, signature, words) = (display_name(row), &row.signature, in_words(row));
        let width = if words.is_empty() { 0 } else { signature_width + 2 };
        let gap = if signature.len() > signature_width && width > 0 { "  " } else { "" };
        let rest = match signature.is_empty() && words.is_empty() {
            true => name,
            false => format!("{name:name_width$}  {CODE}{signature:width$}{CODE:#}{gap}{words}"),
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
    row.instance.as_ref().map_or(name.clone(), |instance| format!("{name} [{instance}]"))
}

/// Such as `strict in xs, n; never uses argument 3`.
fn in_words(row: &SignatureRow) -> String {
    if row.diverges {
        return "never returns".into();
    }
    let phrase = |verb: &str, holds: fn(&ide::ArgumentRow) -> bool| {
        let chosen = row.args.iter().zip(1..).filter(|(argument, _)| holds(argument));
        let names: Vec<String> = chosen
            .map(|(it, number)| it.name.clone().unwrap_or(format!("argument {number}")))
            .collect();
        (!names.is_empty()).then(|| format!("{verb} {}", names.join(", ")))
    };
    let phrases = [phrase("strict in", |it| it.strict), phrase("never uses", |it| it.absent)];
    phrases.into_iter().flatten().collect::<Vec<_>>().join("; ")
}
