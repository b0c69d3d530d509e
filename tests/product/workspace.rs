//! Packages, folders and changes on disk.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, uri};
use crate::editing::{pushed, serve};
use crate::project::{Project, WHNF};

const IMPORTER: &str = "module A where\nimport B\nf x = g x\n";

#[test]
fn files_are_followed_for_a_client_that_does_not_watch() {
    let project = Project::new(&[("A.hs", IMPORTER)]);
    let (mut client, a) = serve(&project, json!({ "window": { "workDoneProgress": true } }));
    client.wait_for(|it| it["params"]["value"]["kind"] == "end");
    client.open(&a, IMPORTER);
    assert!(client.hover(&a, IMPORTER, "f x").contains("g comes from B"));
    pushed(&mut client, &a, 0);
    project.write("B.hs", "module B where\ng _ = ()\n");
    pushed(&mut client, &a, 1);
    fs::remove_file(project.root().join("B.hs")).unwrap();
    pushed(&mut client, &a, 0);
}

#[test]
fn packages_in_several_folders_see_each_other() {
    let library = "name: lib\ncommon shared\n  default-extensions: Strict\nlibrary\n  import: shared\n  hs-source-dirs: code\n  exposed-modules: B\n";
    let one = Project::new(&[("lib.cabal", library), ("code/B.hs", "module B where\ng y = ()\n")]);
    let other = Project::new(&[
        ("package.yaml", "name: app\ndependencies: [base, lib]\nlibrary:\n  source-dirs: .\n"),
        ("A.hs", IMPORTER),
    ]);
    let (mut client, a) = (Client::spawn(other.command(WHNF)), uri(&other.root().join("A.hs")));
    client.initialize(&[&one.root(), &other.root()], json!({}));
    client.open(&a, IMPORTER);
    assert!(client.hover(&a, IMPORTER, "f x").starts_with("f <S,_>"));
    let event = json!({ "added": [], "removed": [{ "uri": uri(&one.root()), "name": "" }] });
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    assert!(client.hover(&a, IMPORTER, "f x").starts_with("f <L,_>"));
}

#[test]
fn modules_may_import_each_other_and_export_what_they_import() {
    let project = Project::new(&[
        (
            "A.hs",
            "module A (module B, even') where\nimport B hiding (secret)\neven' :: Int -> a -> Bool\neven' 0 _ = True\neven' n x = odd' (n - 1) x\n",
        ),
        (
            "B.hs",
            "module B where\nimport {-# SOURCE #-} A (even')\nodd' :: Int -> a -> Bool\nodd' 0 _ = False\nodd' n x = even' (n - 1) x\nsecret _ = ()\n",
        ),
        (
            "C.hs",
            "module C where\nimport qualified A as Q\nviaA n x = Q.odd' n x\nhidden x = Q.secret x\n",
        ),
    ]);
    let rows = project.rows(&["signatures", "C.hs", "--notation", "classic"]);
    assert_eq!([&rows[0]["signature"], &rows[1]["signature"]], ["<S,1*U><L,A>", "<L,U>"]);
}

fn module(random: &mut fastrand::Rng, name: char) -> String {
    let other = ['A', 'B', 'C'][random.usize(..3)];
    let bodies = [
        "x",
        "y",
        "x + y",
        "O.f y x",
        "if x > 0 then f (x - 1) (y + 1) else 0",
        "O.f x x +",
        "g x where g z = y",
    ];
    let signature = if random.bool() { "f :: Int -> Int -> Int\n" } else { "" };
    format!(
        "module {name} where\nimport qualified {other} as O\n{signature}f x y = {}\n",
        bodies[random.usize(..bodies.len())]
    )
}

#[test]
fn after_any_edits_the_answers_are_those_of_a_fresh_start() {
    for seed in 0..6 {
        let (mut random, project) = (fastrand::Rng::with_seed(seed), Project::new(&[]));
        let (mut client, _) = serve(&project, json!({}));
        let address = |name: char| uri(&project.root().join(format!("{name}.hs")));
        let mut open = std::collections::BTreeMap::<char, Vec<String>>::new();
        let answers = |client: &mut Client, name: char, text: &str| -> Value {
            json!([
                client.hover(&address(name), text, "f x y"),
                client.hints(&address(name)),
                client.diagnostics(&address(name))
            ])
        };
        for _ in 0..60 {
            let name = ['A', 'B', 'C'][random.usize(..3)];
            let (fresh, file) = (module(&mut random, name), format!("{name}.hs"));
            match (random.usize(..6), open.get_mut(&name)) {
                (0, _) => project.write(&file, fresh),
                (1, _) => drop(fs::remove_file(project.root().join(file))),
                (_, None) => {
                    client.open(&address(name), &open.entry(name).or_insert(vec![fresh])[0])
                }
                (2, Some(_)) => {
                    client.notify(
                        "textDocument/didClose",
                        json!({ "textDocument": { "uri": address(name) } }),
                    );
                    open.remove(&name);
                }
                (step, Some(history)) => {
                    let old = history[history.len() - 1].clone();
                    if step == 3 && history.len() > 1 {
                        drop(history.pop())
                    } else {
                        history.push(fresh)
                    }
                    client.edit(
                        &address(name),
                        &mut old.clone(),
                        &old,
                        &history[history.len() - 1],
                    );
                    answers(&mut client, name, &history[history.len() - 1]);
                }
            }
        }
        client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        let (mut fresh, _) = serve(&project, json!({}));
        let texts: Vec<_> =
            open.iter().map(|(name, history)| (*name, &history[history.len() - 1])).collect();
        texts.iter().for_each(|(name, text)| fresh.open(&address(*name), text));
        for (name, text) in texts {
            assert_eq!(
                answers(&mut client, name, text),
                answers(&mut fresh, name, text),
                "seed {seed}"
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn walks_skip_what_is_ignored_or_built_and_survive_bad_links() {
    let module = "f x = x\n";
    let project = Project::new(&[
        (".gitignore", "old/\n"),
        ("old/A.hs", module),
        ("dist-newstyle/B.hs", module),
        (".stack-work/C.hs", module),
        ("src/D.hs", module),
    ]);
    std::os::unix::fs::symlink("..", project.root().join("src/loop")).unwrap();
    std::os::unix::fs::symlink("nowhere", project.root().join("src/E.hs")).unwrap();
    let files: Vec<_> =
        project.rows(&["signatures", "."]).iter().map(|row| row["file"].clone()).collect();
    assert_eq!(files, ["src/D.hs"]);
}
