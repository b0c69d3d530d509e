//! The C preprocessor, in the traditional mode that GHC runs it in. `#include` is not read.

mod condition;
mod macros;

use std::ops::Range;

use super::{scan, source::push_blank};
use macros::Macros;

#[derive(Default)]
pub struct Output {
    pub code: String,
    /// In order. All other text is blanked or copied, and keeps its length.
    pub replacements: Vec<Replacement>,
    pub errors: Vec<(Range<usize>, String)>,
}

/// A macro call or C comment in the input, and what stands for it in the output.
pub struct Replacement {
    pub original: Range<usize>,
    pub code: Range<usize>,
}

pub fn preprocess(text: &str, defines: &[(String, String)]) -> Output {
    let mut preprocessor = Preprocessor {
        text,
        macros: Macros::new(defines),
        conditionals: Vec::new(),
        output: Output::default(),
    };
    preprocessor.run();
    preprocessor.output
}

/// The name of the directive that `text` starts with, and all the text after the name.
pub fn directive(text: &str) -> Option<(&str, &str)> {
    let rest = text.strip_prefix('#')?.trim_start_matches([' ', '\t']);
    let (name, rest) = rest.split_at(macros::word(rest));
    let is_line_marker = name.parse::<u32>().is_ok() && rest.starts_with(" \"");
    (DIRECTIVES.contains(&name) || is_line_marker).then_some((name, rest))
}

const DIRECTIVES: &[&str] = &[
    "if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef", "include", "error",
    "warning", "line", "pragma",
];

/// No token of Haskell, so that a call that cannot be expanded breaks its declaration.
const FAILED_EXPANSION: char = '\0';

struct Preprocessor<'a> {
    text: &'a str,
    macros: Macros,
    conditionals: Vec<Conditional>,
    output: Output,
}

struct Conditional {
    opening: Range<usize>,
    branch: Branch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Active,
    /// No branch has been taken so far.
    Waiting,
    /// An earlier branch was taken, or the whole conditional is in inactive code.
    Finished,
}

impl Preprocessor<'_> {
    fn run(&mut self) {
        let (mut copied, mut at) = (0, 0);
        while at < self.text.len() {
            let rest = &self.text[at..];
            if let Some((name, rest)) = directive(rest) {
                self.copy(copied..at);
                let (argument, length) = logical_line(rest);
                copied = self.text.len() - rest.len() + length;
                push_blank(&mut self.output.code, &self.text[at..copied]);
                if let Err(message) = self.obey(name, argument.trim(), at..copied) {
                    self.output.errors.push((at..copied, message));
                }
                at = copied + 1;
            } else {
                at += scan::line(rest) + 1;
            }
        }
        self.copy(copied..self.text.len());
        for Conditional { opening, .. } in self.conditionals.drain(..) {
            self.output.errors.push((opening, "this conditional has no `#endif`".to_owned()));
        }
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|last| last.branch == Branch::Active)
    }

    fn obey(&mut self, name: &str, argument: &str, range: Range<usize>) -> Result<(), String> {
        let unopened = || format!("`#{name}` has no `#if` before it");
        match name {
            "if" | "ifdef" | "ifndef" => {
                let branch = if self.is_active() { Branch::Waiting } else { Branch::Finished };
                self.enter_branch(Conditional { opening: range, branch }, name, argument)?;
            }
            "elif" | "else" => {
                let conditional = self.conditionals.pop().ok_or_else(unopened)?;
                self.enter_branch(conditional, name, argument)?;
            }
            "endif" => _ = self.conditionals.pop().ok_or_else(unopened)?,
            "define" if self.is_active() => self.macros.define(argument)?,
            "undef" if self.is_active() => self.macros.undefine(argument),
            _ => {}
        }
        Ok(())
    }

    /// A condition that cannot be read is false.
    fn enter_branch(&mut self, from: Conditional, name: &str, test: &str) -> Result<(), String> {
        let is_waiting = from.branch == Branch::Waiting;
        let holds = if is_waiting { self.holds(name, test) } else { Ok(false) };
        let branch = match holds {
            Ok(true) => Branch::Active,
            _ if is_waiting => Branch::Waiting,
            _ => Branch::Finished,
        };
        self.conditionals.push(Conditional { branch, ..from });
        holds.map(drop)
    }

    fn holds(&self, directive: &str, test: &str) -> Result<bool, String> {
        match directive {
            "ifdef" => Ok(self.macros.is_defined(test)),
            "ifndef" => Ok(!self.macros.is_defined(test)),
            "else" => Ok(true),
            _ => condition::evaluate(test, &self.macros),
        }
    }

    /// Writes out the text between two directives.
    fn copy(&mut self, range: Range<usize>) {
        let text = &self.text[range.clone()];
        if !self.is_active() {
            return push_blank(&mut self.output.code, text);
        }
        let Output { code, replacements, errors } = &mut self.output;
        let mut copied = 0;
        for call in self.macros.calls(text) {
            code.push_str(&text[copied..call.range.start]);
            copied = call.range.end;
            let original = range.start + call.range.start..range.start + call.range.end;
            let start = code.len();
            if let Err(message) = self.macros.expand_call(&call, code) {
                code.truncate(start);
                code.push(FAILED_EXPANSION);
                errors.push((original.clone(), message));
            }
            replacements.push(Replacement { original, code: start..code.len() });
        }
        code.push_str(&text[copied..]);
    }
}

/// Joins the lines that a backslash or a C comment continues, and says how much text that took.
fn logical_line(text: &str) -> (String, usize) {
    let mut joined = String::new();
    let (mut at, mut in_comment) = (0, false);
    loop {
        let end = at + scan::line(&text[at..]);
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
        (line, in_comment) = (rest, !in_comment);
    }
    in_comment
}

/// Keeps the empty comments, which paste their neighbours together.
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
