//! A small document, and its renderings as Markdown and as text.
//!
//! Whatever a page holds comes out as written. Code goes in spans and fences that are longer than
//! any run of backticks in it. Prose is escaped only where Markdown would misread it, because some
//! editors show the backslashes.

use rowan::TextRange;

use crate::project::File;

/// The fewest backticks that open a block of code in Markdown.
const MIN_FENCE: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Page {
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Block {
    Heading(Line),
    Paragraph(Line),
    Bullets(Vec<Line>),
    /// `language` is `haskell`, or `text` for notation and drawings.
    Code {
        language: &'static str,
        text: String,
    },
}

impl Block {
    /// A heading of plain prose.
    pub fn heading(prose: impl Into<String>) -> Block {
        Block::Heading(vec![Inline::Text(prose.into())])
    }

    /// A paragraph of plain prose.
    pub fn paragraph(prose: impl Into<String>) -> Block {
        Block::Paragraph(vec![Inline::Text(prose.into())])
    }
}

/// A sentence, or a part of one.
pub type Line = Vec<Inline>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inline {
    /// Prose. Names, operators and notation belong in `Code`.
    Text(String),
    Code(String),
    /// Prose that leads to a place. Plain text has no links, so `text` should say where that is.
    Link {
        text: String,
        file: File,
        range: TextRange,
    },
}

/// What to put before and after headings and code in plain text, such as a terminal's colours.
#[derive(Clone, Copy)]
pub struct Emphasis<'a> {
    pub heading: [&'a str; 2],
    pub code: [&'a str; 2],
}

/// `text` between the two marks of an [`Emphasis`].
fn between([before, after]: [&str; 2], text: &str) -> String {
    format!("{before}{text}{after}")
}

impl Page {
    /// `address` gives the URL of a place, if it has one.
    pub fn to_markdown(&self, address: &dyn Fn(File, TextRange) -> Option<String>) -> String {
        let line = |line: &Line| {
            let pieces = line.iter().map(|inline| match inline {
                Inline::Text(text) => escaped(text),
                Inline::Code(code) => code_span(code),
                Inline::Link { text, file, range } => match address(*file, *range) {
                    Some(url) => format!("[{}]({})", escaped(text), link_target(&url)),
                    None => escaped(text),
                },
            });
            without_block_mark(pieces.collect())
        };
        self.render(|block| match block {
            Block::Heading(heading) => format!("### {}", line(heading)),
            Block::Paragraph(paragraph) => line(paragraph),
            Block::Bullets(items) => bullets(items, line),
            Block::Code { language, text } => {
                let fence = "`".repeat(MIN_FENCE.max(longest_backtick_run(text) + 1));
                format!("{fence}{language}\n{}\n{fence}", text.trim_end())
            }
        })
    }

    pub fn to_text(&self) -> String {
        self.to_emphasised_text(Emphasis { heading: ["", ""], code: ["", ""] })
    }

    pub fn to_emphasised_text(&self, emphasis: Emphasis) -> String {
        let line = |line: &Line| -> String {
            let pieces = line.iter().map(|inline| match inline {
                Inline::Text(text) | Inline::Link { text, .. } => text.clone(),
                Inline::Code(code) => between(emphasis.code, code),
            });
            pieces.collect()
        };
        self.render(|block| match block {
            Block::Heading(heading) => between(emphasis.heading, &line(heading)),
            Block::Paragraph(paragraph) => line(paragraph),
            Block::Bullets(items) => bullets(items, line),
            Block::Code { text, .. } => text.trim_end().to_owned(),
        })
    }

    fn render(&self, block: impl Fn(&Block) -> String) -> String {
        self.blocks.iter().map(block).collect::<Vec<_>>().join("\n\n")
    }
}

fn bullets(items: &[Line], line: impl Fn(&Line) -> String) -> String {
    items.iter().map(|item| format!("- {}", line(item))).collect::<Vec<_>>().join("\n")
}

/// `code` on one line, between more backticks than it holds in a row.
fn code_span(code: &str) -> String {
    let code = code.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let ticks = "`".repeat(longest_backtick_run(&code) + 1);
    let space = if code.is_empty() || code.contains('`') { " " } else { "" };
    format!("{ticks}{space}{code}{space}{ticks}")
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// A parenthesis would end the link early.
fn link_target(url: &str) -> String {
    url.replace('(', "%28").replace(')', "%29")
}

/// `prose` on one line, with a backslash before each character that Markdown would take for markup.
fn escaped(prose: &str) -> String {
    let mut markdown = String::new();
    for (at, character) in prose.char_indices() {
        let before = &prose[..at];
        let after = &prose[at + character.len_utf8()..];
        let is_between = |kind: fn(char) -> bool| before.ends_with(kind) && after.starts_with(kind);
        let is_markup = match character {
            '`' | '\\' | '[' | ']' => true,
            '_' if is_between(char::is_alphanumeric) => false,
            '_' | '*' | '~' => !is_between(char::is_whitespace),
            '<' | '&' => !after.starts_with(char::is_whitespace),
            _ => false,
        };
        if is_markup {
            markdown.push('\\');
        }
        markdown.push(if character == '\n' { ' ' } else { character });
    }
    markdown
}

/// Keeps a line that starts like a heading, a quotation or a list item from becoming one.
fn without_block_mark(mut line: String) -> String {
    let after_digits = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = line.len() - after_digits.len();
    let marks: &[&str] = if digits == 0 { &["#", ">", "-", "+ "] } else { &[". ", ") "] };
    if marks.iter().any(|mark| after_digits.starts_with(mark)) {
        line.insert(digits, '\\');
    }
    line
}

#[cfg(test)]
mod tests {
    use super::*;

    fn markdown(block: Block) -> String {
        Page { blocks: vec![block] }.to_markdown(&|_, _| None)
    }

    #[test]
    fn code_is_never_escaped() {
        for (code, expected) in
            [("f <*> _x || y", "`f <*> _x || y`"), ("a `div`\n  b", "`` a `div` b ``")]
        {
            assert_eq!(markdown(Block::Paragraph(vec![Inline::Code(code.into())])), expected);
        }
        let text = "-- ```\nf".to_owned();
        assert_eq!(
            markdown(Block::Code { language: "haskell", text }),
            "````haskell\n-- ```\nf\n````"
        );
    }

    #[test]
    fn prose_is_escaped_only_where_it_would_be_misread() {
        for (prose, expected) in [
            ("snake_case, 2 * 3 < 7 (or so).", "snake_case, 2 * 3 < 7 (or so)."),
            ("_a_ <S> *b* [c]", r"\_a\_ \<S> \*b\* \[c\]"),
            ("1. first", r"1\. first"),
            ("# no", r"\# no"),
        ] {
            assert_eq!(markdown(Block::Paragraph(vec![Inline::Text(prose.into())])), expected);
        }
    }
}
