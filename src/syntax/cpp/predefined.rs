//! The macros that GHC and Cabal define, and the headers that come with GHC.

use super::estimate::Estimate;
use crate::syntax::{Name, Platform, Toolchain, Version, VersionRange};

/// What `defined(NAME)` and `NAME` come to in a condition.
pub struct Predefined {
    pub is_defined: Estimate,
    pub value: Estimate,
}

/// Other compilers and tools, which code tests for and GHC does not define.
#[rustfmt::skip]
const OTHER_TOOLS: &[&str] = &[
    "__HUGS__", "__NHC__", "__JHC__", "__UHC__", "__YHC__", "__MHS__", "__FAY__", "__HASTE__",
    "__GHCJS__", "__ETA__", "__HADDOCK__", "__HADDOCK_VERSION__", "__HLINT__", "HLINT",
    "__PARALLEL_HASKELL__", "__cplusplus",
];

/// The C compiler or Cabal may define any name that starts with one of these.
const RESERVED_PREFIXES: &[&str] =
    &["__", "MIN_TOOL_VERSION_", "TOOL_VERSION_", "CURRENT_PACKAGE_"];

/// The C compiler's names for a system, with GHC's name for it.
const SYSTEM_MACROS: &[(&str, &str)] = &[
    ("_WIN32", "mingw32"),
    ("_WIN64", "mingw32"),
    ("__MINGW32__", "mingw32"),
    ("__CYGWIN__", "mingw32"),
    ("__APPLE__", "darwin"),
    ("__FreeBSD__", "freebsd"),
    ("__linux__", "linux"),
];

/// `None` for a name that only the project's own options and headers can define.
pub fn lookup(name: &str, toolchain: &Toolchain) -> Option<Predefined> {
    let platform = toolchain.platform.as_ref();
    let stem = |suffixes: [&str; 2]| suffixes.into_iter().find_map(|it| name.strip_suffix(it));
    if let Some(os) = stem(["_HOST_OS", "_BUILD_OS"]) {
        return Some(Predefined::flag(platform.map(|it| it.os == os)));
    }
    if let Some(arch) = stem(["_HOST_ARCH", "_BUILD_ARCH"]) {
        return Some(Predefined::flag(platform.map(|it| it.arch == arch)));
    }
    if let Some((_, os)) = SYSTEM_MACROS.iter().find(|(spelling, _)| *spelling == name) {
        // On that system, it depends on how the C compiler is run.
        let is_elsewhere = platform.is_some_and(|it| it.os != *os);
        return Some(Predefined::flag(if is_elsewhere { Some(false) } else { None }));
    }
    let certain = |value| Some(Predefined { is_defined: Estimate::exactly(1), value });
    match name {
        "__GLASGOW_HASKELL__" => certain(compiler_number(&toolchain.compiler)),
        "__GLASGOW_HASKELL_TH__" | "__IO_MANAGER_MIO__" => certain(Estimate::exactly(1)),
        "MIN_VERSION_GLASGOW_HASKELL" | "__GLASGOW_HASKELL_PATCHLEVEL1__" => {
            certain(Estimate::unknown(1))
        }
        _ if OTHER_TOOLS.contains(&name) => Some(Predefined::flag(Some(false))),
        _ if let Some(package) = versioned_package(name) => {
            let is_defined = Estimate::truth(is_dependency(&package, toolchain), true);
            Some(Predefined { is_defined, value: Estimate::unknown(1) })
        }
        _ if RESERVED_PREFIXES.iter().any(|prefix| name.starts_with(prefix)) => {
            Some(Predefined::flag(None))
        }
        _ => None,
    }
}

/// The value of a call such as `MIN_VERSION_base(4,18,0)`. Newer versions are the likelier.
pub fn call(name: &str, arguments: &[&str], toolchain: &Toolchain) -> Estimate {
    let versions = if name == "MIN_VERSION_GLASGOW_HASKELL" {
        toolchain.compiler.clone()
    } else if let Some(package) = versioned_package(name) {
        toolchain.versions_of(&package)
    } else {
        return Estimate::unknown(name.starts_with("MIN_TOOL_VERSION_").into());
    };
    // These macros take a missing part of a version for zero.
    let verdict = Version::parse(&arguments.join("."))
        .and_then(|least| versions.satisfies(&VersionRange::at_least(least.without_final_zeros())));
    Estimate::truth(verdict, true)
}

/// What whnf knows of a header that comes with GHC or Cabal, in place of its text.
pub fn header(name: &str, platform: Option<&Platform>) -> Option<String> {
    match name {
        "cabal_macros.h" | "ghcversion.h" | "ghcplatform.h" => Some(String::new()),
        "MachDeps.h" | "ghcconfig.h" | "ghcautoconf.h" => platform.and_then(machine_header),
        _ => None,
    }
}

/// Whether those headers may define `name`, beyond what [`header`] gives.
pub fn is_from_configure(name: &str) -> bool {
    ["HAVE_", "SIZEOF_", "ALIGNMENT_", "TAG_", "USE_"].iter().any(|it| name.starts_with(it))
}

impl Predefined {
    /// A macro that is 1 if it is defined at all.
    fn flag(is_defined: Option<bool>) -> Self {
        let value = Estimate::truth(is_defined, false);
        Self { is_defined: value, value }
    }
}

/// The macros for the sizes of types. `None` for a platform that may define `WORDS_BIGENDIAN`.
fn machine_header(platform: &Platform) -> Option<String> {
    let little_endian = ["x86_64", "aarch64", "i386", "arm", "wasm32", "riscv64", "javascript"];
    if !little_endian.contains(&platform.arch.as_str()) {
        return None;
    }
    let bits = platform.word_bits();
    let mut text = format!("#define WORD_SIZE_IN_BITS {bits}\n");
    for name in ["HSWORD", "HSINT", "HSPTR", "HSFUNPTR", "HSSTABLEPTR", "VOID_P"] {
        text += &format!("#define SIZEOF_{name} {0}\n#define ALIGNMENT_{name} {0}\n", bits / 8);
    }
    for (name, size) in [("HSCHAR", 4), ("HSFLOAT", 4), ("HSDOUBLE", 8)] {
        text += &format!("#define SIZEOF_{name} {size}\n");
    }
    for bits in [8, 16, 32, 64] {
        text += &format!("#define SIZEOF_INT{bits} {0}\n#define SIZEOF_WORD{bits} {0}\n", bits / 8);
    }
    Some(text)
}

/// `ghc-prim` for `MIN_VERSION_ghc_prim` or `VERSION_ghc_prim`.
fn versioned_package(name: &str) -> Option<String> {
    let package = name.strip_prefix("MIN_").unwrap_or(name).strip_prefix("VERSION_")?;
    Some(package.replace('_', "-"))
}

/// `None` if that is not known.
fn is_dependency(package: &str, toolchain: &Toolchain) -> Option<bool> {
    if toolchain.packages.contains_key(&Name::from(package)) {
        Some(true)
    } else if toolchain.lists_every_package {
        Some(false)
    } else if package == "base" {
        Some(true)
    } else {
        None
    }
}

/// `__GLASGOW_HASKELL__`, which is 906 for GHC 9.6.
fn compiler_number(compilers: &VersionRange) -> Estimate {
    let number = |version: &Version| {
        let part = |position| i64::from(version.parts().get(position).copied().unwrap_or(0));
        part(0) * 100 + part(1)
    };
    let least = compilers.start().map_or(0, number);
    let most = match compilers.stop() {
        // Below 9.7 means 9.6 at most, and below 9.6.7 means that too.
        Some(stop) if stop.parts().len() <= 2 => number(stop) - 1,
        Some(stop) => number(stop),
        None => i64::from(i32::MAX),
    };
    Estimate::between(least, most)
}
