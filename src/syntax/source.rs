//! The code that the lexer reads, and the way from it back to the file.
//!
//! Prose, directives and inactive code are blanked byte for byte, so only a byte order mark and the
//! replacements of a preprocessor move anything.

use std::{borrow::Cow, ops::Range};

use super::cpp::{self, Choices, Directive, Replacement, Tool};
use super::dialect::{Format, Switch};
use super::{Dialect, Extension, Extensions, SyntaxError, lexer, literate, pragmas};

pub struct Source<'a> {
    pub file: &'a str,
    pub code: Cow<'a, str>,
    pub extensions: Extensions,
    pub errors: Vec<SyntaxError>,
    /// Whether the code may have calls of macros that whnf has not seen.
    pub may_hide_macros: bool,
    /// Whether a setting that whnf does not know may change the meaning of all of the code.
    pub is_meaning_unknown: bool,
    /// Where the code starts in the file: after the byte order mark.
    start: usize,
    /// What each pass over the text replaced, in the order of the passes.
    passes: Vec<Vec<Replacement>>,
}

/// Where in the file a piece of code came from.
pub struct Origin {
    pub range: Range<usize>,
    /// Whether `range` is that of a macro call, and so does not spell the code.
    pub is_expanded: bool,
}

impl<'a> Source<'a> {
    pub fn new(file: &'a str, dialect: &Dialect, choices: &mut Choices) -> Self {
        let text = file.strip_prefix('\u{feff}').unwrap_or(file);
        let mut source = Self {
            file,
            code: without_prose(text, dialect),
            extensions: Extensions::default(),
            errors: Vec::new(),
            may_hide_macros: false,
            is_meaning_unknown: false,
            start: file.len() - text.len(),
            passes: Vec::new(),
        };
        if dialect.format == Format::Hsc {
            source.take_output(cpp::preprocess(&source.code, Tool::Hsc2hs, dialect, choices));
        }
        // The pragmas say whether to run CPP, and CPP decides which pragmas count. So they are read
        // both before and after it.
        let mut settings = source.read_pragmas(dialect);
        if source.extensions.has(Extension::CPP) || source.has_directive() {
            if let Some(joined) = cpp::join_lines(&source.code) {
                source.take_output(joined);
            }
            source.take_output(cpp::preprocess(&source.code, Tool::Cpp, &settings, choices));
            settings = source.read_pragmas(dialect);
        }
        source.check_settings(&settings);
        source
    }

    /// Maps a range of the code back through each pass to a range of the file.
    pub fn origin(&self, code: Range<usize>) -> Origin {
        let mut origin = Origin { range: code, is_expanded: false };
        for replacements in self.passes.iter().rev() {
            origin = origin.before(replacements);
        }
        origin.range = self.start + origin.range.start..self.start + origin.range.end;
        origin
    }

    /// Whether a line outside comments, strings and quasi-quotes is a directive.
    fn has_directive(&self) -> bool {
        let starts_directive = |at: usize| {
            (at == 0 || self.code.as_bytes()[at - 1] == b'\n')
                && Directive::at_start(&self.code[at..]).is_some()
        };
        // Lexing is costly, so first look for any line that could be a directive.
        if !self.code.match_indices('#').any(|(at, _)| starts_directive(at)) {
            return false;
        }
        let tokens = lexer::lex(&self.code, &self.extensions).tokens;
        tokens.iter().any(|token| starts_directive(token.range().start))
    }

    /// Makes the output of a pass the code.
    fn take_output(&mut self, output: cpp::Output) {
        for (range, message) in output.errors {
            self.errors.push(SyntaxError::new(self.origin(range).range, message));
        }
        self.code = output.code.into();
        self.passes.push(output.replacements);
        self.may_hide_macros |= output.may_hide_macros;
    }

    /// Sets the extensions, and gives `dialect` with what the pragmas add to it.
    fn read_pragmas(&mut self, dialect: &Dialect) -> Dialect {
        let mut settings = dialect.clone();
        pragmas::apply(&self.code, &mut settings);
        self.extensions = Extensions::named(&settings.extensions);
        settings
    }

    /// Notes an extension that does not exist, and one that may or may not be in force.
    fn check_settings(&mut self, settings: &Dialect) {
        self.is_meaning_unknown = settings.is_unknown;
        for name in settings.extensions.iter().filter(|name| Switch::parse(name).is_none()) {
            self.is_meaning_unknown = true;
            // One that is not written here is the package file's, and is reported there.
            if let Some(at) = self.code.find(name.as_str()) {
                let message =
                    format!("unknown extension `{name}`, so nothing is claimed about this file");
                self.errors.push(SyntaxError::new(self.origin(at..at + name.len()).range, message));
            }
        }
        // An extension that some build lacks matters only if the code means something else without
        // it.
        for undecided in &settings.undecided_extensions {
            let mut others = settings.extensions.clone();
            if let Some(position) = others.iter().position(|name| name == undecided) {
                others.remove(position);
            }
            self.is_meaning_unknown |= !Extensions::named(&others).means_same_as(&self.extensions);
        }
    }
}

impl Origin {
    /// The same piece of code, in the text that a pass made these replacements in.
    fn before(self, replacements: &[Replacement]) -> Origin {
        let code = self.range;
        // The replacements from `passed` up to `reached` are those that overlap the code.
        let passed = replacements.partition_point(|call| call.code.end <= code.start);
        let reached = replacements.partition_point(|call| call.code.start < code.end);
        // Where `offset` was before the first `count` replacements moved it. An offset inside the
        // last of them goes to the end of its call.
        let original_offset = |count: usize, offset: usize| match replacements[..count].last() {
            Some(call) => call.original.end + offset.saturating_sub(call.code.end),
            None => offset,
        };
        let start = match replacements.get(passed) {
            Some(call) if call.code.start <= code.start => call.original.start,
            _ => original_offset(passed, code.start),
        };
        let end = original_offset(reached, code.end).max(start);
        Origin { range: start..end, is_expanded: self.is_expanded || passed < reached }
    }
}

/// `text`, with the prose blanked if it is literate.
pub fn without_prose<'a>(text: &'a str, dialect: &Dialect) -> Cow<'a, str> {
    match dialect.format {
        Format::Literate => {
            literate::blank_prose(text, dialect.markdown_selectors().as_deref()).into()
        }
        Format::Plain | Format::Hsc => text.into(),
    }
}

/// Appends as many bytes as `text` has: its line breaks, and spaces for the rest.
pub fn push_blank(code: &mut String, text: &str) {
    code.extend(text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
}
