//! Holds whnf against the small projects in `tests/projects`.
//!
//! A line `=== title` starts a project, and `--- path` one of its files. The files have `-- expect`
//! and `-- warn` comments as in `tests/cases`. Each must get its answers when the whole folder is
//! checked, and when it is checked alone.

use serde_json::Value;

use crate::project::{Project, files_in};

#[test]
fn each_project_gets_its_answers() {
    let mut failures = Vec::new();
    for (_, text) in files_in("tests/projects") {
        for case in text.split("=== ").skip(1) {
            let (title, rest) = case.split_once('\n').unwrap();
            let files: Vec<(&str, &str)> =
                rest.split("--- ").skip(1).map(|file| file.split_once('\n').unwrap()).collect();
            failures.extend(judge(&files).into_iter().map(|failure| format!("{title}: {failure}")));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

fn judge(files: &[(&str, &str)]) -> Vec<String> {
    let project = Project::new(files);
    let findings = project.rows(&["check", "."]);
    let signatures = project.rows(&["signatures", "."]);
    let mut failures = Vec::new();
    for &(path, text) in files {
        let rows: Vec<&Value> = signatures.iter().filter(|row| row["file"] == path).collect();
        let expectations =
            text.lines().filter_map(|it| it.strip_prefix("-- expect ")?.split_once(": "));
        for (name, wanted) in expectations {
            let row = rows.iter().find(|row| row["name"] == name).copied().unwrap_or(&Value::Null);
            if !wanted.split(' ').enumerate().all(|(at, letter)| fits(letter, &row["args"][at])) {
                failures
                    .push(format!("{path}: {name}: wanted {wanted}, found {}", row["signature"]));
            }
        }
        // Nothing leads from a file outside every package's folder to the package that lists it.
        let is_outside = path.starts_with("shared/");
        if !rows.is_empty() && !is_outside && !project.rows(&["signatures", path]).iter().eq(rows) {
            failures.push(format!("{path}: the answers differ when it is checked alone"));
        }
        let wanted: Vec<&str> =
            text.lines().filter_map(|it| Some(it.split_once("-- warn: ")?.1)).collect();
        let found: Vec<&Value> =
            findings.iter().filter(|it| it["file"] == path).map(|it| &it["code"]).collect();
        if !found.iter().copied().eq(&wanted) {
            failures.push(format!("{path}: wanted the findings {wanted:?}, found {found:?}"));
        }
    }
    failures
}

fn fits(letter: &str, argument: &Value) -> bool {
    let (Some(strict), Some(absent)) = (argument["strict"].as_bool(), argument["absent"].as_bool())
    else {
        return false;
    };
    match letter {
        "?" => true,
        "!S" => !strict,
        "!A" => !absent,
        _ => (strict, absent) == (letter == "S", letter == "A"),
    }
}

#[test]
fn a_package_file_that_cannot_be_read_gets_a_message_and_supports_no_claim() {
    let module = ("A.hs", "module A where\nkeep :: Int -> Int -> Int\nkeep x y = x\n");
    let package = ("p.cabal", "name: p\nlibrary\n  exposed-modules: A\n");
    for (file, text, message) in [
        ("p.cabal", "name: p\nlibrary {\n", "p.cabal:2: this `{` is never closed"),
        ("p.cabal", "library\n  import: lost\n", "p.cabal:2: there is no common stanza `lost`"),
        (
            "p.cabal",
            "library\n  default-extensions: Stritc\n",
            "p.cabal:2: unknown extension `Stritc`",
        ),
        (
            "package.yaml",
            "name: p\ndefaults: a/b@v1\n",
            "package.yaml:2: these defaults are on GitHub",
        ),
        (
            "package.yaml",
            "name: p\nx: !include lost.yaml\n",
            "package.yaml:2: `lost.yaml` cannot be read",
        ),
        ("cabal.project", "packages: .\n}\n", "cabal.project:2: this `}` closes nothing"),
        ("stack.yaml", "flags: [\n", "stack.yaml:1: "),
    ] {
        let describes_project = ["cabal.project", "stack.yaml"].contains(&file);
        let project = Project::new(&[module, (file, text)]);
        if describes_project {
            project.write(package.0, package.1);
        }
        let errors = String::from_utf8(project.run(&["check", "."]).stderr).unwrap();
        assert!(errors.contains(message), "{errors}");
        assert_eq!(project.rows(&["signatures", "."])[0]["signature"], "<L,_><L,_>", "{text}");
    }
}

#[test]
fn findings_are_hints_in_tests_and_generated_code_but_folders_above_do_not_count() {
    let unused = |header: &str, module: &str| {
        format!("{header}module {module} () where\nf :: Int -> Int -> Int\nf x y = x\n")
    };
    let cabal = "name: p\nlibrary\n  hs-source-dirs: src\ntest-suite t\n  hs-source-dirs: checks\n";
    let project = Project::new(&[
        ("tests/p/p.cabal", cabal),
        ("tests/p/src/Test/Api.hs", &unused("", "Test.Api")),
        ("tests/p/src/Wire.hs", &unused("-- Generated by a tool. DO NOT EDIT.\n", "Wire")),
        ("tests/p/checks/Spec.hs", &unused("", "Spec")),
        ("tests/p/testdata/Input.hs", &unused("", "Input")),
    ]);
    let findings = project.rows(&["check", "tests/p"]);
    assert_eq!(findings.len(), 4);
    let warned: Vec<&Value> =
        findings.iter().filter(|it| it["severity"] != "hint").map(|it| &it["file"]).collect();
    assert_eq!(warned, ["tests/p/src/Test/Api.hs"]);
}
