//! The severity, place and number of leak findings.
//!
//! The files in `tests/cases/severities` mark each finding on its own line, with `-- warning: CODE`
//! or `-- hint: CODE`. Any other finding is a failure.

use serde_json::Value;

use crate::project::{Project, files_in};

const COUNTER: &str = "module Counter where
import Data.IORef
tick :: IORef Int -> IO ()
tick hits = modifyIORef hits (+ 1)
";

const NUMBERING: &str = "module Numbering where
number :: Int -> [a] -> [(Int, a)]
number _ [] = []
number n (x : xs) = (n, x) : number (n + 1) xs
";

/// Such as "4 warning: lazy-update".
fn summary(finding: &Value) -> String {
    let text = |key: &str| finding[key].as_str().unwrap();
    format!("{} {}: {}", finding["line"], text("severity"), text("code"))
}

fn summaries(project: &Project, path: &str) -> Vec<String> {
    project.rows(&["check", path]).iter().map(summary).collect()
}

#[test]
fn each_leak_has_its_line_and_severity() {
    let mut failures = Vec::new();
    for (name, text) in files_in("tests/cases/severities") {
        let mut wanted = Vec::new();
        for (line, number) in text.lines().zip(1..) {
            if let Some((_, mark)) = line.rsplit_once(" -- ")
                && (mark.starts_with("warning: ") || mark.starts_with("hint: "))
            {
                wanted.push(format!("{number} {mark}"));
            }
        }
        let found = summaries(&Project::new(&[(&name, &text)]), &name);
        if found != wanted {
            failures.push(format!("{name}\n  wanted {wanted:?}\n  found  {found:?}"));
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn a_hint_stays_one_at_any_level() {
    let config = "[rules]\nlazy-accumulator = \"error\"\nlazy-update = \"error\"\n";
    let project = Project::new(&[
        ("whnf.toml", config),
        ("Counter.hs", COUNTER),
        ("Numbering.hs", NUMBERING),
    ]);
    assert_eq!(summaries(&project, "."), ["4 error: lazy-update", "4 hint: lazy-accumulator"]);
}

#[test]
fn a_leak_in_a_test_suite_is_a_hint() {
    let package = "name: counter
library
  hs-source-dirs: src
  exposed-modules: Counter
test-suite checks
  hs-source-dirs: checks
  other-modules: Counter
";
    let project = Project::new(&[
        ("counter.cabal", package),
        ("src/Counter.hs", COUNTER),
        ("checks/Counter.hs", COUNTER),
    ]);
    assert_eq!(summaries(&project, "src"), ["4 warning: lazy-update"]);
    assert_eq!(summaries(&project, "checks"), ["4 hint: lazy-update"]);
}

#[test]
fn a_leak_is_reported_only_in_the_file_that_causes_it() {
    let driver = "module Driver where
import Control.Monad (forever)
import Counter
import Data.IORef
serve :: IORef Int -> IO ()
serve hits = forever (getLine >> tick hits)
";
    let project = Project::new(&[("Counter.hs", COUNTER), ("Driver.hs", driver)]);
    assert_eq!(summaries(&project, "Driver.hs"), [""; 0]);
    assert_eq!(summaries(&project, "Counter.hs"), ["4 warning: lazy-update"]);
}

#[test]
fn a_lazy_field_is_one_finding_with_its_declaration_and_other_updates() {
    let source = "module Stats where
import Control.Monad.State.Strict
data Stats = Stats {bytes :: Int}
sent, received :: Int -> StateT Stats IO ()
sent n = modify' (\\s -> s {bytes = bytes s + n})
received n = modify' (\\s -> s {bytes = bytes s - n})
";
    let findings = Project::new(&[("Stats.hs", source)]).rows(&["check", "."]);
    let [finding] = &findings[..] else { panic!("{findings:#?}") };
    assert_eq!(summary(finding), "5 warning: lazy-update");
    let related = finding["related"].as_array().unwrap();
    let lines: Vec<_> = related.iter().map(|place| place["line"].as_u64().unwrap()).collect();
    assert_eq!(lines, [3, 6]);
}

#[test]
fn the_loops_that_repeat_an_update_are_related_places() {
    let source = "module Names where
import Control.Monad.State.Strict
import qualified Data.Map as Map
declare :: String -> State (Map.Map String Int) ()
declare name = modify (Map.insert name 0)
header, footer :: [String] -> State (Map.Map String Int) ()
header names = mapM_ declare names
footer names = mapM_ (declare . reverse) names
";
    let findings = Project::new(&[("Names.hs", source)]).rows(&["check", "."]);
    let [finding] = &findings[..] else { panic!("{findings:#?}") };
    let related = finding["related"].as_array().unwrap();
    let lines: Vec<_> = related.iter().map(|place| place["line"].as_u64().unwrap()).collect();
    assert_eq!((summary(finding).as_str(), lines), ("5 hint: lazy-update", vec![7, 8]));

    let silenced = source.replace("name 0)", "name 0) -- whnf: ignore lazy-accumulator");
    assert_eq!(summaries(&Project::new(&[("Names.hs", &silenced)]), "."), [""; 0]);
}

#[test]
fn a_comment_silences_a_cause_under_every_rule() {
    let source = "module Loop where
import Control.Monad (forever)
import Data.IORef
serve :: IORef Int -> IO ()
serve hits = forever (getLine >> modifyIORef hits (+ 1))
";
    assert_eq!(
        summaries(&Project::new(&[("Loop.hs", source)]), "."),
        ["5 warning: lazy-accumulator"]
    );
    let silenced = source.replace("1))\n", "1)) -- whnf: ignore lazy-accumulator\n");
    assert_eq!(summaries(&Project::new(&[("Loop.hs", &silenced)]), "."), [""; 0]);
}

#[test]
fn added_strictness_mends_lazy_updates() {
    let source = "module Server where
import Control.Concurrent.MVar
import Data.IORef
import qualified Data.Map as Map
tick :: IORef Int -> IO ()
tick hits = modifyIORef hits (+ 1)
forget :: MVar (Map.Map Int String) -> Int -> IO ()
forget sessions key = modifyMVar_ sessions (\\known -> return (Map.delete key known))
";
    let project = Project::new(&[("Server.hs", source)]);
    assert_eq!(summaries(&project, "."), ["6 warning: lazy-update", "8 warning: lazy-update"]);
    project.run(&["check", "--fix", "--add-strictness", "."]);
    assert_eq!(summaries(&project, "."), [""; 0]);
    assert!(project.read("Server.hs").contains("modifyIORef' hits"));
}
