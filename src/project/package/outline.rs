//! The nesting of a file in Cabal's syntax: fields and sections, by indentation or in braces.

use crate::project::Mistake;

/// How deep sections may nest.
const MAX_DEPTH: usize = 100;

#[derive(Clone, Debug)]
pub struct Element {
    /// In lower case.
    pub name: String,
    pub line: usize,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Field(String),
    Section { argument: String, elements: Vec<Element> },
}

pub fn parse(text: &str) -> Result<Vec<Element>, Mistake> {
    let mut reader = Reader { rest: text, line: 1, indent: 0, at_line_start: true, braces: 0 };
    let elements = reader.elements(0, 0)?;
    if reader.rest.is_empty() {
        Ok(elements)
    } else {
        Err(reader.mistake("this `}` closes nothing"))
    }
}

/// The value of the first field called `name`.
pub fn field<'a>(elements: &'a [Element], name: &str) -> Option<&'a str> {
    elements.iter().find_map(|element| match &element.body {
        Body::Field(value) if element.name == name => Some(value.trim()),
        _ => None,
    })
}

impl Element {
    pub fn field(name: &str, value: &str, line: usize) -> Self {
        Self { name: name.to_owned(), line, body: Body::Field(value.to_owned()) }
    }

    pub fn section(name: &str, argument: &str, elements: Vec<Element>, line: usize) -> Self {
        let body = Body::Section { argument: argument.to_owned(), elements };
        Self { name: name.to_owned(), line, body }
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
    fn elements(&mut self, indent: usize, depth: usize) -> Result<Vec<Element>, Mistake> {
        if depth > MAX_DEPTH {
            return Err(self.mistake(&format!("sections are nested more than {MAX_DEPTH} deep")));
        }
        let mut elements = Vec::new();
        while self.at_next_element(indent) {
            let line = self.line;
            let indent = self.indent;
            let name = self.take_until(|c| c.is_whitespace() || ":{}(!".contains(c)).to_lowercase();
            self.take_until(|c| c == '\n' || !c.is_whitespace());
            let body = if self.eat(':') {
                Body::Field(self.braced_value().unwrap_or_else(|| self.indented_value(indent)))
            } else {
                self.section(indent, depth)?
            };
            elements.push(Element { name, line, body });
        }
        Ok(elements)
    }

    /// A value in braces, inside which indentation means nothing. `None` if there are none, or if
    /// the line goes on after them, as in the pattern `{a,b}/*.cabal`.
    fn braced_value(&mut self) -> Option<String> {
        let (inside, after) = self.rest.trim_start().strip_prefix('{')?.split_once('}')?;
        let rest_of_line = after.lines().next().unwrap_or_default().trim_start();
        let ends_here = rest_of_line.is_empty() || rest_of_line.starts_with(['}', '-']);
        if !ends_here || inside.contains('{') || inside.starts_with('-') {
            return None;
        }
        self.line += self.rest[..self.rest.len() - after.len()].matches('\n').count();
        self.rest = after;
        let lines = inside.lines().filter(|line| !line.trim_start().starts_with("--"));
        Some(lines.collect::<Vec<_>>().join("\n").trim().to_owned())
    }

    /// The rest of the line, and the lines after it that are indented by more than `indent`.
    fn indented_value(&mut self, indent: usize) -> String {
        let may_close_section = self.braces > 0;
        let mut value = String::new();
        // The braces that the value itself has opened, as in `text == {1.2, 2.0}`.
        let mut open = 0_usize;
        loop {
            let line = self.take_until(|character| match character {
                '{' => {
                    open += 1;
                    false
                }
                '}' if open > 0 => {
                    open -= 1;
                    false
                }
                '}' => may_close_section,
                _ => character == '\n',
            });
            value.push_str(line.split(" -- ").next().unwrap_or(line));
            value.push('\n');
            self.skip_blanks();
            let goes_on = match self.rest.chars().next() {
                None => false,
                Some('}') if open > 0 => true,
                Some('}') if may_close_section => false,
                Some(_) => self.at_line_start && self.indent > indent,
            };
            if !goes_on {
                return value.trim().to_owned();
            }
        }
    }

    /// Reads a section from after its keyword. Its body is in braces, or is indented by more than
    /// `indent`.
    fn section(&mut self, indent: usize, depth: usize) -> Result<Body, Mistake> {
        let heading = self.heading();
        let argument = heading.split("--").next().unwrap_or(heading).trim().to_owned();
        self.skip_blanks();
        let unclosed = self.mistake("this `{` is never closed");
        if !self.eat('{') {
            return Ok(Body::Section { argument, elements: self.elements(indent + 1, depth + 1)? });
        }
        self.braces += 1;
        let elements = self.elements(0, depth + 1)?;
        self.braces -= 1;
        if self.eat('}') { Ok(Body::Section { argument, elements }) } else { Err(unclosed) }
    }

    /// The rest of a section's first line. A brace in parentheses or in a comment is a part of it.
    fn heading(&mut self) -> &'a str {
        let mut parentheses = 0_usize;
        let mut in_comment = false;
        let mut previous = ' ';
        self.take_until(|character| {
            match character {
                '(' => parentheses += 1,
                ')' => parentheses = parentheses.saturating_sub(1),
                '-' if previous == '-' => in_comment = true,
                _ => {}
            }
            previous = character;
            character == '\n' || "{}".contains(character) && parentheses == 0 && !in_comment
        })
    }

    /// Moves to the next element, and says whether it belongs to a section with this `indent`.
    fn at_next_element(&mut self, indent: usize) -> bool {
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

    /// Takes the text before the first character that `ends` accepts. That must accept a line
    /// break, since lines are not counted here.
    fn take_until(&mut self, ends: impl FnMut(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(ends).unwrap_or(self.rest.len()));
        debug_assert!(!taken.contains('\n'));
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
