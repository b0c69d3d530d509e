//! The expressions of `#if` and `#elif`.

use super::macros::{Macros, split_arguments, word};
use crate::syntax::limits;

pub fn evaluate(condition: &str, macros: &Macros) -> Result<bool, String> {
    let expanded = macros.expand(&resolve_defined(condition, macros))?;
    let mut reader = Reader { rest: &expanded, depth: 0 };
    match reader.conditional() {
        Some(value) if reader.rest.trim().is_empty() => Ok(value != 0),
        _ => Err("this condition cannot be read, and counts as false".to_owned()),
    }
}

/// Replaces `defined X` and `defined(X)` by 1 or 0, before `X` can be expanded.
fn resolve_defined(mut rest: &str, macros: &Macros) -> String {
    let mut resolved = String::new();
    while let Some(first) = rest.chars().next() {
        let lexeme;
        (lexeme, rest) = rest.split_at(word(rest).max(first.len_utf8()));
        if lexeme != "defined" {
            resolved.push_str(lexeme);
            continue;
        }
        let name = rest.trim_start_matches([' ', '\t', '(']);
        resolved.push_str(&rest[..rest.len() - name.len()]);
        resolved.push(if macros.is_defined(name) { '1' } else { '0' });
        rest = &name[word(name)..];
    }
    resolved
}

type Operation = fn(i64, i64) -> i64;

/// Spelling, precedence and meaning. A spelling comes before those that are a prefix of it.
const OPERATORS: &[(&str, u8, Operation)] = &[
    ("||", 1, |a, b| i64::from(a != 0 || b != 0)),
    ("&&", 2, |a, b| i64::from(a != 0 && b != 0)),
    ("|", 3, |a, b| a | b),
    ("^", 4, |a, b| a ^ b),
    ("&", 5, |a, b| a & b),
    ("==", 6, |a, b| i64::from(a == b)),
    ("!=", 6, |a, b| i64::from(a != b)),
    ("<<", 8, |a, b| a << (b & 63)),
    (">>", 8, |a, b| a >> (b & 63)),
    ("<=", 7, |a, b| i64::from(a <= b)),
    (">=", 7, |a, b| i64::from(a >= b)),
    ("<", 7, |a, b| i64::from(a < b)),
    (">", 7, |a, b| i64::from(a > b)),
    ("+", 9, i64::wrapping_add),
    ("-", 9, i64::wrapping_sub),
    ("*", 10, i64::wrapping_mul),
    ("/", 10, |a, b| a.checked_div(b).unwrap_or(0)),
    ("%", 10, |a, b| a.checked_rem(b).unwrap_or(0)),
];

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
}

impl Reader<'_> {
    fn eat(&mut self, prefix: char) -> bool {
        self.rest = self.rest.trim_start();
        let Some(rest) = self.rest.strip_prefix(prefix) else { return false };
        self.rest = rest;
        true
    }

    fn nested(&mut self, read: fn(&mut Self) -> Option<i64>) -> Option<i64> {
        self.depth += 1;
        let value = (self.depth <= limits::MACRO_NESTING).then(|| read(self))?;
        self.depth -= 1;
        value
    }

    fn conditional(&mut self) -> Option<i64> {
        let test = self.binary(0)?;
        if !self.eat('?') {
            return Some(test);
        }
        let yes = self.nested(Self::conditional)?;
        let no = self.eat(':').then(|| self.nested(Self::conditional))??;
        Some(if test != 0 { yes } else { no })
    }

    fn binary(&mut self, above: u8) -> Option<i64> {
        let mut left = self.unary()?;
        loop {
            let rest = self.rest.trim_start();
            match OPERATORS.iter().find(|(spelling, ..)| rest.starts_with(spelling)) {
                Some(&(spelling, precedence, apply)) if precedence > above => {
                    self.rest = &rest[spelling.len()..];
                    left = apply(left, self.binary(precedence)?);
                }
                _ => return Some(left),
            }
        }
    }

    fn unary(&mut self) -> Option<i64> {
        if self.eat('!') {
            Some(i64::from(self.nested(Self::unary)? == 0))
        } else if self.eat('-') {
            Some(self.nested(Self::unary)?.wrapping_neg())
        } else if self.eat('~') {
            Some(!self.nested(Self::unary)?)
        } else if self.eat('+') {
            self.nested(Self::unary)
        } else if self.eat('(') {
            self.nested(Self::conditional).filter(|_| self.eat(')'))
        } else {
            self.word()
        }
    }

    /// A name that is no macro is 0, except that every dependency is taken to be recent.
    fn word(&mut self) -> Option<i64> {
        let text;
        (text, self.rest) = self.rest.split_at(word(self.rest));
        if text.chars().next()?.is_ascii_digit() {
            return number(text);
        }
        if self.eat('(') {
            self.rest = split_arguments(self.rest)?.1;
        }
        Some(i64::from(text.starts_with("MIN_VERSION_") || text.starts_with("MIN_TOOL_VERSION_")))
    }
}

fn number(text: &str) -> Option<i64> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    u64::from_str_radix(digits.trim_end_matches(['u', 'U', 'l', 'L']), radix)
        .ok()
        .map(u64::cast_signed)
}
