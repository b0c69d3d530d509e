//! Applies every fix on offer to random programs, and compares what those print.
//!
//! A program has many independent subjects, so that one run of GHC tries a fix in each of them.

use std::collections::BTreeMap;
use std::env;

use fastrand::Rng;
use rayon::prelude::*;

use crate::editor::{self, QuickFix};
use crate::ghc;
use crate::grammar::Grammar;
use crate::project::Project;

const SUBJECTS: usize = 40;
const SUBJECT_MARK: &str = "-- subject";

/// How the title of each kind of fix starts. A run must have tried them all.
const KINDS: [&str; 6] =
    ["Remove the parameter", "Remove the bang", "Add a bang", "Use", "Make", "Evaluate"];

const MAIN: &str = "import Subjects (runAll)\nmain :: IO ()\nmain = runAll\n";

/// `attempt` shows whether a value is undefined, and `describe` shows a type.
const SUPPORT: &str = r#"module Support where
import Control.Exception
import Data.Typeable
attempt :: Show a => a -> IO ()
attempt x = print x `catch` \(ErrorCall _) -> putStrLn "fails"
describe :: Typeable a => a -> String
describe = show . typeOf
input :: [Int]
input = map length (words "a list of which nothing is known")
"#;

struct Program {
    file: &'static str,
    text: String,
}

impl Program {
    /// The seed also picks how the module is written.
    fn random(grammar: &Grammar, seed: u64) -> Program {
        let mut rng = Rng::with_seed(seed);
        let exports = if seed.is_multiple_of(2) { " (runAll)" } else { "" };
        let imports = grammar.generate("IMPORTS", 0, &mut rng);
        // Extended defaulting lets `describe` show a type that only a dead argument has fixed.
        let mut text = format!(
            "{{-# LANGUAGE Haskell2010, BangPatterns, MagicHash, ExtendedDefaultRules #-}}\n\
             module Subjects{exports} where\n\n{imports}\nimport Support\n\n"
        );
        let runs: Vec<_> =
            (0..SUBJECTS).map(|number| format!("print {number}, run{number}")).collect();
        text += &format!("runAll :: IO ()\nrunAll = sequence_ [{}]\n", runs.join(", "));
        for number in 0..SUBJECTS {
            text +=
                &format!("\n{SUBJECT_MARK}\n{}\n", grammar.generate("SUBJECT", number, &mut rng));
        }
        match seed % 5 {
            3 => Program { file: "Subjects.hs", text: text.replace("\n        ", "\n\t") },
            4 => Program { file: "Subjects.lhs", text: with_bird_tracks(&text) },
            _ => Program { file: "Subjects.hs", text },
        }
    }

    fn write(&self, text: &str) -> Project {
        Project::new(&[("Main.hs", MAIN), ("Support.hs", SUPPORT), (self.file, text)])
    }

    fn output(&self, text: &str) -> ghc::Behaviour {
        ghc::interpreted(&self.write(text), &["-w", "Main.hs"])
    }

    /// The program after `--fix`, then after the first fix of each subject, after the second, and so on.
    fn fixed_versions(&self, fixes: &[QuickFix]) -> Vec<String> {
        let project = self.write(&self.text);
        project.stdout(&["check", "--fix", "--add-strictness", "."]);
        let mut versions = vec![project.read(self.file)];

        let mut by_subject = BTreeMap::<usize, Vec<&QuickFix>>::new();
        for fix in fixes {
            let subject =
                self.text.lines().take(fix.line).filter(|it| it.ends_with(SUBJECT_MARK)).count();
            by_subject.entry(subject).or_default().push(fix);
        }
        for rank in 0..by_subject.values().map(Vec::len).max().unwrap_or(0) {
            let chosen: Vec<_> =
                by_subject.values().filter_map(|it| it.get(rank).copied()).collect();
            versions.push(editor::apply(&self.text, &chosen));
        }
        versions
    }

    /// How the first of `versions` that does not behave as the program does differs from it.
    fn harm(&self, versions: &[String]) -> Option<String> {
        let expected = self.output(&self.text).unwrap_or_else(|why| panic!("{why}\n{}", self.text));
        versions.iter().find_map(|version| match self.output(version) {
            Ok(output) if output == expected => None,
            Ok(output) => Some(format!("{expected:?}\nbecame\n{output:?}\nin\n{version}")),
            Err(why) => Some(format!("{why}\nin\n{version}")),
        })
    }
}

fn with_bird_tracks(text: &str) -> String {
    text.lines()
        .map(|line| if line.is_empty() { "\n".into() } else { format!("> {line}\n") })
        .collect()
}

fn setting(variable: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{variable} is no number"));
    env::var(variable).map_or(default, parse)
}

/// The titles of the fixes that were tried on one program.
fn try_fixes(grammar: &Grammar, seed: u64) -> Vec<String> {
    let program = Program::random(grammar, seed);
    let fixes = editor::quick_fixes(&program.write(&program.text), program.file);
    assert!(!fixes.is_empty(), "seed {seed} has no fix:\n{}", program.text);
    if let Some(harm) = program.harm(&program.fixed_versions(&fixes)) {
        panic!("seed {seed}: {harm}");
    }
    fixes.into_iter().map(|fix| fix.title).collect()
}

#[test]
#[ignore = "needs GHC"]
fn generated_fixes_do_no_harm() {
    let grammar = Grammar::load();
    let mut seed = setting("FIXES_SEED", 0);
    let mut titles = Vec::new();
    while (titles.len() as u64) < setting("FIXES_COUNT", 200) {
        // Five seeds in a row have each way of writing the module.
        titles.par_extend((seed..seed + 5).into_par_iter().flat_map(|it| try_fixes(&grammar, it)));
        seed += 5;
    }
    for kind in KINDS {
        let count = titles.iter().filter(|title| title.starts_with(kind)).count();
        println!("{count:5} {kind}");
        assert!(count > 0, "no fix of the kind `{kind}` was offered");
    }
    println!("{:5} fixes, and none did harm", titles.len());
}

#[test]
#[ignore = "needs GHC"]
fn a_harmful_edit_is_noticed() {
    let program = Program::random(&Grammar::load(), 0);
    for (old, new) in [("+ 1", "+ 2"), (":: IO ()", ":: IO")] {
        assert!(program.harm(&[program.text.replace(old, new)]).is_some(), "{old} to {new}");
    }
}
