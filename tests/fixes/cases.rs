//! Small programs, each with what `whnf check --fix --add-strictness` must make of it.
//!
//! In the files of `cases/`, `=== NAME` starts a case, `--- PATH` one of its files, and
//! `--- PATH -> TARGET` is a symbolic link. Text before the first `---` is `Main.hs`. After `+++` come
//! the lines that the fixes must write. A case without `+++` must be left as it is.

use std::fs;

use rayon::prelude::*;

use crate::ghc::{self, Behaviour};
use crate::project::{Project, files_in};

struct Case {
    name: String,
    files: Vec<(String, String)>,
    links: Vec<(String, String)>,
    new_lines: Vec<String>,
}

impl Case {
    fn parse(text: &str) -> Case {
        let (name, rest) = text.split_once('\n').unwrap();
        let (program, new_lines) = rest.split_once("+++\n").unwrap_or((rest, ""));
        let new_lines = new_lines.lines().filter(|it| !it.is_empty()).map(String::from).collect();
        let mut case = Case { name: name.into(), files: Vec::new(), links: Vec::new(), new_lines };
        for line in program.split_inclusive('\n') {
            match (line.strip_prefix("--- ").map(str::trim), case.files.last_mut()) {
                (Some(title), _) => match title.split_once(" -> ") {
                    Some((path, target)) => case.links.push((path.into(), target.into())),
                    None => case.files.push((title.into(), String::new())),
                },
                (None, Some((_, text))) => text.push_str(line),
                (None, None) => case.files.push(("Main.hs".into(), line.into())),
            }
        }
        case
    }

    fn write(&self) -> Project {
        let project = Project::new(&[]);
        for (path, text) in &self.files {
            project.write(path, text);
        }
        for (path, target) in &self.links {
            let link = project.root().join(path);
            fs::create_dir_all(link.parent().unwrap()).unwrap();
            std::os::unix::fs::symlink(target, link).unwrap();
        }
        project
    }

    fn fixed(&self) -> Project {
        let project = self.write();
        project.stdout(&["check", "--fix", "--add-strictness", "."]);
        project
    }

    /// The lines of `project` that the case did not have.
    fn lines_new_in(&self, project: &Project) -> Vec<String> {
        let mut new_lines = Vec::new();
        for (path, old) in &self.files {
            let new = project.read(path);
            let is_new = |line: &&str| !line.is_empty() && !old.lines().any(|it| it == *line);
            new_lines.extend(new.lines().filter(is_new).map(String::from));
        }
        new_lines
    }

    fn behaviour(&self, project: &Project) -> Behaviour {
        let paths = self.files.iter().map(|(path, _)| path.as_str());
        if paths.clone().any(|path| path.ends_with(".cabal")) {
            let lines = self.files.iter().flat_map(|(_, text)| text.lines());
            let executables: Vec<_> =
                lines.filter_map(|it| it.strip_prefix("executable ")).collect();
            return ghc::built_by_cabal(project, &executables);
        }
        let sources: Vec<_> =
            paths.filter(|it| it.ends_with(".hs") || it.ends_with(".lhs")).collect();
        ghc::compiled(project, &sources)
    }
}

fn all_cases() -> Vec<Case> {
    let files = files_in("tests/fixes/cases");
    let texts = files.iter().flat_map(|(_, text)| text.split("\n=== ").skip(1));
    texts.map(|text| Case::parse(&format!("{}\n", text.trim_end()))).collect()
}

fn assert_none(failures: Vec<String>) {
    assert!(failures.is_empty(), "\n{}", failures.join("\n\n"));
}

#[test]
fn each_case_is_fixed_as_it_says_or_left_alone() {
    let failure = |case: &Case| {
        let new_lines = case.lines_new_in(&case.fixed());
        (new_lines != case.new_lines)
            .then(|| format!("=== {}\n+++\n{}", case.name, new_lines.join("\n")))
    };
    assert_none(all_cases().par_iter().filter_map(failure).collect());
}

#[test]
#[ignore = "needs GHC 9.6, cabal, markdown-unlit and unordered-containers"]
fn with_modern_ghc_each_fixed_case_builds_and_prints_the_same() {
    let failure = |case: &Case| {
        let before = case.behaviour(&case.write());
        let after = case.behaviour(&case.fixed());
        (before.is_err() || before != after)
            .then(|| format!("{}: {before:?} became {after:?}", case.name))
    };
    let mut cases = all_cases();
    cases.retain(|case| !case.new_lines.is_empty());
    assert_none(cases.par_iter().filter_map(failure).collect());
}
