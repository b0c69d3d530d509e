//! The `LANGUAGE` and `OPTIONS_GHC` pragmas at the top of a file, which are read before it is lexed.

use std::borrow::Cow;

use super::dialect::{GLASGOW_EXTS, Switch};
use super::{Extension, literate, scan};

/// The languages and extensions that the pragmas ask for, in order.
pub fn switches(code: &str) -> Vec<Switch> {
    let mut switches = Vec::new();
    for pragma in header_pragmas(code) {
        for word in &pragma.words {
            if pragma.is_language() {
                switches.extend(Switch::parse(word));
            } else if pragma.is_options() {
                switches.extend(switches_of_option(word));
            }
        }
    }
    switches
}

/// The words of the `OPTIONS_GHC` pragmas of a file, under every CPP condition.
pub fn ghc_options(text: &str, literate: bool) -> Vec<String> {
    let code: Cow<'_, str> =
        if literate { literate::blank_prose(text).into() } else { text.into() };
    let pragmas = header_pragmas(&code).into_iter().filter(Pragma::is_options);
    pragmas.flat_map(|pragma| pragma.words).map(str::to_owned).collect()
}

/// The macros that `OPTIONS_GHC` pragmas define with `-D`.
pub fn defines(code: &str) -> Vec<(String, String)> {
    let pragmas = header_pragmas(code).into_iter().filter(Pragma::is_options);
    pragmas
        .flat_map(|pragma| pragma.words)
        .filter_map(|option| option.strip_prefix("-D"))
        .map(|define| define.split_once('=').unwrap_or((define, "1")))
        .map(|(name, value)| (name.to_owned(), value.to_owned()))
        .collect()
}

fn switches_of_option(option: &str) -> Vec<Switch> {
    match option {
        "-cpp" => vec![Switch::On(Extension::CPP)],
        "-fglasgow-exts" => GLASGOW_EXTS.iter().copied().map(Switch::On).collect(),
        _ => option.strip_prefix("-X").and_then(Switch::parse).into_iter().collect(),
    }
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
        Some(scan::block_comment(text).unwrap_or(text.len()))
    } else if text.starts_with("--") || text.starts_with('#') {
        Some(scan::line(text))
    } else {
        None
    }
}
