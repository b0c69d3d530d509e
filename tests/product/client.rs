//! An LSP client that drives the real binary over standard input and output.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    messages: Receiver<Value>,
    /// What has arrived and has not been waited for.
    inbox: Vec<Value>,
    /// Numbers both requests and the versions of documents.
    counter: i64,
}

pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

/// The parameters for the place where `needle` first starts in `text`.
pub fn place(uri: &str, text: &str, needle: &str) -> Value {
    json!({ "textDocument": { "uri": uri }, "position": position(text, text.find(needle).unwrap()) })
}

/// With the column in UTF-16.
pub fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": before.matches('\n').count(), "character": character })
}

impl Client {
    pub fn spawn(mut command: Command) -> Client {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            while let Some(message) = read_message(&mut output) {
                sender.send(message).ok();
            }
        });
        Client { process, messages, inbox: Vec::new(), counter: 0 }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, folders: &[&Path], capabilities: Value) -> Value {
        self.initialize_with_options(folders, capabilities, Value::Null)
    }

    pub fn initialize_with_options(
        &mut self,
        folders: &[&Path],
        capabilities: Value,
        options: Value,
    ) -> Value {
        let folders: Vec<_> =
            folders.iter().map(|it| json!({ "uri": uri(it), "name": "" })).collect();
        let result = self.request(
            "initialize",
            json!({ "capabilities": capabilities, "workspaceFolders": folders, "initializationOptions": options }),
        );
        self.notify("initialized", json!({}));
        result["capabilities"].clone()
    }

    pub fn send_bytes(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.process.stdin.as_mut().unwrap().write_all(&frame).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_bytes(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.counter += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.counter, "method": method, "params": params });
        self.send_bytes(request.to_string().as_bytes());
        self.counter
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    /// The result of a request that must succeed.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(id);
        assert!(response["error"].is_null(), "{method}: {response}");
        response["result"].take()
    }

    /// Requests from the server are answered with `null` on the way.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(position) = self.inbox.iter().position(&is_wanted) {
                return self.inbox.remove(position);
            }
            let message = self
                .messages
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|why| panic!("{why}, after {:#?}", self.inbox));
            if message["method"].is_string() && !message["id"].is_null() {
                self.send_bytes(
                    json!({ "jsonrpc": "2.0", "id": message["id"], "result": null })
                        .to_string()
                        .as_bytes(),
                );
            }
            self.inbox.push(message);
        }
    }

    pub fn configure(&mut self, settings: Value) {
        self.notify(
            "workspace/didChangeConfiguration",
            json!({ "settings": { "whnf": settings } }),
        );
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "haskell", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the first `old` in `text`, in the server's copy too.
    pub fn edit(&mut self, uri: &str, text: &mut String, old: &str, new: &str) {
        let start = text.find(old).unwrap();
        let range =
            json!({ "start": position(text, start), "end": position(text, start + old.len()) });
        *text = text.replacen(old, new, 1);
        self.counter += 1;
        let params = json!({
            "textDocument": { "uri": uri, "version": self.counter },
            "contentChanges": [{ "range": range, "text": new }],
        });
        self.notify("textDocument/didChange", params);
    }

    /// Empty if there is none.
    pub fn hover(&mut self, uri: &str, text: &str, needle: &str) -> String {
        let hover = self.request("textDocument/hover", place(uri, text, needle));
        hover["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    pub fn hints(&mut self, uri: &str) -> Value {
        let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1_000_000, "character": 0 } });
        self.request(
            "textDocument/inlayHint",
            json!({ "textDocument": { "uri": uri }, "range": range }),
        )
    }

    pub fn actions(&mut self, uri: &str, range: &Value) -> Value {
        let params = json!({ "textDocument": { "uri": uri }, "range": range, "context": { "diagnostics": [] } });
        self.request("textDocument/codeAction", params)
    }

    pub fn diagnostics(&mut self, uri: &str) -> Value {
        self.request("textDocument/diagnostic", json!({ "textDocument": { "uri": uri } }))["items"]
            .take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut headers = String::new();
    while !headers.ends_with("\r\n\r\n") {
        if output.read_line(&mut headers).ok()? == 0 {
            return None;
        }
    }
    let length = headers.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
