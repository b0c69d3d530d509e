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
    pub index: IndexSettings,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub struct IndexSettings {
    /// Whether the server indexes the dependencies by itself.
    pub enabled: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let rules = Rule::ALL.map(|rule| (rule.code().to_owned(), rule.default_level()));
        Self {
            style: Style::default(),
            rules: rules.into(),
            index: IndexSettings { enabled: true },
        }
    }
}

impl Settings {
    /// The settings in what a client sent, with or without `whnf` around them.
    pub fn section(sent: &Value) -> Option<&Value> {
        if let Some(section) = sent.get("whnf") {
            return Some(section);
        }
        let known = json!(Self::default());
        let is_bare = sent.as_object()?.keys().any(|key| known.get(key).is_some());
        if is_bare { Some(sent) } else { None }
    }

    /// Later sections win. Also returns what is wrong in them.
    pub fn read<'a>(sections: impl IntoIterator<Item = &'a Value>) -> (Self, Vec<String>) {
        let mut merged = json!(Self::default());
        let mut mistakes = Vec::new();
        for (key, value) in sections.into_iter().filter_map(Value::as_object).flatten() {
            // The editors' plugins keep settings of their own here, such as the server's path.
            if merged.get(key).is_some() {
                merge(&mut merged, &format!("/{key}"), value, &mut mistakes);
            }
        }
        (Self::deserialize(merged).unwrap_or_default(), mistakes)
    }
}

/// Lays `value` over the part of `merged` at `pointer`, field by field, leaving out what is wrong.
fn merge(merged: &mut Value, pointer: &str, value: &Value, mistakes: &mut Vec<String>) {
    let outcome = match (merged.pointer(pointer), value) {
        (None, _) => Err("there is no such setting".to_owned()),
        // Lua writes an empty table as a list.
        _ if value.is_null() || *value == json!([]) => Ok(()),
        (Some(Value::Object(_)), Value::Object(fields)) => {
            for (key, value) in fields {
                merge(merged, &format!("{pointer}/{key}"), value, mistakes);
            }
            Ok(())
        }
        (Some(Value::Object(_)), _) => Err("expected an object".to_owned()),
        (Some(_), _) => set_if_valid(merged, pointer, value),
    };
    if let Err(mistake) = outcome {
        mistakes
            .push(format!("The setting whnf{} is ignored: {mistake}", pointer.replace('/', ".")));
    }
}

fn set_if_valid(merged: &mut Value, pointer: &str, value: &Value) -> Result<(), String> {
    let mut trial = merged.clone();
    *trial.pointer_mut(pointer).expect("the caller found the setting") = value.clone();
    if let Err(error) = Settings::deserialize(&trial) {
        return Err(error.to_string().replace("unknown variant", "unknown value"));
    }
    *merged = trial;
    Ok(())
}
