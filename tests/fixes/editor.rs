//! The quick fixes that an editor is offered, which are more than `--fix` applies.

use serde_json::{Value, json};

use crate::client::{Client, uri};
use crate::project::{Project, WHNF};

pub struct QuickFix {
    pub title: String,
    /// That of the finding, counted from 0.
    pub line: usize,
    edits: Vec<Edit>,
}

/// The start and the end as a line and a column, and the new text.
type Edit = ([usize; 2], [usize; 2], String);

/// Every fix for every finding in `file`. None may edit another file.
pub fn quick_fixes(project: &Project, file: &str) -> Vec<QuickFix> {
    let mut client = Client::spawn(project.command(WHNF));
    client.initialize(&[&project.root()], json!({}));
    let uri = uri(&project.root().join(file));
    let text = project.read(file);
    client.open(&uri, &text);
    let end = json!({ "line": text.lines().count(), "character": 0 });
    let range = json!({ "start": { "line": 0, "character": 0 }, "end": end });
    let params =
        json!({ "textDocument": { "uri": uri }, "range": range, "context": { "diagnostics": [] } });
    let actions = client.request("textDocument/codeAction", params);

    let position = |it: &Value| ["line", "character"].map(|key| it[key].as_u64().unwrap() as usize);
    let edit = |it: &Value| {
        let range = &it["range"];
        (position(&range["start"]), position(&range["end"]), it["newText"].as_str().unwrap().into())
    };
    let fixes = actions.as_array().unwrap().iter().filter(|it| it["kind"] == "quickfix");
    let quick_fix = |action: &Value| QuickFix {
        title: action["title"].as_str().unwrap().into(),
        line: position(&action["diagnostics"][0]["range"]["start"])[0],
        edits: action["edit"]["changes"][&uri].as_array().unwrap().iter().map(edit).collect(),
    };
    fixes.map(quick_fix).collect()
}

/// `text`, which is ASCII, after `fixes`. They may share an edit, such as a pragma, but not overlap.
pub fn apply(text: &str, fixes: &[&QuickFix]) -> String {
    let mut edits: Vec<&Edit> = Vec::new();
    for edit in fixes.iter().flat_map(|fix| &fix.edits) {
        if !edits.contains(&edit) {
            edits.push(edit);
        }
    }
    edits.sort_by_key(|(start, end, _)| (*start, *end));
    let offset = |[line, column]: [usize; 2]| {
        text.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    };
    let mut result = text.to_owned();
    for (start, end, new) in edits.into_iter().rev() {
        result.replace_range(offset(*start)..offset(*end), new);
    }
    result
}
