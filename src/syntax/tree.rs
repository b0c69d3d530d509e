//! Builds the green tree from the parser's tokens, putting back all the text that lies between them.
//!
//! A node is made after its children, by wrapping all that was added since a [`Mark`]. A production
//! that fails therefore leaves nothing to undo.

use std::{iter::Peekable, ops::Range, vec};

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange};
use rustc_hash::FxHashMap;

use super::{Name, SyntaxKind, source::Source, text_range};

/// An estimate of the bytes of code for each distinct token, to reserve room by.
const BYTES_PER_DISTINCT_TOKEN: usize = 64;
const MAX_RESERVED_TOKENS: usize = 4096;

/// A token that came out of a macro. It has no text in the tree, where it stands just before the
/// text of the call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expansion {
    /// Shared with no other place in the tree, so that its address identifies it.
    pub token: GreenToken,
    pub spelling: Name,
    pub call: TextRange,
}

/// A place among the finished elements, where a node may later turn out to start.
#[derive(Clone, Copy)]
pub struct Mark(usize);

pub struct TreeBuilder<'a> {
    source: &'a Source<'a>,
    comments: Peekable<vec::IntoIter<(SyntaxKind, Range<usize>)>>,
    /// How much of the file is in the tree.
    offset: usize,
    /// The nodes and tokens that have no parent yet.
    elements: Vec<NodeOrToken<GreenNode, GreenToken>>,
    /// Equal tokens share one allocation.
    shared_tokens: FxHashMap<(SyntaxKind, &'a str), GreenToken>,
    /// A single space, which is so common that it skips the lookup in `shared_tokens`.
    space: GreenToken,
    expansions: Vec<Expansion>,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(source: &'a Source<'a>, comments: Vec<(SyntaxKind, Range<usize>)>) -> Self {
        let mut shared_tokens = FxHashMap::default();
        let expected = source.code.len() / BYTES_PER_DISTINCT_TOKEN;
        shared_tokens.reserve(expected.min(MAX_RESERVED_TOKENS));
        Self {
            source,
            comments: comments.into_iter().peekable(),
            offset: 0,
            elements: Vec::new(),
            shared_tokens,
            space: GreenToken::new(SyntaxKind::Whitespace.into(), " "),
            expansions: Vec::new(),
        }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.elements.len())
    }

    /// Adds the token at `code`, after the trivia before it.
    pub fn token(&mut self, kind: SyntaxKind, code: Range<usize>) {
        self.comments_before(code.start);
        self.place(kind, code);
    }

    /// Wraps what came after `mark`, leaving out the trivia at its start.
    pub fn wrap(&mut self, mark: Mark, kind: SyntaxKind) {
        let children = self.elements[mark.0..].iter();
        let trivia =
            children.take_while(|child| SyntaxKind::from(child.kind()).is_trivia()).count();
        let node = GreenNode::new(kind.into(), self.elements.drain(mark.0 + trivia..));
        self.elements.push(node.into());
    }

    pub fn finish(mut self) -> (GreenNode, Vec<Expansion>) {
        self.comments_before(usize::MAX);
        self.fill_to(self.source.file.len());
        (GreenNode::new(SyntaxKind::Module.into(), self.elements), self.expansions)
    }

    fn comments_before(&mut self, offset: usize) {
        while let Some((kind, code)) = self.comments.next_if(|(_, code)| code.start < offset) {
            self.place(kind, code);
        }
    }

    /// Adds a token or comment at the place in the file that it came from.
    fn place(&mut self, kind: SyntaxKind, code: Range<usize>) {
        let origin = self.source.origin(code.clone());
        self.fill_to(origin.range.start);
        if !origin.is_expanded {
            self.push(kind, origin.range.len());
        } else if !kind.is_trivia() {
            let token = GreenToken::new(kind.into(), "");
            self.elements.push(token.clone().into());
            let spelling = self.source.code[code].into();
            self.expansions.push(Expansion { token, spelling, call: text_range(origin.range) });
        }
    }

    /// Adds the text up to `end`, in which the lexer saw only white space or nothing at all.
    fn fill_to(&mut self, end: usize) {
        let gap = &self.source.file[self.offset..end];
        if gap == " " {
            self.offset = end;
            self.elements.push(self.space.clone().into());
            return;
        }
        let unindented = gap.trim_ascii_start();
        let hidden = unindented.trim_ascii_end();
        self.push(SyntaxKind::Whitespace, gap.len() - unindented.len());
        self.push(SyntaxKind::Preprocessed, hidden.len());
        self.push(SyntaxKind::Whitespace, unindented.len() - hidden.len());
    }

    /// Adds the next `length` bytes of the file as one token.
    #[inline]
    fn push(&mut self, kind: SyntaxKind, length: usize) {
        if length > 0 {
            let text = &self.source.file[self.offset..self.offset + length];
            let entry = self.shared_tokens.entry((kind, text));
            let token = entry.or_insert_with(|| GreenToken::new(kind.into(), text));
            self.elements.push(token.clone().into());
            self.offset += length;
        }
    }
}
