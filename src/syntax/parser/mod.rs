//! Tokens to a tree, by recursive descent.
//!
//! The parser never backtracks, so it takes linear time. A production that fails records why and
//! returns [`Broken`], which travels up to the nearest declaration. That becomes an `Error` node.

mod data;
mod declarations;
mod expressions;
mod header;
mod layout;
mod statements;
mod types;

use super::{
    Extension, Parse, SyntaxError,
    SyntaxKind::{self, *},
    lexer::{self, Token},
    limits,
    source::Source,
    tree::{Mark, TreeBuilder},
};
use layout::Layout;

pub fn parse(source: Source<'_>) -> Parse {
    let lexed = lexer::lex(&source.code, &source.extensions);
    let mut parser = Parser {
        source: &source,
        tokens: &lexed.tokens,
        position: 0,
        current: EndOfFile,
        layout: Layout::default(),
        separated: 0,
        depth: 0,
        tree: TreeBuilder::new(&source, lexed.comments),
        errors: source.errors.clone(),
    };
    parser.move_to(0);
    header::module(&mut parser);
    let (green, expansions) = parser.tree.finish();
    let mut errors = parser.errors;
    errors.sort_by_key(|error| error.range.start());
    errors.dedup_by_key(|error| error.range.start());
    Parse {
        green,
        expansions,
        errors,
        extensions: source.extensions,
        may_hide_macros: source.may_hide_macros,
        is_meaning_unknown: source.is_meaning_unknown,
        other_readings: Vec::new(),
    }
}

/// A production failed, and its error is on record.
struct Broken;

type Parsed<T = ()> = Result<T, Broken>;

struct Parser<'a> {
    source: &'a Source<'a>,
    tokens: &'a [Token],
    /// The index of the next token.
    position: usize,
    /// The kind of the next token, or what layout puts before it.
    current: SyntaxKind,
    layout: Layout,
    /// The position of the last token whose [`NextItem`] has been consumed.
    separated: usize,
    /// How many productions are open, to hold against [`limits::NESTING`].
    depth: usize,
    tree: TreeBuilder<'a>,
    errors: Vec<SyntaxError>,
}

impl<'a> Parser<'a> {
    fn has(&self, extension: Extension) -> bool {
        self.source.extensions.has(extension)
    }

    /// The token `ahead` places on, regardless of layout.
    fn token(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn text(&self, ahead: usize) -> &'a str {
        &self.source.code[self.token(ahead).range()]
    }

    /// What [`Self::current`] will be after `ahead` more tokens in this block.
    fn peek(&self, ahead: usize) -> SyntaxKind {
        self.layout.view(self.token(ahead))
    }

    fn at(&self, kind: SyntaxKind) -> bool {
        self.current == kind
    }

    /// Whether the next token is a variable or an operator with this spelling.
    fn at_word(&self, word: &str) -> bool {
        matches!(self.current, VarId | VarSym) && self.text(0) == word
    }

    fn move_to(&mut self, position: usize) {
        self.position = position;
        self.current = match self.peek(0) {
            NextItem if self.separated == position => self.token(0).kind,
            kind => kind,
        };
    }

    /// Moves the next token into the tree.
    fn bump(&mut self) {
        self.bump_as(self.token(0).kind);
    }

    fn bump_as(&mut self, kind: SyntaxKind) {
        let token = self.token(0);
        if token.kind != EndOfFile {
            self.tree.token(kind, token.range());
            self.move_to(self.position + 1);
        }
    }

    fn bump_many(&mut self, count: usize) {
        for _ in 0..count {
            self.bump();
        }
    }

    /// Consumes the next token if it is of this kind, and says whether it was.
    fn eat(&mut self, kind: SyntaxKind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.bump();
        }
        is_there
    }

    /// Consumes a word that is a keyword only here.
    fn eat_word(&mut self, word: &str, kind: SyntaxKind) -> bool {
        let is_there = self.at_word(word);
        if is_there {
            self.bump_as(kind);
        }
        is_there
    }

    fn expect(&mut self, kind: SyntaxKind, description: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { self.expected(description) }
    }

    /// Fails, saying what should have come next and what did.
    fn expected<T>(&mut self, description: &str) -> Parsed<T> {
        let text = self.text(0);
        let found = match self.current {
            _ if self.token(0).kind == EndOfFile => "the end of the file".to_owned(),
            NextItem | EndOfBlock => "a line that is not indented far enough".to_owned(),
            Invalid if text.starts_with("{-") => "a comment that is not closed".to_owned(),
            Invalid if text.starts_with('"') => "a string that is not closed".to_owned(),
            Invalid => format!("the character `{}`", text.escape_debug()),
            String | QuasiQuote | RulesPragma => "a literal or pragma".to_owned(),
            _ => format!("`{text}`"),
        };
        self.fail(format!("expected {description}, found {found}"))
    }

    /// Records an error at the next token. If the line or the file has ended, it goes on the token
    /// before, which is on the line that lacks something.
    fn fail<T>(&mut self, message: std::string::String) -> Parsed<T> {
        let is_missing = matches!(self.current, NextItem | EndOfBlock | EndOfFile);
        let position = if is_missing { self.position.saturating_sub(1) } else { self.position };
        let token = &self.tokens[position];
        self.errors.push(SyntaxError::new(self.source.origin(token.range()).range, message));
        Err(Broken)
    }

    fn mark(&self) -> Mark {
        self.tree.mark()
    }

    fn wrap(&mut self, mark: Mark, kind: SyntaxKind) {
        self.tree.wrap(mark, kind);
    }

    /// A node of all that `contents` parses.
    fn node(&mut self, kind: SyntaxKind, contents: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        self.complete(self.mark(), kind, contents)
    }

    /// Parses the `rest` of a node that began at `mark`.
    fn complete(
        &mut self,
        mark: Mark,
        kind: SyntaxKind,
        rest: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        rest(self)?;
        self.wrap(mark, kind);
        Ok(())
    }

    /// A node of the next token and what `rest` parses after it.
    fn prefixed(&mut self, kind: SyntaxKind, rest: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let mark = self.mark();
        self.bump();
        self.complete(mark, kind, rest)
    }

    /// A node of the next `count` tokens.
    fn leaf(&mut self, kind: SyntaxKind, count: usize) {
        let mark = self.mark();
        self.bump_many(count);
        self.wrap(mark, kind);
    }

    /// One or more of `item`, with commas between.
    fn commas(&mut self, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        item(self)?;
        while self.eat(Comma) {
            item(self)?;
        }
        Ok(())
    }

    /// Every cycle in the grammar passes through here, which bounds the stack and the tree's height.
    fn nested<T>(&mut self, production: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| production(self));
        self.depth = depth;
        result
    }

    /// Counts one more level until the enclosing [`Self::nested`] returns.
    fn deepen(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > limits::NESTING {
            return self.fail(format!("code nests more than {} levels deep", limits::NESTING));
        }
        Ok(())
    }

    /// How many tokens the variable or constructor `ahead` places on has: `x` or `(+)`.
    fn name_length(&self, ahead: usize, word: SyntaxKind, symbol: SyntaxKind) -> Option<usize> {
        let first = if ahead == 0 { self.current } else { self.peek(ahead) };
        match first {
            kind if kind == word => Some(1),
            OpenParen if self.peek(ahead + 1) == symbol && self.peek(ahead + 2) == CloseParen => {
                Some(3)
            }
            _ => None,
        }
    }

    fn eat_name(&mut self, word: SyntaxKind, symbol: SyntaxKind) -> bool {
        match self.name_length(0, word, symbol) {
            None => return false,
            Some(1) => self.bump(),
            Some(length) => self.leaf(ParenOperator, length),
        }
        true
    }

    fn variable(&mut self) -> Parsed {
        if self.eat_name(VarId, VarSym) { Ok(()) } else { self.expected("a variable") }
    }

    fn constructor(&mut self) -> Parsed {
        if self.eat_name(ConId, ConSym) { Ok(()) } else { self.expected("a constructor") }
    }

    fn eat_any_name(&mut self) -> bool {
        self.eat_name(VarId, VarSym) || self.eat_name(ConId, ConSym)
    }

    /// How many tokens the next operator has: `+` or `` `div` ``.
    fn operator_length(&self) -> Option<usize> {
        match self.current {
            VarSym | ConSym => Some(1),
            Backtick
                if matches!(self.peek(1), VarId | ConId | Underscore)
                    && self.peek(2) == Backtick =>
            {
                Some(3)
            }
            _ => None,
        }
    }

    fn operator(&mut self) -> Parsed {
        match self.operator_length() {
            None => return self.expected("an operator"),
            Some(1) => self.bump(),
            Some(length) => self.leaf(BacktickOperator, length),
        }
        Ok(())
    }

    /// Consumes `()`, `[]`, `(,,)`, `(# #)` or `(#,#)`.
    fn eat_builtin_name(&mut self) -> bool {
        let commas = (1..).take_while(|&ahead| self.peek(ahead) == Comma).count();
        let is_builtin = match (self.current, self.peek(1 + commas)) {
            (OpenParen, CloseParen) | (OpenUnboxed, CloseUnboxed) => true,
            (OpenBracket, CloseBracket) => commas == 0,
            _ => false,
        };
        if is_builtin {
            self.leaf(BuiltinName, commas + 2);
        }
        is_builtin
    }

    /// Whether a `%` comes next and touches what follows, as in `%1`.
    fn at_modifier(&self) -> bool {
        self.token(0).kind == VarSym
            && self.text(0) == "%"
            && self.token(0).range().end == self.token(1).range().start
    }

    /// Consumes the multiplicity of a field or a binding, if there is one.
    fn modifier(&mut self) -> Parsed {
        if self.at_modifier() { self.prefixed(Modifier, types::atom) } else { Ok(()) }
    }

    /// Consumes the `)` or `#)` that matches `opener`.
    fn close_paren(&mut self, opener: SyntaxKind) -> Parsed {
        match opener {
            OpenUnboxed => self.expect(CloseUnboxed, "`#)`"),
            _ => self.expect(CloseParen, "`)`"),
        }
    }

    /// Consumes the bars of an unboxed sum, which the lexer may have run together.
    fn eat_bars(&mut self) -> bool {
        let start = self.position;
        while matches!(self.current, Bar | VarSym) && self.text(0).bytes().all(|c| c == b'|') {
            self.bump_as(Bar);
        }
        self.position > start
    }
}
