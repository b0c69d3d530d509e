//! Which changes need a new plan, and that the others reach the database all the same.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::workspace::Workspace;

const ON_DISK: &str = "module A where\nx = 1\n";
const EDITED: &str = "module A where\nx = 2\n";
const IMPORTING: &str = "module A where\nimport B\nx = 2\n";

/// A workspace that has not loaded its folder yet, and the path of the module `A` there.
fn with_two_modules() -> (TempDir, Workspace, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("A.hs");
    fs::write(&path, ON_DISK).unwrap();
    fs::write(folder.path().join("B.hs"), "module B where\n").unwrap();
    let mut workspace = Workspace::new();
    workspace.change_scope(|scope| scope.folders.push(folder.path().to_owned()));
    (folder, workspace, path)
}

fn text<'a>(workspace: &'a Workspace, path: &Path) -> &'a str {
    workspace.file(path).unwrap().text(workspace.db())
}

#[test]
fn opening_closing_and_saving_a_module_keep_the_plan_until_its_imports_change() {
    let (_folder, mut workspace, path) = with_two_modules();
    workspace.change_scope(|scope| scope.whole = true);
    let plans = workspace.plans_made;

    workspace.set_buffer(&path, EDITED);
    assert_eq!(text(&workspace, &path), EDITED);
    workspace.close_buffer(&path);
    assert_eq!(text(&workspace, &path), ON_DISK);
    fs::write(&path, EDITED).unwrap();
    workspace.reread(std::slice::from_ref(&path));
    assert_eq!(text(&workspace, &path), EDITED);
    assert_eq!(workspace.plans_made, plans);

    workspace.set_buffer(&path, IMPORTING);
    workspace.close_buffer(&path);
    assert_eq!(workspace.plans_made, plans + 2);
}

#[test]
fn a_missing_file_is_still_looked_for_after_a_change_that_keeps_the_plan() {
    let (folder, mut workspace, path) = with_two_modules();
    let including = |value| format!("{{-# LANGUAGE CPP #-}}\n#include \"late.h\"\nx = {value}\n");
    fs::write(&path, including(1)).unwrap();
    workspace.change_scope(|scope| scope.whole = true);
    fs::write(&path, including(2)).unwrap();
    workspace.reread(&[path]);

    let header = folder.path().join("late.h");
    fs::write(&header, "#define LATE 1\n").unwrap();
    assert!(workspace.disk().stale_paths().contains(&header));
}

#[test]
fn the_loaders_plan_takes_in_the_edits_made_meanwhile() {
    let (_folder, mut workspace, path) = with_two_modules();
    workspace.set_buffer(&path, ON_DISK);
    let loaded = workspace.loader().run();
    workspace.set_buffer(&path, EDITED);
    workspace.adopt(loaded);
    assert_eq!(text(&workspace, &path), EDITED);
    assert_eq!(workspace.wanted_files().len(), 2);
}

#[test]
fn the_loaders_plan_is_dropped_if_a_file_was_opened_or_closed_meanwhile() {
    let (folder, mut workspace, path) = with_two_modules();
    workspace.set_buffer(&path, EDITED);
    let loaded = workspace.loader().run();
    workspace.close_buffer(&path);
    let unsaved = folder.path().join("C.hs");
    workspace.set_buffer(&unsaved, "module C where\n");
    workspace.adopt(loaded);
    assert_eq!(text(&workspace, &path), ON_DISK);
    assert_eq!(text(&workspace, &unsaved), "module C where\n");
}

#[test]
fn a_package_that_claims_a_file_from_outside_is_found_ahead_or_once_the_folders_are_loaded() {
    let is_claimed = |workspace: &Workspace, path: &Path| {
        let db = workspace.db();
        workspace.file(path).unwrap().component(db).package(db).is_some()
    };
    for is_there_at_first in [true, false] {
        let (folder, mut workspace, path) = with_two_modules();
        let add_package = || {
            let description = "name: p\nlibrary\n  hs-source-dirs: ..\n  exposed-modules: A\n";
            fs::create_dir(folder.path().join("p")).unwrap();
            fs::write(folder.path().join("p/p.cabal"), description).unwrap();
        };
        fs::create_dir(folder.path().join(".git")).unwrap();
        // The package is outside the workspace's folder, so only a walk of the repository finds it.
        let own_folder = folder.path().join("other");
        fs::create_dir(&own_folder).unwrap();
        workspace.change_scope(|scope| scope.folders = vec![own_folder]);
        if is_there_at_first {
            add_package();
        }
        workspace.walk_ahead();
        if !is_there_at_first {
            add_package();
        }
        workspace.set_buffer(&path, ON_DISK);
        assert_eq!(is_claimed(&workspace, &path), is_there_at_first);
        workspace.adopt(workspace.loader().run());
        assert!(is_claimed(&workspace, &path));
    }
}

/// The server renews its workspace after so many changes. If loading counted for more, a large
/// project would be loaded again after every request.
#[test]
fn loading_many_packages_is_one_change() {
    let folder = tempfile::tempdir().unwrap();
    for number in 0..20 {
        let package = folder.path().join(format!("p{number}"));
        fs::create_dir(&package).unwrap();
        let description = format!("name: p{number}\nversion: 1\nlibrary\n  exposed-modules: A\n");
        fs::write(package.join(format!("p{number}.cabal")), description).unwrap();
        fs::write(package.join("A.hs"), "module A where\n").unwrap();
    }
    let mut workspace = Workspace::new();
    workspace.change_scope(|scope| {
        scope.folders.push(folder.path().to_owned());
        scope.whole = true;
    });
    assert_eq!(workspace.files().len(), 20);
    // Taking in the user's index, if there is one, is a second change.
    assert!(matches!(workspace.version(), 1 | 2), "{}", workspace.version());
}
