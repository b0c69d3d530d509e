//! Indexing with the real GHC and cabal.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use serde_json::json;

use super::{USE, cabal_file, signatures};
use crate::client::{Client, uri};
use crate::project::{Project, WHNF};

fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Compiles `Dep`, and indexes it with a GHC that notes each of its runs in the file `runs`.
fn index_dependency(dependency: &str, user: &str) -> Project {
    let project = Project::new(&[("dep/Dep.hs", dependency), ("user/Use.hs", user)]);
    succeed(project.command("ghc").args(["-O", "-c", "dep/Dep.hs", "-this-unit-id", "dep-1"]));
    let base = succeed(project.command("ghc-pkg").args(["field", "base", "id", "--simple-output"]));
    let conf =
        "name: dep\nversion: 1\nid: dep-1\nexposed-modules: Dep\nimport-dirs: ${pkgroot}/dep";
    project.write("db/dep.conf", format!("{conf}\ndepends: {base}"));
    project.write("ghc", "#!/bin/sh\necho \"$1\" >>\"$(dirname \"$0\")/runs\"\nexec ghc \"$@\"\n");
    fs::set_permissions(project.root().join("ghc"), fs::Permissions::from_mode(0o755)).unwrap();
    let report = project.stdout(&["index", "--ghc", "./ghc", "--package-db", "db"]);
    assert!(report.starts_with("Indexed 1 module of 1 package"), "{report}");
    project
}

#[test]
#[ignore = "needs GHC"]
fn one_process_shows_all_the_interfaces() {
    let project =
        index_dependency("module Dep where\npick :: Int -> Int -> Int\npick a _ = a\n", USE);
    assert_eq!(signatures(&project, "user"), ["<S,_><L,_>"]);
    assert!(!project.read("runs").contains("--show-iface"));
}

/// See Note [Constraint tuples].
#[test]
#[ignore = "needs GHC"]
fn a_constraint_tuple_is_one_dictionary() {
    let dependency = "{-# LANGUAGE ConstraintKinds, KindSignatures #-}
module Dep where
import Data.Kind
tupled :: ((Eq a, Show a) :: Constraint) => a -> Int -> Int
tupled a n = if n > 0 then length (show a) else 0
curried :: (Eq a, Show a) => a -> Int -> Int
curried a n = if n > 1 then length (show a) else 0
";
    let user = "module Use where\nimport Dep\none, two :: Bool -> Int -> Int\n\
                one a n = tupled a n\ntwo a n = curried a n\n";
    assert_eq!(signatures(&index_dependency(dependency, user), "user"), ["<L,_><S,_>"; 2]);
}

#[test]
#[ignore = "needs GHC 9.2 or later"]
fn a_function_is_not_taken_for_the_field_of_its_name_with_modern_ghc() {
    let dependency = "{-# LANGUAGE NoFieldSelectors #-}
module Dep (Config (..), port) where
data Config = Config { port :: Int, host :: String }
port :: Int -> Maybe Int
port n = Just n
";
    let user = "module Use where\nimport Dep\nlistenOn :: Int -> Maybe Int\nlistenOn n = port n\n";
    assert_eq!(signatures(&index_dependency(dependency, user), "user"), ["<L,_>"]);
}

#[test]
#[ignore = "needs GHC and cabal"]
fn a_hover_sharpens_in_a_cabal_project_with_no_command_given_with_modern_ghc() {
    // cabal takes a repository's folder as a URL, so this one has a plain name.
    let home = tempfile::tempdir().unwrap();
    let repository = home.path().join("packages");
    fs::create_dir(&repository).unwrap();
    let config = format!("repository local\n  url: file+noindex://{}\n", repository.display());
    fs::write(home.path().join("config"), config).unwrap();
    let dependency = Project::new(&[
        ("dep-1/dep.cabal", &cabal_file("dep", "1", "Dep", "base")),
        ("dep-1/Dep.hs", "module Dep where\npick :: Int -> Int -> Int\npick a _ = a\n"),
    ]);
    succeed(dependency.command("tar").arg("czf").arg(repository.join("dep-1.tar.gz")).arg("dep-1"));

    let package = cabal_file("app", "1", "Use", "base, dep");
    let project = Project::new(&[("app.cabal", &package), ("Use.hs", USE)]);
    let with_cabal_dir = |program: &str| {
        let mut command = project.command(program);
        command.env("CABAL_DIR", home.path()).env("LANG", "C.UTF-8");
        command
    };
    succeed(with_cabal_dir("cabal").args(["build", "--only-dependencies"]));
    assert_eq!(signatures(&project, "Use.hs"), ["<L,_><L,_>"]);

    let mut client = Client::spawn(with_cabal_dir(WHNF));
    let capabilities = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    client.initialize(&[&project.root()], capabilities);
    let file = uri(&project.root().join("Use.hs"));
    client.open(&file, USE);
    while !client.hover(&file, USE, "step x").starts_with("step <S,_><L,_>") {
        client.wait_for(|it| it["method"] == "workspace/inlayHint/refresh");
    }
}
