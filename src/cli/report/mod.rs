//! Three views of the same findings: excerpts for people, JSON lines, and SARIF.

mod excerpt;
mod json;
mod sarif;

use std::process::ExitCode;

use super::inputs::Inputs;
use crate::ide::Finding;
use crate::project::{File, Level};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Excerpts of the source, for people
    Human,
    /// One JSON object a line
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// A finding, with what only its reporter knows.
pub struct Reported<'a> {
    pub file: File,
    pub finding: &'a Finding,
    /// How much of the heap it accounts for, if it comes from a profile.
    pub bytes: Option<u64>,
}

pub fn render(inputs: &Inputs, format: Format, findings: &[Reported]) -> String {
    match format {
        Format::Human => excerpt::render(inputs, findings),
        Format::Json => findings.iter().map(|reported| json::line(inputs, reported)).collect(),
        Format::Sarif => sarif::log(inputs, findings),
    }
}

/// 1 if there is a warning or an error, and otherwise 0.
pub fn exit_status(findings: &[Reported]) -> ExitCode {
    let has_warning = findings.iter().any(|reported| reported.finding.level >= Level::Warning);
    if has_warning { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
