//! What the analyses need to know of a data constructor.

use std::ops::Deref;

use internment::Intern;

use crate::names::ConstructorRef;
use crate::vocabulary::{Module, Symbol};

/// Interned, which halves the size of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Constructor(Intern<ConstructorInfo>);

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct ConstructorInfo {
    pub symbol: Symbol,
    pub tag: u32,
    /// How many constructors its type has.
    pub siblings: u32,
    /// Whether demands reach its fields: it is alone in a type that is neither a boxed primitive,
    /// as `Int` is, nor directly recursive.
    pub is_product: bool,
    /// A bit for each of the first 32 fields.
    strict_fields: u32,
}

impl Constructor {
    pub(super) fn new(con: ConstructorRef<'_>) -> Constructor {
        let symbol = con.symbol();
        let fields = &con.decl().fields;
        let is_box = matches!(symbol.module, Module::Library(_))
            && fields.len() == 1
            && fields[0].ty.is_unlifted();
        let is_recursive = fields.iter().any(|field| field.ty.head() == Some(con.data_symbol));
        let siblings = con.data.constructors.len() as u32;
        let strict =
            fields.iter().take(32).enumerate().map(|(i, field)| u32::from(field.strict) << i);
        Constructor(Intern::new(ConstructorInfo {
            symbol,
            tag: con.tag as u32,
            siblings,
            is_product: siblings == 1 && !is_box && !is_recursive,
            strict_fields: strict.sum(),
        }))
    }

    /// The only constructor of a lazy product.
    pub fn tuple(symbol: Symbol) -> Constructor {
        Constructor(Intern::new(ConstructorInfo {
            symbol,
            tag: 0,
            siblings: 1,
            is_product: true,
            strict_fields: 0,
        }))
    }

    pub fn is_strict_in(self, field: usize) -> bool {
        field < 32 && self.strict_fields & (1 << field) != 0
    }
}

impl Deref for Constructor {
    type Target = ConstructorInfo;

    fn deref(&self) -> &ConstructorInfo {
        &self.0
    }
}
