//! When the server indexes by itself, and what it runs for that. Scripts stand in for the compilers.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::client::{Client, uri};
use crate::project::{Project, WHNF};

const PACKAGE: &str = "\
name: app
version: 1
library
  exposed-modules: A
  build-depends: base, gadgets
";

const SOURCE: &str = "module A where\nimport Gadget\nf x y = x\n";

/// A project whose `bin` has a `ghc` and a `stack`. Each notes in `ran` that it was run, waits for
/// as long as the file `hold` is there, and fails.
fn project() -> Project {
    let project = Project::new(&[("app.cabal", PACKAGE), ("A.hs", SOURCE)]);
    for name in ["ghc", "stack"] {
        let script = format!(
            "#!/bin/sh\ncd \"${{0%/*}}/..\"\necho {name} >> ran\nwhile [ -e hold ]; do /bin/sleep 0.05; done\nexit 1\n"
        );
        project.write(&format!("bin/{name}"), script);
        let path = project.root().join("bin").join(name);
        fs::set_permissions(path, Permissions::from_mode(0o755)).unwrap();
    }
    project.write("ran", "");
    project
}

fn serve(project: &Project, options: Value) -> Client {
    let mut command = project.command(WHNF);
    command.env("PATH", project.root().join("bin"));
    let mut client = Client::spawn(command);
    let capabilities = json!({ "window": { "workDoneProgress": true } });
    client.initialize_with_options(&[&project.root()], capabilities, options);
    client
}

/// Waits for the end of a run, and gives what the log says of it.
fn outcome(client: &mut Client) -> String {
    let is_outcome =
        |it: &Value| it["params"]["message"].as_str().is_some_and(|it| it.starts_with("Indexing "));
    client.wait_for(is_outcome)["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn indexing_starts_unasked_with_progress_and_holds_up_no_edit_or_hover() {
    let project = project();
    project.write("hold", "");
    let mut client = serve(&project, Value::Null);
    let begun = client.wait_for(|it| it["params"]["value"]["title"] == "Indexing dependencies");

    let a = uri(&project.root().join("A.hs"));
    let mut text = SOURCE.to_owned();
    client.open(&a, &text);
    client.edit(&a, &mut text, "= x", "= y");
    assert!(client.hover(&a, &text, "f x").starts_with("f <L,_><S,_>"));

    fs::remove_file(project.root().join("hold")).unwrap();
    assert!(outcome(&mut client).contains("ghc failed"));
    let token = &begun["params"]["token"];
    client.wait_for(|it| it["params"]["token"] == *token && it["params"]["value"]["kind"] == "end");
    assert_eq!(project.read("ran"), "ghc\n");
}

#[test]
fn a_setting_turns_indexing_off() {
    let off = project();
    let mut client = serve(&off, json!({ "index": { "enabled": false } }));
    // By the time that a server which started later has indexed twice over, this one would have.
    for _ in 0..2 {
        outcome(&mut serve(&project(), Value::Null));
    }
    assert_eq!(off.read("ran"), "");
    client.configure(json!({ "index": { "enabled": true } }));
    outcome(&mut client);
    assert_eq!(off.read("ran"), "ghc\n");
}

#[test]
fn stack_is_run_only_if_the_editor_trusts_the_workspace() {
    let settings_claim_trust = json!({ "whnf": { "trusted": true }, "trusted": false });
    for (options, ran) in
        [(Value::Null, ""), (settings_claim_trust, ""), (json!({ "trusted": true }), "stack\n")]
    {
        let project = project();
        project.write("stack.yaml", "resolver: lts-22.43\n");
        project.write(".stack-work/stack.sqlite3", "");
        outcome(&mut serve(&project, options));
        assert_eq!(project.read("ran"), ran);
    }
}
