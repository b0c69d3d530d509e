//! YAML as hpack and Stack read it: `!include` pastes in a file, `<<` merges mappings, and of two
//! equal keys the last wins.

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::ReadFile;
use crate::project::Mistake;

const MAX_DEPTH: usize = 100;
/// An alias counts as all that it names, so a short text can exceed this.
const MAX_NODES: usize = 100_000;
const MAX_INCLUDES: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Node {
    /// In the outermost file.
    pub line: usize,
    value: Value,
}

#[derive(Clone, Debug, Default)]
enum Value {
    #[default]
    Null,
    Scalar(String),
    List(Arc<[Node]>),
    Mapping(Arc<[(String, Node)]>),
}

static NULL: Node = Node { line: 1, value: Value::Null };

pub fn parse(text: &str, read: ReadFile<'_>) -> Result<Node, Mistake> {
    let mut paster = Paster { read, text: String::new(), lines: Vec::new(), includes: 0 };
    for (index, line) in text.lines().enumerate() {
        paster.add_line(line, "", Path::new(""), index + 1)?;
    }
    let mut loader = Loader {
        parser: Parser::new_from_str(&paster.text),
        lines: &paster.lines,
        anchors: FxHashMap::default(),
        nodes: 0,
    };
    Ok(loader.node(0)?.unwrap_or_default())
}

impl Node {
    /// A null node if there is no such key.
    pub fn get(&self, key: &str) -> &Node {
        self.entries().find(|(name, _)| *name == key).map_or(&NULL, |(_, node)| node)
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &Node)> {
        let entries: &[(String, Node)] = match &self.value {
            Value::Mapping(entries) => entries,
            _ => &[],
        };
        entries.iter().map(|(key, node)| (key.as_str(), node))
    }

    /// A single value counts as a list of one.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            Value::Null => &[],
            Value::Scalar(_) | Value::Mapping(_) => std::slice::from_ref(self),
        }
    }

    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(text) => Some(text),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self.value, Value::Null)
    }

    pub fn is_true(&self) -> bool {
        self.text()
            .is_some_and(|text| ["true", "yes", "on"].contains(&text.to_lowercase().as_str()))
    }
}

/// Pastes included files in as text, since the anchors of one file can be used in another.
struct Paster<'a> {
    read: ReadFile<'a>,
    text: String,
    /// For each line of `text`, the line of the outermost file that it comes from.
    lines: Vec<usize>,
    includes: usize,
}

impl Paster<'_> {
    /// Appends `line` after `indent`, and then the file that it includes from `folder`, if any.
    /// `origin` is the line of the outermost file that led here.
    fn add_line(
        &mut self,
        line: &str,
        indent: &str,
        folder: &Path,
        origin: usize,
    ) -> Result<(), Mistake> {
        let include = line.split_once("!include ").filter(|(before, _)| !before.contains('#'));
        self.text.push_str(indent);
        self.text.push_str(include.map_or(line, |(before, _)| before));
        self.text.push('\n');
        self.lines.push(origin);
        let Some((before, name)) = include else { return Ok(()) };

        let mistake = |message| Mistake { line: origin, message };
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            return Err(mistake(format!("more than {MAX_INCLUDES} files are included")));
        }
        let name = name.split(" #").next().unwrap_or(name).trim().trim_matches(['"', '\'']);
        let path: PathBuf = folder.join(name);
        let text = (self.read)(&path).ok_or_else(|| mistake(format!("`{name}` cannot be read")))?;
        // Indent the file past the key that includes it, so that it becomes that key's value.
        let indent = " ".repeat(indent.len() + before.len() + 1);
        for line in text.lines().filter(|line| line.trim_end() != "---") {
            self.add_line(line, &indent, path.parent().unwrap_or(folder), origin)?;
        }
        Ok(())
    }
}

struct Loader<'a> {
    parser: Parser<std::str::Chars<'a>>,
    lines: &'a [usize],
    /// Each anchored node, with the number of nodes in it.
    anchors: FxHashMap<usize, (Node, usize)>,
    nodes: usize,
}

impl Loader<'_> {
    /// The next node. `None` at the end of a list, a mapping or the text.
    fn node(&mut self, depth: usize) -> Result<Option<Node>, Mistake> {
        let (event, mark) = self.parser.next_token().map_err(|error| Mistake {
            line: self.origin(error.marker().line()),
            message: error.info().to_owned(),
        })?;
        let line = self.origin(mark.line());
        let nodes_before = self.nodes;
        self.nodes += 1;
        if depth > MAX_DEPTH || self.nodes > MAX_NODES {
            let message =
                format!("more than {MAX_NODES} values, or nested more than {MAX_DEPTH} deep");
            return Err(Mistake { line, message });
        }
        let (anchor, value) = match event {
            Event::StreamStart | Event::DocumentStart => return self.node(depth),
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == TScalarStyle::Plain && ["", "~", "null"].contains(&&*text);
                (anchor, if is_null { Value::Null } else { Value::Scalar(text) })
            }
            Event::SequenceStart(anchor, _) => (anchor, Value::List(self.children(depth)?.into())),
            Event::MappingStart(anchor, _) => (anchor, mapping(&self.children(depth)?)),
            Event::Alias(anchor) => {
                let (node, size) = self.anchors.get(&anchor).cloned().unwrap_or_default();
                self.nodes += size;
                return Ok(Some(node));
            }
            _ => return Ok(None),
        };
        let node = Node { line, value };
        // The parser gives 0 for a node with no anchor.
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), self.nodes - nodes_before));
        }
        Ok(Some(node))
    }

    fn children(&mut self, depth: usize) -> Result<Vec<Node>, Mistake> {
        let mut children = Vec::new();
        while let Some(child) = self.node(depth + 1)? {
            children.push(child);
        }
        Ok(children)
    }

    fn origin(&self, line: usize) -> usize {
        self.lines.get(line.saturating_sub(1)).or(self.lines.last()).copied().unwrap_or(1)
    }
}

/// Makes a mapping of keys and values that alternate. A key of its own wins over a merged one.
fn mapping(children: &[Node]) -> Value {
    let mut entries: Vec<(String, Node)> = Vec::new();
    let mut positions: FxHashMap<&str, usize> = FxHashMap::default();
    let (pairs, _) = children.as_chunks();
    for [key, value] in pairs {
        let key = key.text().unwrap_or_default();
        if key == "<<" {
            for (key, value) in value.items().iter().flat_map(Node::entries) {
                if let Entry::Vacant(position) = positions.entry(key) {
                    position.insert(entries.len());
                    entries.push((key.to_owned(), value.clone()));
                }
            }
        } else if let Some(&position) = positions.get(key) {
            entries[position] = (key.to_owned(), value.clone());
        } else {
            positions.insert(key, entries.len());
            entries.push((key.to_owned(), value.clone()));
        }
    }
    Value::Mapping(entries.into())
}
