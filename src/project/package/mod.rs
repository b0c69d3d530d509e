//! What the files of Cabal, hpack and Stack say about how to read a package's source.
//!
//! A [`Description`] is a package file as it is written. With the [`Settings`] of the project
//! around it, its conditions are decided and it becomes a [`Package`].

mod condition;
mod fields;
mod hpack;
mod lists;
mod outline;
mod script;
mod settings;
mod stack;
mod target;
#[cfg(test)]
mod tests;
mod yaml;

use std::path::Path;
use std::sync::Arc;

use super::{ComponentKind, Mistake};
use crate::syntax::{Name, Toolchain, Version, VersionRange};
use condition::{Branch, Configuration, Flags};
use fields::{Commons, Field, Presence};
use outline::{Body, Element};
pub use script::script_header;
pub use settings::Settings;
pub use target::Target;

/// Gives the text of a file that a package or project file refers to, by its path from their folder.
pub type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> Option<Arc<str>>;

/// How many lines at the top of a `.cabal` file are searched for hpack's banner.
const HPACK_BANNER_LINES: usize = 10;

/// The most variants that are made of one target. See [`Target::is_variant`].
const MAX_VARIANTS: usize = 16;

/// A package file, in Cabal's terms.
pub struct Description {
    elements: Vec<Element>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Package {
    pub name: Name,
    pub version: Option<Version>,
    /// The main library comes first, then other libraries, programs and last the variants.
    pub targets: Vec<Target>,
    /// What is wrong in the file, but does not keep the rest from being read.
    pub warnings: Vec<Mistake>,
}

/// The section that describes a target.
struct Stanza<'a> {
    kind: ComponentKind,
    name: &'a str,
    elements: &'a [Element],
}

impl Description {
    pub const HPACK_FILE: &str = "package.yaml";

    /// Whether hpack wrote this `.cabal` file, which may then be older than `package.yaml`.
    pub fn is_from_hpack(cabal: &str) -> bool {
        cabal
            .lines()
            .take(HPACK_BANNER_LINES)
            .any(|line| line.starts_with("--") && line.contains("by hpack"))
    }

    /// Reads a `.cabal` file. The values of fields are not checked here.
    pub fn of_cabal(text: &str) -> Result<Self, Mistake> {
        Ok(Self { elements: outline::parse(text)? })
    }

    pub fn of_hpack(text: &str, read: ReadFile<'_>) -> Result<Self, Mistake> {
        Ok(Self { elements: hpack::parse(text, read)? })
    }

    /// Reads what [`script_header`] found, as a package of one executable.
    pub fn of_script(header: &str) -> Result<Self, Mistake> {
        Ok(Self { elements: script::parse(header)? })
    }

    /// Decides the conditions, and makes a target of each stanza.
    pub fn configure(&self, settings: &Settings) -> Result<Package, Mistake> {
        let name = Name::from(self.field("name").unwrap_or_default());
        let version = self.field("version").and_then(Version::parse);
        let commons: Commons<'_> = self.sections("common").collect();
        let stanzas = self.stanzas();

        let mut configuration = Configuration {
            toolchain: settings.toolchain(&VersionRange::any()),
            flags: self.default_flags(),
            assumed: Vec::new(),
        };
        configuration.flags.extend(settings.flags_of(name));
        let mut builder = Builder { name, settings, commons, warnings: Vec::new() };

        // A trial run on the first stanza finds the bounds on `base`. They narrow the versions of
        // the compiler, which in turn decides more conditions.
        let (first, _) = builder.target(&stanzas[0], &configuration)?;
        if let Some(base) = first.bounds_on("base") {
            configuration.toolchain = settings.toolchain(base);
        }
        builder.warnings.clear();

        let mut targets = Vec::new();
        let mut variants = Vec::new();
        for stanza in &stanzas {
            let (target, others) = builder.target(stanza, &configuration)?;
            targets.push(target);
            for other in others.iter().take(MAX_VARIANTS) {
                let (variant, _) = builder.target(stanza, other)?;
                variants.push(Target { is_variant: true, ..variant });
            }
        }
        targets.extend(variants);
        // A `configure` script may define any macro.
        if self.field("build-type").is_some_and(|it| it.eq_ignore_ascii_case("configure")) {
            for target in &mut targets {
                target.dialect.has_unseen_macros = true;
            }
        }
        Ok(Package { name, version, targets, warnings: builder.warnings })
    }

    fn field(&self, name: &str) -> Option<&str> {
        outline::field(&self.elements, name)
    }

    /// The argument and the body of each top-level section that starts with `keyword`.
    fn sections(&self, keyword: &str) -> impl Iterator<Item = (&str, &[Element])> {
        self.elements.iter().filter_map(move |element| match &element.body {
            Body::Section { argument, elements } if element.name == keyword => {
                Some((argument.trim_matches('"'), elements.as_slice()))
            }
            _ => None,
        })
    }

    /// The stanzas in the order of [`Package::targets`]. There is at least one.
    fn stanzas(&self) -> Vec<Stanza<'_>> {
        let mut stanzas = Vec::new();
        for (keyword, kind) in [
            ("library", ComponentKind::Library),
            ("executable", ComponentKind::Executable),
            ("foreign-library", ComponentKind::Executable),
            ("test-suite", ComponentKind::Test),
            ("benchmark", ComponentKind::Benchmark),
        ] {
            let sections = self.sections(keyword);
            stanzas.extend(sections.map(|(name, elements)| Stanza { kind, name, elements }));
        }
        stanzas.sort_by_key(|stanza| (stanza.kind, !stanza.name.is_empty()));
        if stanzas.is_empty() {
            // Before Cabal 1.2, the library's fields stood at the top level.
            stanzas.push(Stanza {
                kind: ComponentKind::Library,
                name: "",
                elements: &self.elements,
            });
        }
        stanzas
    }

    fn default_flags(&self) -> Flags {
        let mut flags = Flags::new();
        for (name, elements) in self.sections("flag") {
            let default = outline::field(elements, "default").unwrap_or_default();
            flags.insert(name.to_lowercase(), !default.to_lowercase().starts_with("false"));
        }
        flags
    }
}

impl Package {
    pub fn is_description(file_name: &str) -> bool {
        file_name == Description::HPACK_FILE
            || file_name.strip_suffix(".cabal").is_some_and(|stem| !stem.is_empty())
    }

    /// Stands for a package whose file cannot be read. Its one target has all files in the folder,
    /// and an unknown dialect, so that nothing is claimed about them.
    pub fn unreadable(name: Name) -> Self {
        let mut target = Target { source_dirs: vec![".".into()], ..Target::default() };
        target.dialect.is_unknown = true;
        Self { name, targets: vec![target], ..Self::default() }
    }
}

/// Makes the targets of one package.
struct Builder<'a> {
    name: Name,
    settings: &'a Settings,
    commons: Commons<'a>,
    warnings: Vec<Mistake>,
}

impl<'a> Builder<'a> {
    /// The target, and the configurations in which it has other modules.
    fn target(
        &mut self,
        stanza: &Stanza<'a>,
        configuration: &Configuration,
    ) -> Result<(Target, Vec<Configuration>), Mistake> {
        let mut fields =
            fields::flatten(stanza.elements, &self.commons, configuration, &mut self.warnings)?;
        fields.retain(|field| field.section.is_none());
        let others = other_configurations(&fields, configuration);
        fields.extend(self.settings.options_of(self.name));

        let mut target = Target::new(stanza.kind, stanza.name, &fields, &mut self.warnings);
        for requirement in target.requirements.iter_mut().flatten() {
            requirement.range =
                self.settings.effective_bounds(requirement.library, &requirement.range);
        }
        target.dialect.toolchain = Arc::new(self.toolchain(&target, configuration));
        target.dialect.is_unknown |= self.settings.is_unknown;
        Ok((target, others))
    }

    /// The toolchain of the package, with the dependencies of `target`.
    fn toolchain(&self, target: &Target, configuration: &Configuration) -> Toolchain {
        let mut toolchain = configuration.toolchain.clone();
        toolchain.lists_every_package =
            target.requirements.is_some() && target.undecided_libraries.is_empty();
        toolchain.packages.insert(self.name, VersionRange::any());
        for requirement in target.requirements.iter().flatten() {
            if !target.undecided_libraries.contains(&requirement.library) {
                let versions = self.settings.planned(requirement.library, &requirement.range);
                toolchain.packages.insert(package_of(requirement.library), versions);
            }
        }
        toolchain
    }
}

/// `tools` for the library `tools:parser`.
pub fn package_of(library: Name) -> Name {
    library.split_once(':').map_or(library, |(package, _)| package.into())
}

/// For each branch that adds modules and is not certain to be taken, a configuration that takes it.
fn other_configurations(fields: &[Field<'_>], current: &Configuration) -> Vec<Configuration> {
    let mut seen: Vec<&[Branch]> = Vec::new();
    let mut configurations = Vec::new();
    for field in fields.iter().filter(|field| !field.presence.is_certain()) {
        let adds_modules = matches!(
            field.name,
            "hs-source-dirs" | "hs-source-dir" | "exposed-modules" | "other-modules" | "main-is"
        );
        if !adds_modules || seen.contains(&field.branches.as_slice()) {
            continue;
        }
        seen.push(&field.branches);
        let mut configuration =
            Configuration { assumed: field.branches.clone(), ..current.clone() };
        if field.presence == Presence::Excluded {
            // This branch needs other flags or another system, so forget those that it tests.
            let mentions = |word: &str| {
                field.branches.iter().any(|branch| branch.condition.to_lowercase().contains(word))
            };
            configuration.flags.retain(|flag, _| !mentions(flag));
            if mentions("os") || mentions("arch") {
                configuration.toolchain.platform = None;
            }
        }
        configurations.push(configuration);
    }
    configurations
}
