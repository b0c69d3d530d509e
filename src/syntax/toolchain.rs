//! What is known of the compiler, the platform and the dependencies that code is built with.
//! Conditions in CPP and in package files are both decided from this.

use std::collections::BTreeMap;
use std::env::consts;

use super::{Name, Version, VersionRange};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Toolchain {
    /// The versions of GHC that may be in use.
    pub compiler: VersionRange,
    /// `None` if the code may be for another machine.
    pub platform: Option<Platform>,
    /// The packages that are certain to be dependencies, with the versions that they may have.
    pub packages: BTreeMap<Name, VersionRange>,
    /// Whether it is certain that no other package is a dependency.
    pub lists_every_package: bool,
}

/// Spelled as in GHC's macros, such as `linux_HOST_OS` and `x86_64_HOST_ARCH`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Platform {
    pub os: String,
    pub arch: String,
}

/// The first number of every version of `base` in [`RELEASES`].
const BASE_MAJOR: u32 = 4;

/// Each series of GHC, with the series of `base` that it has: 9.0 has `base` 4.15.
#[rustfmt::skip]
const RELEASES: &[([u32; 2], u32)] = &[
    ([7, 8], 7), ([7, 10], 8), ([8, 0], 9), ([8, 2], 10), ([8, 4], 11), ([8, 6], 12), ([8, 8], 13),
    ([8, 10], 14), ([9, 0], 15), ([9, 2], 16), ([9, 4], 17), ([9, 6], 18), ([9, 8], 19),
    ([9, 10], 20), ([9, 12], 21), ([9, 14], 22),
];

/// The versions that came with GHC 9.0. A later compiler is not used with earlier ones.
#[rustfmt::skip]
const SINCE_GHC_9: &[(&str, &[u32])] = &[
    ("array", &[0, 5, 4]), ("binary", &[0, 8, 8]), ("bytestring", &[0, 10, 12]),
    ("containers", &[0, 6, 4]), ("deepseq", &[1, 4, 5]), ("directory", &[1, 3, 6]),
    ("exceptions", &[0, 10, 4]), ("filepath", &[1, 4, 2]), ("ghc-prim", &[0, 7, 0]),
    ("integer-gmp", &[1, 1]), ("mtl", &[2, 2, 2]), ("parsec", &[3, 1, 14]), ("pretty", &[1, 1, 3]),
    ("process", &[1, 6, 11]), ("stm", &[2, 5, 0]), ("text", &[1, 2, 4]), ("time", &[1, 9, 3]),
    ("transformers", &[0, 5, 6]), ("unix", &[2, 7, 2]),
];

impl Default for Toolchain {
    /// For a file with no package: this machine, and GHC 9.0 or later.
    fn default() -> Self {
        Self {
            compiler: since(&[9, 0]),
            platform: Some(Platform::host()),
            packages: BTreeMap::new(),
            lists_every_package: false,
        }
    }
}

impl Toolchain {
    /// The compilers that a package with these bounds on `base` is taken to be built with: those
    /// from 9.0 on, and older ones too if the package is so old that it does not allow 9.4.
    pub fn compilers_for(base: &VersionRange) -> VersionRange {
        let mut allowed = VersionRange::none();
        for (position, (_, minor)) in RELEASES.iter().enumerate() {
            if !base.intersect(&series(position, BASE_MAJOR, *minor)).is_empty() {
                allowed = allowed.union(&compiler_series(position));
            }
        }
        if allowed.is_empty() {
            return Self::default().compiler;
        }
        if allowed.intersect(&since(&[9, 4])).is_empty() {
            return allowed;
        }
        allowed.intersect(&Self::default().compiler)
    }

    /// Every release of one series of GHC, such as 9.6.
    pub fn series(major: u32, minor: u32) -> VersionRange {
        let stop = Version::new(&[major, minor.saturating_add(1)]);
        VersionRange::between(Version::new(&[major, minor, 1]), stop)
    }

    /// The versions that `package` may have, if it is a dependency.
    pub fn versions_of(&self, package: &str) -> VersionRange {
        let bounds = self.packages.get(&Name::from(package)).cloned().unwrap_or_default();
        let with_compiler = self.versions_for_compiler(package);
        let both = bounds.intersect(&with_compiler);
        // If the two contradict each other, either may be right.
        if both.is_empty() { bounds.union(&with_compiler) } else { both }
    }

    /// What the compiler alone says about the version of `package`.
    fn versions_for_compiler(&self, package: &str) -> VersionRange {
        match package {
            "ghc" | "ghc-boot" | "ghc-boot-th" | "ghci" => self.compiler.clone(),
            "base" => self.tied_to_compiler(BASE_MAJOR, 0),
            "template-haskell" => self.tied_to_compiler(2, 2),
            _ if self.compiler.satisfies(&since(&[9, 0])) != Some(true) => VersionRange::any(),
            _ => match SINCE_GHC_9.iter().find(|(name, _)| *name == package) {
                Some((_, oldest)) => since(oldest),
                None => VersionRange::any(),
            },
        }
    }

    /// The versions of a package that is released with GHC. Its first number is `major`, and its
    /// second is that of `base` plus `lead`.
    fn tied_to_compiler(&self, major: u32, lead: u32) -> VersionRange {
        let mut versions = VersionRange::none();
        for (position, (_, minor)) in RELEASES.iter().enumerate() {
            if !self.compiler.intersect(&compiler_series(position)).is_empty() {
                versions = versions.union(&series(position, major, minor + lead));
            }
        }
        versions
    }
}

impl Platform {
    pub fn host() -> Self {
        Self::new(consts::OS, consts::ARCH)
    }

    /// Accepts the spellings of Cabal, GHC and Rust.
    pub fn new(os: &str, arch: &str) -> Self {
        Self { os: Self::os_name(os).to_owned(), arch: Self::arch_name(arch).to_owned() }
    }

    pub fn os_name(os: &str) -> &str {
        match os {
            "windows" | "win32" | "cygwin32" => "mingw32",
            "osx" | "macos" => "darwin",
            "solaris" => "solaris2",
            _ => os,
        }
    }

    pub fn arch_name(arch: &str) -> &str {
        match arch {
            "x86" | "i686" => "i386",
            "amd64" => "x86_64",
            "arm64" => "aarch64",
            _ => arch,
        }
    }

    pub fn word_bits(&self) -> u32 {
        if self.arch.contains("64") || self.arch == "s390x" { 64 } else { 32 }
    }
}

fn since(version: &[u32]) -> VersionRange {
    VersionRange::at_least(Version::new(version))
}

/// The compilers of the release at `position` in [`RELEASES`].
fn compiler_series(position: usize) -> VersionRange {
    let ([major, minor], _) = RELEASES[position];
    series(position, major, minor)
}

/// The versions `major.minor.*` of the release at `position`. The first release stands for all
/// earlier ones too, and the last for all later ones.
fn series(position: usize, major: u32, minor: u32) -> VersionRange {
    let start = if position == 0 { Version::default() } else { Version::new(&[major, minor, 0]) };
    if position == RELEASES.len() - 1 {
        return VersionRange::at_least(start);
    }
    VersionRange::between(start, Version::new(&[major, minor + 1]))
}
