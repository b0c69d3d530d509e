//! Findings as a SARIF 2.1.0 log, which code-scanning services read.

use std::path::Path;

use rowan::TextRange;
use serde_json::{Value, json};

use super::inputs::{Inputs, Position};
use crate::ide::{Finding, Rule};
use crate::project::{File, Level};

pub fn log(inputs: &Inputs, findings: &[(File, &Finding)]) -> String {
    let results: Vec<Value> = findings.iter().map(|(file, it)| result(inputs, *file, it)).collect();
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
        "help": { "text": rule.page(), "markdown": rule.page() },
        "defaultConfiguration": { "level": level(rule.default_level()) },
    })
}

fn result(inputs: &Inputs, file: File, finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate().map(|(id, (file, range, message))| {
        let location = location(inputs, *file, *range);
        json!({ "id": id, "physicalLocation": location, "message": { "text": message } })
    });
    json!({
        "ruleId": finding.rule.code(),
        "ruleIndex": Rule::ALL.iter().position(|rule| *rule == finding.rule),
        "level": level(finding.level),
        "message": { "text": finding.message_and_help() },
        "locations": [{ "physicalLocation": location(inputs, file, finding.range) }],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn location(inputs: &Inputs, file: File, range: TextRange) -> Value {
    let [start, end] = [range.start(), range.end()].map(|at| Position::of(inputs.db(), file, at));
    json!({
        "artifactLocation": { "uri": uri(&inputs.name(file)) },
        "region": {
            "startLine": start.line,
            "startColumn": start.column,
            "endLine": end.line,
            "endColumn": end.column,
        },
    })
}

/// A relative path stays relative, so that a service can find the file in its own checkout.
fn uri(path: &str) -> String {
    let is_absolute = Path::new(path).is_absolute();
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = path.trim_start_matches('/').bytes().map(|byte| match byte {
        b':' if is_absolute => ":".into(),
        _ if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    });
    String::from(if is_absolute { "file:///" } else { "" }) + &encoded.collect::<String>()
}

fn level(level: Level) -> &'static str {
    match level {
        Level::Error | Level::Warning => level.name(),
        Level::Information | Level::Hint | Level::Off => "note",
    }
}
