//! The expectations that a case writes in its comments.
//!
//! ```text
//! -- expect f: S A L !S !A ?   for each argument: strict, absent, neither, not strict, not absent, any
//! -- lazy f 2: f 1 bomb        argument 2 is not strict, as this call shows
//! -- used f 2: f 1 bomb        argument 2 is not absent, as this call shows; `-io` after either runs it
//! -- signature f: <S,_><L,_>   in the default notation; `classic` and `modern` name the others
//! -- explain f KEY: VALUE      a field of `whnf explain`
//! -- warn: CODE                after code: a finding within three lines. Any other finding fails.
//! ```
//!
//! A comment that starts with a lower-case word and has a colon by its third word is a directive,
//! and fails if it is none of these.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::project::Project;

/// How many lines a finding may be from its mark.
const NEAR: u64 = 3;

/// Says how `file`, whose text is `text`, fails the directives about its functions.
pub fn judge_functions(project: &Project, file: &str, text: &str) -> Vec<String> {
    let mut rows_by_notation = BTreeMap::new();
    let mut failures = Vec::new();
    for (head, wanted) in text.lines().filter_map(|line| line.strip_prefix("-- ")?.split_once(':'))
    {
        let words: Vec<_> = head.split(' ').collect();
        let is_prose = words.len() > 3 || !head.starts_with(char::is_lowercase);
        if is_prose || head == "warn" || head == "whnf" {
            continue;
        }
        let notation =
            if matches!(words[0], "classic" | "modern") { words[0] } else { "strictness" };
        let rows = rows_by_notation
            .entry(notation)
            .or_insert_with(|| project.rows(&["explain", file, "--notation", notation]));
        let name = words.get(1).unwrap_or(&"").trim_matches(['(', ')']);
        let row = rows.iter().find(|row| row["name"] == name && row["instance"].is_null());
        let wanted = wanted.trim().trim_end_matches(" (beyond GHC)");
        if let Err(failure) = judge(&words, wanted, row.unwrap_or(&Value::Null)) {
            failures.push(format!("{file}: {head}: {failure}"));
        }
    }
    failures
}

fn judge(directive: &[&str], wanted: &str, row: &Value) -> Result<(), String> {
    let argument = |number: &str| &row["args"][number.parse::<usize>().unwrap() - 1];
    let mut found = plain(&row["signature"]);
    let holds = match *directive {
        ["expect", _] => {
            wanted.split(' ').enumerate().all(|(at, letter)| fits(letter, &row["args"][at]))
        }
        ["lazy" | "lazy-io", _, number] => fits("!S", argument(number)),
        ["used" | "used-io", _, number] => fits("!A", argument(number)),
        ["signature" | "classic" | "modern", _] => found == wanted,
        ["explain", _, key] => {
            found = field(row, key).ok_or("unknown field")?;
            found == wanted
        }
        _ => return Err("unknown directive".into()),
    };
    if holds { Ok(()) } else { Err(format!("wanted {wanted}, found {found}")) }
}

fn fits(letter: &str, argument: &Value) -> bool {
    let claims = (argument["strict"].as_bool(), argument["absent"].as_bool());
    match letter {
        "?" => true,
        "S" => claims == (Some(true), Some(false)),
        "A" => claims == (Some(false), Some(true)),
        "L" => claims == (Some(false), Some(false)),
        "!S" => claims.0 == Some(false),
        "!A" => claims.1 == Some(false),
        _ => false,
    }
}

/// A field of a row of `whnf explain`, as a directive writes it.
fn field(row: &Value, key: &str) -> Option<String> {
    Some(match key {
        "returns" => plain(&row[key]),
        "forces" | "passed" | "verdict" => joined(&row["args"], " ", |arg| plain(&arg[key])),
        "strict_if" => joined(&row["args"], " ", |arg| {
            let functions = joined(&arg[key], ",", plain);
            if functions.is_empty() { "-".into() } else { functions }
        }),
        "before" => joined(&row[key], " ", |pair| joined(pair, "<", plain)),
        "paths" | "one_of" => joined(&row[key], " | ", |list| joined(list, " ", plain)),
        _ => return None,
    })
}

fn joined(list: &Value, separator: &str, show: impl Fn(&Value) -> String) -> String {
    match list.as_array() {
        Some(items) => items.iter().map(show).collect::<Vec<_>>().join(separator),
        None => "null".to_owned(),
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// Says which `-- warn:` marks of `file` have no finding, and which findings have no mark.
pub fn judge_findings(project: &Project, file: &str, text: &str) -> Vec<String> {
    let mut marks = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        if let Some((_, code)) = line.split_once("-- warn: ") {
            marks.push((code.to_owned(), number));
        }
    }
    let rows = project.rows(&["check", file]);
    let found: Vec<_> =
        rows.iter().map(|row| (plain(&row["code"]), row["line"].as_u64().unwrap())).collect();

    let mut failures = Vec::new();
    for (ours, theirs, complaint) in
        [(&marks, &found, "missed"), (&found, &marks, "false alarm of")]
    {
        for (code, line) in ours {
            if !theirs.iter().any(|other| other.0 == *code && other.1.abs_diff(*line) <= NEAR) {
                failures.push(format!("{file}: line {line}: {complaint} {code}"));
            }
        }
    }
    failures
}
