//! How `whnf check --fix` writes files. `tests/fixes` has the tests of the fixes themselves.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

use crate::project::Project;

const BEFORE: &str = "f :: Int -> Int -> Int\nf x y = x\nmain = print (f 1 2)\n";
const AFTER: &str = "f :: Int -> Int\nf x = x\nmain = print (f 1)\n";

#[test]
fn a_fixed_file_keeps_its_hard_links() {
    let project = Project::new(&[("src/Main.hs", BEFORE)]);
    fs::hard_link(project.root().join("src/Main.hs"), project.root().join("backup")).unwrap();
    project.stdout(&["check", "--fix", "src"]);
    assert_eq!([project.read("src/Main.hs"), project.read("backup")], [AFTER, AFTER]);
    assert_eq!(fs::read_dir(project.root().join("src")).unwrap().count(), 1);
}

#[test]
fn a_fixed_file_keeps_its_owner_and_permissions() {
    let project = Project::new(&[("Main.hs", BEFORE)]);
    let path = project.root().join("Main.hs");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o750)).unwrap();
    // Only root can give a file away. For anyone else the owner stays their own.
    chown(&path, Some(1234), Some(5678)).ok();
    let identity = || fs::metadata(&path).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = identity();
    project.stdout(&["check", "--fix"]);
    assert_eq!((project.read("Main.hs").as_str(), identity()), (AFTER, before));
}

#[test]
fn an_exported_function_is_left_alone_when_its_importers_are_not_loaded() {
    let module = format!("module Main where\n{BEFORE}");
    let project = Project::new(&[("Main.hs", &module), ("Spec.hs", "import Main\nx = f 3 4\n")]);
    project.stdout(&["check", "--fix", "Main.hs"]);
    assert_eq!(project.read("Main.hs"), module);
}

/// See Note [Types across the split].
#[test]
fn a_function_whose_worker_might_not_compile_or_mean_the_same_is_not_split() {
    let is_split = |source: &str| {
        let rows = Project::new(&[("Main.hs", source)]).rows(&["explain", "Main.hs"]);
        rows.iter().find(|row| row["name"] == "f").unwrap()["worker_wrapper"].is_string()
    };
    assert!(is_split("f :: Show a => a -> Int -> String\nf x _ = show x"));
    for source in [
        "f :: forall a. (Show a, Bounded a) => Int -> String\nf n = drop n (show (minBound :: a))",
        "data P a = P Int Int\nf :: forall a. (Show a, Bounded a) => P a -> String\nf (P n _) = drop n (show (minBound :: a))",
        "import GHC.Stack\nf :: HasCallStack => Bool -> [String]\nf _ = map fst (getCallStack callStack)",
        "type family K a\nf :: a -> (K a, Int) -> K a\nf _ (k, _) = k",
        "{-# LANGUAGE LinearTypes #-}\nf :: (a, b) %1 -> Int -> (b, a)\nf (a, b) _ = (b, a)",
        "f :: (forall a. Show a => Show (g a)) => g Int -> Int -> String\nf g _ = show g",
        "f :: Bool -> forall a. Show a => a -> String\nf _ = show",
        "type Shower = forall a. Show a => a -> String\nf :: Bool -> Shower\nf _ = show",
        "import Prelude hiding (error)\nf :: [a] -> Bool -> [a]\nf xs _ = xs",
        "{-# LANGUAGE RebindableSyntax #-}\nimport Prelude\nf :: [a] -> Bool -> [a]\nf xs _ = xs",
        "f :: Bool -> [a] -> Char -> [a]\nf True xs = \\_ -> xs\nf False _ = \\_ -> []",
    ] {
        assert!(!is_split(source), "{source}");
    }
}
