//! Turns a `package.yaml` into the sections and fields that hpack would write to a `.cabal` file.

use std::path::{Path, PathBuf};

use super::outline::{self, Element};
use super::target::INFERS_EXPOSED;
use super::yaml::{self, Node};
use super::{ReadFile, lists};
use crate::project::Mistake;

/// How many files of defaults one package may use. A file that names itself would exceed it.
const MAX_DEFAULTS: usize = 100;

/// hpack's name for a list, and Cabal's.
const LISTS: &[(&str, &str)] = &[
    ("exposed-modules", "exposed-modules"),
    ("generated-exposed-modules", "exposed-modules"),
    ("other-modules", "other-modules"),
    ("generated-other-modules", "other-modules"),
    ("reexported-modules", "reexported-modules"),
    ("signatures", "signatures"),
    ("default-extensions", "default-extensions"),
    ("language", "default-language"),
    ("ghc-options", "ghc-options"),
    ("cpp-options", "cpp-options"),
];

/// How hpack and Cabal spell one kind of component.
struct SectionKind {
    /// hpack's key for a single section with no name of its own, if there is such a key.
    single_key: Option<&'static str>,
    /// hpack's key for a mapping from names to sections.
    named_key: &'static str,
    cabal_keyword: &'static str,
}

#[rustfmt::skip]
const SECTION_KINDS: &[SectionKind] = &[
    SectionKind { single_key: Some("library"), named_key: "internal-libraries", cabal_keyword: "library" },
    SectionKind { single_key: Some("executable"), named_key: "executables", cabal_keyword: "executable" },
    SectionKind { single_key: None, named_key: "tests", cabal_keyword: "test-suite" },
    SectionKind { single_key: None, named_key: "benchmarks", cabal_keyword: "benchmark" },
];

pub fn parse(text: &str, read: ReadFile<'_>) -> Result<Vec<Element>, Mistake> {
    let root = yaml::parse(text, read)?;
    let mut reader = Reader { read, defaults_read: 0 };
    // The files of defaults and then `package.yaml` itself. Later layers override earlier ones.
    let layers = reader.with_defaults(&root, Path::new(""))?;
    let last_text = |key| layers.iter().rev().find_map(|layer| layer.get(key).text());

    let mut elements = Vec::new();
    for key in ["name", "version", "build-type"] {
        elements.extend(last_text(key).map(|value| Element::field(key, value, 1)));
    }
    for (name, flag) in layers.iter().flat_map(|layer| layer.get("flags").entries()) {
        let default =
            Element::field("default", &flag.get("default").is_true().to_string(), flag.line);
        elements.push(Element::section("flag", name, vec![default], flag.line));
    }
    for kind in SECTION_KINDS {
        let keyword = kind.cabal_keyword;
        // The main library has no name, and a single executable is named after the package.
        let single_name =
            if keyword == "library" { "" } else { last_text("name").unwrap_or_default() };
        for (name, parts) in reader.sections(&layers, kind, single_name)? {
            elements.push(Element::section(keyword, name, section(&layers, &parts)?, 1));
        }
    }
    for text in layers.iter().flat_map(|it| it.get("verbatim").items()).filter_map(Node::text) {
        elements.extend(outline::parse(text)?);
    }
    Ok(elements)
}

struct Reader<'a> {
    read: ReadFile<'a>,
    defaults_read: usize,
}

impl Reader<'_> {
    /// The name of each section of one kind, with its parts from every layer that has it.
    fn sections<'n>(
        &mut self,
        layers: &'n [Node],
        kind: &SectionKind,
        single_name: &'n str,
    ) -> Result<Vec<(&'n str, Vec<Node>)>, Mistake> {
        let mut sections: Vec<(&str, Vec<Node>)> = Vec::new();
        for layer in layers {
            let single = layer.entries().find(|(key, _)| Some(*key) == kind.single_key);
            let single = single.map(|(_, node)| (single_name, node));
            for (name, node) in single.into_iter().chain(layer.get(kind.named_key).entries()) {
                let parts = self.with_defaults(node, Path::new(""))?;
                match sections.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, earlier)) => earlier.extend(parts),
                    None => sections.push((name, parts)),
                }
            }
        }
        Ok(sections)
    }

    /// The contents of the files that `node` names as its `defaults`, and last `node` itself.
    fn with_defaults(&mut self, node: &Node, folder: &Path) -> Result<Vec<Node>, Mistake> {
        let mut layers = Vec::new();
        for source in node.get("defaults").items() {
            let mistake = |message| Mistake { line: source.line, message };
            let Some(name) = source.get("local").text() else {
                return Err(mistake(
                    "these defaults are on GitHub, which whnf does not read".into(),
                ));
            };
            self.defaults_read += 1;
            if self.defaults_read > MAX_DEFAULTS {
                return Err(mistake(format!(
                    "there are more than {MAX_DEFAULTS} files of defaults"
                )));
            }
            let path = folder.join(name);
            let inner_folder: PathBuf = path.parent().unwrap_or(folder).to_owned();
            let text =
                (self.read)(&path).ok_or_else(|| mistake(format!("`{name}` cannot be read")))?;
            let defaults = yaml::parse(&text, &mut |file| (self.read)(&inner_folder.join(file)))
                .map_err(|inner| {
                    mistake(format!("in `{name}`, line {}: {}", inner.line, inner.message))
                })?;
            layers.extend(self.with_defaults(&defaults, &inner_folder)?);
        }
        layers.push(node.clone());
        Ok(layers)
    }
}

/// The fields of one section: those that the package's `layers` give to all, then its own.
fn section(layers: &[Node], parts: &[Node]) -> Result<Vec<Element>, Mistake> {
    let mut fields = vec![Element::field("default-language", "Haskell2010", 1)];
    for node in layers.iter().chain(parts) {
        add_fields(node, &mut fields);
    }
    if parts.iter().all(|part| part.get("exposed-modules").is_null()) {
        fields.push(Element::field(INFERS_EXPOSED, "", 1));
    }
    // Text is added as it is, and a mapping replaces the fields that it names.
    for verbatim in parts.iter().flat_map(|part| part.get("verbatim").items()) {
        if let Some(text) = verbatim.text() {
            let mistake = |inner: Mistake| Mistake { line: verbatim.line, ..inner };
            fields.extend(outline::parse(text).map_err(mistake)?);
        }
        for (name, value) in verbatim.entries() {
            let name = name.to_lowercase();
            fields.retain(|field| field.name != name);
            fields.extend(value.text().map(|text| Element::field(&name, text, value.line)));
        }
    }
    Ok(fields)
}

/// Adds Cabal's fields for the keys of `node`, and an `if` and an `else` for each of its `when`s.
fn add_fields(node: &Node, fields: &mut Vec<Element>) {
    for (key, value) in node.entries() {
        let texts = value.items().iter().filter_map(Node::text);
        let field = |name, text: &str| Element::field(name, text, value.line);
        let quoted = |name, path: &str| field(name, &format!("\"{}\"", path.replace('\\', "/")));
        match key {
            "source-dirs" => fields.extend(texts.map(|dir| quoted("hs-source-dirs", dir))),
            "include-dirs" => fields.extend(texts.map(|dir| quoted("include-dirs", dir))),
            "main" => fields.extend(texts.map(|main| quoted("main-is", &main_file(main)))),
            "dependencies" => add_dependencies(value, fields),
            _ => {
                if let Some((_, name)) = LISTS.iter().find(|(hpack_name, _)| *hpack_name == key) {
                    fields.extend(texts.map(|text| field(name, text)));
                }
            }
        }
    }
    for conditional in node.get("when").items() {
        let condition = conditional.get("condition");
        let mut chosen = Vec::new();
        add_fields(conditional, &mut chosen);
        add_fields(conditional.get("then"), &mut chosen);
        let mut otherwise = Vec::new();
        add_fields(conditional.get("else"), &mut otherwise);
        let text = condition.text().unwrap_or_default();
        fields.push(Element::section("if", text, chosen, condition.line));
        fields.push(Element::section("else", "", otherwise, condition.line));
    }
}

/// `Main.hs` as it is, and `App/Run.hs` for `App.Run` or `App.Run.start`.
fn main_file(main: &str) -> String {
    if main.contains('/') || [".hs", ".lhs", ".hsc", ".c"].iter().any(|end| main.ends_with(end)) {
        return main.to_owned();
    }
    let parts: Vec<&str> =
        main.split('.').filter(|part| part.starts_with(char::is_uppercase)).collect();
    parts.join("/") + ".hs"
}

/// Takes a text, a list of texts and of mappings with a `name`, or a mapping from names.
fn add_dependencies(list: &Node, fields: &mut Vec<Element>) {
    for item in list.items() {
        if let Some(text) = item.text() {
            add_dependency(text, &Node::default(), item.line, fields);
        } else if let Some(name) = item.get("name").text() {
            add_dependency(name, item, item.line, fields);
        } else {
            for (name, details) in item.entries() {
                add_dependency(name, details, item.line, fields);
            }
        }
    }
}

/// Adds the dependency `text`, whose `details` are a range or a mapping. It replaces an earlier one
/// on the same package, unless either is on a named library, as in `package:library`.
fn add_dependency(text: &str, details: &Node, line: usize, fields: &mut Vec<Element>) {
    let (package, rest) = lists::split_package(text);
    if !rest.starts_with(':') {
        fields.retain(|field| match &field.body {
            outline::Body::Field(value) if field.name == "build-depends" => {
                let (earlier, rest) = lists::split_package(value);
                earlier != package || rest.starts_with(':')
            }
            _ => true,
        });
    }
    let range = details.text().or(details.get("version").text()).unwrap_or_default();
    let equals = if range.starts_with(|c: char| c.is_ascii_digit()) { "==" } else { "" };
    fields.push(Element::field("build-depends", &format!("{text} {equals}{range}"), line));
    for mixin in details.get("mixin").items().iter().filter_map(Node::text) {
        fields.push(Element::field("mixins", &format!("{text} {mixin}"), line));
    }
}
