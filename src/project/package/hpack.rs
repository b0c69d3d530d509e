//! The targets of a `package.yaml`, as hpack would write them into a `.cabal` file.

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{ScanError, Yaml, YamlLoader};

use super::condition::{self, Flags};
use super::{Package, Target, TargetKind};
use crate::project::Mistake;

const MAX_DEPTH: usize = 100;
const MAX_NODES: usize = 100_000;

pub fn parse(text: &str) -> Result<Package, Mistake> {
    check_size(text)?;
    let documents = YamlLoader::load_from_str(text).map_err(yaml_mistake)?;
    let root = documents.first().unwrap_or(&Yaml::Null);
    let flags: Flags = entries(&root["flags"])
        .map(|(name, flag)| (name.to_lowercase(), flag["default"].as_bool().unwrap_or(true)))
        .collect();

    let mut sections = Vec::new();
    for (key, value) in entries(root) {
        match key {
            "library" => sections.push((TargetKind::Library, value)),
            "executable" => sections.push((TargetKind::Program, value)),
            "internal-libraries" => sections.extend(
                entries(value)
                    .map(|(name, section)| (TargetKind::NamedLibrary(name.into()), section)),
            ),
            "executables" | "tests" | "benchmarks" => {
                sections.extend(entries(value).map(|(_, section)| (TargetKind::Program, section)));
            }
            _ => {}
        }
    }
    let mut package =
        Package { name: root["name"].as_str().unwrap_or_default().into(), targets: Vec::new() };
    for (kind, section) in sections {
        let mut target = Target { kind, language: Some("Haskell2010".into()), ..Target::default() };
        for fields in [root, section] {
            add_fields(&mut target, fields, &flags).map_err(|(condition, message)| {
                let line = text.lines().position(|line| line.contains(condition)).unwrap_or(0) + 1;
                Mistake { line, message }
            })?;
        }
        package.targets.push(target);
    }
    Ok(package)
}

/// The error has a condition that cannot be read, and the message about it.
fn add_fields<'a>(
    target: &mut Target,
    fields: &'a Yaml,
    flags: &Flags,
) -> Result<(), (&'a str, String)> {
    for (key, value) in entries(fields) {
        let mut add = |field, quote| {
            let names = entries(value).map(|(name, _)| name);
            let items =
                items(value).iter().filter_map(|item| item.as_str().or(item["name"].as_str()));
            names
                .chain(items)
                .for_each(|item| target.add_field(field, &format!("{quote}{item}{quote}")));
        };
        match key {
            "source-dirs" => add("hs-source-dirs", "\""),
            "main" => add("main-is", "\""),
            "language" => add("default-language", ""),
            "dependencies" => add("build-depends", ""),
            "exposed-modules" | "other-modules" | "default-extensions" | "ghc-options"
            | "cpp-options" => add(key, ""),
            "<<" => items(value).iter().try_for_each(|merged| add_fields(target, merged, flags))?,
            _ => {}
        }
    }
    for conditional in items(&fields["when"]) {
        let holds = match &conditional["condition"] {
            Yaml::String(text) => {
                condition::holds(text, flags).map_err(|why| (text.as_str(), why))?
            }
            other => other.as_bool().unwrap_or(false),
        };
        let branches: &[&Yaml] =
            if holds { &[conditional, &conditional["then"]] } else { &[&conditional["else"]] };
        branches.iter().try_for_each(|branch| add_fields(target, branch, flags))?;
    }
    Ok(())
}

fn entries(map: &Yaml) -> impl Iterator<Item = (&str, &Yaml)> {
    map.as_hash().into_iter().flatten().filter_map(|(key, value)| Some((key.as_str()?, value)))
}

/// hpack takes a single value for a list of one.
fn items(list: &Yaml) -> &[Yaml] {
    match list {
        Yaml::Array(items) => items,
        Yaml::BadValue | Yaml::Null => &[],
        single => std::slice::from_ref(single),
    }
}

/// The loader recurses, and copies what an alias names, so a short text could exhaust it.
fn check_size(text: &str) -> Result<(), Mistake> {
    let mut parser = Parser::new_from_str(text);
    let mut anchor_sizes = rustc_hash::FxHashMap::default();
    let (mut open, mut nodes) = (Vec::new(), 0);
    loop {
        let (event, mark) = parser.next_token().map_err(yaml_mistake)?;
        match event {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push((anchor, nodes))
            }
            Event::SequenceEnd | Event::MappingEnd => {
                anchor_sizes.extend(open.pop().map(|(anchor, start)| (anchor, nodes - start)));
            }
            Event::Alias(anchor) => nodes += anchor_sizes.get(&anchor).unwrap_or(&0),
            _ => {}
        }
        nodes += 1;
        if open.len() > MAX_DEPTH || nodes > MAX_NODES {
            let message =
                format!("more than {MAX_NODES} values, or nested more than {MAX_DEPTH} deep");
            return Err(Mistake { line: mark.line(), message });
        }
    }
}

fn yaml_mistake(error: ScanError) -> Mistake {
    Mistake { line: error.marker().line(), message: error.info().to_owned() }
}
