//! What an installed module or symbol is called in an archive.

use super::world::{Installed, World};
use crate::library::Library;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol};

/// The names that an index uses, which must agree with the embedded archive.
pub struct Naming<'a> {
    pub world: &'a World<'a>,
    pub embedded: Library,
}

impl Naming<'_> {
    /// A module keeps its name unless another package has as good a claim to it. An import of that
    /// name is then unknown, since whnf cannot tell which is meant.
    pub fn module(&self, module: &Installed) -> Name {
        let Installed { name, package, .. } = *module;
        let is_rival = |other: &Installed| {
            other.package.name != package.name && other.is_exposed >= module.is_exposed
        };
        let is_taken =
            || self.embedded.interface(name).is_some() || self.world.named(name).any(is_rival);
        if package.is_embedded() || !is_taken() {
            return name;
        }
        format!("{name}'{}", package.name.replace('-', "_")).into()
    }

    /// A symbol from a package that is embedded becomes the embedded symbol, even if the user's
    /// version defines it elsewhere.
    pub fn symbol(&self, symbol: Symbol) -> Symbol {
        let Some(home) = self.world.home(symbol) else { return symbol };
        let embedded =
            home.package.is_embedded().then(|| self.embedded_symbol(home.name, symbol.name));
        embedded
            .flatten()
            .unwrap_or(Symbol { module: Module::Library(self.module(home)), ..symbol })
    }

    /// From base 4.20, `GHC.Base` is defined in `GHC.Internal.Base` and `Data.Foldable` in
    /// `GHC.Internal.Data.Foldable`.
    fn embedded_symbol(&self, module: Name, name: Name) -> Option<Symbol> {
        let homes = match module.strip_prefix("GHC.Internal.") {
            Some(rest) => vec![format!("GHC.{rest}").into(), rest.into()],
            None => vec![module],
        };
        homes.into_iter().find_map(|home| {
            let interface = self.embedded.interface(home)?;
            if interface.type_decl(name).is_some() || interface.value(name).is_some() {
                return Some(Symbol { module: Module::Library(home), name });
            }
            interface
                .exports()
                .iter()
                .map(|export| export.symbol)
                .find(|symbol| symbol.name == name)
        })
    }
}
