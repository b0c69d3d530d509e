//! Where a definition is used within its own module.

use rustc_hash::FxHashMap;

use super::code::Code;
use crate::names::code::{Expr, ExprId};
use crate::names::{Def, ModuleKey, body, outline};
use crate::vocabulary::Symbol;

impl<'db> Code<'db> {
    /// The other definitions of the module that mention this one.
    pub fn callers(&self) -> &'db [Def] {
        let symbol = self.def.symbol();
        let by_name = callers_by_name(self.db, symbol.module.key(self.db));
        by_name.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// The expressions of this definition that are the top-level name `symbol`.
    pub fn mentions_of(&self, symbol: Symbol) -> impl Iterator<Item = ExprId> {
        let mentions = self.body.exprs().filter(move |(_, expr, _)| **expr == Expr::Global(symbol));
        mentions.map(|(id, ..)| id)
    }
}

/// For each name that a module defines, its other definitions that mention it.
#[salsa::tracked]
fn callers_by_name<'db>(
    db: &'db dyn salsa::Database,
    key: ModuleKey<'db>,
) -> FxHashMap<Symbol, Vec<Def>> {
    let mut callers = FxHashMap::<_, Vec<_>>::default();
    for &def in &outline(db, key).defs {
        let Some(body) = body(db, def.key(db)) else { continue };
        for (_, expr, _) in body.exprs() {
            if let Expr::Global(symbol) = expr
                && symbol.module == def.module
                && Def::top(*symbol) != def
            {
                let known = callers.entry(*symbol).or_default();
                if known.last() != Some(&def) {
                    known.push(def);
                }
            }
        }
    }
    callers
}
