//! The server gives the protocol's answer to whatever it is sent, and lives on.

use serde_json::{Value, json};

use crate::client::{Client, place};
use crate::editing::{pulling, pushed, serve};
use crate::project::{Project, WHNF};

fn error_of(client: &mut Client, method: &str, params: Value) -> Value {
    let id = client.ask(method, params);
    client.response(id)["error"]["code"].take()
}

#[test]
fn requests_outside_the_lifecycle_are_refused() {
    let project = Project::new(&[]);
    let mut client = Client::spawn(project.command(WHNF));
    let hover = place("file:///A.hs", "f", "f");
    assert_eq!(error_of(&mut client, "textDocument/hover", hover.clone()), -32002);
    client.initialize(&[], json!({}));
    assert_eq!(error_of(&mut client, "initialize", json!({ "capabilities": {} })), -32600);
    assert_eq!(client.request("shutdown", json!({})), Value::Null);
    assert_eq!(error_of(&mut client, "textDocument/hover", hover), -32600);
}

#[test]
fn malformed_messages_get_errors() {
    let project = Project::new(&[]);
    let (mut client, a) = serve(&project, json!({}));
    for (body, code) in
        [(&b"{"[..], -32700), (b"\xff", -32700), (b"[]", -32600), (b"{\"foo\":1}", -32600)]
    {
        client.send_bytes(body);
        assert_eq!(
            client.wait_for(|it| it["id"].is_null() && it["error"].is_object())["error"]["code"],
            code
        );
    }
    assert_eq!(error_of(&mut client, "textDocument/hover", json!({ "position": 1 })), -32602);
    assert_eq!(error_of(&mut client, "no/such", json!({})), -32601);
    assert_eq!(error_of(&mut client, "$/noSuch", json!({})), -32601);
    client.open(&a, "f x = x");
    assert!(client.hover(&a, "f x = x", "f").contains("<S,_>"));
}

#[test]
fn unknown_documents_and_places_past_the_end_have_empty_answers() {
    let project = Project::new(&[]);
    let (mut client, a) = serve(&project, json!({}));
    assert_eq!((client.hover(&a, "f", "f"), client.diagnostics(&a)), (String::new(), json!([])));
    client.edit(&a, &mut "f".to_owned(), "f", "g");
    client.open(&a, "f x = ");
    let far = json!({ "line": 99, "character": 99 });
    let change = json!([{ "range": { "start": far, "end": far }, "text": "x\n" }]);
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": a, "version": 9 }, "contentChanges": change }),
    );
    assert!(client.hover(&a, "f", "f").contains("<S,_>"));
    assert_eq!(
        client.request(
            "textDocument/hover",
            json!({ "textDocument": { "uri": a }, "position": far })
        ),
        Value::Null
    );
}

#[test]
fn documents_need_no_file() {
    let project = Project::new(&[]);
    let (mut client, _) = serve(&project, json!({}));
    for uri in ["untitled:Untitled-1", "file:///c%3A/My%20Code/A.hs", "file:///C:/code/B.hs"] {
        client.open(uri, "f x = ()\r\n");
        assert!(client.hover(uri, "f", "f").contains("never used"), "{uri}");
        assert_eq!(pushed(&mut client, uri, 1)[0]["code"], "absent-argument");
    }
}

#[test]
fn uris_come_back_as_the_client_wrote_them() {
    let project = Project::new(&[]);
    let text = "f :: Maybe a -> a\nf !(Just x) = x\n";
    let odd =
        format!("file://localhost{}/./My Code/é.hs", project.root().display()).replace('%', "%25");
    for uri in ["file://", &odd] {
        let (mut client, _) = serve(&project, json!({}));
        client.open(uri, text);
        let range = pushed(&mut client, uri, 1)[0]["range"].take();
        let actions = client.actions(uri, &range);
        assert!(actions[0]["edit"]["changes"][uri].is_array(), "{uri}: {actions}");
        assert_eq!(actions[1]["command"]["arguments"][0]["textDocument"]["uri"], uri);
        client.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
        pushed(&mut client, uri, 0);
    }
}

#[test]
fn diagnostics_are_pulled_only_by_a_client_that_can_be_told_to_pull_again() {
    let project = Project::new(&[]);
    let mut misspelled = pulling();
    misspelled["workspace"] = json!({ "diagnostic": { "refreshSupport": true } });
    let mut never_refreshed = pulling();
    never_refreshed["workspace"] = json!({});
    for (capabilities, pulls) in [(pulling(), true), (misspelled, true), (never_refreshed, false)] {
        let offered = Client::spawn(project.command(WHNF)).initialize(&[], capabilities);
        assert_eq!(offered["diagnosticProvider"].is_object(), pulls);
    }
}

#[test]
fn values_that_whnf_does_not_read_fail_no_request() {
    let project = Project::new(&[]);
    let mut client = Client::spawn(project.command(WHNF));
    let capabilities =
        json!({ "textDocument": { "hover": { "contentFormat": ["html", "markdown"] } } });
    client.request("initialize", json!({ "trace": "compact", "capabilities": capabilities }));
    client.notify("initialized", json!({}));
    client.open("untitled:A", "f x = x");
    assert!(client.hover("untitled:A", "f", "f").starts_with("```"));

    let start = json!({ "line": 0, "character": 0 });
    let range = json!({ "start": start, "end": start });
    let odd = json!({ "range": range, "message": { "kind": "markdown" }, "code": 1.5, "codeDescription": { "href": "" } });
    let params = json!({ "textDocument": { "uri": "untitled:A" }, "range": range, "context": { "diagnostics": [odd] } });
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions[0]["command"]["command"], "whnf.explain");
}

#[test]
fn a_burst_keeps_its_order_and_every_request_is_answered() {
    let project = Project::new(&[]);
    let mut text = "f x y = x\n".to_owned();
    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, &text);
    let mut asked = Vec::new();
    for round in 0..300 {
        let [old, new] = if round % 2 == 0 { ["= x", "= y"] } else { ["= y", "= x"] };
        client.edit(&a, &mut text, old, new);
        let [hover, page] = ["textDocument/hover", "whnf/explain"]
            .map(|method| client.ask(method, place(&a, &text, "f")));
        client.notify("$/cancelRequest", json!({ "id": page }));
        asked.push((hover, page, if round % 2 == 0 { "<L,_><S,_>" } else { "<S,_><L,_>" }));
    }
    for (hover, page, signature) in asked {
        assert!(
            client.response(hover)["result"]["contents"]["value"]
                .as_str()
                .unwrap()
                .contains(signature)
        );
        let page = client.response(page);
        assert!(
            page["result"]["signature"] == signature
                || matches!(page["error"]["code"].as_i64(), Some(-32800 | -32801)),
            "{page}"
        );
    }
}

#[test]
fn the_server_leaves_with_its_client() {
    let project = Project::new(&[]);
    let (mut client, _) = serve(&project, json!({}));
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
    let (mut client, _) = serve(&project, json!({}));
    drop(client.process.stdin.take());
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}
