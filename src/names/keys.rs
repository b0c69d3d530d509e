//! The identities that queries are memoised under.
//!
//! They are plain values, so they can be stored anywhere. A query takes the interned form, made
//! with `.key(db)`, which lets salsa forget what belonged to a name that no longer exists.

use crate::project::Db;
use crate::syntax::Name;
use crate::vocabulary::{Module, Symbol};

/// Something with code of its own, identified by name and never by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Def {
    pub module: Module,
    pub owner: Owner,
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// A top-level binding, or a pattern synonym used as an expression.
    Top,
    /// A method of the instance with this head, such as `Show (Tree a)`.
    Instance(Name),
    /// A class's default method.
    Default,
    /// A pattern synonym used as a pattern: a function to `Maybe` of its arguments.
    Matcher,
    /// The code that whnf derives for a lens or a prism, with the label of its instance. The label
    /// is empty for a top-level optic or a default method.
    Derived(Name),
}

#[salsa::interned(debug)]
pub struct DefKey<'db> {
    #[returns(copy)]
    pub def: Def,
}

#[salsa::interned(debug)]
pub struct ModuleKey<'db> {
    #[returns(copy)]
    pub module: Module,
}

impl Def {
    pub fn top(symbol: Symbol) -> Def {
        Def { module: symbol.module, owner: Owner::Top, name: symbol.name }
    }

    pub fn matcher(symbol: Symbol) -> Def {
        Def { owner: Owner::Matcher, ..Def::top(symbol) }
    }

    pub fn symbol(self) -> Symbol {
        Symbol { module: self.module, name: self.name }
    }

    /// Whether this stands in for a library function or a splice, as opposed to being the user's code.
    pub fn is_model(self) -> bool {
        matches!(self.module, Module::Library(_)) || matches!(self.owner, Owner::Derived(_))
    }

    /// The key of the code that whnf would derive for this definition.
    pub(super) fn derived(self) -> Def {
        let label = match self.owner {
            Owner::Instance(label) | Owner::Derived(label) => label,
            Owner::Top | Owner::Default | Owner::Matcher => Name::default(),
        };
        Def { owner: Owner::Derived(label), ..self }
    }

    pub fn key(self, db: &Db) -> DefKey<'_> {
        DefKey::new(db, self)
    }
}

impl Module {
    pub fn key(self, db: &Db) -> ModuleKey<'_> {
        ModuleKey::new(db, self)
    }
}
