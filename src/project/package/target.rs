//! One library, executable, test suite or benchmark, as its fields describe it.

use super::fields::{Field, Presence};
use super::lists::{self, Mixin, Requirement};
use crate::project::{ComponentKind, GhcOption, Mistake, Reexport};
use crate::syntax::{Dialect, Name, Switch, VersionRange};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Target {
    pub kind: ComponentKind,
    /// Empty for the package's main library.
    pub name: String,
    /// Whether this is how another target would be under other flags or on another system. It is
    /// there for the modules that only such a build has.
    pub is_variant: bool,
    /// Relative to the package's folder. Never empty.
    pub source_dirs: Vec<String>,
    /// Source folders under a condition that cannot be decided.
    pub undecided_dirs: Vec<String>,
    pub include_dirs: Vec<String>,
    /// Relative to a source folder.
    pub main_files: Vec<String>,
    pub exposed_modules: Vec<Name>,
    pub other_modules: Vec<Name>,
    /// Whether every module in the source folders is exposed, unless `other_modules` lists it.
    pub infers_exposed: bool,
    /// Modules whose contents whnf cannot know: Backpack's signatures, and what a mixin
    /// renames under a condition that cannot be decided.
    pub unknown_modules: Vec<Name>,
    pub reexports: Vec<Reexport>,
    /// One for each library. `None` if the description has no `build-depends` at all.
    pub requirements: Option<Vec<Requirement>>,
    /// The libraries in `requirements` that only some builds may depend on.
    pub undecided_libraries: Vec<Name>,
    pub mixins: Vec<Mixin>,
    pub dialect: Dialect,
    pub has_conditional_dialect: bool,
    pub ghc_options: Vec<GhcOption>,
}

/// A field that hpack's reader adds where hpack would list the modules that it finds.
pub const INFERS_EXPOSED: &str = "x-infers-exposed-modules";

impl Target {
    /// Adds to `warnings` each extension that does not exist.
    pub(super) fn new(
        kind: ComponentKind,
        name: &str,
        fields: &[Field<'_>],
        warnings: &mut Vec<Mistake>,
    ) -> Self {
        let mut target = Self { kind, name: name.to_owned(), ..Self::default() };
        target.dialect.extensions.push("Haskell98".into());
        for field in fields {
            target.add_for_any_build(field);
            if field.presence.is_certain() {
                target.add_certain(field);
            }
        }
        for field in fields.iter().filter(|field| field.presence == Presence::Undecided) {
            target.add_undecided(field);
        }
        for field in fields.iter().filter(|field| field.presence != Presence::Excluded) {
            warnings.extend(unknown_extensions(field));
        }
        if target.source_dirs.is_empty() {
            target.source_dirs.push(".".into());
        }
        target.infers_exposed |= target.exposed_modules.is_empty();
        target
    }

    /// Whether other packages can import `module`, if it is one of this target's own.
    pub fn exposes(&self, module: Name) -> bool {
        self.kind == ComponentKind::Library
            && (self.exposed_modules.contains(&module)
                || self.infers_exposed && module != "Main" && !self.other_modules.contains(&module))
    }

    pub fn lists(&self, module: Name) -> bool {
        self.exposed_modules.contains(&module) || self.other_modules.contains(&module)
    }

    pub fn bounds_on(&self, library: &str) -> Option<&VersionRange> {
        self.requirements.iter().flatten().find(|it| it.library == library).map(|it| &it.range)
    }

    /// Notes GHC's options, and whether a condition changes the extensions. A fix must compile in
    /// every build, so this counts even the fields that are excluded here.
    fn add_for_any_build(&mut self, field: &Field<'_>) {
        let is_conditional = field.presence != Presence::Unconditional;
        if field.name == "ghc-options" {
            let options = lists::options(field.value).into_iter();
            self.ghc_options.extend(options.map(|text| GhcOption { text, is_conditional }));
        }
        self.has_conditional_dialect |= is_conditional && !dialect_of(field).extensions.is_empty();
    }

    fn add_certain(&mut self, field: &Field<'_>) {
        let items = || lists::items(field.value);
        let names = || lists::names(field.value);
        add_to_dialect(&mut self.dialect, field);
        match field.name {
            "hs-source-dirs" | "hs-source-dir" => self.source_dirs.extend(items()),
            "include-dirs" => self.include_dirs.extend(items()),
            "cpp-options" | "ghc-options" | "hsc2hs-options" => {
                for option in lists::options(field.value) {
                    if let Some(dir) = option.trim_start_matches("-optP").strip_prefix("-I") {
                        self.include_dirs.push(dir.to_owned());
                    }
                }
            }
            "main-is" => self.main_files.extend(items()),
            "exposed-modules" => self.exposed_modules.extend(names()),
            "other-modules" | "test-module" => self.other_modules.extend(names()),
            "signatures" => self.unknown_modules.extend(names()),
            "reexported-modules" => self.reexports.extend(lists::reexports(field.value)),
            "mixins" => self.mixins.extend(lists::mixins(field.value)),
            "build-depends" => {
                for requirement in lists::requirements(field.value) {
                    self.require(requirement);
                }
            }
            INFERS_EXPOSED => self.infers_exposed = true,
            _ => {}
        }
    }

    /// Takes in a field that may or may not apply, and marks what it changes as undecided.
    fn add_undecided(&mut self, field: &Field<'_>) {
        let mut with_field = self.dialect.clone();
        add_to_dialect(&mut with_field, field);
        self.dialect.allow(&with_field);
        match field.name {
            "hs-source-dirs" | "hs-source-dir" => {
                self.undecided_dirs.extend(lists::items(field.value))
            }
            "exposed-modules" => self.add_certain(field),
            "mixins" => {
                for mixin in lists::mixins(field.value) {
                    self.unknown_modules.extend(mixin.renaming.mentioned_names());
                }
            }
            "build-depends" => {
                for Requirement { library, .. } in lists::requirements(field.value) {
                    if self.bounds_on(&library).is_none() {
                        self.undecided_libraries.push(library);
                        self.require(Requirement { library, range: VersionRange::any() });
                    }
                }
            }
            _ => {}
        }
    }

    fn require(&mut self, new: Requirement) {
        let requirements = self.requirements.get_or_insert_default();
        match requirements.iter_mut().find(|old| old.library == new.library) {
            Some(old) => old.range = old.range.intersect(&new.range),
            None => requirements.push(new),
        }
    }
}

fn add_to_dialect(dialect: &mut Dialect, field: &Field<'_>) {
    match field.name {
        "default-language" | "default-extensions" | "extensions" => {
            dialect.extensions.extend(lists::names(field.value));
        }
        "ghc-options" | "cpp-options" | "hsc2hs-options" => {
            dialect.add_options(lists::options(field.value).iter().map(String::as_str));
        }
        _ => {}
    }
}

/// What `field` alone says.
fn dialect_of(field: &Field<'_>) -> Dialect {
    let mut dialect = Dialect::default();
    add_to_dialect(&mut dialect, field);
    dialect
}

fn unknown_extensions(field: &Field<'_>) -> impl Iterator<Item = Mistake> {
    let names = dialect_of(field).extensions.into_iter();
    names.filter(|name| Switch::parse(name).is_none()).map(|name| Mistake {
        line: field.line,
        message: format!("unknown extension `{name}`, so nothing is claimed about its modules"),
    })
}
