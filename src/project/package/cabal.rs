//! The targets of a `.cabal` file, with common stanzas imported and conditionals decided.

use rustc_hash::FxHashMap;

use super::condition::{self, Flags};
use super::outline::{self, Body, Element};
use super::{Package, Target, TargetKind};
use crate::project::Mistake;

pub fn parse(text: &str) -> Result<Package, Mistake> {
    let entries = outline::parse(text)?;
    let mut package =
        Package { name: field(&entries, "name").unwrap_or_default().into(), targets: Vec::new() };
    let mut scope = Scope { flags: flags(&entries), commons: FxHashMap::default() };
    for (keyword, name, entries) in sections(&entries) {
        let kind = match keyword {
            "library" if name.is_empty() => Some(TargetKind::Library),
            "library" => Some(TargetKind::NamedLibrary(name.into())),
            "executable" | "test-suite" | "benchmark" | "foreign-library" => {
                Some(TargetKind::Program)
            }
            "common" => None,
            _ => continue,
        };
        let fields = scope.fields(entries)?;
        let Some(kind) = kind else {
            scope.commons.insert(name, fields);
            continue;
        };
        let mut target = Target { kind, ..Target::default() };
        fields.into_iter().for_each(|(name, value)| target.add_field(name, value));
        package.targets.push(target);
    }
    // Before Cabal 1.2, the library's fields stood at the top level.
    if package.targets.is_empty() {
        let mut target = Target { kind: TargetKind::Library, ..Target::default() };
        scope.fields(&entries)?.into_iter().for_each(|(name, value)| target.add_field(name, value));
        package.targets.push(target);
    }
    Ok(package)
}

type Fields<'a> = Vec<(&'a str, &'a str)>;

/// More than any package has, but stanzas that each import the last one twice would exceed it.
const MAX_FIELDS: usize = 10_000;

struct Scope<'a> {
    flags: Flags,
    commons: FxHashMap<&'a str, Fields<'a>>,
}

impl<'a> Scope<'a> {
    /// The fields that are in force among `entries`.
    fn fields(&self, entries: &'a [Element]) -> Result<Fields<'a>, Mistake> {
        let mut fields = Vec::new();
        let mut branch_taken = false;
        for entry in entries {
            let mistake = |message| Mistake { line: entry.line, message };
            match (entry.name.as_str(), &entry.body) {
                ("import", Body::Field(names)) => {
                    self.import(names, &mut fields).map_err(mistake)?
                }
                (name, Body::Field(value)) => fields.push((name, value.as_str())),
                ("elif" | "else", _) if branch_taken => {}
                (keyword @ ("if" | "elif" | "else"), Body::Section { argument, entries }) => {
                    branch_taken = keyword == "else"
                        || condition::holds(argument, &self.flags).map_err(mistake)?;
                    if branch_taken {
                        fields.extend(self.fields(entries)?);
                    }
                }
                _ => {}
            }
        }
        Ok(fields)
    }

    fn import(&self, names: &str, fields: &mut Fields<'a>) -> Result<(), String> {
        for name in names.split(',').flat_map(str::split_whitespace) {
            let unknown = || format!("no common stanza `{name}` comes before this import");
            fields.extend(self.commons.get(name).ok_or_else(unknown)?);
            if fields.len() > MAX_FIELDS {
                return Err(format!("the imports come to more than {MAX_FIELDS} fields"));
            }
        }
        Ok(())
    }
}

fn flags(entries: &[Element]) -> Flags {
    let is_off = |entries| {
        field(entries, "default").is_some_and(|value| value.eq_ignore_ascii_case("false"))
    };
    sections(entries)
        .filter(|(keyword, ..)| *keyword == "flag")
        .map(|(_, name, entries)| (name.to_lowercase(), !is_off(entries)))
        .collect()
}

fn field<'a>(entries: &'a [Element], name: &str) -> Option<&'a str> {
    entries.iter().find_map(|entry| match &entry.body {
        Body::Field(value) if entry.name == name => Some(value.trim()),
        _ => None,
    })
}

fn sections<'a>(
    entries: &'a [Element],
) -> impl Iterator<Item = (&'a str, &'a str, &'a [Element<'a>])> {
    entries.iter().filter_map(|entry| match &entry.body {
        Body::Section { argument, entries } => Some((entry.name.as_str(), *argument, &entries[..])),
        Body::Field(_) => None,
    })
}
