//! Text to a lossless tree, and the tree to plain data.

mod dialect;
mod kind;
mod scan;
pub mod surface;

use rowan::{GreenNode, GreenToken, TextRange};

pub use dialect::{Dialect, Extensions};
pub use kind::{SyntaxKind, SyntaxNode, SyntaxToken};
pub use surface::{Name, NodeId};

/// A file's tree, with what was wrong in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    errors: Vec<SyntaxError>,
    extensions: Extensions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
}

/// Reads a module. The grammar is not written yet: the whole text is one invalid token.
pub fn parse(text: &str, dialect: &Dialect) -> Parse {
    let token = GreenToken::new(SyntaxKind::Invalid.into(), text);
    let switches = dialect.extensions.iter().map(|name| name.as_str());
    Parse {
        green: GreenNode::new(SyntaxKind::Module.into(), [token.into()]),
        errors: Vec::new(),
        extensions: Extensions::new(switches.chain(dialect::header_switches(text))),
    }
}

pub fn lower(_parse: &Parse) -> (surface::Module, surface::SourceMap) {
    Default::default()
}

impl Parse {
    pub fn green(&self) -> &GreenNode {
        &self.green
    }

    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green.clone())
    }

    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }
}
