//! Holds whnf against the expectations in the comments of `tests/cases` and of the manual's examples.

use serde_json::Value;

use crate::directives::{judge_findings, judge_functions};
use crate::project::{Project, files_in};

#[test]
fn demands() {
    assert_each(files_in("tests/cases/demand"), &[judge_functions]);
}

#[test]
fn explanations() {
    assert_each(files_in("tests/cases/explain"), &[judge_functions]);
}

#[test]
fn warnings() {
    assert_each(files_in("tests/cases/warnings"), &[judge_functions, judge_findings]);
}

/// Each trap invites a false claim. They import each other, so they are read as one project.
#[test]
fn traps() {
    let files = files_in("tests/cases/traps");
    let project = Project::new(&[]);
    for (name, text) in &files {
        project.write(name, text);
    }
    let failures = files.iter().flat_map(|(name, text)| judge_functions(&project, name, text));
    assert_none(failures.collect());
}

#[test]
fn the_manuals_examples() {
    let mut examples = Vec::new();
    for (page, text) in [files_in("docs"), files_in("docs/rules")].concat() {
        let blocks = text.split("```haskell\n").skip(1).filter_map(|rest| rest.split("```").next());
        for (index, code) in blocks.enumerate() {
            examples.push((format!("{page}-{index}.hs"), code.to_owned()));
        }
    }
    assert_each(examples, &[judge_functions, judge_findings]);
}

#[test]
fn the_page_of_each_static_rule_has_an_example() {
    for (page, text) in files_in("docs/rules") {
        let code = page.trim_end_matches(".md");
        let has_example = text.contains(&format!("-- warn: {code}"));
        assert!(has_example || code == "measured-leak", "{page} has no example");
    }
}

#[test]
fn a_misspelled_directive_fails() {
    let text = "-- expects f: S\n-- explain f force: whnf\n-- expect f: X\nf x = x -- warn: leak\n";
    let project = Project::new(&[("A.hs", text)]);
    assert_eq!(judge_functions(&project, "A.hs", text).len(), 3);
    assert_eq!(judge_findings(&project, "A.hs", text).len(), 1);
}

/// GHC's order between strict operands aside, both analyses describe the same runs.
#[test]
fn paths_abstract_to_the_strictness_of_first_order_code() {
    fn expression(random: &mut fastrand::Rng, depth: usize, functions: usize) -> String {
        let mut part = || expression(random, depth.saturating_sub(1), functions);
        let parts = if depth == 0 { Vec::new() } else { vec![part(), part(), part()] };
        match (&parts[..], random.usize(..5)) {
            ([a, b, _], 0) => format!("({a} + {b})"),
            ([a, b, c], 1 | 2) => format!("(case {a} of {{ 0 -> {b}; _ -> {c} }})"),
            ([a, b, c], 3) => format!("(f{} {a} {b} {c})", random.usize(..=functions)),
            _ => ["x", "y", "z", "(x - 1)", "(y + 1)", "(z - 1)"][random.usize(..6)].to_owned(),
        }
    }
    let mut random = fastrand::Rng::with_seed(1);
    let function = |n| {
        format!(
            "f{n} :: Word -> Word -> Word -> Word\nf{n} x y z = {}\n",
            expression(&mut random, 3, n)
        )
    };
    let source: String = (0..300).map(function).collect();
    let rows = Project::new(&[("A.hs", &source)]).rows(&["explain", "A.hs"]);
    assert_eq!(rows.len(), 300);
    let mut different = Vec::new();
    for row in rows {
        let paths = row["paths"].as_array().unwrap();
        let certain = [1, 2, 3].map(|number| {
            paths.iter().all(|path| path.as_array().unwrap().contains(&number.into()))
        });
        if certain != [0, 1, 2].map(|at| row["args"][at]["strict"] == true) {
            different.push((certain, row));
        }
    }
    // Paths know that `case x of 0 -> y; _ -> z` forces one of the two, and a signature does not.
    let is_sharper = |(certain, row): &([bool; 3], Value)| {
        (0..3).all(|at| certain[at] || row["args"][at]["strict"] == false)
    };
    assert!(different.iter().all(is_sharper) && different.len() < 30, "{different:#?}");
}

/// Gives the failures of the file with this name and text, in a project.
type Judge = fn(&Project, &str, &str) -> Vec<String>;

/// Reads each file as a project of its own.
fn assert_each(files: Vec<(String, String)>, judges: &[Judge]) {
    let mut failures = Vec::new();
    for (name, text) in &files {
        let project = Project::new(&[(name, text)]);
        failures.extend(judges.iter().flat_map(|judge| judge(&project, name, text)));
    }
    assert_none(failures);
}

fn assert_none(failures: Vec<String>) {
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
