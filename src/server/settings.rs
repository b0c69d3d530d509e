//! The editor's settings under `whnf`. A wrong one is reported, and costs only itself.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::ide::{Rule, Style};
use crate::project::Levels;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    #[serde(flatten)]
    pub style: Style,
    pub rules: Levels,
}

impl Default for Settings {
    fn default() -> Self {
        let rules = Rule::ALL.map(|rule| (rule.code().to_owned(), rule.default_level()));
        Self { style: Style::default(), rules: rules.into() }
    }
}

impl Settings {
    /// The settings in what a client sent, with or without `whnf` around them.
    pub fn section(sent: &Value) -> Option<&Value> {
        let known = json!(Self::default());
        let is_bare = sent.as_object()?.keys().any(|key| known.get(key).is_some());
        sent.get("whnf").or(is_bare.then_some(sent))
    }

    /// Later sections win. Also returns what is wrong in them.
    pub fn read<'a>(sections: impl IntoIterator<Item = &'a Value>) -> (Self, Vec<String>) {
        let (mut merged, mut mistakes) = (json!(Self::default()), Vec::new());
        for (key, value) in sections.into_iter().filter_map(Value::as_object).flatten() {
            // The editors' plugins keep settings of their own here, such as the server's path.
            if merged.get(key).is_some() {
                merge(&mut merged, &format!("/{key}"), value, &mut mistakes);
            }
        }
        (Self::deserialize(merged).unwrap_or_default(), mistakes)
    }
}

fn merge(merged: &mut Value, pointer: &str, value: &Value, mistakes: &mut Vec<String>) {
    let mut trial = merged.clone();
    let mistake = match (trial.pointer_mut(pointer), value) {
        (None, _) => "there is no such setting".to_owned(),
        // Lua writes an empty table as a list.
        _ if value.is_null() || *value == json!([]) => return,
        (Some(Value::Object(_)), Value::Object(fields)) => {
            for (key, value) in fields {
                merge(merged, &format!("{pointer}/{key}"), value, mistakes);
            }
            return;
        }
        (Some(Value::Object(_)), _) => "expected an object".to_owned(),
        (Some(slot), _) => {
            *slot = value.clone();
            match Settings::deserialize(&trial) {
                Ok(_) => return *merged = trial,
                Err(error) => error.to_string().replace("unknown variant", "unknown value"),
            }
        }
    };
    mistakes.push(format!("The setting whnf{} is ignored: {mistake}", pointer.replace('/', ".")));
}
