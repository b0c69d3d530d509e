//! An edit reruns the queries that it must, and no others.
//!
//! Every query about a definition or a unit is watched, so a new one is covered without a change
//! here. Those that are allowed to rerun on any edit are listed in [`LOOKUPS`].

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex};

use rowan::{TextRange, TextSize};
use salsa::plumbing::AsId;
use salsa::{Database as _, DatabaseKeyIndex, EventKind};

use crate::ide::{self, Style, Subject};
use crate::ir::Unit;
use crate::names::outline;
use crate::vocabulary::Module;
use crate::workspace::{Database, STACK_SIZE, Workspace};

/// `leaf` and `middle` are arithmetic, so they are not unfolded, while `wrap` is.
const A: &str = "module A where
leaf :: Int -> Int -> Int
leaf x y = if x > 0 then y else y + 1
middle :: Int -> Int -> Int
middle x y = leaf x y + 1
ping, pong :: Int -> Int
ping n = if n == 0 then 0 else pong (n - 1)
pong n = ping (n * 1)
wrap :: a -> Maybe a
wrap a = Just a
";
const B: &str = "module B where
import A
top :: Int -> Int -> Int
top x y = middle x y * 2
other :: Int -> Int
other n = ping n
wrapped :: Int -> Maybe Int
wrapped n = wrap (n + 1)
";

/// Queries that pick one definition's part out of its module. They are cheap, and they stop an edit
/// from spreading by giving the same result as before.
const LOOKUPS: [&str; 2] = ["written", "is_defined"];

/// The queries that an edit reran, each with the name of the definition that it is about.
struct Reruns(Vec<(String, String)>);

impl Reruns {
    /// The definitions for which anything but a lookup ran.
    fn all(&self) -> Vec<&str> {
        self.definitions(|query| !LOOKUPS.contains(&query))
    }

    fn of(&self, queries: &[&str]) -> Vec<&str> {
        self.definitions(|query| queries.contains(&query))
    }

    fn definitions(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<&str> {
        let wanted = self.0.iter().filter(|(query, _)| is_wanted(query));
        let names: BTreeSet<&str> = wanted.map(|(_, name)| name.as_str()).collect();
        names.into_iter().collect()
    }
}

const TYPES: &[&str] = &["body", "infer_group"];
const CODE: &[&str] = &["core"];
const DEMANDS: &[&str] = &["signature", "solve"];

/// Asks all that an editor can ask, which runs every analysis on every definition.
fn ask_everything(workspace: &Workspace) {
    let db = workspace.db();
    let style = Style::default();
    for file in workspace.files() {
        let whole = TextRange::up_to(TextSize::of(file.text(db)));
        ide::findings(db, file);
        ide::hints(db, file, whole, &style);
        for row in ide::signatures(db, file, &style) {
            assert!(ide::explain(db, file, Subject::Named(&row.name), &style).is_some());
            assert!(ide::hover(db, file, row.range.start(), &style).is_some());
        }
    }
}

/// The name of the definition behind each key that a query about one can have.
fn names_by_key(workspace: &Workspace) -> HashMap<salsa::Id, String> {
    let db = workspace.db();
    let mut names = HashMap::new();
    for file in workspace.files() {
        for def in &outline(db, Module::Source(file).key(db)).defs {
            names.insert(def.key(db).as_id(), def.name.to_string());
            names.insert(Unit::general(db, *def).key(db).as_id(), def.name.to_string());
        }
    }
    names
}

/// What is run again after `old` becomes `new` in module `A`.
fn after_edit(old: &'static str, new: &'static str) -> Reruns {
    let run = move || {
        let executed = Arc::new(Mutex::new(Vec::<DatabaseKeyIndex>::new()));
        let log = executed.clone();
        let mut workspace = Workspace::new();
        workspace.db = Database::with_storage(salsa::Storage::new(Some(Box::new(move |event| {
            if let EventKind::WillExecute { database_key } = event.kind {
                log.lock().unwrap().push(database_key);
            }
        }))));
        let folder = tempfile::tempdir().unwrap();
        workspace.set_buffer(&folder.path().join("A.hs"), A);
        workspace.set_buffer(&folder.path().join("B.hs"), B);
        ask_everything(&workspace);

        executed.lock().unwrap().clear();
        let edited = A.replace(old, new);
        assert_ne!(edited, A);
        workspace.set_buffer(&folder.path().join("A.hs"), &edited);
        ask_everything(&workspace);

        let keys = executed.lock().unwrap().clone();
        let names = names_by_key(&workspace);
        let reruns = keys.into_iter().filter_map(|key| {
            let query = workspace.db().ingredient_debug_name(key.ingredient_index());
            Some((query.into_owned(), names.get(&key.key_index())?.clone()))
        });
        Reruns(reruns.collect())
    };
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(run).unwrap().join().unwrap()
}

#[test]
fn a_comment_between_functions_reruns_only_lookups() {
    let reruns = after_edit("leaf x y = if", "-- A note.\nleaf x y = if");
    assert!(reruns.of(&LOOKUPS).contains(&"leaf"));
    assert_eq!(reruns.all(), [""; 0]);
}

#[test]
fn a_comment_inside_a_function_only_resolves_its_names_again() {
    let reruns = after_edit("leaf x y = if", "leaf x y = {- A note. -} if");
    assert_eq!(reruns.of(&["body"]), ["leaf"]);
    assert_eq!(reruns.definitions(|query| query != "body" && !LOOKUPS.contains(&query)), [""; 0]);
}

#[test]
fn an_edit_that_keeps_the_signature_reanalyses_its_function_alone() {
    let reruns = after_edit("y + 1\nmiddle", "y + 2\nmiddle");
    assert_eq!(reruns.of(TYPES), ["leaf"]);
    assert_eq!(reruns.of(CODE), ["leaf"]);
    assert_eq!(reruns.of(DEMANDS), ["leaf"]);
    // Depth, order and leaks read the bodies of callees, so they may rerun for callers.
    assert!(reruns.all().iter().all(|name| ["leaf", "middle", "top"].contains(name)));
}

#[test]
fn an_edit_within_a_recursive_group_solves_that_group_alone() {
    let reruns = after_edit("n * 1", "n + 1");
    assert_eq!(reruns.of(TYPES), ["pong"]);
    assert_eq!(reruns.of(CODE), ["pong"]);
    assert_eq!(reruns.of(DEMANDS), ["ping"]);
    assert!(reruns.all().iter().all(|name| ["other", "ping", "pong"].contains(name)));
}

#[test]
fn a_new_signature_reaches_its_callers_and_no_one_else() {
    let reruns = after_edit("else y + 1", "else 0");
    assert_eq!(reruns.of(CODE), ["leaf"]);
    assert_eq!(reruns.of(DEMANDS), ["leaf", "middle", "top"]);
    assert_eq!(reruns.all(), ["leaf", "middle", "top"]);
}

#[test]
fn an_edit_to_an_unfolded_function_simplifies_its_callers_again() {
    let reruns = after_edit("Just a", "Nothing");
    assert_eq!(reruns.of(TYPES), ["wrap"]);
    assert_eq!(reruns.of(CODE), ["wrap", "wrapped"]);
    assert_eq!(reruns.all(), ["wrap", "wrapped"]);
}

#[test]
fn a_new_function_reanalyses_no_other() {
    let reruns = after_edit("wrap ::", "fresh :: Int -> Int\nfresh n = n\nwrap ::");
    assert_eq!(reruns.of(&["infer_group"]), ["fresh"]);
    assert_eq!(reruns.of(CODE), ["fresh"]);
    assert_eq!(reruns.of(DEMANDS), ["fresh"]);
}
