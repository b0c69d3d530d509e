//! What `stack.yaml` says about a project's packages.

use super::Settings;
use super::fields::Presence;
use super::settings::{EVERY_PACKAGE, FlagSetting, PackageOptions, compiler_named};
use super::yaml::{self, Node};
use crate::project::Mistake;
use crate::syntax::{Toolchain, Version, VersionRange};

/// The first Stackage LTS with each series of GHC. Later snapshots than the last are not known.
#[rustfmt::skip]
const SNAPSHOTS: &[(u32, [u32; 2])] = &[
    (0, [7, 8]), (3, [7, 10]), (7, [8, 0]), (10, [8, 2]), (12, [8, 4]), (13, [8, 6]), (15, [8, 8]),
    (17, [8, 10]), (19, [9, 0]), (20, [9, 2]), (21, [9, 4]), (22, [9, 6]), (23, [9, 8]),
    (24, [9, 10]),
];

impl Settings {
    pub fn of_stack(text: &str) -> Result<Self, Mistake> {
        let root = yaml::parse(text, &mut |_| None)?;
        let mut settings = Self::default();
        for package in root.get("packages").items() {
            let path = package.text().or(package.get("location").text());
            settings.packages.extend(path.map(str::to_owned));
        }
        if settings.packages.is_empty() {
            settings.packages.push(".".to_owned());
        }
        for dependency in root.get("extra-deps").items().iter().filter_map(Node::text) {
            settings.add_extra_dependency(dependency);
        }
        for dependency in root.get("extra-deps").items() {
            for key in ["git", "github", "subdirs"] {
                for place in dependency.get(key).items().iter().filter_map(Node::text) {
                    settings.add_fork(place);
                }
            }
        }
        for (package, flags) in root.get("flags").entries() {
            for (flag, value) in flags.entries() {
                settings.flags.push(FlagSetting {
                    package: package.into(),
                    flag: flag.to_lowercase(),
                    is_on: value.is_true(),
                });
            }
        }
        for (owner, options) in root.get("ghc-options").entries() {
            // `$locals`, `$targets` and `$everything` all cover the project's own packages.
            let package = if owner.starts_with('$') { EVERY_PACKAGE } else { owner }.into();
            let options = options.text().unwrap_or_default().to_owned();
            settings.ghc_options.push(PackageOptions {
                package,
                options,
                presence: Presence::Unconditional,
            });
        }
        if root.get("allow-newer").is_true() {
            settings.allow_newer.push(EVERY_PACKAGE.into());
        }
        let mut named = ["compiler", "snapshot", "resolver"].into_iter().map(|key| root.get(key));
        settings.compiler = named.find_map(Node::text).and_then(compiler_of);
        Ok(settings)
    }

    /// Reads `text-2.0.2@sha256:..`, or the path of a package.
    fn add_extra_dependency(&mut self, dependency: &str) {
        let release = dependency.split('@').next().unwrap_or_default();
        if let Some((name, version)) = release.rsplit_once('-')
            && let Some(version) = Version::parse(version)
            && !name.contains('/')
        {
            self.versions.insert(name.into(), VersionRange::exactly(version));
        } else {
            self.packages.push(dependency.to_owned());
        }
    }
}

/// The compilers that `lts-22.43` or `ghc-9.6.6` stands for.
fn compiler_of(snapshot: &str) -> Option<VersionRange> {
    let Some(release) = snapshot.strip_prefix("lts-") else { return compiler_named(snapshot) };
    let number: u32 = release.split('.').next()?.parse().ok()?;
    let (newest, _) = SNAPSHOTS.last()?;
    if number > *newest {
        return None;
    }
    let (_, [major, minor]) = SNAPSHOTS.iter().rfind(|(first, _)| *first <= number)?;
    Some(Toolchain::series(*major, *minor))
}
