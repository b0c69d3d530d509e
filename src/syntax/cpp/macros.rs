//! Macro definitions, and their expansion as text.

use std::{cell::Cell, ops::Range};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{limits, scan};

/// Separates two words until a macro's arguments are in place, and then vanishes.
pub const PASTE: &str = "/**/";

/// With more macros than this, searching a text for each name is slower than reading its words.
const MAX_SEARCHES: usize = 24;

pub struct Macros {
    definitions: FxHashMap<String, Macro>,
    /// The names that another build, or another reading, may define otherwise.
    undecided: FxHashSet<String>,
    /// The undecided names that come from the command line, and not from a `#define`.
    varying: Vec<String>,
    /// What is left of [`limits::MACRO_BYTES`].
    budget: Cell<usize>,
}

/// The text of a condition, with its macros expanded.
pub struct Expansion {
    pub text: String,
    /// Whether one of those macros was undecided.
    pub used_undecided: bool,
}

/// A use of a macro, or a C comment.
pub struct Call<'a> {
    pub range: Range<usize>,
    /// `None` for a comment, which expands to nothing.
    callee: Option<&'a Macro>,
    arguments: Vec<&'a str>,
}

struct Macro {
    name: String,
    /// `None` for an object-like macro.
    arity: Option<usize>,
    body: Vec<Piece>,
}

/// A part of a macro's body.
enum Piece {
    Text(String),
    /// By position.
    Parameter(usize),
}

impl Macros {
    pub fn new(defines: &[(String, String)], undecided: &[String]) -> Self {
        let given =
            defines.iter().filter_map(|(name, value)| Macro::parse(&format!("{name} {value}")));
        Self {
            definitions: given.map(|definition| (definition.name.clone(), definition)).collect(),
            undecided: undecided.iter().cloned().collect(),
            varying: undecided.to_vec(),
            budget: Cell::new(limits::MACRO_BYTES),
        }
    }

    /// Takes what follows `#define`.
    pub fn define(&mut self, line: &str) -> Result<(), String> {
        let definition = Macro::parse(line).ok_or("expected a macro's name and parameters")?;
        self.definitions.insert(definition.name.clone(), definition);
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.definitions.remove(name);
    }

    pub fn mark_undecided(&mut self, name: &str) {
        self.undecided.insert(name.to_owned());
    }

    pub fn is_defined(&self, name: &str) -> bool {
        self.definitions.contains_key(name)
    }

    pub fn is_undecided(&self, name: &str) -> bool {
        self.undecided.contains(name)
    }

    /// Whether the command line may define `name` otherwise, which no other reading would show.
    fn varies_by_build(&self, name: &str) -> bool {
        self.varying.iter().any(|varying| varying == name)
    }

    /// The calls in `text`, outside strings and line comments.
    pub fn calls<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Call<'a>> {
        let mut at = if self.may_occur_in(text) { 0 } else { text.len() };
        // Once one `/*` has no `*/`, no later one has, and searching again would be quadratic.
        let mut has_unclosed_comment = false;
        std::iter::from_fn(move || {
            while at < text.len() {
                let start = at;
                let rest = &text[at..];
                at += lexeme_length(rest);
                if !has_unclosed_comment && let Some(inside) = rest.strip_prefix("/*") {
                    if let Some((_, after)) = inside.split_once("*/") {
                        at = text.len() - after.len();
                        return Some(Call::new(start..at, None, Vec::new()));
                    }
                    has_unclosed_comment = true;
                } else if let Some(call) = self.call_at(text, start..at) {
                    at = call.range.end;
                    return Some(call);
                }
            }
            None
        })
    }

    /// Expands all but the operands of `defined`.
    pub fn expand_condition(&self, condition: &str) -> Result<Expansion, String> {
        let mut expander = Expander::new(self, Place::Condition);
        let mut text = String::new();
        expander.expand_text(condition, &mut text)?;
        Ok(Expansion { text, used_undecided: expander.used_undecided })
    }

    pub fn expand_call(&self, call: &Call<'_>) -> Result<String, String> {
        let mut code = String::new();
        Expander::new(self, Place::Code).expand_call(call, &mut code)?;
        Ok(code)
    }

    /// Most text has no call, and a few searches find that out faster than reading each word.
    fn may_occur_in(&self, text: &str) -> bool {
        self.definitions.len() > MAX_SEARCHES
            || text.contains("/*")
            || self.definitions.keys().any(|name| text.contains(name.as_str()))
    }

    /// The call that starts with the word at `name`, if that is a macro with the arguments it needs.
    fn call_at<'a>(&'a self, text: &'a str, name: Range<usize>) -> Option<Call<'a>> {
        let spelling = &text[name.clone()];
        if !spelling.starts_with(is_word_part) {
            return None;
        }
        let callee = self.definitions.get(spelling)?;
        if callee.arity.is_none() {
            return Some(Call::new(name, Some(callee), Vec::new()));
        }
        let list = text[name.end..].trim_start().strip_prefix('(')?;
        if self.budget.get() == 0 {
            return None;
        }
        let Some((arguments, rest)) = split_arguments(list) else {
            // An unclosed list was read to the end of the text, which counts against the budget.
            self.budget.set(self.budget.get().saturating_sub(list.len()));
            return None;
        };
        Some(Call::new(name.start..text.len() - rest.len(), Some(callee), arguments))
    }

    /// Counts text that is read or written against [`limits::MACRO_BYTES`].
    pub fn spend(&self, bytes: usize) -> Result<(), String> {
        let Some(left) = self.budget.get().checked_sub(bytes + 1) else {
            self.budget.set(0);
            return Err(format!("macros expand to more than {} MB", limits::MACRO_BYTES >> 20));
        };
        self.budget.set(left);
        Ok(())
    }
}

/// The length of the C identifier or number that `text` starts with.
pub fn word_length(text: &str) -> usize {
    scan::run_length(text, is_word_part)
}

/// Splits what follows an opening parenthesis into arguments, and the text after the closing one.
pub fn split_arguments(list: &str) -> Option<(Vec<&str>, &str)> {
    let mut arguments = Vec::new();
    let mut start = 0;
    let mut at = 0;
    let mut depth = 0_usize;
    loop {
        let byte = *list.as_bytes().get(at)?;
        match byte {
            b',' | b')' if depth == 0 => {
                arguments.push(list[start..at].trim());
                start = at + 1;
                if byte == b')' {
                    return Some((arguments, &list[start..]));
                }
            }
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        at += lexeme_length(&list[at..]);
    }
}

impl<'a> Call<'a> {
    fn new(range: Range<usize>, callee: Option<&'a Macro>, arguments: Vec<&'a str>) -> Self {
        Self { range, callee, arguments }
    }
}

impl Macro {
    fn parse(line: &str) -> Option<Self> {
        let (name, rest) = line.split_at(word_length(line));
        if name.is_empty() {
            return None;
        }
        let (parameters, body) = match rest.strip_prefix('(') {
            Some(list) => {
                let (names, body) = split_arguments(list)?;
                (Some(names), body)
            }
            None => (None, rest),
        };
        let body = pieces(body.trim(), parameters.as_deref().unwrap_or_default());
        Some(Self { name: name.to_owned(), arity: parameters.map(|names| names.len()), body })
    }
}

/// Splits a macro's body at its parameters, and drops the operators that paste words together.
fn pieces(mut body: &str, parameters: &[&str]) -> Vec<Piece> {
    let positions: FxHashMap<&str, usize> = parameters.iter().copied().zip(0..).collect();
    let mut pieces = Vec::new();
    while !body.is_empty() {
        if let Some(rest) = body.strip_prefix(PASTE) {
            body = rest;
            continue;
        }
        let (text, rest) = body.split_at(lexeme_length(body));
        pieces.push(match positions.get(text) {
            Some(&position) => Piece::Parameter(position),
            None => Piece::Text(text.into()),
        });
        body = rest;
        // `##` is also Haskell, as in `0.0##`, so it pastes only a word and a parameter.
        if text.starts_with(is_word_part)
            && let Some(pasted) = rest.trim_start().strip_prefix("##")
        {
            let pasted = pasted.trim_start();
            let next = &pasted[..word_length(pasted)];
            if !next.is_empty() && (positions.contains_key(text) || positions.contains_key(next)) {
                body = pasted;
            }
        }
    }
    pieces
}

struct Expander<'a> {
    macros: &'a Macros,
    /// The macros being expanded, which do not expand inside themselves.
    active: Vec<&'a str>,
    depth: usize,
    place: Place,
    used_undecided: bool,
}

/// Where the text that is expanded stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Code,
    Condition,
}

impl<'a> Expander<'a> {
    fn new(macros: &'a Macros, place: Place) -> Self {
        Self { macros, active: Vec::new(), depth: 0, place, used_undecided: false }
    }

    /// Appends `text` with every call in it expanded.
    fn expand_text(&mut self, text: &str, output: &mut String) -> Result<(), String> {
        self.macros.spend(text.len())?;
        self.depth += 1;
        if self.depth > limits::MACRO_NESTING {
            return Err(format!("macro calls nest more than {} deep", limits::MACRO_NESTING));
        }
        let mut copied = 0;
        for call in self.macros.calls(text) {
            let is_active = call.callee.is_some_and(|it| self.active.contains(&it.name.as_str()));
            let is_tested = self.place == Place::Condition
                && text[..call.range.start].trim_end_matches([' ', '\t', '(']).ends_with("defined");
            if !is_active && !is_tested {
                output.push_str(&text[copied..call.range.start]);
                copied = call.range.end;
                self.expand_call(&call, output)?;
            }
        }
        output.push_str(&text[copied..]);
        self.depth -= 1;
        Ok(())
    }

    /// Expands the arguments, puts them into the body, and expands the result.
    fn expand_call(&mut self, call: &Call<'_>, output: &mut String) -> Result<(), String> {
        let Some(callee) = call.callee else { return Ok(()) };
        // Look it up again for a reference that lives long enough to go into `self.active`.
        let callee = &self.macros.definitions[&callee.name];
        self.used_undecided |= self.macros.is_undecided(&callee.name);
        if callee.arity.is_some_and(|arity| arity != call.arguments.len()) {
            return Err(format!("the macro `{}` has the wrong number of arguments", callee.name));
        }
        if self.place == Place::Code && self.macros.varies_by_build(&callee.name) {
            output.push(scan::UNKNOWN_CODE);
            return Ok(());
        }
        let mut arguments = vec![String::new(); call.arguments.len()];
        for (written, expanded) in call.arguments.iter().zip(&mut arguments) {
            self.expand_text(written, expanded)?;
            *expanded = expanded.replace('\n', " ");
        }
        let mut body = String::new();
        for piece in &callee.body {
            let text = match piece {
                Piece::Text(text) => text,
                Piece::Parameter(index) => &arguments[*index],
            };
            self.macros.spend(text.len())?;
            body.push_str(text);
        }
        self.active.push(&callee.name);
        self.expand_text(&body, output)?;
        self.active.pop();
        Ok(())
    }
}

fn is_word_part(c: char) -> bool {
    c == '_' || c.is_alphanumeric()
}

/// The length of a word, a run of spaces, a literal, a line comment, or else one character.
fn lexeme_length(text: &str) -> usize {
    match text.chars().next() {
        None => 0,
        Some(' ') => scan::run_length(text, |c| c == ' '),
        Some('"') => scan::string_length(text).unwrap_or_else(|unclosed| unclosed),
        Some('\'') => scan::character_length(text).unwrap_or(1),
        Some('-') if text.starts_with("-- ") => scan::line_length(text),
        Some(c) => word_length(text).max(c.len_utf8()),
    }
}
