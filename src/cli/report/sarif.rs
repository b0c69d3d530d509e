//! Findings as a SARIF 2.1.0 log, which code-scanning services read.

use std::path::Path;

use rowan::TextRange;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Reported;
use crate::cli::inputs::{Inputs, Position};
use crate::ide::{self, Rule};
use crate::project::{File, Level};

pub fn log(inputs: &Inputs, findings: &[Reported]) -> String {
    let mut fingerprints = Fingerprints::default();
    let results: Vec<Value> = findings
        .iter()
        .map(|reported| result(inputs, reported, &fingerprints.next(inputs, reported)))
        .collect();
    let driver = json!({
        "name": "whnf",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Rule::ALL.map(descriptor),
    });
    let run = json!({ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results });
    let log = json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [run],
    });
    format!("{log:#}\n")
}

fn descriptor(rule: Rule) -> Value {
    json!({
        "id": rule.code(),
        "shortDescription": { "text": rule.summary() },
        "fullDescription": { "text": opening_paragraph(rule.page()) },
        "help": { "text": rule.page(), "markdown": rule.page() },
        "defaultConfiguration": { "level": level(rule.default_level()) },
    })
}

/// The paragraph after a page's title, on one line.
fn opening_paragraph(page: &str) -> String {
    let paragraph = page.lines().skip(2).take_while(|line| !line.is_empty());
    paragraph.collect::<Vec<_>>().join(" ")
}

/// Names that let a service follow each finding from one commit to the next, as lines move.
#[derive(Default)]
struct Fingerprints {
    /// How many findings have had each checksum.
    counts: FxHashMap<u32, usize>,
}

impl Fingerprints {
    /// A checksum of the rule, the path and the words of the finding's line. A count follows it,
    /// which tells apart findings with the same checksum.
    fn next(&mut self, inputs: &Inputs, &Reported { file, finding, .. }: &Reported) -> String {
        let index = ide::line_index(inputs.db(), file);
        let line = index.line(index.line_col(finding.range.start()).line).unwrap_or_default();
        let mut checksum = flate2::Crc::new();
        checksum.update(finding.rule.code().as_bytes());
        checksum.update(uri(inputs, file).as_bytes());
        for word in file.text(inputs.db())[line].split_whitespace() {
            checksum.update(word.as_bytes());
        }
        let count = self.counts.entry(checksum.sum()).or_default();
        *count += 1;
        format!("{:08x}:{count}", checksum.sum())
    }
}

fn result(inputs: &Inputs, reported: &Reported, fingerprint: &str) -> Value {
    let &Reported { file, finding, bytes } = reported;
    let related = finding.related.iter().enumerate().map(|(id, (file, range, message))| {
        let location = location(inputs, *file, *range);
        json!({ "id": id, "physicalLocation": location, "message": { "text": message } })
    });
    let mut result = json!({
        "ruleId": finding.rule.code(),
        "ruleIndex": Rule::ALL.iter().position(|rule| *rule == finding.rule),
        "level": level(finding.level),
        "message": { "text": finding.message_and_help() },
        "locations": [{ "physicalLocation": location(inputs, file, finding.range) }],
        "relatedLocations": related.collect::<Vec<_>>(),
        "partialFingerprints": { "whnfLine/v1": fingerprint },
    });
    if let Some(bytes) = bytes {
        result["properties"] = json!({ "bytes": bytes });
    }
    result
}

fn location(inputs: &Inputs, file: File, range: TextRange) -> Value {
    let start = Position::of(inputs.db(), file, range.start());
    let end = Position::of(inputs.db(), file, range.end());
    json!({
        "artifactLocation": { "uri": uri(inputs, file) },
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

/// Relative to the root of the file's repository, so that a service can find it in its own checkout.
/// Outside a repository it is the path as the user wrote it.
fn uri(inputs: &Inputs, file: File) -> String {
    let path = file.path(inputs.db());
    let root = path.ancestors().skip(1).find(|folder| folder.join(".git").exists());
    match root.and_then(|root| path.strip_prefix(root).ok()) {
        Some(relative) => encode(relative),
        None => encode(Path::new(&inputs.name(file))),
    }
}

/// `path` as a URI: a `file:` one if it is absolute, and else a relative reference.
fn encode(path: &Path) -> String {
    let mut uri = String::from(if path.is_absolute() { "file:///" } else { "" });
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    for byte in text.trim_start_matches('/').bytes() {
        let is_drive_colon = byte == b':' && path.is_absolute();
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || is_drive_colon {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Error | Level::Warning => level.name(),
        Level::Information | Level::Hint | Level::Off => "note",
    }
}
