//! The lines that start with `#`.

use super::macros;
use crate::syntax::scan;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    If,
    IfDefined,
    IfNotDefined,
    ElseIf,
    Else,
    EndIf,
    Define,
    Undefine,
    Include,
    /// `#error`, `#line` and others that leave the code as it is.
    Inert,
}

impl Directive {
    /// The directive that `text` starts with, and all the text after its name.
    pub fn at_start(text: &str) -> Option<(Self, &str)> {
        let rest = text.strip_prefix('#')?.trim_start_matches([' ', '\t']);
        let (name, rest) = rest.split_at(macros::word_length(rest));
        let directive = match name {
            "if" => Self::If,
            "ifdef" => Self::IfDefined,
            "ifndef" => Self::IfNotDefined,
            "elif" => Self::ElseIf,
            "else" => Self::Else,
            "endif" => Self::EndIf,
            "define" => Self::Define,
            "undef" => Self::Undefine,
            "include" => Self::Include,
            "error" | "warning" | "line" | "pragma" => Self::Inert,
            // A line marker, as in `# 12 "A.hs"`.
            _ if name.parse::<u32>().is_ok() && rest.starts_with(" \"") => Self::Inert,
            _ => return None,
        };
        Some((directive, rest))
    }
}

/// The names of the files that `text` includes, under any condition.
pub fn included_files(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('#').filter_map(|(at, _)| match Directive::at_start(&text[at..])? {
        (Directive::Include, rest) => included_name(&rest[..scan::line_length(rest)]),
        _ => None,
    })
}

/// `a.h` for `"a.h"` or `<a.h>`.
pub fn included_name(argument: &str) -> Option<&str> {
    let (name, _) = argument.trim_start().strip_prefix(['"', '<'])?.split_once(['"', '>'])?;
    Some(name)
}

/// Joins the lines that a backslash or a C comment continues, and drops the comments. Also gives
/// the number of bytes of `text` that were read.
pub fn logical_line(text: &str) -> (String, usize) {
    let mut joined = String::new();
    let mut at = 0;
    let mut in_comment = false;
    loop {
        let end = at + scan::line_length(&text[at..]);
        let line = text[at..end].trim_end();
        let continued = line.strip_suffix('\\');
        joined.push_str(continued.unwrap_or(line));
        in_comment = ends_in_comment(line, in_comment);
        if end == text.len() || continued.is_none() && !in_comment {
            return (without_comments(&joined), end);
        }
        at = end + 1;
    }
}

fn ends_in_comment(mut line: &str, mut in_comment: bool) -> bool {
    while let Some((_, rest)) = line.split_once(if in_comment { "*/" } else { "/*" }) {
        line = rest;
        in_comment = !in_comment;
    }
    in_comment
}

/// Replaces each C comment with a space. An empty one stays, since `a/**/b` pastes two words.
fn without_comments(mut line: &str) -> String {
    let mut kept = String::new();
    while let Some((before, rest)) = line.split_once("/*") {
        let (comment, after) = rest.split_once("*/").unwrap_or((rest, ""));
        kept.push_str(before);
        kept.push_str(if comment.is_empty() { macros::PASTE } else { " " });
        line = after;
    }
    kept + line
}
