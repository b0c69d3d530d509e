//! The C preprocessor, in the traditional mode that GHC runs it in, and `hsc2hs`, which shares its
//! directives.

mod choices;
mod condition;
mod directive;
mod estimate;
mod hsc;
mod macros;
mod predefined;

use std::ops::Range;

use super::{Dialect, limits, scan, source::push_blank};
pub use choices::Choices;
use choices::{Choice, Site};
use condition::{Environment, UnseenMacros};
pub use directive::{Directive, included_files};
use directive::{included_name, logical_line};
use estimate::Estimate;
use macros::Macros;

/// Which program is imitated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Cpp,
    /// Its macros and headers are C's: they decide conditions, and leave the Haskell alone.
    Hsc2hs,
}

#[derive(Default)]
pub struct Output {
    pub code: String,
    /// In order. All other text is blanked or copied, and keeps its length.
    pub replacements: Vec<Replacement>,
    pub errors: Vec<(Range<usize>, String)>,
    /// Whether the code may still have calls of macros that whnf has not seen.
    pub may_hide_macros: bool,
}

/// A macro call, C comment or `#include` in the input, and what stands for it in the output.
pub struct Replacement {
    pub original: Range<usize>,
    pub code: Range<usize>,
}

pub fn preprocess(text: &str, tool: Tool, dialect: &Dialect, choices: &mut Choices) -> Output {
    let mut preprocessor = Preprocessor {
        tool,
        dialect,
        choices,
        macros: Macros::new(&dialect.defines, &dialect.undecided_defines),
        unseen: if dialect.has_unseen_macros { UnseenMacros::Any } else { UnseenMacros::None },
        conditionals: Vec::new(),
        in_force: Vec::new(),
        site: vec![tool as u32],
    };
    let mut output = preprocessor.read_file(text);
    output.may_hide_macros = tool == Tool::Cpp && preprocessor.unseen == UnseenMacros::Any;
    output
}

/// Replaces a call that cannot be expanded. It is invalid Haskell, so the declaration around it
/// fails to parse and becomes a hole.
const FAILED_EXPANSION: char = '\0';

struct Preprocessor<'a> {
    tool: Tool,
    dialect: &'a Dialect,
    choices: &'a mut Choices,
    macros: Macros,
    unseen: UnseenMacros,
    /// The open conditionals of the file that is being read, outermost first.
    conditionals: Vec<Conditional>,
    /// The undecided conditions of the open conditionals, in every file, with the way they went.
    in_force: Vec<Choice>,
    /// The last directive that was read. It starts with the tool, so that the two passes over an
    /// `.hsc` file share no site, and has one more number for each open file.
    site: Site,
}

/// What takes the place of a directive in the output.
enum Substitute {
    Blanks,
    /// The Haskell in an included file.
    Code(String),
}

/// An `#if` whose `#endif` has not been read yet.
struct Conditional {
    opening: Range<usize>,
    branch: Branch,
    /// How many choices were in force before it.
    choices_before: usize,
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
    /// Reads the source file, or a file that it includes.
    fn read_file(&mut self, text: &str) -> Output {
        let outer = std::mem::take(&mut self.conditionals);
        let choices_before = self.in_force.len();
        self.site.push(0);

        let mut output = Output::default();
        let mut copied = 0;
        let mut at = 0;
        while at < text.len() {
            let Some((directive, rest)) = self.directive_at(&text[at..]) else {
                at += scan::line_length(&text[at..]) + 1;
                continue;
            };
            self.expand_between_directives(text, copied..at, &mut output);
            let (argument, length) = logical_line(rest);
            copied = text.len() - rest.len() + length;
            match self.execute(directive, argument.trim(), at..copied) {
                Ok(Substitute::Code(code)) => output.replace(at..copied, &code),
                Ok(Substitute::Blanks) => push_blank(&mut output.code, &text[at..copied]),
                Err(message) => {
                    push_blank(&mut output.code, &text[at..copied]);
                    output.errors.push((at..copied, message));
                }
            }
            at = copied + 1;
        }
        self.expand_between_directives(text, copied..text.len(), &mut output);

        self.site.pop();
        self.in_force.truncate(choices_before);
        for unclosed in std::mem::replace(&mut self.conditionals, outer) {
            output.errors.push((unclosed.opening, "this conditional has no `#endif`".to_owned()));
        }
        output
    }

    fn directive_at<'t>(&self, line: &'t str) -> Option<(Directive, &'t str)> {
        match self.tool {
            Tool::Cpp => Directive::at_start(line),
            Tool::Hsc2hs => Directive::at_start(line.trim_start_matches([' ', '\t'])),
        }
    }

    fn is_in_header(&self) -> bool {
        // The site has a number for the tool, and one for the source file.
        self.site.len() > 2
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|last| last.branch == Branch::Active)
    }

    /// Carries out the directive at `range`. An error is the message to report there.
    fn execute(
        &mut self,
        directive: Directive,
        argument: &str,
        range: Range<usize>,
    ) -> Result<Substitute, String> {
        *self.site.last_mut().expect("a file is being read") += 1;
        let unopened = |name| format!("`#{name}` has no `#if` before it");
        match directive {
            Directive::If => self.open(range, argument)?,
            Directive::IfDefined => {
                self.open(range, &format!("defined {}", first_word(argument)))?
            }
            Directive::IfNotDefined => {
                self.open(range, &format!("!defined {}", first_word(argument)))?
            }
            Directive::ElseIf => {
                let conditional = self.conditionals.pop().ok_or_else(|| unopened("elif"))?;
                self.enter_branch(conditional, argument)?;
            }
            Directive::Else => {
                let conditional = self.conditionals.pop().ok_or_else(|| unopened("else"))?;
                self.enter_branch(conditional, "1")?;
            }
            Directive::EndIf => {
                let conditional = self.conditionals.pop().ok_or_else(|| unopened("endif"))?;
                self.in_force.truncate(conditional.choices_before);
            }
            Directive::Define | Directive::Undefine => self.redefine(directive, argument)?,
            Directive::Include if self.is_active() => return self.include(argument),
            Directive::Include | Directive::Inert => {}
        }
        Ok(Substitute::Blanks)
    }

    fn open(&mut self, opening: Range<usize>, condition: &str) -> Result<(), String> {
        let branch = if self.is_active() { Branch::Waiting } else { Branch::Finished };
        let conditional = Conditional { opening, branch, choices_before: self.in_force.len() };
        self.enter_branch(conditional, condition)
    }

    /// Pushes `conditional`, with its next branch active if `test` holds and no earlier one was
    /// taken. A test that cannot be read is an error, and counts as undecided.
    fn enter_branch(&mut self, mut conditional: Conditional, test: &str) -> Result<(), String> {
        if conditional.branch != Branch::Waiting {
            self.conditionals.push(Conditional { branch: Branch::Finished, ..conditional });
            return Ok(());
        }
        let toolchain = &self.dialect.toolchain;
        let environment = Environment { macros: &self.macros, toolchain, unseen: self.unseen };
        let outcome = environment.evaluate(test);
        let estimate = outcome.clone().unwrap_or(Estimate::unknown(0));
        let holds = match estimate.verdict() {
            Some(holds) => holds,
            None => {
                let site = self.site.clone();
                let choice = self.choices.choose(site, &self.in_force, estimate.is_likely());
                self.in_force.push(choice);
                choice.holds
            }
        };
        if holds {
            conditional.branch = Branch::Active;
        }
        self.conditionals.push(conditional);
        outcome.map(drop)
    }

    /// A macro that an undecided branch defines or removes is undecided, whichever way was taken.
    fn redefine(&mut self, directive: Directive, argument: &str) -> Result<(), String> {
        let name = first_word(argument);
        if !self.in_force.is_empty() {
            self.macros.mark_undecided(name);
        }
        if !self.is_active() {
            return Ok(());
        }
        if directive == Directive::Define {
            return self.macros.define(argument);
        }
        self.macros.undefine(name);
        Ok(())
    }

    /// Reads a header, and gives the Haskell in it, if it has any.
    fn include(&mut self, argument: &str) -> Result<Substitute, String> {
        let dialect = self.dialect;
        let name = included_name(argument).unwrap_or_default();
        let built_in;
        let text: &str = if let Some((_, text)) = dialect.headers.iter().find(|it| it.0 == name) {
            text
        } else if let Some(text) = predefined::header(name, dialect.toolchain.platform.as_ref()) {
            if !text.is_empty() {
                self.unseen = self.unseen.max(UnseenMacros::FromConfigure);
            }
            built_in = text;
            &built_in
        } else {
            self.unseen = UnseenMacros::Any;
            return Ok(Substitute::Blanks);
        };
        let outcome = self.read_header(name, text);
        if outcome.is_err() {
            self.unseen = UnseenMacros::Any;
        }
        // The headers of `hsc2hs` are C, so only their macros matter.
        if self.tool == Tool::Hsc2hs {
            return Ok(Substitute::Blanks);
        }
        let code = outcome?;
        Ok(if code.trim().is_empty() { Substitute::Blanks } else { Substitute::Code(code) })
    }

    fn read_header(&mut self, name: &str, text: &str) -> Result<String, String> {
        if self.site.len() > limits::INCLUDE_NESTING {
            return Err(format!("headers nest more than {} deep", limits::INCLUDE_NESTING));
        }
        self.macros.spend(text.len())?;
        let output = self.read_file(text);
        match output.errors.into_iter().next() {
            // The message already names the inner header that the error is in.
            Some((_, message)) if message.starts_with("in `") => Err(message),
            Some((_, message)) => Err(format!("in `{name}`: {message}")),
            None => Ok(output.code),
        }
    }

    /// Writes out the text between two directives: expanded if it is active, and blanked if not.
    fn expand_between_directives(&self, file: &str, range: Range<usize>, output: &mut Output) {
        let text = &file[range.clone()];
        let is_c = self.tool == Tool::Hsc2hs && self.is_in_header();
        if !self.is_active() || is_c {
            return push_blank(&mut output.code, text);
        }
        let mut copied = 0;
        let mut replace = |found: Range<usize>, code: Result<String, String>| {
            output.code.push_str(&text[copied..found.start]);
            copied = found.end;
            let original = range.start + found.start..range.start + found.end;
            match code {
                Ok(code) => output.replace(original, &code),
                Err(message) => {
                    output.replace(original.clone(), &FAILED_EXPANSION.to_string());
                    output.errors.push((original, message));
                }
            }
        };
        match self.tool {
            Tool::Cpp => {
                for call in self.macros.calls(text) {
                    replace(call.range.clone(), self.macros.expand_call(&call));
                }
            }
            Tool::Hsc2hs => {
                for construct in hsc::constructs(text) {
                    replace(construct.range, Ok(construct.code));
                }
            }
        }
        output.code.push_str(&text[copied..]);
    }
}

impl Output {
    /// Appends `code` in place of the input's text at `original`.
    fn replace(&mut self, original: Range<usize>, code: &str) {
        let start = self.code.len();
        self.code.push_str(code);
        self.replacements.push(Replacement { original, code: start..self.code.len() });
    }
}

fn first_word(text: &str) -> &str {
    &text[..macros::word_length(text)]
}

/// Joins each line that ends in a backslash to the next, as the preprocessor does before all else.
/// Directives are left alone, since they are blanked whole. `None` if there is nothing to join.
pub fn join_lines(text: &str) -> Option<Output> {
    if !text.contains("\\\n") && !text.contains("\\\r\n") {
        return None;
    }
    let mut output = Output::default();
    let mut at = 0;
    let mut in_directive = false;
    let mut is_continuation = false;
    for line in text.split_inclusive('\n') {
        if !is_continuation {
            in_directive = Directive::at_start(line).is_some();
        }
        let continued = line.strip_suffix("\\\n").or_else(|| line.strip_suffix("\\\r\n"));
        match continued {
            Some(kept) if !in_directive => {
                output.code.push_str(kept);
                output.replace(at + kept.len()..at + line.len(), "");
            }
            _ => output.code.push_str(line),
        }
        is_continuation = continued.is_some();
        at += line.len();
    }
    Some(output)
}
