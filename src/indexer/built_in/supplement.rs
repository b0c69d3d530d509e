//! What no interface file says: GHC's wired-in declarations, and names from later versions of base.
//!
//! They are kept in `supplement.txt`, in the notation of `ghc --show-iface`.

use crate::indexer::dump::Dump;
use crate::syntax::Name;

/// Built into the compiler, with no interface file.
pub const PRIMITIVES: &str = "GHC.Prim";
/// Has a function of the same name and type for each primitive operation.
pub const PRIMITIVE_WRAPPERS: &str = "GHC.PrimopWrappers";

/// What to add to a module's interface.
pub fn text(module: Name) -> &'static str {
    sections().find(|section| module == section.module).map_or("", |section| section.text)
}

/// Each module that has a supplement, with its package.
pub fn modules() -> impl Iterator<Item = (&'static str, Name)> {
    sections().map(|section| (section.package, section.module.into()))
}

/// Makes the interface of the primitive operations from that of their wrappers. Only the types
/// carry over, since a wrapper's strictness is not that of its operation.
pub fn primitives(mut wrappers: Dump) -> Dump {
    for binding in wrappers.bindings.values_mut() {
        binding.strictness = None;
        binding.unfolding = None;
    }
    wrappers
}

/// The supplement of one module, which starts with a line `interface package Module`.
struct Section {
    package: &'static str,
    module: &'static str,
    text: &'static str,
}

fn sections() -> impl Iterator<Item = Section> {
    include_str!("supplement.txt").split("\ninterface ").skip(1).filter_map(|section| {
        let (title, text) = section.split_once('\n')?;
        let (package, module) = title.trim_end().split_once(' ')?;
        Some(Section { package, module, text })
    })
}
