//! The nesting of a `.cabal` file: fields and sections, by indentation or in braces.

use crate::project::Mistake;

const MAX_DEPTH: usize = 100;

#[derive(Debug)]
pub struct Element<'a> {
    /// In lower case.
    pub name: String,
    pub line: usize,
    pub body: Body<'a>,
}

#[derive(Debug)]
pub enum Body<'a> {
    Field(String),
    Section { argument: &'a str, entries: Vec<Element<'a>> },
}

pub fn parse(text: &str) -> Result<Vec<Element<'_>>, Mistake> {
    let mut reader = Reader { rest: text, line: 1, indent: 0, at_line_start: true, braces: 0 };
    let entries = reader.entries(0, 0)?;
    if reader.rest.is_empty() {
        Ok(entries)
    } else {
        Err(reader.mistake("this `}` closes nothing"))
    }
}

struct Reader<'a> {
    rest: &'a str,
    line: usize,
    /// Of the current line.
    indent: usize,
    /// Whether only white space has been read of the current line.
    at_line_start: bool,
    /// How many sections in braces are open.
    braces: usize,
}

impl<'a> Reader<'a> {
    /// Reads up to a closing brace, or a line that is indented by less than `indent`.
    fn entries(&mut self, indent: usize, depth: usize) -> Result<Vec<Element<'a>>, Mistake> {
        if depth > MAX_DEPTH {
            return Err(self.mistake(&format!("sections are nested more than {MAX_DEPTH} deep")));
        }
        let mut entries = Vec::new();
        while self.continues(indent) {
            let line = self.line;
            let indent = self.indent;
            let name = self.take_until(|c| c.is_whitespace() || ":{}(!".contains(c)).to_lowercase();
            self.take_until(|c| c == '\n' || !c.is_whitespace());
            let body =
                if self.eat(':') { self.field(indent) } else { self.section(indent, depth)? };
            entries.push(Element { name, line, body });
        }
        Ok(entries)
    }

    fn field(&mut self, indent: usize) -> Body<'a> {
        let mut value = String::new();
        let mut open = 0_usize;
        loop {
            let may_close_section = self.braces > 0;
            let line = self.take_until(|c| {
                let closes_section = c == '}' && open == 0 && may_close_section;
                open = (open + usize::from(c == '{')).saturating_sub(usize::from(c == '}'));
                c == '\n' || closes_section
            });
            value.push_str(line.split(" -- ").next().unwrap_or(line));
            value.push('\n');
            self.skip_blanks();
            let closes = self.rest.starts_with('}');
            let is_inside = self.at_line_start && self.indent > indent || closes && open > 0;
            if self.rest.is_empty() || !is_inside || closes && open == 0 && may_close_section {
                let value = value.trim();
                let unbraced = value.strip_prefix('{').and_then(|value| value.strip_suffix('}'));
                return Body::Field(unbraced.unwrap_or(value).to_owned());
            }
        }
    }

    fn section(&mut self, indent: usize, depth: usize) -> Result<Body<'a>, Mistake> {
        let heading = self.take_until(|c| "{}\n".contains(c));
        let argument = heading.split("--").next().unwrap_or(heading).trim();
        self.skip_blanks();
        let unclosed = self.mistake("this `{` is never closed");
        if !self.eat('{') {
            return Ok(Body::Section { argument, entries: self.entries(indent + 1, depth + 1)? });
        }
        self.braces += 1;
        let entries = self.entries(0, depth + 1)?;
        self.braces -= 1;
        if self.eat('}') { Ok(Body::Section { argument, entries }) } else { Err(unclosed) }
    }

    fn continues(&mut self, indent: usize) -> bool {
        self.skip_blanks();
        !self.rest.is_empty() && !self.rest.starts_with('}') && self.indent >= indent
    }

    /// Skips white space and comments.
    fn skip_blanks(&mut self) {
        while let Some(character) = self.rest.chars().next() {
            if self.rest.starts_with("--") {
                self.take_until(|c| c == '\n');
                continue;
            } else if character == '\n' {
                self.line += 1;
                self.indent = 0;
                self.at_line_start = true;
            } else if character.is_whitespace() {
                self.indent += usize::from(self.at_line_start);
            } else {
                return;
            }
            self.rest = &self.rest[character.len_utf8()..];
        }
    }

    /// `ends` must hold of a line break.
    fn take_until(&mut self, ends: impl FnMut(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        self.rest = rest;
        self.at_line_start &= taken.is_empty();
        taken
    }

    fn eat(&mut self, mark: char) -> bool {
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        self.at_line_start = false;
        true
    }

    fn mistake(&self, message: &str) -> Mistake {
        Mistake { line: self.line, message: message.to_owned() }
    }
}
