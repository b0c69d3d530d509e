//! A list of installed packages, with the key of each module that they offer to importers.

use smallvec::SmallVec;

use super::name_table::NameTable;
use crate::syntax::{Name, Version};

#[derive(Default)]
pub struct Manifest {
    units: Vec<Unit>,
    /// By the name of the module.
    offers: NameTable<Offer>,
}

#[derive(Clone, Copy)]
struct Offer {
    /// A position in the list of units.
    unit: usize,
    /// `None` if the module's name is its key.
    key: Option<Name>,
}

/// One build of a package.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unit {
    /// `package`, or `package:library` for a named library.
    pub package: Name,
    pub version: Version,
    /// What the package database calls it.
    pub id: String,
    /// Whether its modules have the keys of a built-in package, of which it is another version.
    pub replaces_built_in: bool,
    /// The files that have its facts, from the root of the cache.
    pub archives: Vec<String>,
    /// The modules that it exposes and whose facts are known.
    pub modules: ModuleList,
}

/// The names and keys of some modules. They are kept as they are written, since most are never
/// looked up: `Name=key`, or just `Name` if that is the key too, with a space between modules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ModuleList(String);

impl ModuleList {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn len(&self) -> usize {
        if self.is_empty() { 0 } else { 1 + self.0.bytes().filter(|byte| *byte == b' ').count() }
    }

    pub fn push(&mut self, name: Name, key: Name) {
        if !self.is_empty() {
            self.0.push(' ');
        }
        self.0.push_str(&name);
        if key != name {
            self.0.push('=');
            self.0.push_str(&key);
        }
    }

    /// Each name with its key.
    pub fn iter(&self) -> impl Iterator<Item = (Name, Name)> {
        self.words().map(|(name, key)| (name.into(), key.unwrap_or(name).into()))
    }

    fn words(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.0.split_ascii_whitespace().map(|word| match word.split_once('=') {
            Some((name, key)) => (name, Some(key)),
            None => (word, None),
        })
    }
}

impl FromIterator<(Name, Name)> for ModuleList {
    fn from_iter<I: IntoIterator<Item = (Name, Name)>>(modules: I) -> ModuleList {
        let mut list = ModuleList::default();
        for (name, key) in modules {
            list.push(name, key);
        }
        list
    }
}

impl Manifest {
    /// The title of its section in an archive.
    pub const TITLE: &str = "the packages";

    pub fn new(units: Vec<Unit>) -> Manifest {
        let count = units.iter().map(|unit| unit.modules.len()).sum();
        let mut offers = NameTable::with_capacity(count);
        for (position, unit) in units.iter().enumerate() {
            for (name, key) in unit.modules.words() {
                offers.add(name, Offer { unit: position, key: key.map(Name::from) });
            }
        }
        Manifest { units, offers }
    }

    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// The units that offer a module called `name`, each with that module's key.
    pub fn offers(&self, name: Name) -> impl Iterator<Item = (&Unit, Name)> {
        let mut offers: SmallVec<[Offer; 2]> = self.offers.get(name).copied().collect();
        offers.sort_unstable_by_key(|offer| (offer.unit, offer.key));
        offers.into_iter().map(move |offer| (&self.units[offer.unit], offer.key.unwrap_or(name)))
    }
}

/// One line for each unit.
pub fn write_units(units: &[Unit]) -> String {
    let mut text = String::new();
    for unit in units {
        let Unit { package, version, id, .. } = unit;
        let kind = if unit.replaces_built_in { "replacement" } else { "package" };
        let archives = unit.archives.join(" ");
        text += &format!("{kind}\t{package}\t{version}\t{id}\t{archives}\t{}\n", unit.modules.0);
    }
    text
}

pub fn read_units(text: &str) -> Option<Vec<Unit>> {
    text.lines().map(read_unit).collect()
}

fn read_unit(line: &str) -> Option<Unit> {
    let fields: Vec<&str> = line.split('\t').collect();
    let [kind, package, version, id, archives, modules] = fields[..] else { return None };
    Some(Unit {
        package: package.into(),
        version: Version::parse(version)?,
        id: id.to_owned(),
        replaces_built_in: kind == "replacement",
        archives: archives.split_whitespace().map(str::to_owned).collect(),
        modules: ModuleList(modules.to_owned()),
    })
}
