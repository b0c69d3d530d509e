//! An edit reruns the analyses that it must, and no others.

use std::path::Path;
use std::sync::{Arc, Mutex};

use salsa::{Database as _, DatabaseKeyIndex, EventKind};

use super::{Database, STACK_SIZE, Workspace};
use crate::ide::{self, Style};

/// Each function is too large to be unfolded, so its callers see only its signature.
const A: &str = "module A where\nleaf :: Int -> Int -> Int\nleaf x y = if x > 0 then y else y + 1\n\
    middle :: Int -> Int -> Int\nmiddle x y = leaf x y + 1\n\
    ping, pong :: Int -> Int\nping n = if n == 0 then 0 else pong (n - 1)\npong n = ping (n * 1)\n";
const B: &str = "module B where\nimport A\ntop :: Int -> Int -> Int\ntop x y = middle x y * 2\nother :: Int -> Int\nother n = ping n\n";

/// The functions whose demands are analysed again after `old` becomes `new` in module `A`.
fn reanalysed(old: &'static str, new: &'static str) -> Vec<String> {
    let run = move || {
        let (executed, folder) =
            (Arc::new(Mutex::new(Vec::<DatabaseKeyIndex>::new())), tempfile::tempdir().unwrap());
        let (log, mut workspace) = (executed.clone(), Workspace::new());
        workspace.db = Database::with_storage(salsa::Storage::new(Some(Box::new(move |event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        }))));
        let set = |workspace: &mut Workspace, name: &str, text| {
            workspace.set_buffer(&folder.path().join(Path::new(name)), text)
        };
        let analyse = |workspace: &Workspace| {
            workspace
                .files()
                .into_iter()
                .map(|it| ide::signatures(workspace.db(), it, &Style::default()).len())
                .sum::<usize>()
        };
        set(&mut workspace, "A.hs", A);
        set(&mut workspace, "B.hs", B);
        assert_eq!(analyse(&workspace), 6);
        executed.lock().unwrap().clear();
        let edited = A.replace(old, new);
        assert_ne!(edited, A);
        set(&mut workspace, "A.hs", &edited);
        analyse(&workspace);

        let db = workspace.db();
        let keys = executed.lock().unwrap().clone().into_iter();
        let analyses = keys.filter(|key| {
            matches!(&*db.ingredient_debug_name(key.ingredient_index()), "signature" | "solve")
        });
        let name = |key: DatabaseKeyIndex| {
            <crate::ir::UnitKey as salsa::plumbing::FromId>::from_id(key.key_index())
                .unit(db)
                .def
                .name
                .to_string()
        };
        analyses.map(name).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
    };
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run).unwrap().join().unwrap()
}

#[test]
fn a_comment_reanalyses_nothing() {
    assert_eq!(reanalysed("leaf x y = if", "-- A note.\nleaf x y = {- Another. -} if"), [""; 0]);
}

#[test]
fn an_edit_that_keeps_the_signature_reanalyses_its_group_alone() {
    assert_eq!(reanalysed("y + 1\nmiddle", "y + 2\nmiddle"), ["leaf"]);
    assert_eq!(reanalysed("n * 1", "n + 1"), ["ping"]);
}

#[test]
fn a_new_signature_reaches_its_callers_and_no_one_else() {
    assert_eq!(reanalysed("else y + 1", "else 0"), ["leaf", "middle", "top"]);
}
