//! What a run has looked up. It meets the same few names at every step, and a table of its own
//! spares it a query each time.

use std::cell::RefCell;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::callees::Callee;
use super::relevance::{Entering, entering};
use crate::names::code::{Body, Expr};
use crate::names::{ConstructorRef, Def, body, constructor};
use crate::project::Db;
use crate::vocabulary::Symbol;

pub struct Names<'db> {
    db: &'db Db,
    callees: Table<Symbol, Option<Callee>>,
    constructors: Table<Symbol, Option<ConstructorRef<'db>>>,
    functions: Table<Def, Option<(Entering, &'db Body)>>,
}

type Table<K, V> = RefCell<FxHashMap<K, V>>;

impl<'db> Names<'db> {
    pub fn new(db: &'db Db) -> Names<'db> {
        Names {
            db,
            callees: Table::default(),
            constructors: Table::default(),
            functions: Table::default(),
        }
    }

    /// `None` if `expr` is not a top-level name.
    pub fn callee(&self, expr: &Expr) -> Option<Callee> {
        match expr {
            Expr::Global(symbol) => look_up(&self.callees, *symbol, || Callee::of(self.db, expr)),
            _ => Callee::of(self.db, expr),
        }
    }

    pub fn constructor(&self, symbol: Symbol) -> Option<ConstructorRef<'db>> {
        look_up(&self.constructors, symbol, || constructor(self.db, symbol))
    }

    pub fn is_newtype(&self, con: Symbol) -> bool {
        self.constructor(con).is_some_and(|it| it.data.is_newtype)
    }

    /// When to enter `def`, and its code. `None` if it is never entered.
    pub fn function(&self, def: Def) -> Option<(Entering, &'db Body)> {
        let db = self.db;
        look_up(&self.functions, def, || match entering(db, def.key(db)) {
            Entering::Never => None,
            when => Some((when, body(db, def.key(db))?)),
        })
    }
}

fn look_up<K: Eq + Hash, V: Copy>(table: &Table<K, V>, key: K, find: impl FnOnce() -> V) -> V {
    *table.borrow_mut().entry(key).or_insert_with(find)
}
