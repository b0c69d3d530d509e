//! The commands: their output, their exit status, their configuration and `--fix`.

use std::process::Stdio;

use expect_test::expect;
use serde_json::{Value, json};

use crate::project::{Project, WHNF, files_in};

const FAULTS: &str = "module Main (main) where\n\narea :: Int -> Int -> Int\narea side depth = side * side\n\n\
    total :: Int -> [Int] -> Maybe Int\ntotal sum [] = Just sum\ntotal sum (x : xs) = total (sum + x) xs\n\n\
    main = print (area 1 2, total 0 [1])\n";

fn codes(project: &Project) -> Vec<Value> {
    project.rows(&["check", "."]).iter().map(|row| row["code"].clone()).collect()
}

#[test]
fn signatures_for_people_and_as_json() {
    let project = Project::new(&[(
        "A.hs",
        "module A where\nfirst a b = a\ndata T = T\ninstance Eq T where\n  _ == y = y `seq` True\n",
    )]);
    expect![[r#"
        A.hs
            2  first        <S,_><L,_>  strict in a; never uses b
            5  (==) [Eq T]  <L,_><S,_>  strict in y; never uses argument 1
    "#]]
    .assert_eq(&project.stdout(&["signatures", "A.hs"]));
    let rows = project.rows(&["signatures", "A.hs"]);
    let args = json!([{ "name": "a", "strict": true, "absent": false, "verdict": "strict" }, { "name": "b", "strict": false, "absent": true, "verdict": "absent" }]);
    assert_eq!(
        rows[0],
        json!({ "file": "A.hs", "line": 2, "module": "A", "name": "first", "signature": "<S,_><L,_>", "diverges": false, "args": args })
    );
    assert_eq!([&rows[1]["name"], &rows[1]["instance"]], ["==", "Eq T"]);
}

#[test]
fn check_shows_excerpts_and_sets_the_status() {
    let project = Project::new(&[
        ("Main.hs", FAULTS),
        ("Fine.hs", "f x = x\n"),
        ("Broken.hs", "f x = (\ng y = y\n"),
    ]);
    expect![[r#"
        warning[absent-argument]: `area` never uses its argument `depth`: it is never mentioned
         --> Main.hs:4:11
          |
        4 | area side depth = side * side
          |           ^^^^^ never used
          |
          = help: Use it, remove it, or call it `_depth` if this is meant.

        warning[lazy-accumulator]: Thunks pile up in `sum`: it is rebuilt from its old value, and the loop can end without forcing it when argument 2 is `[]`
         --> Main.hs:8:29
          |
        7 | total sum [] = Just sum
          |                -------- returns without forcing it when argument 2 is `[]`
        8 | total sum (x : xs) = total (sum + x) xs
          |                             ^^^^^^^ a new thunk in each round, which holds the last
          |
          = help: Memory can grow with each round, even with -O. Evaluate the value before it is passed on or stored.

        Checked 1 file: 2 warnings. For more about a rule, try `whnf rule absent-argument`.
          absent-argument   1 warning
          lazy-accumulator  1 warning
    "#]].assert_eq(&project.stdout(&["check", "Main.hs"]));
    let status = |file| project.run(&["check", file]).status.code();
    assert_eq!(
        ["Main.hs", "Fine.hs", "Broken.hs", "Missing.hs"].map(status),
        [1, 0, 0, 2].map(Some)
    );
    assert_eq!(project.rows(&["check", "Broken.hs"])[0]["severity"], "information");
    assert!(project.complaint(&["explain", "Fine.hs", "g"]).contains("no binding is called `g`"));
}

#[test]
fn sarif_has_the_rules_and_the_places() {
    let log: Value = serde_json::from_str(
        &Project::new(&[("Main.hs", FAULTS)]).stdout(&["check", "--format", "sarif"]),
    )
    .unwrap();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(
        (&log["version"], run["tool"]["driver"]["rules"].as_array().unwrap().len()),
        (&json!("2.1.0"), 10)
    );
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(
        [&result["ruleId"], &place["artifactLocation"]["uri"]],
        ["absent-argument", "Main.hs"]
    );
    assert_eq!([&place["region"]["startLine"], &place["region"]["startColumn"]], [4, 11]);
}

#[test]
fn comments_and_the_configuration_silence_rules() {
    let project = Project::new(&[
        ("Main.hs", &FAULTS.replace("area side", "-- whnf: ignore absent-argument\narea side")),
        ("gen/A.hs", FAULTS),
    ]);
    assert_eq!(codes(&project), ["lazy-accumulator", "absent-argument", "lazy-accumulator"]);
    project.write("whnf.toml", "exclude = ['gen']\n[rules]\nlazy-accumulator = 'hint'\n");
    assert_eq!(
        (codes(&project), project.run(&["check"]).status.code()),
        (vec![json!("lazy-accumulator")], Some(0))
    );
    project.write("whnf.toml", "[rules]\n\nlazy = 'off'\n");
    assert!(project.complaint(&["check"]).contains("whnf.toml:3: unknown rule `lazy`"));
}

#[test]
fn fix_adds_strictness_only_when_asked_and_keeps_the_encoding() {
    let saved = |text: &str| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    let project = Project::new(&[]);
    project.write("Main.hs", saved(FAULTS));
    let on_disk = || std::fs::read(project.root().join("Main.hs")).unwrap();
    let without_depth = FAULTS
        .replace("Int -> Int -> Int", "Int -> Int")
        .replace(" depth", "")
        .replace("area 1 2", "area 1");
    assert_eq!(project.run(&["check", "--fix"]).status.code(), Some(1));
    assert!(on_disk() == saved(&without_depth));
    assert_eq!(project.run(&["check", "--fix", "--add-strictness"]).status.code(), Some(0));
    assert!(
        on_disk()
            == saved(&format!(
                "{{-# LANGUAGE BangPatterns #-}}\n{}",
                without_depth.replace("total sum (x", "total !sum (x")
            ))
    );
}

#[test]
fn fix_leaves_a_function_whose_callers_were_not_all_read() {
    let (library, caller) = (
        "module A where\nf :: Int -> Int -> Int\nf x y = x\n",
        "module B where\nimport A\nz = f 1 2\n",
    );
    let project = Project::new(&[("A.hs", library), ("B.hs", caller)]);
    project.stdout(&["check", "--fix", "A.hs"]);
    assert_eq!(project.read("A.hs"), library);
    project.stdout(&["check", "--fix", "."]);
    assert_eq!(project.read("B.hs"), caller.replace(" 2", ""));
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let project = Project::new(&[]);
    files_in("tests/cases/demand").iter().for_each(|(name, text)| project.write(name, text));
    for command in ["signatures", "check"] {
        let [one, many] = ["1", "8"].map(|jobs| project.stdout(&[command, "--jobs", jobs]));
        assert!(one == many && !one.is_empty());
    }
}

#[test]
fn the_help_of_a_command_starts_with_its_summary() {
    let project = Project::new(&[]);
    let overview = project.stdout(&["--help"]);
    for command in ["signatures", "check", "explain", "profile", "rule", "index", "lsp"] {
        let listed = overview.lines().find_map(|line| line.trim().strip_prefix(command)).unwrap();
        assert_eq!(project.stdout(&[command, "--help"]).lines().next(), Some(listed.trim()));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = Project::new(&[("Main.hs", FAULTS)]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = project
        .command(WHNF)
        .arg("signatures")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn index_says_what_it_needs_and_a_damaged_one_is_passed_over() {
    let project = Project::new(&[
        ("A.hs", "f x = not x\n"),
        (".cache/index-1.txt", "whnf library 1\nnonsense"),
    ]);
    assert!(project.complaint(&["index", "--ghc", "./no-such-ghc"]).contains("needs GHC"));
    assert_eq!(project.rows(&["signatures", "A.hs"])[0]["signature"], "<S,_>");
}

#[test]
fn a_hint_takes_one_line_and_min_severity_hides_it() {
    let project =
        Project::new(&[("Main.hs", FAULTS), ("whnf.toml", "[rules]\nabsent-argument = 'hint'\n")]);
    let all = project.stdout(&["check"]);
    assert!(all.starts_with("Main.hs:4:11: hint[absent-argument]: `area` never uses"), "{all}");
    assert!(
        all.contains("1 warning, 1 hint. For more about a rule, try `whnf rule lazy-accumulator`")
    );
    let rows = project.rows(&["check", "--min-severity", "warning"]);
    assert_eq!(rows.iter().map(|row| &row["code"]).collect::<Vec<_>>(), ["lazy-accumulator"]);
}

#[test]
fn sarif_names_a_finding_alike_from_any_folder_and_after_it_moves() {
    let project = Project::new(&[(".git/HEAD", ""), ("app/Main.hs", FAULTS)]);
    let run = |folder: &str| {
        let mut command = project.command(WHNF);
        let command = command.current_dir(project.root().join(folder));
        let output = command.args(["check", "--format", "sarif"]).output().unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap()["runs"][0].take()
    };
    let before = run(".");
    project.write("app/Main.hs", format!("\n\n{FAULTS}"));
    let after = run("app");
    let place = &after["results"][0]["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "app/Main.hs");
    let fingerprint = |run: &Value, at: usize| run["results"][at]["partialFingerprints"].clone();
    assert_eq!(fingerprint(&before, 0), fingerprint(&after, 0));
    assert_ne!(fingerprint(&after, 0), fingerprint(&after, 1));
    for rule in after["tool"]["driver"]["rules"].as_array().unwrap() {
        assert!(rule["fullDescription"]["text"].as_str().unwrap().len() > 20, "{rule}");
    }
}

#[test]
fn the_summary_says_which_packages_are_unknown() {
    let package = "name: shop\nlibrary\n  exposed-modules: A, B, C\n  build-depends: base, ledger, tax-rates\n";
    let project = Project::new(&[
        ("shop.cabal", package),
        ("A.hs", "module A where\nimport Ledger\nimport Ledger.Entry\n"),
        ("B.hs", "module B where\nimport Ledger\nimport Tax.Rates\n"),
        ("C.hs", "module C where\nimport Data.List\n"),
    ]);
    expect![[r#"
        Checked 3 files: no findings.
        Findings may be missing in 2 files with imports that whnf does not know: ledger (2), tax-rates (1).
        Build the project's dependencies, then run `whnf index` in its folder.
    "#]]
    .assert_eq(&project.stdout(&["check"]));
}
