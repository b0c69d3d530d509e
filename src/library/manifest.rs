//! A list of installed packages, with the key of each module that they offer to importers.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::syntax::{Name, Version};

#[derive(Default)]
pub struct Manifest {
    units: Vec<Unit>,
    /// By the name of the module.
    offers: FxHashMap<Name, Offers>,
}

/// Each unit that offers a module, by position, with the module's key.
type Offers = SmallVec<[(usize, Name); 1]>;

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
    /// The name and the key of each module that it exposes and whose facts are known.
    pub modules: Vec<(Name, Name)>,
}

impl Manifest {
    /// The title of its section in an archive.
    pub const TITLE: &str = "the packages";

    pub fn new(units: Vec<Unit>) -> Manifest {
        let mut offers = FxHashMap::<Name, Offers>::default();
        offers.reserve(units.iter().map(|unit| unit.modules.len()).sum());
        for (position, unit) in units.iter().enumerate() {
            for &(name, key) in &unit.modules {
                offers.entry(name).or_default().push((position, key));
            }
        }
        Manifest { units, offers }
    }

    pub fn units(&self) -> &[Unit] {
        &self.units
    }

    /// The units that offer a module called `name`, each with that module's key.
    pub fn offers(&self, name: Name) -> impl Iterator<Item = (&Unit, Name)> {
        let offers = self.offers.get(&name).into_iter().flatten();
        offers.map(|&(position, key)| (&self.units[position], key))
    }
}

/// One line for each unit.
pub fn write_units(units: &[Unit]) -> String {
    let mut text = String::new();
    for unit in units {
        let Unit { package, version, id, .. } = unit;
        let kind = if unit.replaces_built_in { "replacement" } else { "package" };
        let archives = unit.archives.join(" ");
        let modules: Vec<String> = unit.modules.iter().map(write_module).collect();
        text += &format!("{kind}\t{package}\t{version}\t{id}\t{archives}\t{}\n", modules.join(" "));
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
        modules: modules.split_ascii_whitespace().map(read_module).collect(),
    })
}

/// `Name=key`, or just `Name` if that is the key too.
fn write_module((name, key): &(Name, Name)) -> String {
    if name == key { name.to_string() } else { format!("{name}={key}") }
}

fn read_module(word: &str) -> (Name, Name) {
    if let Some((name, key)) = word.split_once(['=']) {
        return (name.into(), key.into());
    }
    let name = word.into();
    (name, name)
}
