//! The tokens of types and type declarations.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Var(&'a str),
    /// A capitalised name, with its qualifier.
    Con(&'a str),
    /// An operator, with its qualifier.
    Operator(&'a str),
    /// Brackets, reserved operators and keywords.
    Mark(&'a str),
    Literal,
}

/// `None` if a string or bracket that must be skipped never ends.
pub fn tokenize(text: &str) -> Option<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (token, length) = first_token(rest)?;
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Some(tokens)
}

/// Splits `GHC.Base..` into `GHC.Base` and `.`.
pub fn split_qualifier(name: &str) -> (Option<&str>, &str) {
    let mut start = 0;
    while name[start..].starts_with(char::is_uppercase) {
        let end = start + length_of(&name[start..], is_name_char);
        match name[end..].strip_prefix('.') {
            Some(rest) if rest.starts_with(|next: char| !next.is_whitespace()) => start = end + 1,
            _ => break,
        }
    }
    (start.checked_sub(1).map(|end| &name[..end]), &name[start..])
}

pub fn is_operator(name: &str) -> bool {
    name.starts_with(is_symbol_char)
}

const RESERVED: [&str; 12] = ["->", "=>", "::", "=", "|", "!", ".", "@", "?", "%", "*", "forall"];

/// GHC shows an unpacked field with this pragma in place of its bang.
const UNPACK: &str = "{-# UNPACK #-}";
/// An unpacked newtype: a coercion in parentheses stands between this and the field's type.
const UNPACK_NEWTYPE: &str = "! {-# UNPACK #-}";

fn first_token(text: &str) -> Option<(Token<'_>, usize)> {
    let mark = |length: usize| Some((Token::Mark(&text[..length]), length));
    let first = text.chars().next()?;
    match first {
        '!' if text.starts_with(UNPACK_NEWTYPE) => {
            let coercion = group_length(&text[UNPACK_NEWTYPE.len()..])?;
            Some((Token::Mark("!"), UNPACK_NEWTYPE.len() + coercion))
        }
        '{' if text.starts_with(UNPACK) => Some((Token::Mark("!"), UNPACK.len())),
        '(' if ["(# ", "(#,", "(##)"].iter().any(|open| text.starts_with(open)) => mark(2),
        '#' if text.starts_with("#)") => mark(2),
        '(' | ')' | '[' | ']' | '{' | '}' | ',' | '`' | '\'' => mark(1),
        '"' => Some((Token::Literal, string_length(text)?)),
        '0'..='9' => Some((Token::Literal, length_of(text, |next| next.is_ascii_digit()))),
        _ => name_token(text),
    }
}

fn name_token(text: &str) -> Option<(Token<'_>, usize)> {
    let (_, bare) = split_qualifier(text);
    let bare_length = if is_operator(bare) {
        length_of(bare, is_symbol_char)
    } else {
        let letters = length_of(bare, is_name_char);
        letters + length_of(&bare[letters..], |next| next == '#')
    };
    let name = &text[..text.len() - bare.len() + bare_length];
    let token = match name {
        _ if bare_length == 0 => return None,
        _ if RESERVED.contains(&name) => Token::Mark(name),
        _ if is_operator(bare) => Token::Operator(name),
        _ if bare.starts_with(char::is_uppercase) => Token::Con(name),
        _ => Token::Var(name),
    };
    Some((token, name.len()))
}

/// The length of the string literal that `text` starts with.
pub fn string_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' => return Some(index + 1),
            b'\\' => {
                let _escaped = bytes.next();
            }
            _ => {}
        }
    }
    None
}

/// The length of the text in parentheses that `text` starts with.
fn group_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    for (index, byte) in text.bytes().enumerate() {
        match byte {
            b'(' => depth += 1,
            _ if depth == 0 => return None,
            b')' if depth == 1 => return Some(index + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}

fn length_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|next| !belongs(next)).unwrap_or(text.len())
}

fn is_name_char(next: char) -> bool {
    next.is_alphanumeric() || next == '_' || next == '\''
}

fn is_symbol_char(next: char) -> bool {
    if next.is_ascii() {
        "!#$%&*+./<=>?@\\^|-~:".contains(next)
    } else {
        !next.is_alphanumeric() && !next.is_whitespace()
    }
}
