//! The layout algorithm, and recovery at the next item of a block.
//!
//! No tokens are inserted. A token that starts a line at or left of the block's column reads as
//! [`NextItem`] or [`EndOfBlock`], which no production accepts. A block also ends at any token that
//! cannot continue it, which is the Report's parse-error rule.

use super::{Parsed, Parser};
use crate::syntax::{
    Extension,
    SyntaxKind::{self, *},
    lexer::Token,
    tree::Mark,
};

/// The innermost block.
#[derive(Clone, Copy, Default)]
pub struct Layout {
    /// 0 between explicit braces, where indentation means nothing.
    column: u32,
    block: Block,
}

/// What a block holds, which decides how it may be indented and how it ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Block {
    /// The body of a module, class or instance, which only its end can follow.
    #[default]
    Members,
    Statements,
    Other,
}

impl Layout {
    /// The kind of `token`, or the separator or block end that its indentation puts before it.
    pub fn view(self, token: &Token) -> SyntaxKind {
        if !token.starts_line || token.column > self.column || token.kind == EndOfFile {
            token.kind
        } else if token.column == self.column {
            NextItem
        } else {
            EndOfBlock
        }
    }
}

impl Parser<'_> {
    /// Items between braces or by indentation.
    pub(super) fn block(&mut self, block: Block, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        let first = self.token(0);
        if first.kind == OpenBrace {
            return self.braces(block, |p| p.items(item));
        }
        // A `do` block may start in the column of the enclosing block, as
        // `NondecreasingIndentation` allows. That is accepted without the extension, since the `do`
        // would otherwise be empty.
        let may_align = block == Block::Statements
            && (self.layout.block != Block::Members || self.at_unindented_statement());
        if first.column + u32::from(may_align) <= self.layout.column || first.kind == EndOfFile {
            return Ok(());
        }
        self.separated = self.position;
        self.within(Layout { column: first.column, block }, |p| p.items(item))
    }

    /// Whether a `do` block goes on in the column of the declarations, as Haskell 98 lets it. A block
    /// that is still empty must not swallow the declaration after it.
    fn at_unindented_statement(&self) -> bool {
        let mut line = (1..).map(|ahead| self.token(ahead)).take_while(|token| !token.starts_line);
        self.has(Extension::NondecreasingIndentation)
            && self.token(0).kind == VarId
            && !self.token(1).starts_line
            && !line.any(|token| matches!(token.kind, Equals | DoubleColon | Bar))
    }

    /// Parses `contents` between braces, where indentation means nothing. If the brace is never
    /// closed, layout stays in force, so that the error ends at the next declaration.
    pub(super) fn braces(
        &mut self,
        block: Block,
        contents: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let closer = self.token(0).closer();
        let column = if closer.is_some() { 0 } else { self.layout.column };
        self.bump();
        self.within(Layout { column, block }, |p| {
            let result = contents(p).and_then(|()| p.expect(CloseBrace, "`}`"));
            if result.is_err()
                && let Some(closer) = closer
                && p.token(0).column > 1
            {
                p.skip_indented_to(closer);
            }
            result
        })
    }

    /// The guards of a multi-way `if`, which line up but have no separators.
    pub(super) fn aligned(&mut self, guards: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.at(OpenBrace) {
            return self.braces(Block::Other, guards);
        }
        self.within(Layout { column: self.token(0).column - 1, block: Block::Other }, guards)
    }

    /// Consumes a semicolon, written or implied.
    pub(super) fn eat_separator(&mut self) -> bool {
        if !self.at(NextItem) {
            return self.eat(Semicolon);
        }
        self.separated = self.position;
        self.move_to(self.position);
        true
    }

    /// Consumes `then` or `else`, which may start a line of a `do` block.
    pub(super) fn expect_branch(&mut self, keyword: SyntaxKind, description: &str) -> Parsed {
        let next = if self.at(Semicolon) { self.token(1) } else { self.token(0) };
        if next.kind == keyword {
            self.eat_separator();
        }
        self.expect(keyword, description)
    }

    pub(super) fn at_item_end(&self) -> bool {
        matches!(self.current, NextItem | EndOfBlock | EndOfFile | Semicolon)
            || self.at(CloseBrace) && self.layout.column == 0
    }

    /// Parses `production`. If it fails, it and the rest of the block's item become an `Error`.
    pub(super) fn recovering(&mut self, production: impl FnOnce(&mut Self) -> Parsed) {
        let mark = self.mark();
        let start = self.position;
        if production(self).is_err() || self.expect_item_end().is_err() {
            self.skip_item(mark, start);
        }
    }

    /// Fails if more of the item seems to follow what has been parsed.
    fn expect_item_end(&mut self) -> Parsed {
        if self.at_stray_line() {
            self.eat_separator();
            self.fail("this line seems to continue the one before, but is not indented".into())
        } else if self.layout.block == Block::Members && !self.at_item_end() {
            self.expected("the end of the declaration")
        } else {
            Ok(())
        }
    }

    /// Wraps the rest of the item that began at the token `start` in an `Error` node.
    /// Under layout a semicolon does not end the search, since it may be an inner block's.
    fn skip_item(&mut self, mark: Mark, start: usize) {
        if self.position == start {
            self.bump();
        }
        while !self.at_item_end()
            || self.at(Semicolon) && self.layout.column > 0
            || self.at_stray_line()
        {
            match self.token(0).closer() {
                Some(closer) => self.skip_indented_to(closer),
                None => self.bump(),
            }
        }
        self.wrap(mark, Error);
    }

    /// Whether the next line starts no declaration, like a guard, an alternative or a statement that
    /// lost its indentation. The declaration before it must then fail too, or it would be analysed
    /// without that line.
    fn at_stray_line(&self) -> bool {
        if !self.at(NextItem) {
            return false;
        }
        let is_member = self.layout.block == Block::Members;
        match self.token(0).kind {
            VarId if self.text(0) == "pattern" => false,
            VarId | ConId | Underscore | Integer | Char | String | OpenParen | OpenBracket => {
                self.lies_ahead(&[Arrow, LeftArrow], &[Equals, DoubleColon, Backslash, OpenQuote])
            }
            DerivingKw => is_member && !self.lies_ahead(&[InstanceKw], &[]),
            VarSym if self.text(0) == "$" && self.peek(1) == OpenParen => false,
            // At the top level, any expression can be a splice.
            DoKw | LetKw | IfKw | CaseKw
                if self.depth == 1 && self.has(Extension::TemplateHaskell) =>
            {
                false
            }
            DoKw | LetKw | IfKw | CaseKw | Backslash | OpenBrace | Invalid => is_member,
            _ => is_member && self.at_continuation(),
        }
    }

    /// Whether one of `wanted` comes outside brackets, before a bar, one of `stops` or the item's end.
    pub(super) fn lies_ahead(&self, wanted: &[SyntaxKind], stops: &[SyntaxKind]) -> bool {
        let mut depth = 0_usize;
        let kinds = std::iter::once(self.token(0).kind).chain((1..).map(|ahead| self.peek(ahead)));
        for kind in kinds {
            match kind {
                NextItem | EndOfBlock | EndOfFile | Semicolon | OpenBrace => break,
                OpenParen | OpenBracket | OpenUnboxed => depth += 1,
                CloseParen | CloseBracket | CloseUnboxed if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                _ if kind == Bar || stops.contains(&kind) => break,
                _ if wanted.contains(&kind) => return true,
                _ => {}
            }
        }
        false
    }

    /// Skips through a closing bracket, unless a top-level declaration seems to come first.
    fn skip_indented_to(&mut self, closer: usize) {
        while self.position <= closer {
            self.bump();
            if self.token(0).column == 1 && self.position != closer {
                break;
            }
        }
    }

    /// Parses `contents` as an inner block with this layout.
    fn within(&mut self, layout: Layout, contents: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let outer = std::mem::replace(&mut self.layout, layout);
        self.move_to(self.position);
        let result = self.nested(contents);
        self.layout = outer;
        self.move_to(self.position);
        result
    }

    /// The items of a block, and the separators between them.
    fn items(&mut self, item: impl Fn(&mut Self) -> Parsed) -> Parsed {
        loop {
            while self.eat_separator() {}
            if self.at_item_end() || self.layout.block != Block::Members && self.at_continuation() {
                return Ok(());
            }
            item(self)?;
            if !self.eat_separator() {
                return Ok(());
            }
        }
    }

    /// Whether the next token starts no item, but may continue what the block is a part of.
    fn at_continuation(&self) -> bool {
        match self.token(0).kind {
            WhereKw | InKw | ThenKw | ElseKw | OfKw | DerivingKw | Comma | Bar | DoubleColon => {
                true
            }
            CloseParen | CloseBracket | CloseBrace | CloseUnboxed | Backtick | ConSym => true,
            Equals | Arrow | LeftArrow | FatArrow | DotDot => true,
            VarSym if self.at_modifier() && self.has(Extension::LinearTypes) => false,
            VarSym => self.text(0) != "-",
            _ => false,
        }
    }
}
