//! The tree to the plain data of [`surface`].
//!
//! Functions that return `None` have met a form with no place in that data. Their callers put a
//! hole or an unread item in its stead.

mod bindings;
mod code;
mod data;
mod element;
mod expressions;
mod groups;
mod header;
mod items;
mod literals;
mod optics;
mod patterns;
mod types;

use std::sync::Arc;

use rowan::TextRange;

use super::{
    Parse,
    surface::{self, Binder, NodeId, Reference},
};
pub use code::{Code, Written};
use element::{Element, Expansions};

/// The declarations, and the code that a [`surface::DefinitionId`] is an index into.
pub fn lower(parse: &Parse) -> (surface::Module, Vec<Code>) {
    let expansions = Arc::new(Expansions::new(parse));
    items::module(Element::new(parse.green(), 0.into(), &expansions), &expansions)
}

/// Lowers one definition, numbering its nodes.
#[derive(Default)]
struct Lowerer {
    nodes: Vec<TextRange>,
}

impl Lowerer {
    /// Numbers a new node, which covers `range`.
    fn id(&mut self, range: TextRange) -> NodeId {
        self.nodes.push(range);
        NodeId::new(self.nodes.len() - 1)
    }

    fn binder(&mut self, name: Element<'_>) -> Binder {
        Binder { id: self.id(name.bare().range()), name: name.name() }
    }

    fn reference(&mut self, name: Element<'_>) -> Reference {
        Reference { id: self.id(name.bare().range()), path: name.path() }
    }
}
