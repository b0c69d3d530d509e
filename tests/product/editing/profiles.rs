//! A heap profile in the editor: its findings, and how they follow the source and the eventlog.

use serde_json::{Value, json};

use crate::client::{Client, uri};
use crate::editing::{pulling, pushed, serve};
use crate::eventlog::{Eventlog, THUNK};
use crate::project::Project;

const MAIN: &str = "\
module Main (main) where

total :: Int -> [Int] -> Maybe Int
total acc [] = Just acc
total acc (x : xs) = total (acc + x) xs

main = getLine >>= print . total 0 . read
";

/// Writes the log of a run in which the thunks at `span` grow to so many megabytes.
fn record(project: &Project, span: &str, megabytes: u64) {
    let mut log = Eventlog::new();
    log.info_table(1, THUNK, "Int", "total", span);
    log.begin_profile();
    for step in 1..=20 {
        log.sample([(1, step * megabytes * 50_000)]);
    }
    project.write("run.eventlog", log.finish());
}

fn load(client: &mut Client, project: &Project) -> Value {
    client.request("whnf/profile", json!({ "uri": uri(&project.root().join("run.eventlog")) }))
}

/// A server with the profile of `MAIN` loaded, and the address of `Main.hs`, which is not open.
fn profiled(project: &Project, capabilities: Value) -> (Client, String) {
    project.write("Main.hs", MAIN);
    record(project, "Main.hs:5:29-35", 40);
    let (mut client, _) = serve(project, capabilities);
    let report = load(&mut client, project);
    assert_eq!(report["leaks"][0]["bytes"], 40_000_000);
    assert!(report["html"].as_str().unwrap().contains("<svg"));
    (client, uri(&project.root().join("Main.hs")))
}

/// The code and the line, from 1, of each diagnostic.
fn found(client: &mut Client, uri: &str) -> Vec<String> {
    let describe = |it: &Value| {
        format!(
            "{} {}",
            it["code"].as_str().unwrap(),
            it["range"]["start"]["line"].as_u64().unwrap() + 1
        )
    };
    client.diagnostics(uri).as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn a_finding_follows_edits_above_it_and_goes_when_its_code_changes() {
    let project = Project::new(&[]);
    let (mut client, main) = profiled(&project, pulling());
    let mut text = MAIN.to_owned();
    client.open(&main, &text);
    assert_eq!(found(&mut client, &main), ["measured-leak 5"]);

    client.edit(&main, &mut text, "total ::", "zero :: Int\nzero = 0\n\ntotal ::");
    assert_eq!(found(&mut client, &main), ["measured-leak 8"]);
    let leak = client.diagnostics(&main)[0].take();
    assert!(leak["message"].as_str().unwrap().starts_with("40 MB"));
    let actions = client.actions(&main, &leak["range"]);
    let edits = actions[0]["edit"]["changes"][&main].as_array().unwrap();
    let bang = edits.iter().find(|edit| edit["newText"] == "!").unwrap();
    assert!(matches!(bang["range"]["start"]["line"].as_u64(), Some(6 | 7)), "{actions}");

    client.edit(&main, &mut text, "acc + x", "acc * x");
    assert_eq!(found(&mut client, &main), ["lazy-accumulator 8"]);
    client.edit(&main, &mut text, "acc * x", "acc + x");
    assert_eq!(found(&mut client, &main), ["measured-leak 8"]);

    client.configure(json!({ "rules": { "measured-leak": "off" } }));
    assert_eq!(found(&mut client, &main), ["lazy-accumulator 8"]);
}

#[test]
fn a_file_that_is_not_open_shows_its_findings_once() {
    let project = Project::new(&[]);
    let (mut client, main) = profiled(&project, pulling());
    assert_eq!(pushed(&mut client, &main, 1)[0]["code"], "measured-leak");
    // From here on the client pulls them.
    client.open(&main, MAIN);
    pushed(&mut client, &main, 0);
    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": main } }));
    pushed(&mut client, &main, 1);
    client.request("whnf/profile", json!({ "uri": null }));
    pushed(&mut client, &main, 0);
}

#[test]
fn a_new_profile_in_the_same_file_is_picked_up_and_a_bad_one_loses_nothing() {
    let project = Project::new(&[]);
    let (mut client, main) = profiled(&project, json!({}));
    client.open(&main, MAIN);
    record(&project, "Main.hs:5:29-35", 80);
    let changed = client.wait_for(|it| it["method"] == "whnf/profileChanged");
    assert_eq!(changed["params"]["leaks"][0]["bytes"], 80_000_000);
    client.wait_for(|it| {
        it["params"]["diagnostics"][0]["message"].as_str().is_some_and(|it| it.starts_with("80 MB"))
    });

    project.write("run.eventlog", "no eventlog");
    let warning = client.wait_for(|it| it["method"] == "window/showMessage");
    assert!(warning["params"]["message"].as_str().unwrap().contains("run.eventlog: "), "{warning}");
    let id =
        client.ask("whnf/profile", json!({ "uri": uri(&project.root().join("missing.eventlog")) }));
    assert_eq!(client.response(id)["error"]["code"], -32803);
    assert_eq!(found(&mut client, &main), ["measured-leak 5"]);
}

#[test]
fn unsaved_edits_are_a_reason_to_doubt_a_profile() {
    let project = Project::new(&[]);
    let (mut client, main) = profiled(&project, json!({}));
    client.open(&main, &format!("{MAIN}\nmore = ()\n"));
    load(&mut client, &project);
    let warning = client.wait_for(|it| it["method"] == "window/showMessage");
    assert!(
        warning["params"]["message"].as_str().unwrap().contains("older than Main.hs"),
        "{warning}"
    );
}
