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
    sections().find(|(_, name, _)| module == *name).map_or("", |(_, _, text)| text)
}

/// Each module that has a supplement, with its package.
pub fn modules() -> impl Iterator<Item = (&'static str, Name)> {
    sections().map(|(package, module, _)| (package, module.into()))
}

/// The primitive operations. A wrapper's signature is not the operation's, so there are none.
pub fn primitives(mut wrappers: Dump) -> Dump {
    for binding in wrappers.bindings.values_mut() {
        binding.strictness = None;
        binding.unfolding = None;
    }
    wrappers
}

/// A section starts with `interface package Module`.
fn sections() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    include_str!("supplement.txt").split("\ninterface ").skip(1).filter_map(|section| {
        let (title, text) = section.split_once('\n')?;
        let (package, module) = title.trim_end().split_once(' ')?;
        Some((package, module, text))
    })
}
