//! Holds whnf against the expectations in the comments of `tests/cases` and of the manual's examples.
//!
//! ```text
//! -- expect f: S A L !S !A ?   for each argument: strict, absent, neither, not strict, not absent, any
//! -- signature f: <S,_><L,_>   in the default notation; `classic` and `modern` name the others
//! -- explain f KEY: VALUE      a field of `whnf explain`
//! -- warn: CODE                a finding within three lines
//! ```

use serde_json::Value;

use crate::project::{Project, files_in};

#[test]
fn demands() {
    assert_all(files_in("tests/cases/demand"), false);
}

#[test]
fn explanations() {
    assert_all(files_in("tests/cases/explain"), false);
}

#[test]
fn warnings() {
    assert_all(files_in("tests/cases/warnings"), true);
}

#[test]
fn the_manuals_examples() {
    let mut examples = Vec::new();
    for (page, text) in [files_in("docs"), files_in("docs/rules")].concat() {
        let blocks = text.split("```haskell\n").skip(1).filter_map(|rest| rest.split("```").next());
        examples.extend(
            blocks.enumerate().map(|(index, code)| (format!("{page}-{index}.hs"), code.to_owned())),
        );
    }
    assert_all(examples, true);
}

#[test]
fn the_page_of_each_static_rule_has_an_example() {
    for (page, text) in
        files_in("docs/rules").into_iter().filter(|(page, _)| page != "measured-leak.md")
    {
        assert!(
            text.contains(&format!("-- warn: {}", page.trim_end_matches(".md"))),
            "{page} has no example"
        );
    }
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
        different.extend(
            (certain != [0, 1, 2].map(|at| row["args"][at]["strict"] == true))
                .then_some((certain, row)),
        );
    }
    // Paths know that `case x of 0 -> y; _ -> z` forces one of the two, and a signature does not.
    let is_sharper = |(certain, row): &([bool; 3], Value)| {
        (0..3).all(|at| certain[at] || row["args"][at]["strict"] == false)
    };
    assert!(different.iter().all(is_sharper) && different.len() < 30, "{different:#?}");
}

fn assert_all(files: Vec<(String, String)>, has_no_other_findings: bool) {
    let failures = files.iter().flat_map(|(name, text)| {
        let project = Project::new(&[(name, text)]);
        let mut failures = judge_functions(&project, name, text);
        failures.extend(
            has_no_other_findings
                .then(|| judge_findings(&project, name, text))
                .into_iter()
                .flatten(),
        );
        failures.into_iter().map(move |failure| format!("{name}: {failure}"))
    });
    let failures: Vec<_> = failures.collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn judge_functions(project: &Project, file: &str, text: &str) -> Vec<String> {
    let (mut rows, mut failures) = (std::collections::BTreeMap::new(), Vec::new());
    for (head, wanted) in text.lines().filter_map(|line| line.strip_prefix("-- ")?.split_once(':'))
    {
        let (kind, name, key) = match head.split(' ').collect::<Vec<_>>()[..] {
            [kind @ ("expect" | "signature" | "classic" | "modern"), name] => (kind, name, ""),
            ["explain", name, key] => ("explain", name, key),
            _ => continue,
        };
        let notation = if matches!(kind, "classic" | "modern") { kind } else { "strictness" };
        let rows = rows
            .entry(notation)
            .or_insert_with(|| project.rows(&["explain", file, "--notation", notation]));
        let row = rows
            .iter()
            .find(|row| row["name"] == name.trim_matches(['(', ')']) && row["instance"].is_null());
        let (row, wanted) =
            (row.unwrap_or(&Value::Null), wanted.trim().trim_end_matches(" (beyond GHC)"));
        let found = if kind == "explain" { field(row, key) } else { plain(&row["signature"]) };
        let holds = match kind {
            "expect" => {
                wanted.split(' ').enumerate().all(|(at, letter)| fits(letter, &row["args"][at]))
            }
            _ => found == wanted,
        };
        failures.extend((!holds).then(|| format!("{head}: wanted {wanted}, found {found}")));
    }
    failures
}

fn fits(letter: &str, argument: &Value) -> bool {
    match (letter, argument["strict"].as_bool(), argument["absent"].as_bool()) {
        ("?", ..) | ("!S", Some(false), _) | ("!A", _, Some(false)) => true,
        (_, Some(strict), Some(absent)) => {
            (strict, absent) == (letter == "S", letter == "A") && !letter.starts_with('!')
        }
        _ => false,
    }
}

fn field(row: &Value, key: &str) -> String {
    let each = |list: &Value, show: &dyn Fn(&Value) -> String, separator| {
        list.as_array()
            .map_or("null".to_owned(), |it| it.iter().map(show).collect::<Vec<_>>().join(separator))
    };
    match key {
        "forces" | "passed" => each(&row["args"], &|it| plain(&it[key]), " "),
        "strict_if" => each(
            &row["args"],
            &|it| {
                Some(each(&it[key], &plain, ",")).filter(|it| !it.is_empty()).unwrap_or("-".into())
            },
            " ",
        ),
        "before" => each(&row[key], &|it| each(it, &plain, "<"), " "),
        _ => each(&row[key], &|it| each(it, &plain, " "), " | "),
    }
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn judge_findings(project: &Project, file: &str, text: &str) -> Vec<String> {
    let wanted = text
        .lines()
        .zip(1u64..)
        .filter_map(|(line, number)| Some((line.split_once("-- warn: ")?.1.to_owned(), number)));
    let wanted: Vec<_> = wanted.collect();
    let found: Vec<_> = project
        .rows(&["check", file])
        .iter()
        .map(|it| (plain(&it["code"]), it["line"].as_u64().unwrap()))
        .collect();
    let unmatched =
        |ours: &[(String, u64)], theirs: &[(String, u64)], complaint: &str| -> Vec<String> {
            let alone = ours.iter().filter(|(code, line)| {
                !theirs.iter().any(|it| it.0 == *code && it.1.abs_diff(*line) <= 3)
            });
            alone.map(|(code, line)| format!("line {line}: {complaint} {code}")).collect()
        };
    [unmatched(&wanted, &found, "missed"), unmatched(&found, &wanted, "false alarm of")].concat()
}
