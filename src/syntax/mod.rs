//! Text to a lossless tree, and the tree to plain data.
//!
//! The stages are `source` (literate Haskell and CPP), `lexer`, `parser` (with layout) and `lower`.
//! They promise that:
//!
//! - the tree prints back as the exact input, whatever that is;
//! - time is linear in the input, and depth is bounded by [`limits`];
//! - lowering is total, and what does not parse becomes a hole, never less code than was written.

pub mod ast;
mod cpp;
mod dialect;
mod extension;
mod guess;
mod kind;
mod lexer;
pub mod limits;
mod literate;
mod lower;
mod parser;
mod pragmas;
mod scan;
mod source;
pub mod surface;
#[cfg(test)]
mod tests;
mod tree;
mod version;

use std::ops::Range;

use rowan::{GreenNode, GreenToken, TextRange, TextSize};

pub use dialect::{Dialect, Extensions};
pub use extension::Extension;
pub use kind::{SyntaxKind, SyntaxNode, SyntaxToken};
pub use lower::{Code, lower};
pub use pragmas::ghc_options;
pub use scan::split_qualifier;
pub use surface::{Name, NodeId};
pub use version::{Version, VersionRange};

/// A file's tree, with what was wrong in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    expansions: Vec<tree::Expansion>,
    errors: Vec<SyntaxError>,
    extensions: Extensions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
}

pub fn parse(text: &str, dialect: &Dialect) -> Parse {
    if text.len() > limits::FILE_BYTES {
        return Parse::too_large(text);
    }
    guess::parse(text, dialect)
}

impl Parse {
    pub fn green(&self) -> &GreenNode {
        &self.green
    }

    pub fn syntax(&self) -> SyntaxNode {
        SyntaxNode::new_root(self.green().clone())
    }

    /// In the order of the file.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    fn too_large(text: &str) -> Self {
        let unread = GreenToken::new(SyntaxKind::Invalid.into(), text);
        let error = GreenNode::new(SyntaxKind::Error.into(), [unread.into()]);
        let message = format!("the file is larger than {} MB", limits::FILE_BYTES >> 20);
        Self {
            green: GreenNode::new(SyntaxKind::Module.into(), [error.into()]),
            expansions: Vec::new(),
            errors: vec![SyntaxError::new(0..0, message)],
            extensions: Extensions::default(),
        }
    }
}

impl SyntaxError {
    fn new(range: Range<usize>, message: String) -> Self {
        Self { range: text_range(range), message }
    }
}

/// Offsets fit in 32 bits, by [`limits::FILE_BYTES`].
fn text_range(range: Range<usize>) -> TextRange {
    TextRange::new(TextSize::new(range.start as u32), TextSize::new(range.end as u32))
}
