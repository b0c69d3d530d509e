//! The `LANGUAGE` and `OPTIONS_GHC` pragmas at the top of a file, which are read before it is lexed.

use super::{Dialect, Name, scan, without_prose};

/// Adds to `dialect` what the pragmas of `code` ask for.
pub fn apply(code: &str, dialect: &mut Dialect) {
    for pragma in header_pragmas(code) {
        if pragma.is_language() {
            dialect.extensions.extend(pragma.words.into_iter().map(Name::from));
        } else if pragma.is_options() {
            dialect.add_options(pragma.words);
        }
    }
}

/// The words of the `OPTIONS_GHC` pragmas of a file, under every CPP condition.
pub fn ghc_options(text: &str, dialect: &Dialect) -> Vec<String> {
    let code = without_prose(text, dialect);
    let pragmas = header_pragmas(&code).into_iter().filter(Pragma::is_options);
    pragmas.flat_map(|pragma| pragma.words).map(str::to_owned).collect()
}

/// `{-# NAME word, word #-}`
struct Pragma<'a> {
    name: &'a str,
    words: Vec<&'a str>,
}

impl Pragma<'_> {
    fn is_language(&self) -> bool {
        self.name.eq_ignore_ascii_case("LANGUAGE")
    }

    fn is_options(&self) -> bool {
        self.name.eq_ignore_ascii_case("OPTIONS_GHC") || self.name.eq_ignore_ascii_case("OPTIONS")
    }
}

/// The pragmas before the first token of `code`. Lines that start with `#` are passed over.
fn header_pragmas(code: &str) -> Vec<Pragma<'_>> {
    let mut pragmas = Vec::new();
    let mut rest = code.trim_start();
    while let Some(length) = comment_length(rest) {
        let inside = rest[..length].strip_prefix("{-#").and_then(|text| text.strip_suffix("#-}"));
        if let [name, words @ ..] = words_outside_comments(inside.unwrap_or_default()).as_slice() {
            pragmas.push(Pragma { name, words: words.to_vec() });
        }
        rest = rest[length..].trim_start();
    }
    pragmas
}

fn words_outside_comments(mut text: &str) -> Vec<&str> {
    let is_separator = |c: char| c == ',' || c.is_whitespace();
    let mut words = Vec::new();
    loop {
        text = text.trim_start_matches(is_separator);
        if text.is_empty() {
            return words;
        }
        if let Some(length) = comment_length(text) {
            text = &text[length..];
        } else {
            let (word, rest) = text.split_at(text.find(is_separator).unwrap_or(text.len()));
            words.push(word);
            text = rest;
        }
    }
}

/// The length of the comment, pragma or CPP directive that `text` starts with, if it does.
fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("{-") {
        Some(scan::block_comment_length(text).unwrap_or(text.len()))
    } else if text.starts_with("--") || text.starts_with('#') {
        Some(scan::line_length(text))
    } else {
        None
    }
}
