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
mod directives;
mod extension;
mod guess;
mod kind;
mod lexer;
pub mod limits;
mod literate;
mod lower;
mod name;
mod parser;
mod pragmas;
mod readings;
mod scan;
mod source;
pub mod surface;
#[cfg(test)]
mod tests;
mod toolchain;
mod tree;
mod version;

use std::ops::Range;

use rowan::{GreenNode, GreenToken, TextRange, TextSize};
use rustc_hash::FxHashSet;

pub use cpp::included_files;
pub use dialect::{Dialect, Extensions, Format, Switch};
pub use directives::{has_directive, is_conditional};
pub use extension::Extension;
pub use kind::{SyntaxKind, SyntaxNode, SyntaxToken};
pub use lexer::TAB_WIDTH;
pub use lower::{Code, Written, lower};
pub use name::Name;
pub use pragmas::ghc_options;
pub use scan::{block_comment_length, is_constructor_start, split_qualifier};
pub use source::without_prose;
pub use surface::NodeId;
pub use toolchain::{Platform, Toolchain};
pub use version::{Version, VersionRange};

/// A file's tree, with what was wrong in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse {
    green: GreenNode,
    expansions: Vec<tree::Expansion>,
    errors: Vec<SyntaxError>,
    extensions: Extensions,
    may_hide_macros: bool,
    is_meaning_unknown: bool,
    other_readings: Vec<Parse>,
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

    /// Whether a header was not found, so that any name may be a macro.
    pub fn may_hide_macros(&self) -> bool {
        self.may_hide_macros
    }

    /// Whether a setting that whnf does not know may change the meaning of the whole file.
    pub fn is_meaning_unknown(&self) -> bool {
        self.is_meaning_unknown
    }

    /// The file as it is if undecided conditions go other ways. See Note [Undecided conditions].
    pub fn other_readings(&self) -> &[Parse] {
        &self.other_readings
    }

    /// Every name in the code, without its qualifier.
    pub fn names(&self) -> FxHashSet<Name> {
        let tokens = self.syntax().descendants_with_tokens().filter_map(|it| it.into_token());
        let written = tokens.filter(|token| token.kind().is_name()).map(|it| Name::from(it.text()));
        let spellings = written.chain(self.expansions.iter().map(|expansion| expansion.spelling));
        spellings.map(|spelling| split_qualifier(&spelling).1.into()).collect()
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
            may_hide_macros: false,
            is_meaning_unknown: false,
            other_readings: Vec::new(),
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
