//! Writing to the terminal, or to whatever stands in for it.

use std::io::{self, Write};
use std::time::Duration;

use anstream::AutoStream;
use clap::ValueEnum;
use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;

use crate::ide::{self, Notation};

pub const HEADING: Style = Style::new().bold();
pub const CODE: Style = AnsiColor::Cyan.on_default();
pub const FAINT: Style = Style::new().dimmed();

/// The width of a column of rule codes.
pub const RULE_WIDTH: usize = 18;

// The options of the commands that print signatures. Clap would show a doc comment here in place
// of each command's own summary.
#[derive(clap::Args)]
pub struct Options {
    /// How to write the output
    #[arg(long, value_enum, default_value_t = Format::Human)]
    pub format: Format,
    /// How to write signatures
    #[arg(long, value_enum, default_value_t = NotationName::Strictness)]
    notation: NotationName,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Human,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum NotationName {
    /// Strictness alone: <S,_><L,_>
    Strictness,
    /// GHC up to 9.0: <S,1*U><L,A>
    Classic,
    /// GHC 9.6 and later: <1L><A>
    Modern,
}

impl Options {
    pub fn style(&self) -> ide::Style {
        let (notation, ghc_notation) = match self.notation {
            NotationName::Strictness => (Notation::Strictness, ide::GhcNotation::Modern),
            NotationName::Classic => (Notation::Classic, ide::GhcNotation::Classic),
            NotationName::Modern => (Notation::Modern, ide::GhcNotation::Modern),
        };
        ide::Style { notation, ghc_notation, ..ide::Style::default() }
    }
}

/// A bar on standard error, if that is a terminal. It is wiped when it is dropped.
pub struct Progress(ProgressBar);

impl Progress {
    /// Work that ends sooner than this shows no bar.
    const DELAY: Duration = Duration::from_millis(300);

    /// `counter` is the text beside the bar, as a template of the indicatif crate.
    pub fn new(counter: &str) -> Self {
        let style = ProgressStyle::with_template(&format!("{{bar:30}} {counter}"))
            .expect("the template is well formed");
        Self(ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear))
    }

    pub fn of_files() -> Self {
        Self::new("{pos} of {len} files")
    }

    pub fn show(&self, done: u64, total: u64) {
        if self.0.elapsed() >= Self::DELAY {
            self.0.set_length(total);
            self.0.set_position(done);
        }
    }
}

/// Prints `text`, without its colours unless a terminal will show them. A reader that has seen
/// enough and closed the pipe is no error.
pub fn print(text: &str) -> Result<(), String> {
    match write_to_stdout(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}"))
        }
        _ => Ok(()),
    }
}

fn write_to_stdout(text: &str) -> io::Result<()> {
    let mut stdout = io::stdout();
    let has_colours = text.contains('\x1b');
    if has_colours {
        // The colours are adapted in memory, so that the text still goes out in one write.
        let mut adapted = AutoStream::new(Vec::new(), AutoStream::choice(&stdout));
        adapted.write_all(text.as_bytes())?;
        stdout.write_all(&adapted.into_inner())?;
    } else {
        stdout.write_all(text.as_bytes())?;
    }
    stdout.flush()
}

/// Writes a line to standard error, and carries on if that is closed.
pub fn remark(text: &str) {
    writeln!(anstream::stderr(), "{text}").ok();
}

pub fn warning(text: &str) {
    remark(&format!("{HEADING}warning:{HEADING:#} {text}"));
}

pub fn error(text: &str) {
    remark(&format!("{HEADING}error:{HEADING:#} {text}"));
}

pub fn json_line(row: &impl Serialize) -> String {
    serde_json::to_string(row).expect("rows have only strings for keys") + "\n"
}

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 {
        ""
    } else if noun.ends_with('x') {
        "es"
    } else {
        "s"
    };
    format!("{count} {noun}{ending}")
}
