//! The entries of a GHC package database.

use std::path::{Path, PathBuf};

use crate::syntax::Name;

/// One installed build of a package.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Package {
    pub name: Name,
    pub version: Vec<u64>,
    pub id: String,
    /// The ids of the packages that it depends on.
    pub depends: Vec<String>,
    pub exposed: Vec<Name>,
    pub hidden: Vec<Name>,
    pub import_dirs: Vec<PathBuf>,
}

/// The packages of GHC's distribution that are embedded.
const EMBEDDED: &str = "array base binary bytestring containers deepseq directory exceptions \
    filepath ghc-bignum ghc-boot-th ghc-compact ghc-prim haskeline hpc integer-gmp mtl parsec \
    pretty process stm template-haskell terminfo text time transformers unix xhtml";

impl Package {
    /// Reads a `.conf` file from the package database at `database`.
    pub fn read(conf: &str, database: &Path) -> Option<Package> {
        let field = |name: &str| field(conf, name);
        let first = |name: &str| field(name).into_iter().next();
        let root = database.parent().unwrap_or(database).to_string_lossy();
        let version =
            first("version")?.split('.').map(str::parse).collect::<Result<_, _>>().ok()?;
        let dir = |dir: &String| dir.replace("${pkgroot}", &root).replace("$topdir", &root).into();
        Some(Package {
            name: first("name")?.into(),
            version,
            id: first("id")?,
            depends: field("depends"),
            exposed: own_modules(&field("exposed-modules")),
            hidden: own_modules(&field("hidden-modules")),
            import_dirs: field("import-dirs").iter().map(dir).collect(),
        })
    }

    /// Whether the embedded archive stands for it. Later versions of base keep their definitions
    /// in ghc-internal.
    pub fn is_embedded(&self) -> bool {
        self.name == "ghc-internal" || EMBEDDED.split(' ').any(|name| self.name == name)
    }

    pub fn modules(&self) -> impl Iterator<Item = Name> {
        self.exposed.iter().chain(&self.hidden).copied()
    }

    /// The places where a module's interface file may be.
    pub fn interface_files(&self, module: Name) -> impl Iterator<Item = PathBuf> {
        let stem = module.replace('.', "/");
        let in_dir = move |dir: &PathBuf| {
            ["hi", "dyn_hi"].map(|suffix| dir.join(format!("{stem}.{suffix}")))
        };
        self.import_dirs.iter().flat_map(in_dir)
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
    let pieces = line.split('"').enumerate().flat_map(|(index, piece)| match index % 2 {
        0 => piece.split([' ', '\t', ',']).map(str::to_owned).collect(),
        _ => vec![piece.replace("\\\\", "\\")],
    });
    pieces.filter(|item| !item.is_empty()).collect()
}

/// Leaves out each `Module from package:Module`, which has no interface file here.
fn own_modules(items: &[String]) -> Vec<Name> {
    let near_from = |index: usize| {
        items.iter().take(index + 2).skip(index.saturating_sub(1)).any(|item| item == "from")
    };
    (0..items.len())
        .filter(|index| !near_from(*index))
        .map(|index| items[index].as_str().into())
        .collect()
}
