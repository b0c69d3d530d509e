//! The code that the lexer reads, and the way from it back to the file.
//!
//! Prose, directives and inactive code are blanked byte for byte, so only a byte order mark and
//! macro expansion move anything.

use std::{borrow::Cow, ops::Range};

use super::dialect::Switch;
use super::{Dialect, Extension, Extensions, SyntaxError, cpp, lexer, literate, pragmas};

pub struct Source<'a> {
    pub file: &'a str,
    pub code: Cow<'a, str>,
    pub extensions: Extensions,
    pub errors: Vec<SyntaxError>,
    /// Where the code starts in the file: after the byte order mark.
    start: usize,
    replacements: Vec<cpp::Replacement>,
}

/// Where in the file a piece of code came from.
pub struct Origin {
    pub range: Range<usize>,
    /// Whether `range` is that of a macro call, and so does not spell the code.
    pub is_expanded: bool,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a str, dialect: &Dialect) -> Self {
        let text = file.strip_prefix('\u{feff}').unwrap_or(file);
        let code: Cow<'_, str> =
            if dialect.literate { literate::blank_prose(text).into() } else { text.into() };
        let mut source = Self {
            file,
            extensions: extensions(&code, dialect),
            code,
            errors: Vec::new(),
            start: file.len() - text.len(),
            replacements: Vec::new(),
        };
        if source.extensions.has(Extension::CPP) || source.has_directive() {
            source.preprocess(dialect);
        }
        source
    }

    pub fn origin(&self, code: Range<usize>) -> Origin {
        let passed = self.replacements.partition_point(|call| call.code.end <= code.start);
        let reached = self.replacements.partition_point(|call| call.code.start < code.end);
        let start = match self.replacements.get(passed) {
            Some(call) if call.code.start <= code.start => self.start + call.original.start,
            _ => self.file_offset(passed, code.start),
        };
        let end = self.file_offset(reached, code.end).max(start);
        Origin { range: start..end, is_expanded: passed < reached }
    }

    /// The offset in the file of one in the code that has `calls` replacements before it.
    fn file_offset(&self, calls: usize, offset: usize) -> usize {
        let moved =
            |call: &cpp::Replacement| call.original.end + offset.saturating_sub(call.code.end);
        self.start + self.replacements[..calls].last().map_or(offset, moved)
    }

    /// Whether a line outside comments, strings and quasi-quotes is a directive.
    fn has_directive(&self) -> bool {
        let starts_directive = |at: usize| {
            (at == 0 || self.code.as_bytes()[at - 1] == b'\n')
                && cpp::directive(&self.code[at..]).is_some()
        };
        self.code.match_indices('#').any(|(at, _)| starts_directive(at))
            && lexer::lex(&self.code, &self.extensions)
                .tokens
                .iter()
                .any(|token| starts_directive(token.range().start))
    }

    fn preprocess(&mut self, dialect: &Dialect) {
        let defines = [dialect.defines.clone(), pragmas::defines(&self.code)].concat();
        let output = cpp::preprocess(&self.code, &defines);
        let errors = output.errors.into_iter().map(|(range, message)| {
            SyntaxError::new(self.start + range.start..self.start + range.end, message)
        });
        self.errors = errors.collect();
        self.extensions = extensions(&output.code, dialect);
        self.code = output.code.into();
        self.replacements = output.replacements;
    }
}

/// Appends as many bytes as `text` has: its line breaks, and spaces for the rest.
pub fn push_blank(code: &mut String, text: &str) {
    code.extend(text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
}

fn extensions(code: &str, dialect: &Dialect) -> Extensions {
    let of_package = dialect.extensions.iter().filter_map(|name| Switch::parse(name));
    let switches: Vec<Switch> = of_package.chain(pragmas::switches(code)).collect();
    Extensions::new(&switches)
}
