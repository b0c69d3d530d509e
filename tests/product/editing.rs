//! What an editor shows, and how that follows edits and settings.

mod call_depth;
#[cfg(unix)]
mod indexing;
mod profiles;

use serde_json::{Value, json};

use crate::client::{Client, place, uri};
use crate::project::{Project, WHNF};

const FIRST: &str = "module A where\n\nfirst :: a -> b -> a\nfirst a b = a\n";

/// A server for `project`, and the address of its `A.hs`.
pub fn serve(project: &Project, capabilities: Value) -> (Client, String) {
    let mut client = Client::spawn(project.command(WHNF));
    client.initialize(&[&project.root()], capabilities);
    (client, uri(&project.root().join("A.hs")))
}

/// The capabilities of a client that can pull diagnostics or have them pushed, as VS Code can.
pub fn pulling() -> Value {
    json!({
        "textDocument": { "diagnostic": {}, "publishDiagnostics": {} },
        "workspace": { "diagnostics": { "refreshSupport": true } },
    })
}

/// Waits until the server pushes `count` diagnostics for a document.
pub fn pushed(client: &mut Client, uri: &str, count: usize) -> Value {
    let is_wanted = |it: &Value| {
        it["params"]["uri"] == uri
            && it["params"]["diagnostics"].as_array().is_some_and(|it| it.len() == count)
    };
    client.wait_for(is_wanted)["params"]["diagnostics"].take()
}

#[test]
fn hover_hints_and_diagnostics_follow_an_edit_and_the_server_exits() {
    let project = Project::new(&[("A.hs", FIRST)]);
    let mut text = FIRST.to_owned();
    let (mut client, a) =
        serve(&project, json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } }));
    client.open(&a, &text);
    let hover = client.hover(&a, &text, "first a");
    assert!(
        hover.starts_with(
            "```text\nfirst <S,_><L,_>\n```\n\nwhnf's answer in GHC's notation: `<1L><A>`\n\n- `a` is strict"
        ),
        "{hover}"
    );
    assert!(hover.contains(&format!("[line 4]({a}#L4,13)")), "{hover}");
    let hints = client.hints(&a);
    assert_eq!([&hints[0]["label"], &hints[1]["label"]], ["‹strict›", "‹unused›"]);
    assert_eq!(hints[1]["position"], json!({ "line": 3, "character": 9 }));
    assert!(hints[1]["tooltip"]["value"].as_str().unwrap().contains("never used"));
    let found = pushed(&mut client, &a, 1);
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("absent-argument"), &json!(2)));
    assert!(found[0]["codeDescription"]["href"].as_str().unwrap().ends_with("absent-argument.md"));

    client.edit(&a, &mut text, "= a", "= b `seq` a");
    assert!(client.hover(&a, &text, "first a").contains("<S,_><S,_>"));
    pushed(&mut client, &a, 0);
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
}

#[test]
fn an_edit_in_another_file_refreshes_diagnostics() {
    let a_text = "module A where\nimport B\nf x = g x\n";
    let b_text = "module B where\ng y = y\n";
    let project = Project::new(&[("A.hs", a_text), ("B.hs", b_text)]);

    for capabilities in [json!({}), pulling()] {
        let (mut client, a) = serve(&project, capabilities.clone());
        let b = uri(&project.root().join("B.hs"));
        client.open(&a, a_text);
        client.open(&b, b_text);
        assert_eq!(client.diagnostics(&a), json!([]));
        client.edit(&b, &mut b_text.to_owned(), "y = y", "_ = ()");
        let found = if capabilities == json!({}) {
            pushed(&mut client, &a, 1)
        } else {
            client.wait_for(|it| it["method"] == "workspace/diagnostic/refresh");
            client.diagnostics(&a)
        };
        assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], b);
    }
}

#[test]
fn columns_are_counted_in_the_negotiated_encoding() {
    let text = "f {- 😀 -} é = ()\n";
    for (offered, chosen, column) in [
        (json!(["utf-8"]), "utf-8", 13),
        (json!(["utf-32", "utf-8"]), "utf-32", 10),
        (json!([]), "utf-16", 11),
    ] {
        let project = Project::new(&[]);
        let mut client = Client::spawn(project.command(WHNF));
        let a = uri(&project.root().join("A.hs"));
        assert_eq!(
            client.initialize(&[], json!({ "general": { "positionEncodings": offered } }))["positionEncoding"],
            chosen
        );
        client.open(&a, text);
        assert_eq!(client.diagnostics(&a)[0]["range"]["start"]["character"], column);
        let params =
            json!({ "textDocument": { "uri": a }, "position": { "line": 0, "character": column } });
        assert_eq!(client.request("textDocument/hover", params)["contents"]["kind"], "plaintext");
    }
}

#[test]
fn settings_apply_at_once_and_a_wrong_one_is_named() {
    let project = Project::new(&[]);
    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, FIRST);
    let settings = json!({ "notation": "modern", "hints": { "enabled": false, "show": "some" }, "rules": { "absent-argument": "off" } });
    client.configure(settings);
    assert!(client.hover(&a, FIRST, "first").starts_with("first <1L><A>"));
    assert_eq!((client.hints(&a), client.diagnostics(&a)), (json!([]), json!([])));
    let message = client.wait_for(|it| it["method"] == "window/showMessage");
    assert!(message["params"]["message"].as_str().unwrap().contains("whnf.hints.show"));
}

#[test]
fn code_actions_fix_across_files_and_explain() {
    let project =
        Project::new(&[("A.hs", FIRST), ("B.hs", "module B where\nimport A\nx = first 1 2\n")]);
    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, FIRST);
    let at = place(&a, FIRST, "b = a");
    let range = json!({ "start": at["position"], "end": at["position"] });
    let actions = client.actions(&a, &range);
    assert_eq!(actions[0]["title"], "Remove the parameter `b` from `first`");
    assert_eq!(actions[0]["edit"]["changes"].as_object().unwrap().len(), 2);

    let page = client.request("whnf/explain", at);
    assert_eq!((&page["name"], &page["args"][1]["passed"]), (&json!("first"), &json!("dropped")));
    let command = &actions[1]["command"];
    let run = client.request(
        "workspace/executeCommand",
        json!({ "command": command["command"], "arguments": command["arguments"] }),
    );
    assert_eq!(run["markdown"], page["markdown"]);
    let highlights = client.request("textDocument/documentHighlight", place(&a, FIRST, "a b = a"));
    assert_eq!(highlights[1]["range"]["start"], json!({ "line": 3, "character": 12 }));
}

#[test]
fn the_released_notation_of_the_second_signature_can_still_be_chosen() {
    let project = Project::new(&[]);
    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, FIRST);
    client.configure(json!({ "ghcNotation": "classic" }));
    assert!(client.hover(&a, FIRST, "first").contains("notation: <S,1*U><L,A>"));
}

#[test]
fn lazy_is_told_from_unknown() {
    let text = "module A where\nimport Missing\nf :: Bool -> Int -> Int -> Int -> Int\nf c x y _ = if c then x + hidden y else hidden y\n";
    let project = Project::new(&[("A.hs", text)]);
    for command in ["signatures", "explain"] {
        let row = &project.rows(&[command, "A.hs"])[0];
        let verdicts: Vec<_> = (0..4).map(|at| &row["args"][at]["verdict"]).collect();
        assert_eq!(verdicts[0], "strict");
        assert_eq!(verdicts[2..], ["unknown", "absent"]);
    }
    let table = project.stdout(&["signatures", "A.hs"]);
    assert!(table.contains("unknown in") && table.trim_end().ends_with('y'), "{table}");

    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, &text.replace("else hidden y", "else 0"));
    let hover = client.hover(&a, text, "f c");
    assert!(hover.contains("x is lazy") && hover.contains("y is lazy"), "{hover}");
    client.open(&a, text);
    let hover = client.hover(&a, text, "f c");
    assert!(hover.contains("y is unknown") && !hover.contains("y is lazy"), "{hover}");
}

#[test]
fn thunks_are_listed_and_join_the_hover_once_the_view_is_on() {
    let text = "module A where\nf :: [Int] -> Maybe Int\nf xs = {- é😀 -} Just (sum xs)\n";
    let project = Project::new(&[("A.hs", text)]);
    let row = &project.rows(&["explain", "A.hs", "f"])[0];
    let expected = json!({ "line": 3, "column": 23, "end_line": 3, "end_column": 29, "reason": "field", "keeps_alive": ["xs"] });
    assert_eq!(row["thunks"], json!([expected]));

    let (mut client, a) = serve(&project, json!({ "experimental": { "whnfRefresh": true } }));
    client.open(&a, text);
    let thunks = client.request("whnf/thunks", json!({ "textDocument": { "uri": a } }));
    assert_eq!(thunks[0]["range"]["start"], place(&a, text, "sum")["position"]);
    assert_eq!(thunks[0]["keepsAlive"], json!(["xs"]));
    assert!(!client.hover(&a, text, "sum").contains("thunk"));

    client.configure(json!({ "thunks": { "enabled": true } }));
    client.wait_for(|it| it["method"] == "whnf/refresh");
    let hover = client.hover(&a, text, "sum");
    assert!(hover.starts_with("sum xs is left as a thunk: field 1 of Just is lazy"), "{hover}");
    assert!(hover.contains("keeps xs alive") && hover.contains("sum <S,_>"), "{hover}");
}

#[test]
fn an_unboxed_result_is_told() {
    let text = "module A where\npair :: Int -> (Int, Int)\npair n = (n, n + 1)\nsame :: a -> a\nsame x = x\n";
    let project = Project::new(&[("A.hs", text)]);
    let rows = project.rows(&["explain", "A.hs"]);
    assert_eq!([&rows[0]["returns"], &rows[1]["returns"]], ["unboxed", "boxed"]);
    let (mut client, a) = serve(&project, json!({}));
    assert!(client.hover(&a, text, "pair n").contains("comes back unboxed"));
    assert!(!client.hover(&a, text, "same x").contains("unboxed"));
}
