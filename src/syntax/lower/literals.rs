//! The values of literals, as far as analysis needs them.

use super::Element;
use crate::syntax::{SyntaxKind as Kind, scan, surface::Literal};

pub fn literal(token: Element<'_>) -> Option<Literal> {
    let text = token.text();
    let inside = || text.get(1..text.len() - 1);
    Some(match token.kind {
        Kind::Integer => Literal::Integer(integer(text)),
        Kind::Fractional => Literal::Fractional,
        Kind::UnboxedLiteral => Literal::Unboxed,
        Kind::Char => Literal::Char(character(inside()?)?),
        Kind::String => Literal::String { is_empty: is_empty(inside()?)? },
        _ => return None,
    })
}

fn integer(text: &str) -> i64 {
    let (sign, unsigned) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text),
    };
    let (radix, prefix) = scan::radix(unsigned);
    let digits = unsigned[prefix..].chars().filter_map(|digit| digit.to_digit(radix));
    digits.fold(0, |value: i64, digit| {
        value.saturating_mul(radix.into()).saturating_add(sign * i64::from(digit))
    })
}

/// The names of the characters from 0 to 32.
const CONTROL_NAMES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
    DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US SP";

/// The character that is written as `inside`, between single quotes.
fn character(inside: &str) -> Option<char> {
    let Some(escape) = inside.strip_prefix('\\') else { return inside.chars().next() };
    let code = match *escape.as_bytes() {
        [quoted @ (b'\\' | b'"' | b'\'')] => quoted.into(),
        // `\a` to `\r` are the characters from 7 to 13.
        [letter @ b'a'..=b'z'] => 7 + "abtnvfr".find(char::from(letter))? as u32,
        [b'^', control @ b'@'..=b'_'] => (control - b'@').into(),
        [b'x' | b'X', ..] => u32::from_str_radix(&escape[1..], 16).ok()?,
        [b'o' | b'O', ..] => u32::from_str_radix(&escape[1..], 8).ok()?,
        [b'0'..=b'9', ..] => escape.parse().ok()?,
        [b'D', b'E', b'L'] => 127,
        _ => CONTROL_NAMES.split(' ').position(|name| name == escape)? as u32,
    };
    char::from_u32(code)
}

/// Gaps and `\&` stand for nothing. A multi-line string that is all white space is left undecided.
fn is_empty(inside: &str) -> Option<bool> {
    let multiline = inside.strip_prefix("\"\"").and_then(|rest| rest.strip_suffix("\"\""));
    let mut rest = multiline.map_or(inside, str::trim);
    while let Some(escape) = rest.strip_prefix('\\') {
        if let Some(after) = escape.strip_prefix('&') {
            rest = after;
        } else if let Some((gap, after)) = escape.split_once('\\')
            && gap.starts_with(char::is_whitespace)
        {
            rest = after;
        } else {
            break;
        }
    }
    if multiline.is_some() && rest.trim().is_empty() { None } else { Some(rest.is_empty()) }
}
