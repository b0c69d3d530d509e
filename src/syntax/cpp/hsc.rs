//! The constructs of `hsc2hs`, such as `#{const EINTR}`. Their values come from a C compiler, which
//! whnf does not run, so each stands for something unknown.

use std::ops::Range;

use super::macros::{split_arguments, word_length};
use crate::syntax::scan;

/// A name that resolves to nothing, and can stand as an expression, a pattern or a type.
const UNKNOWN: &str = "Hsc'.Unknown";

/// A construct, and the Haskell that stands for it.
pub struct Construct {
    pub range: Range<usize>,
    pub code: String,
}

/// The constructs in `text`, outside comments and literals.
pub fn constructs(text: &str) -> Vec<Construct> {
    let mut constructs = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let rest = &text[at..];
        if let Some((length, code)) = construct(rest) {
            constructs.push(Construct { range: at..at + length, code });
            at += length;
        } else {
            at += lexeme_length(rest);
        }
    }
    constructs
}

/// The length of the construct that `text` starts with, and its code.
fn construct(text: &str) -> Option<(usize, String)> {
    let rest = text.strip_prefix('#')?;
    if rest.starts_with('#') {
        return Some((2, "#".to_owned()));
    }
    let rest = rest.trim_start_matches([' ', '\t']);
    let (inside, length) = match rest.strip_prefix('{') {
        Some(braced) => {
            let length = argument_length(braced, '}');
            (&braced[..length], rest.len().min(length + 2))
        }
        None => {
            let length = argument_length(rest, '\n');
            (&rest[..length], length)
        }
    };
    let inside = inside.trim_start();
    let (keyword, argument) = inside.split_at(word_length(inside));
    if keyword.is_empty() {
        return None;
    }
    Some((text.len() - rest.len() + length, code(keyword, argument)))
}

fn code(keyword: &str, argument: &str) -> String {
    let at_offset = |function| format!("(\\hsc_ptr -> {function} hsc_ptr {UNKNOWN})");
    match keyword {
        "const" | "const_str" | "size" | "alignment" | "offset" | "type" => UNKNOWN.to_owned(),
        "peek" => at_offset("peekByteOff"),
        "poke" => at_offset("pokeByteOff"),
        "ptr" => at_offset("plusPtr"),
        "enum" => enumeration(argument),
        "let" | "def" | "include" | "define" | "undef" => String::new(),
        // A construct of the project's own can print any code.
        _ => scan::UNKNOWN_CODE.to_string(),
    }
}

/// The constants of `#{enum Type, Constructor, name = VALUE, OTHER_VALUE}`.
fn enumeration(argument: &str) -> String {
    let list = argument.replace("\\\n", " ").replace('\n', " ") + ")";
    let Some((parts, _)) = split_arguments(&list) else { return scan::UNKNOWN_CODE.to_string() };
    let [ty, _, values @ ..] = parts.as_slice() else { return String::new() };
    let mut code = Vec::new();
    for value in values.iter().filter(|value| !value.is_empty()) {
        let name = match value.split_once('=') {
            Some((name, _)) => name.trim().to_owned(),
            None => camel_case(value),
        };
        code.push(format!("{name} :: {ty}; {name} = {UNKNOWN}"));
    }
    code.join("; ")
}

/// `sigInt` for `SIG_INT`.
fn camel_case(c_name: &str) -> String {
    let mut name = String::new();
    for (position, part) in c_name.to_lowercase().split('_').enumerate() {
        let mut letters = part.chars();
        if position > 0 {
            name.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        }
        name.extend(letters);
    }
    name
}

/// The length of `text` up to `end`, or to a closing bracket that was not opened in `text`.
fn argument_length(text: &str, end: char) -> usize {
    let mut depth = 0_usize;
    let mut at = 0;
    while let Some(character) = text[at..].chars().next() {
        match character {
            _ if character == end && depth == 0 => break,
            ')' | ']' | '}' if depth == 0 => break,
            ')' | ']' | '}' => depth -= 1,
            '(' | '[' | '{' => depth += 1,
            _ => {}
        }
        at += match character {
            '"' | '\'' => lexeme_length(&text[at..]),
            '\\' if text[at..].starts_with("\\\n") => 2,
            _ => character.len_utf8(),
        };
    }
    at
}

/// The length of the comment, literal, name or operator that `text` starts with.
fn lexeme_length(text: &str) -> usize {
    let first = text.chars().next().unwrap_or_default();
    match first {
        '"' => scan::string_length(text).unwrap_or_else(|unclosed| unclosed),
        '\'' => scan::character_length(text).unwrap_or(1),
        '{' if text.starts_with("{-") => scan::block_comment_length(text).unwrap_or(text.len()),
        _ if scan::is_symbol(first) => {
            let length = scan::run_length(text, scan::is_symbol);
            let is_comment = length > 1 && text[..length].bytes().all(|byte| byte == b'-');
            if is_comment { scan::line_length(text) } else { length }
        }
        _ => scan::identifier_length(text).max(first.len_utf8()),
    }
}
