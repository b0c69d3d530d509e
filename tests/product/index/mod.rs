//! The index of installed packages.

#[cfg(unix)]
mod with_ghc;
#[cfg(unix)]
mod with_stand_in;

use serde_json::Value;

use crate::project::Project;

/// A module whose `step` is as strict as the `pick` of its dependency.
const USE: &str = "module Use where\nimport Dep\nstep :: Int -> Int -> Int\nstep x y = pick x y\n";

fn cabal_file(name: &str, version: &str, modules: &str, build_depends: &str) -> String {
    format!(
        "cabal-version: 2.4\nname: {name}\nversion: {version}\nlibrary\n  exposed-modules: {modules}\n  \
         build-depends: {build_depends}\n  default-language: Haskell2010\n"
    )
}

/// The signature of each function in `path`.
fn signatures(project: &Project, path: &str) -> Vec<String> {
    let signature = |row: &Value| row["signature"].as_str().unwrap().to_owned();
    project.rows(&["signatures", path]).iter().map(signature).collect()
}

#[test]
fn the_first_releases_index_still_sharpens_the_answers() {
    let project = Project::new(&[("Use.hs", &USE.replace("Dep", "Sample"))]);
    assert_eq!(signatures(&project, "."), ["<L,_><L,_>"]);
    project.write(".cache/index-1.txt", include_str!("../../data/index-1.txt"));
    assert_eq!(signatures(&project, "."), ["<S,_><L,_>"]);
}

/// The folder's name has a hash of the built-in archive, so a new archive must migrate this index.
#[test]
fn an_index_of_the_second_format_still_sharpens_the_answers() {
    let source = USE.replace("Dep", "Sample") + "same :: Box -> Box -> Bool\nsame a b = a == b\n";
    let project = Project::new(&[("Use.hs", &source)]);
    assert_eq!(signatures(&project, "."), ["<L,_><L,_>", "<L,_><L,_>"]);
    let root = ".cache/index-2-f8c1127f22754cbb";
    project.write(
        &format!("{root}/packages/sample-1.0-c3749275274b1191/01798148012833917346-3807.whnf"),
        include_bytes!("../../data/index-2/sample.whnf"),
    );
    project.write(
        &format!("{root}/shared/01798148012834253648-3807.whnf"),
        include_bytes!("../../data/index-2/manifest.whnf"),
    );
    assert_eq!(signatures(&project, "."), ["<S,_><L,_>", "<S,_><L,_>"]);
}

#[test]
fn a_popular_package_is_known_where_the_bounds_allow_its_version() {
    let source = "module Use where\nimport qualified Data.Vector as V\nsize v = V.length v\n";
    for (build_depends, expected) in
        [("base, vector", "<S,_>"), ("base, vector <0.12", "<L,_>"), ("base, other", "<L,_>")]
    {
        let package = cabal_file("app", "1", "Use", build_depends);
        let project = Project::new(&[("app.cabal", &package), ("Use.hs", source)]);
        assert_eq!(signatures(&project, "."), [expected], "{build_depends}");
    }
}

#[test]
fn a_custom_prelude_hands_on_base_and_its_own_names_are_unknown() {
    for prelude in ["Relude", "Protolude"] {
        // Each has a `sum` of its own.
        let source = format!(
            "{{-# LANGUAGE NoImplicitPrelude #-}}\nmodule Use where\nimport {prelude}\n\
             joined xs ys = xs ++ ys\ntotal :: [Int] -> Int\ntotal xs = sum xs\n"
        );
        let project = Project::new(&[("Use.hs", &source)]);
        assert_eq!(signatures(&project, "."), ["<S,_><L,_>", "<L,_>"], "{prelude}");
    }
}
