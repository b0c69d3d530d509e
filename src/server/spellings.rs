//! Gives each URI back to the client as the client wrote it.
//!
//! Parsing normalises a URI, so that `file://` becomes `file:///` and a space becomes `%20`. A
//! client that compares URIs as text would not know its own document.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// From the normal form of a URI to the client's, where the two differ.
#[derive(Clone, Default)]
pub struct Spellings(Arc<Mutex<FxHashMap<String, String>>>);

impl Spellings {
    /// Notes how the parameters of a message from the client spell their document.
    pub fn learn(&self, params: &Value) {
        let Some(written) = params["textDocument"]["uri"].as_str() else { return };
        let Ok(normal) = Url::parse(written) else { return };
        if normal.as_str() == written {
            self.lock().remove(written);
        } else {
            self.lock().insert(normal.into(), written.to_owned());
        }
    }

    /// Respells the URIs in a message for the client.
    pub fn restore(&self, message: &mut Value) {
        let spellings = self.lock();
        if !spellings.is_empty() {
            respell(message, &spellings);
        }
    }

    fn lock(&self) -> MutexGuard<'_, FxHashMap<String, String>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn respell(value: &mut Value, spellings: &FxHashMap<String, String>) {
    match value {
        Value::Array(items) => {
            for item in items {
                respell(item, spellings);
            }
        }
        Value::Object(fields) => {
            if let Some(Value::String(uri)) = fields.get_mut("uri")
                && let Some(written) = spellings.get(uri)
            {
                uri.clone_from(written);
            }
            // A workspace edit has URIs for keys.
            if let Some(Value::Object(changes)) = fields.get_mut("changes") {
                for (uri, edits) in std::mem::take(changes) {
                    changes.insert(spellings.get(&uri).cloned().unwrap_or(uri), edits);
                }
            }
            for field in fields.values_mut() {
                respell(field, spellings);
            }
        }
        _ => {}
    }
}
