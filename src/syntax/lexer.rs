//! Preprocessed code to tokens, each with the position that layout needs.

use std::num::NonZeroU32;
use std::ops::Range;

use super::{
    Extension, Extensions,
    SyntaxKind::{self, *},
    scan,
};

/// The distance between tab stops, in columns, which the Haskell report fixes.
pub const TAB_WIDTH: u32 = 8;

/// A low estimate of the bytes of code for each token, to reserve room by.
const BYTES_PER_TOKEN: usize = 4;

pub struct Lexed {
    /// Without trivia. The last is [`EndOfFile`], which starts a line at column 0.
    pub tokens: Vec<Token>,
    /// Comments and pragmas.
    pub comments: Vec<(SyntaxKind, Range<usize>)>,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub kind: SyntaxKind,
    pub starts_line: bool,
    /// From 1, with tab stops [`TAB_WIDTH`] apart.
    pub column: u32,
    closer: Option<NonZeroU32>,
    start: u32,
    end: u32,
}

impl Token {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// For an opening brace or quotation bracket, the index of the token that closes it.
    pub fn closer(&self) -> Option<usize> {
        self.closer.map(|index| index.get() as usize)
    }
}

pub fn lex(code: &str, extensions: &Extensions) -> Lexed {
    let lexer = Lexer {
        code,
        options: Options::new(extensions),
        at: 0,
        column: 1,
        starts_line: true,
        comment_end: 0,
        has_unclosed_comment: false,
        annotation_column: None,
        open_braces: Vec::new(),
        open_quotes: Vec::new(),
        open_unboxed: 0,
        output: Lexed {
            tokens: Vec::with_capacity(code.len() / BYTES_PER_TOKEN),
            comments: Vec::new(),
        },
    };
    lexer.run()
}

/// The extensions that change what some text means. All others are always accepted.
struct Options {
    arrows: bool,
    extended_literals: bool,
    implicit_params: bool,
    labels: bool,
    lexical_negation: bool,
    magic_hash: bool,
    multiline_strings: bool,
    negative_literals: bool,
    quasi_quotes: bool,
    record_dot: bool,
    recursive_do: bool,
    static_pointers: bool,
    template_haskell: bool,
    unboxed: bool,
    unicode: bool,
}

impl Options {
    fn new(extensions: &Extensions) -> Self {
        Self {
            arrows: extensions.has(Extension::Arrows),
            extended_literals: extensions.has(Extension::ExtendedLiterals),
            implicit_params: extensions.has(Extension::ImplicitParams),
            labels: extensions.has(Extension::OverloadedLabels),
            lexical_negation: extensions.has(Extension::LexicalNegation),
            magic_hash: extensions.has(Extension::MagicHash),
            multiline_strings: extensions.has(Extension::MultilineStrings),
            negative_literals: extensions.has(Extension::NegativeLiterals),
            quasi_quotes: extensions.has(Extension::QuasiQuotes),
            record_dot: extensions.has(Extension::OverloadedRecordDot),
            recursive_do: extensions.has(Extension::RecursiveDo),
            static_pointers: extensions.has(Extension::StaticPointers),
            template_haskell: extensions.has(Extension::TemplateHaskellQuotes),
            unicode: extensions.has(Extension::UnicodeSyntax),
            unboxed: extensions.has(Extension::UnboxedSums)
                || extensions.has(Extension::UnboxedTuples),
        }
    }
}

/// A kind, and a length in bytes.
type Lexeme = (SyntaxKind, usize);

struct Lexer<'a> {
    code: &'a str,
    options: Options,
    /// The offset of the next byte to read.
    at: usize,
    column: u32,
    /// Whether the next token will be the first of its line.
    starts_line: bool,
    /// Where the last comment ended, so that the `}` of `-}` is not taken for a closing bracket.
    comment_end: usize,
    has_unclosed_comment: bool,
    /// The column of an `SCC` pragma just before the next token. The pragma is a part of the
    /// expression after it, so layout must see that token in this column.
    annotation_column: Option<u32>,
    /// The indices of the `{` tokens that are not closed yet.
    open_braces: Vec<usize>,
    /// The same for `[|` and its kin.
    open_quotes: Vec<usize>,
    /// How many `(#` are not closed yet.
    open_unboxed: usize,
    output: Lexed,
}

impl Lexer<'_> {
    fn run(mut self) -> Lexed {
        while let Some(&byte) = self.code.as_bytes().get(self.at) {
            match byte {
                b' ' => {
                    self.at += 1;
                    self.column += 1;
                }
                b'\n' => {
                    self.at += 1;
                    self.start_line(1);
                }
                _ => {
                    let (kind, length) = self.lexeme(&self.code[self.at..]);
                    self.record(kind, self.at..self.at + length);
                    self.advance(length);
                }
            }
        }
        self.start_line(0);
        self.record(EndOfFile, self.at..self.at);
        self.output
    }

    fn start_line(&mut self, column: u32) {
        self.column = column;
        self.starts_line = true;
        self.annotation_column = None;
    }

    /// Moves past `length` bytes, counting columns.
    fn advance(&mut self, length: usize) {
        for byte in &self.code.as_bytes()[self.at..self.at + length] {
            self.column = match byte {
                b'\n' => 1,
                b'\t' => self.column.next_multiple_of(TAB_WIDTH) + 1,
                // The later bytes of a UTF-8 character.
                0x80..0xc0 => self.column,
                _ => self.column + 1,
            };
        }
        self.at += length;
    }

    /// Adds a lexeme to the output, and pairs it with its opening bracket if it closes one.
    fn record(&mut self, kind: SyntaxKind, range: Range<usize>) {
        let tokens = &mut self.output.tokens;
        let index = tokens.len();
        let opener = match kind {
            Whitespace => return,
            Comment | Pragma => return self.record_comment(kind, range),
            CloseBrace => self.open_braces.pop(),
            CloseQuote => self.open_quotes.pop(),
            _ => None,
        };
        if let Some(opener) = opener {
            tokens[opener].closer = NonZeroU32::new(index as u32);
        }
        match kind {
            OpenBrace => self.open_braces.push(index),
            OpenQuote => self.open_quotes.push(index),
            OpenUnboxed => self.open_unboxed += 1,
            CloseUnboxed => self.open_unboxed -= 1,
            _ => {}
        }
        tokens.push(Token {
            kind,
            starts_line: std::mem::take(&mut self.starts_line),
            column: self.annotation_column.take().unwrap_or(self.column),
            closer: None,
            start: range.start as u32,
            end: range.end as u32,
        });
    }

    fn record_comment(&mut self, kind: SyntaxKind, range: Range<usize>) {
        if kind == Pragma && scan::is_pragma(&self.code[range.clone()], "SCC") {
            self.annotation_column.get_or_insert(self.column);
        }
        self.comment_end = range.end;
        self.output.comments.push((kind, range));
    }

    /// The lexeme that `text` starts with.
    fn lexeme(&mut self, text: &str) -> Lexeme {
        let options = &self.options;
        match text.as_bytes() {
            [b'a'..=b'z' | b'_', ..] => self.variable(text),
            [b'A'..=b'Z', ..] => self.qualified(text),
            [b'0'..=b'9', ..] => self.number(text),
            [b'(', b'#', ..] if options.unboxed && opens_unboxed(&text[2..]) => (OpenUnboxed, 2),
            [b'#', b')', ..] if self.open_unboxed > 0 => (CloseUnboxed, 2),
            [b'(', b'|', ..] if options.arrows && !text[2..].starts_with(scan::is_symbol) => {
                (OpenParen, 2)
            }
            [b'|', b')', ..] if options.arrows => (CloseParen, 2),
            [b'|', b']', ..] if !self.open_quotes.is_empty() => (CloseQuote, 2),
            [b'|', b'|', b']', ..] if !self.open_quotes.is_empty() => (CloseQuote, 3),
            [b'(', ..] => (OpenParen, 1),
            [b')', ..] => (CloseParen, 1),
            [b'[', ..] => self.bracket(text),
            [b']', ..] => (CloseBracket, 1),
            [b'{', b'-', ..] => self.block_comment(text),
            [b'{', ..] => (OpenBrace, 1),
            [b'}', ..] => (CloseBrace, 1),
            [b',', ..] => (Comma, 1),
            [b';', ..] => (Semicolon, 1),
            [b'`', ..] => (Backtick, 1),
            [b'#', b'!', ..] if self.column == 1 => (Comment, scan::line_length(text)),
            [b'"', b'"', b'"', ..] if options.multiline_strings => {
                scan::multiline_string_length(text)
                    .map_or((Invalid, text.len()), |end| (String, end))
            }
            [b'"', ..] => match scan::string_length(text) {
                Ok(length) => self.literal(String, text, length),
                Err(length) => (Invalid, length),
            },
            // In `''C'`, the second quote starts no character.
            [b'\'', ..] if self.follows_tick() => (Tick, 1),
            [b'\'', ..] => scan::character_length(text)
                .map_or((Tick, 1), |length| self.literal(Char, text, length)),
            _ => self.by_character_class(text),
        }
    }

    /// An operator, or a lexeme that starts outside ASCII.
    fn by_character_class(&self, text: &str) -> Lexeme {
        let first = text.chars().next().unwrap_or_default();
        let kind = match first {
            _ if scan::is_symbol(first) => return self.symbol(text),
            _ if scan::is_constructor_start(first) => return self.qualified(text),
            _ if first.is_alphabetic() => return self.variable(text),
            _ if first.is_whitespace() => Whitespace,
            scan::UNKNOWN_CODE => QuasiQuote,
            '⟦' => OpenQuote,
            '⟧' => CloseQuote,
            '⦇' => OpenParen,
            '⦈' => CloseParen,
            _ => Invalid,
        };
        (kind, first.len_utf8())
    }

    /// The first unclosed comment is invalid only to the end of its line, so that typing `{-` does
    /// not hide the rest of the file. A second one takes all the rest, since searching to the end
    /// for each of many would be quadratic.
    fn block_comment(&mut self, text: &str) -> Lexeme {
        match scan::block_comment_length(text) {
            None if self.has_unclosed_comment => (Invalid, text.len()),
            None => {
                self.has_unclosed_comment = true;
                (Invalid, scan::line_length(text))
            }
            Some(length) if scan::is_pragma(text, "RULES") => (RulesPragma, length),
            Some(length) if text.starts_with("{-#") => (Pragma, length),
            Some(length) => (Comment, length),
        }
    }

    fn identifier(&self, text: &str) -> usize {
        let length = scan::identifier_length(text);
        length + self.hashes(&text[length..])
    }

    /// How many `#` at the start of `text` belong to the name or literal before it.
    fn hashes(&self, text: &str) -> usize {
        if self.options.magic_hash { scan::run_length(text, |c| c == '#') } else { 0 }
    }

    fn variable(&self, text: &str) -> Lexeme {
        let length = self.identifier(text);
        let kind = match &text[..length] {
            "_" => Underscore,
            "case" => CaseKw,
            "class" => ClassKw,
            "data" => DataKw,
            "default" => DefaultKw,
            "deriving" => DerivingKw,
            "do" => DoKw,
            "else" => ElseKw,
            "if" => IfKw,
            "import" => ImportKw,
            "in" => InKw,
            "infix" | "infixl" | "infixr" => InfixKw,
            "instance" => InstanceKw,
            "let" => LetKw,
            "module" => ModuleKw,
            "newtype" => NewtypeKw,
            "of" => OfKw,
            "then" => ThenKw,
            "type" => TypeKw,
            "where" => WhereKw,
            "mdo" if self.options.recursive_do => MdoKw,
            "rec" if self.options.recursive_do || self.options.arrows => RecKw,
            "proc" if self.options.arrows => ProcKw,
            "static" if self.options.static_pointers => StaticKw,
            _ => VarId,
        };
        (kind, length)
    }

    /// A constructor, a module, or any name with a module before it.
    fn qualified(&self, text: &str) -> Lexeme {
        let mut end = self.identifier(text);
        while let Some(name) = text[end..].strip_prefix('.')
            && !text[..end].ends_with('#')
        {
            let (kind, length) = match name.chars().next() {
                Some(c) if scan::is_constructor_start(c) => (ConId, self.identifier(name)),
                Some(c) if scan::is_identifier_start(c) => match self.variable(name) {
                    block @ (DoKw | MdoKw, _) => block,
                    (_, length) => (VarId, length),
                },
                Some(':') => (ConSym, scan::run_length(name, scan::is_symbol)),
                Some(c) if scan::is_symbol(c) => (VarSym, scan::run_length(name, scan::is_symbol)),
                _ => break,
            };
            end += 1 + length;
            if kind != ConId {
                return (kind, end);
            }
        }
        (ConId, end)
    }

    fn number(&self, text: &str) -> Lexeme {
        let (length, is_fractional) = scan::number(text);
        match text[length..].strip_prefix('#') {
            Some(ty) if self.options.extended_literals && ty.starts_with(['I', 'W']) => {
                (UnboxedLiteral, length + 1 + scan::identifier_length(ty))
            }
            _ => self.literal(if is_fractional { Fractional } else { Integer }, text, length),
        }
    }

    /// The literal in the first `length` bytes of `text`, which is unboxed if `#` follows.
    fn literal(&self, kind: SyntaxKind, text: &str, length: usize) -> Lexeme {
        match self.hashes(&text[length..]) {
            0 => (kind, length),
            hashes => (UnboxedLiteral, length + hashes.min(2)),
        }
    }

    /// A list, a quotation or a quasi-quote.
    fn bracket(&mut self, text: &str) -> Lexeme {
        let quoter =
            &text[1..1 + scan::run_length(&text[1..], |c| scan::is_identifier_part(c) || c == '.')];
        let Some(body) = text[1 + quoter.len()..].strip_prefix('|') else {
            return (OpenBracket, 1);
        };
        let opening = text.len() - body.len();
        let is_built_in = self.options.template_haskell && ["e", "d", "t", "p"].contains(&quoter);
        if quoter.is_empty() || is_built_in {
            // `[||` opens a typed quotation, unless it is the start of the empty `[||]`.
            let is_typed = body.starts_with('|') && !body.starts_with("|]");
            return (OpenQuote, opening + usize::from(is_typed));
        }
        if self.options.quasi_quotes
            && scan::split_qualifier(quoter).1.starts_with(scan::is_variable_start)
        {
            match body.find("|]") {
                Some(length) => return (QuasiQuote, opening + length + 2),
                // The rest of the file has no `|]`, so do not search it again.
                None => self.options.quasi_quotes = false,
            }
        }
        (OpenBracket, 1)
    }

    /// An operator, a reserved symbol or a line comment. Some depend on the space around them.
    fn symbol(&self, text: &str) -> Lexeme {
        let (symbol, after) = text.split_at(scan::run_length(text, scan::is_symbol));
        let options = &self.options;
        let is_prefix = || !self.follows_operand() && starts_operand(after);
        let starts_variable = || after.starts_with(scan::is_variable_start);
        let kind = match symbol {
            "=" => Equals,
            "|" => Bar,
            "\\" => Backslash,
            ".." => DotDot,
            "::" => DoubleColon,
            "->" => Arrow,
            "<-" => LeftArrow,
            "=>" => FatArrow,
            "∷" if options.unicode => DoubleColon,
            "→" | "⊸" if options.unicode => Arrow,
            "←" if options.unicode => LeftArrow,
            "⇒" if options.unicode => FatArrow,
            "∀" if options.unicode => ForallKw,
            "!" if is_prefix() => Bang,
            "~" if is_prefix() => Tilde,
            "@" if is_prefix() => PrefixAt,
            "@" if self.follows_operand() => At,
            "$" | "$$" if options.template_haskell && is_prefix() => Dollar,
            "." if options.record_dot && starts_variable() => Dot,
            "-" if is_prefix() => return self.prefix_minus(after),
            "?" if options.implicit_params && is_prefix() && starts_variable() => {
                return (ImplicitParam, 1 + scan::identifier_length(after));
            }
            "#" if options.labels && is_prefix() => return label(after),
            _ if symbol.len() > 1 && symbol.bytes().all(|byte| byte == b'-') => {
                return (Comment, text[..scan::line_length(text)].trim_end().len());
            }
            _ if symbol.starts_with(':') => ConSym,
            _ => VarSym,
        };
        (kind, symbol.len())
    }

    /// A minus sign that touches the operand `after` it, and may be a part of a literal.
    fn prefix_minus(&self, after: &str) -> Lexeme {
        if after.starts_with(|c: char| c.is_ascii_digit()) {
            let (kind, length) = self.number(after);
            if kind == UnboxedLiteral || self.options.negative_literals {
                return (kind, 1 + length);
            }
        }
        (if self.options.lexical_negation { PrefixMinus } else { VarSym }, 1)
    }

    fn follows_tick(&self) -> bool {
        self.output
            .tokens
            .last()
            .is_some_and(|last| last.kind == Tick && last.range().end == self.at)
    }

    /// Whether the text just before ends a name, a literal or a bracket, with no space between.
    fn follows_operand(&self) -> bool {
        let closes =
            |c| matches!(c, ')' | ']' | '}' | '"' | '⟧' | '⦈') || scan::is_identifier_part(c);
        let before = self.code[..self.at].trim_end_matches('#');
        self.comment_end != self.at && before.ends_with(closes)
    }
}

fn starts_operand(text: &str) -> bool {
    let opens = |c| matches!(c, '(' | '[' | '{' | '"' | '⟦' | '⦇') || scan::is_identifier_part(c);
    text.starts_with(opens) && !text.starts_with("{-")
}

/// Whether a `(#` with `text` after it is a bracket, and not the start of `(#)` or `(#.)`.
fn opens_unboxed(text: &str) -> bool {
    let is_operator = text.starts_with(|c| c == ')' || scan::is_symbol(c));
    !is_operator || text.trim_start_matches('|').starts_with("#)") || text.starts_with("| ")
}

/// `#name` or `#"name"`, given the text after the `#`.
fn label(name: &str) -> Lexeme {
    let length = if name.starts_with('"') {
        scan::string_length(name)
    } else {
        Ok(scan::identifier_length(name))
    };
    match length {
        Ok(length @ 1..) => (Label, 1 + length),
        _ => (VarSym, 1),
    }
}
