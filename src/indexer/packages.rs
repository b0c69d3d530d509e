//! The entries of a GHC package database.

use std::path::{Path, PathBuf};

use crate::library::built_in;
use crate::syntax::{Name, Version};

/// One installed build of a package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Package {
    /// `package`, or `package:library` for a named library.
    pub name: Name,
    pub version: Version,
    pub id: String,
    /// A hash of its interfaces, which tells apart builds whose ids are the same.
    pub abi: String,
    /// The ids of the packages that it depends on.
    pub depends: Vec<String>,
    pub exposed: Vec<Name>,
    pub hidden: Vec<Name>,
    pub reexports: Vec<Reexport>,
    import_dirs: Vec<PathBuf>,
}

/// A module of another package that this one exposes: `Name from package_id:Original`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reexport {
    pub name: Name,
    pub package_id: String,
    pub original: Name,
}

impl Package {
    /// Reads a `.conf` file from the package database at `database`.
    pub fn read(conf: &str, database: &Path) -> Option<Package> {
        let field = |name: &str| field(conf, name);
        let first = |name: &str| field(name).into_iter().next();
        let name = match (first("package-name"), first("lib-name")) {
            (Some(package), Some(library)) => format!("{package}:{library}"),
            _ => first("name")?,
        };
        // `${pkgroot}` is the database's parent folder. A relative path may have an empty parent.
        let database = std::path::absolute(database).ok()?;
        let root = database.parent().unwrap_or(&database).to_string_lossy();
        let dir = |dir: &String| dir.replace("${pkgroot}", &root).replace("$topdir", &root).into();
        let (exposed, reexports) = exposed_modules(&field("exposed-modules"));
        Some(Package {
            name: name.into(),
            version: Version::parse(&first("version")?)?,
            id: first("id")?,
            abi: first("abi").unwrap_or_default(),
            depends: field("depends"),
            exposed,
            hidden: field("hidden-modules").iter().map(Name::from).collect(),
            reexports,
            import_dirs: field("import-dirs").iter().map(dir).collect(),
        })
    }

    pub fn is_core(&self) -> bool {
        built_in::is_core(self.name)
    }

    pub fn modules(&self) -> impl Iterator<Item = Name> {
        self.exposed.iter().chain(&self.hidden).copied()
    }

    pub fn interface_file(&self, module: Name) -> Option<PathBuf> {
        let stem = module.replace('.', "/");
        let in_dir =
            |dir: &PathBuf| ["hi", "dyn_hi"].map(|suffix| dir.join(format!("{stem}.{suffix}")));
        self.import_dirs.iter().flat_map(in_dir).find(|file| file.is_file())
    }
}

/// The items of a field, which may go on over indented lines.
fn field(conf: &str, name: &str) -> Vec<String> {
    let mut lines = conf.lines();
    let Some(first) = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(':')) else {
        return Vec::new();
    };
    let rest = lines.take_while(|line| line.starts_with([' ', '\t']));
    [first].into_iter().chain(rest).flat_map(items).collect()
}

/// Items are separated by spaces or commas. One with a space in it is quoted.
fn items(line: &str) -> Vec<String> {
    let mut items = Vec::new();
    for (index, piece) in line.split('"').enumerate() {
        let is_quoted = index % 2 == 1;
        if is_quoted {
            items.push(piece.replace("\\\\", "\\"));
        } else {
            items.extend(piece.split([' ', '\t', ',']).map(str::to_owned));
        }
    }
    items.retain(|item| !item.is_empty());
    items
}

/// The package's own exposed modules, and those that it hands on.
fn exposed_modules(mut items: &[String]) -> (Vec<Name>, Vec<Reexport>) {
    let mut own = Vec::new();
    let mut reexports = Vec::new();
    loop {
        match items {
            [name, from, origin, rest @ ..] if from == "from" => {
                if let Some((package_id, original)) = origin.rsplit_once(':') {
                    reexports.push(Reexport {
                        name: name.as_str().into(),
                        package_id: package_id.to_owned(),
                        original: original.into(),
                    });
                }
                items = rest;
            }
            [name, rest @ ..] => {
                own.push(name.as_str().into());
                items = rest;
            }
            [] => return (own, reexports),
        }
    }
}
