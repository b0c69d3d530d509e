//! Holds the source to the order of layers in `docs/architecture.md`.

use std::fs;
use std::path::{Path, PathBuf};

/// Each layer may import only from those before it.
const LAYERS: [&str; 14] = [
    "syntax",
    "project",
    "vocabulary",
    "library",
    "indexer",
    "profile",
    "names",
    "types",
    "ir",
    "analysis",
    "ide",
    "workspace",
    "server",
    "cli",
];

#[test]
fn every_folder_is_a_layer() {
    for entry in fs::read_dir(source_folder()).unwrap() {
        let path = entry.unwrap().path();
        let is_layer = LAYERS.iter().any(|layer| path.ends_with(layer));
        assert!(path.is_file() || is_layer, "{} is not in LAYERS", path.display());
    }
}

#[test]
fn a_layer_imports_only_from_those_before_it() {
    for (position, layer) in LAYERS.iter().enumerate() {
        let later: Vec<_> =
            LAYERS[position + 1..].iter().map(|it| format!("crate::{it}")).collect();
        assert_no_mention(&source_folder().join(layer), &later);
    }
}

#[test]
fn rules_and_fixes_do_not_import_each_other() {
    let ide = source_folder().join("ide");
    assert_no_mention(&ide.join("rules"), &["ide::fixes".into(), "super::fixes".into()]);
    assert_no_mention(&ide.join("fixes"), &["ide::rules".into(), "super::rules".into()]);
}

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// Tests are exempt, since they build their input with the layers that come later.
fn assert_no_mention(folder: &Path, forbidden: &[String]) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if ["tests", "tests.rs", "fixture.rs", "fuzz.rs"].iter().any(|name| path.ends_with(name)) {
            continue;
        }
        if path.is_dir() {
            assert_no_mention(&path, forbidden);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for import in forbidden {
                assert!(!code.contains(import), "{} uses {import}", path.display());
            }
        }
    }
}
