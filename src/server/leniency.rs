//! Rewrites valid messages that lsp-types would refuse or misread.
//!
//! lsp-types fails a whole request over one value that it does not know, even in a field that whnf
//! never reads. So such fields are taken out before it sees them.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;

pub fn repair(call: Request) -> Request {
    let (method, id, mut params) = call.into_parts();
    match (&*method, &mut params) {
        // Clients write "no parameters" as nothing, `null`, `{}` or `[]`.
        ("shutdown", _) => params = None,
        ("initialized", _) => params = Some(json!({})),
        ("initialize", Some(Value::Object(fields))) => {
            fields.remove("trace");
            // lsp-types misspells `workspace.diagnostics`, and would drop it. It leaves what is
            // under `experimental` alone, so `ClientSupport` reads the capabilities from there.
            if let Some(capabilities @ Value::Object(_)) = fields.get_mut("capabilities") {
                *capabilities = json!({ "experimental": capabilities.take() });
            }
        }
        // These are other servers' diagnostics too. whnf finds its own from the range.
        ("textDocument/codeAction", Some(params)) => {
            if let Some(Value::Object(context)) = params.get_mut("context") {
                context.insert("diagnostics".into(), json!([]));
            }
        }
        _ => {}
    }
    let mut repaired = Request::build(method);
    if let Some(id) = id {
        repaired = repaired.id(id);
    }
    if let Some(params) = params {
        repaired = repaired.params(params);
    }
    repaired.finish()
}
