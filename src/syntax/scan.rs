//! Character classes, and the lengths of lexemes that need no context.
//!
//! Each function takes text that starts with its lexeme and answers in bytes.

/// Stands for code that a preprocessor would write, and that may be anything.
pub const UNKNOWN_CODE: char = '\u{1}';

/// Up to the line break.
pub fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// A `{- -}` comment with those nested in it, or `None` if it is never closed.
pub fn block_comment_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 1_usize;
    let mut at = 2;
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            b"{-" => {
                depth += 1;
                at += 2;
            }
            b"-}" => {
                depth -= 1;
                at += 2;
            }
            _ => at += 1,
        }
    }
    Some(at)
}

/// Whether `text` opens a pragma whose name starts with `name`, in either case.
pub fn is_pragma(text: &str, name: &str) -> bool {
    let written = text.strip_prefix("{-#").and_then(|rest| rest.trim_start().get(..name.len()));
    written.is_some_and(|written| written.eq_ignore_ascii_case(name))
}

pub fn identifier_length(text: &str) -> usize {
    let is_ascii_part = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'\'';
    let ascii = text.bytes().position(|byte| !is_ascii_part(byte)).unwrap_or(text.len());
    match text.as_bytes().get(ascii) {
        Some(0x80..) => ascii + run_length(&text[ascii..], is_identifier_part),
        _ => ascii,
    }
}

/// The characters at the start of `text` of which `belongs` holds.
pub fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// A string with its quotes. If it is not closed, the error has the length up to the line break.
pub fn string_length(text: &str) -> Result<usize, usize> {
    let bytes = text.as_bytes();
    let mut at = 1;
    loop {
        match bytes.get(at..).unwrap_or_default() {
            [b'"', ..] => return Ok(at + 1),
            [] | [b'\n', ..] => return Err(at.min(text.len())),
            // A gap: white space between two backslashes.
            [b'\\', space, ..] if space.is_ascii_whitespace() => {
                let gap_end = at + 1 + run_length(&text[at + 1..], char::is_whitespace);
                if bytes.get(gap_end) != Some(&b'\\') {
                    return Err(at + line_length(&text[at..]));
                }
                at = gap_end + 1;
            }
            [b'\\', b'^', b'\\', ..] => at += 3,
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// A string between triple quotes.
pub fn multiline_string_length(text: &str) -> Option<usize> {
    let mut at = 3;
    loop {
        match text.as_bytes().get(at..)? {
            [b'"', b'"', b'"', ..] => return Some(at + 3),
            [b'\\', ..] => at += 2,
            _ => at += 1,
        }
    }
}

/// A character with its quotes, or `None` if the quote is a tick, as in `'Just`.
pub fn character_length(text: &str) -> Option<usize> {
    let end = match &text.as_bytes()[1..] {
        [b'\\', b'^', _, ..] => 4,
        [b'\\', c, ..] if c.is_ascii_alphanumeric() => {
            2 + run_length(&text[2..], |c| c.is_ascii_alphanumeric())
        }
        [b'\\', ..] => 3,
        [b'\'' | b'\n', ..] => return None,
        _ => 1 + text[1..].chars().next()?.len_utf8(),
    };
    if text.as_bytes().get(end) == Some(&b'\'') { Some(end + 1) } else { None }
}

/// An unsigned number, and whether it has a fraction or an exponent.
pub fn number(text: &str) -> (usize, bool) {
    let (radix, prefix) = radix(text);
    let whole = prefix + digits_length(&text[prefix..], radix);
    let exponent_marks = match radix {
        10 => ['e', 'E'],
        16 => ['p', 'P'],
        _ => return (whole, false),
    };
    let mut end = whole;
    if let Some(fraction) = text[end..].strip_prefix('.')
        && fraction.starts_with(|c: char| c.is_digit(radix))
    {
        end += 1 + digits_length(fraction, radix);
    }
    if let Some(exponent) = text[end..].trim_start_matches('_').strip_prefix(exponent_marks) {
        let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            end = text.len() - unsigned.len() + digits_length(unsigned, 10);
        }
    }
    (end, end > whole)
}

/// The base of a number, and the length of the prefix that says so.
pub fn radix(text: &str) -> (u32, usize) {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => return (10, 0),
    };
    if digits_length(&text[2..], radix) > 0 { (radix, 2) } else { (10, 0) }
}

fn digits_length(text: &str, radix: u32) -> usize {
    text[..run_length(text, |c| c == '_' || c.is_digit(radix))].trim_end_matches('_').len()
}

/// Splits `Data.Map.!` into `Data.Map` and `!`.
pub fn split_qualifier(text: &str) -> (Option<&str>, &str) {
    let mut name = text;
    while name.starts_with(is_constructor_start) {
        match name[identifier_length(name)..].strip_prefix('.') {
            Some(rest) if !rest.is_empty() => name = rest,
            _ => break,
        }
    }
    (text[..text.len() - name.len()].strip_suffix('.'), name)
}

pub fn is_identifier_start(c: char) -> bool {
    c == '_' || c.is_alphabetic()
}

pub fn is_variable_start(c: char) -> bool {
    is_identifier_start(c) && !is_constructor_start(c)
}

/// Upper case, or title case as in `ǅ`, which is neither upper nor lower but has a lower form.
pub fn is_constructor_start(c: char) -> bool {
    c.is_uppercase() || !c.is_ascii() && c.to_lowercase().ne([c])
}

pub fn is_identifier_part(c: char) -> bool {
    c == '_' || c == '\'' || c.is_alphanumeric() || is_combining(c)
}

pub fn is_symbol(c: char) -> bool {
    match c {
        '!' | '#'..='&' | '*' | '+' | '-'..='/' | ':' | '<'..='@' | '\\' | '^' | '|' | '~' => true,
        '\0'..='\u{a0}' | '⟦' | '⟧' | '⦇' | '⦈' | '\u{feff}' | '\u{fffd}' => false,
        _ => !is_identifier_part(c) && !c.is_whitespace(),
    }
}

/// Whether `c` is an accent or other mark that attaches to the letter before it.
fn is_combining(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}' | '\u{1ab0}'..='\u{1aff}' | '\u{1dc0}'..='\u{1dff}')
        || matches!(c, '\u{20d0}'..='\u{20f0}' | '\u{94d}' | '\u{e47}'..='\u{e4e}')
}
