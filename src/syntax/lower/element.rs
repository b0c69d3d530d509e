//! A cursor over the green tree that, unlike rowan's own, allocates nothing.

use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};
use rustc_hash::FxHashMap;

use crate::syntax::{
    Name, Parse,
    SyntaxKind::{self, *},
    scan,
    surface::Path,
};

/// What the tree leaves out about tokens that came from macros.
#[derive(Default)]
pub struct Expansions {
    /// By the address of the token.
    spellings: FxHashMap<usize, Name>,
    /// The end of each call, by its start.
    call_ends: FxHashMap<TextSize, TextSize>,
}

impl Expansions {
    pub fn new(parse: &Parse) -> Self {
        let all = || parse.expansions.iter();
        Self {
            spellings: all().map(|it| ((&raw const *it.token).addr(), it.spelling)).collect(),
            call_ends: all().map(|it| (it.call.start(), it.call.end())).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.spellings.is_empty()
    }
}

/// A node or a token.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    green: NodeOrToken<&'a GreenNodeData, &'a GreenTokenData>,
    start: TextSize,
    pub kind: SyntaxKind,
    expansions: &'a Expansions,
}

impl<'a> Element<'a> {
    pub fn new(node: &'a GreenNode, start: TextSize, expansions: &'a Expansions) -> Self {
        Self { green: NodeOrToken::Node(node), start, kind: node.kind().into(), expansions }
    }

    /// An owned node and its offset, from which [`Self::new`] can make this element again. `None`
    /// for a token.
    pub fn detached(self) -> Option<(GreenNode, TextSize)> {
        Some((self.green.into_node()?.to_owned(), self.start))
    }

    /// Tokens from a macro have no width, so a range that ends with one is extended over the call.
    pub fn range(self) -> TextRange {
        let end = self.start + self.green.text_len();
        TextRange::new(self.start, self.expansions.call_ends.get(&end).copied().unwrap_or(end))
    }

    /// The spelling of a token. A node has none.
    pub fn text(self) -> &'a str {
        let NodeOrToken::Token(token) = self.green else { return "" };
        match token.text() {
            "" => {
                self.expansions.spellings.get(&(&raw const *token).addr()).map_or("", Name::as_str)
            }
            text => text,
        }
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let mut children = self.green.into_node().map(GreenNodeData::children);
        let mut end = self.start;
        std::iter::from_fn(move || {
            let green = children.as_mut()?.next()?;
            let start = end;
            end += green.text_len();
            Some(Self { green, start, kind: green.kind().into(), ..self })
        })
    }

    /// The children without trivia, punctuation and keywords.
    pub fn parts(self) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(|child| child.kind.is_part())
    }

    /// The first `N` parts.
    pub fn split<const N: usize>(self) -> Option<[Self; N]> {
        let mut parts = self.parts();
        let mut found = [self; N];
        for slot in &mut found {
            *slot = parts.next()?;
        }
        Some(found)
    }

    pub fn first(self) -> Option<Self> {
        self.parts().next()
    }

    pub fn all(self, kind: SyntaxKind) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.kind == kind)
    }

    pub fn find(self, kind: SyntaxKind) -> Option<Self> {
        self.all(kind).next()
    }

    pub fn has(self, kind: SyntaxKind) -> bool {
        self.find(kind).is_some()
    }

    /// The parts before the first `separator`.
    pub fn before(self, separator: SyntaxKind) -> impl Iterator<Item = Self> {
        let children = self.children().take_while(move |child| child.kind != separator);
        children.filter(|child| child.kind.is_part())
    }

    /// The parts after the first `separator`.
    pub fn after(self, separator: SyntaxKind) -> impl Iterator<Item = Self> {
        let children = self.children().skip_while(move |child| child.kind != separator);
        children.filter(|child| child.kind.is_part())
    }

    /// Every token inside, trivia included.
    pub fn tokens(self) -> Vec<Self> {
        let mut tokens = Vec::new();
        self.push_tokens(&mut tokens);
        tokens
    }

    /// The name inside `(+)` or `` `div` ``, and otherwise this element.
    pub fn bare(self) -> Self {
        match self.kind {
            ParenOperator | BacktickOperator => self.first().unwrap_or(self),
            _ => self,
        }
    }

    pub fn is_variable(self) -> bool {
        matches!(self.bare().kind, VarId | VarSym)
    }

    pub fn is_constructor(self) -> bool {
        matches!(self.bare().kind, ConId | ConSym | BuiltinName)
    }

    /// Whether this is a variable that a pattern or a clause can bind.
    pub fn is_binder(self) -> bool {
        self.is_variable() && scan::split_qualifier(self.bare().text()).0.is_none()
    }

    pub fn path(self) -> Path {
        if self.kind == BuiltinName {
            let tokens = self.children().filter(|token| !token.kind.is_trivia());
            let spelling: std::string::String = tokens.map(Self::text).collect();
            let name = if self.has(Arrow) { "->" } else { &spelling };
            return Path { qualifier: None, name: name.into() };
        }
        let (qualifier, name) = scan::split_qualifier(self.bare().text());
        Path { qualifier: qualifier.map(Name::from), name: name.into() }
    }

    /// The name without its qualifier.
    pub fn name(self) -> Name {
        self.path().name
    }

    fn push_tokens(self, tokens: &mut Vec<Self>) {
        match self.green {
            NodeOrToken::Token(_) => tokens.push(self),
            NodeOrToken::Node(_) => {
                for child in self.children() {
                    child.push_tokens(tokens);
                }
            }
        }
    }
}
