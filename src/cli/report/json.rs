//! A finding as one line of JSON. `docs/command-line.md` lists the fields.

use rowan::TextRange;
use serde::Serialize;

use super::Reported;
use crate::cli::inputs::{Inputs, Position};
use crate::cli::output;
use crate::project::{File, Level};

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
    #[serde(skip_serializing_if = "Option::is_none")]
    bytes: Option<u64>,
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

pub fn line(inputs: &Inputs, &Reported { file, finding, bytes }: &Reported) -> String {
    let related = finding
        .related
        .iter()
        .map(|(file, range, message)| Related { place: place(inputs, *file, *range), message });
    output::json_line(&Row {
        place: place(inputs, file, finding.range),
        code: finding.rule.code(),
        severity: finding.level,
        message: &finding.message,
        help: finding.help.as_deref(),
        related: related.collect(),
        bytes,
    })
}

fn place(inputs: &Inputs, file: File, range: TextRange) -> Place {
    let start = Position::of(inputs.db(), file, range.start());
    let end = Position::of(inputs.db(), file, range.end());
    Place {
        file: inputs.name(file),
        line: start.line,
        column: start.column,
        end_line: end.line,
        end_column: end.column,
    }
}
