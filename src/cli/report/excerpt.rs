//! Findings for people: a line for each hint, and an excerpt of the source for all else.

use annotate_snippets::{Annotation, AnnotationKind, Group, Renderer, Snippet};
use rowan::TextRange;

use super::Reported;
use crate::cli::inputs::{Inputs, Position};
use crate::cli::output::FAINT;
use crate::ide::{self, Finding};
use crate::project::{File, Level};

/// A range to underline, with the words to write under it.
struct Mark<'a> {
    kind: AnnotationKind,
    range: TextRange,
    label: Option<&'a str>,
}

/// Hints come first, so that what matters most is nearest to the prompt.
pub fn render(inputs: &Inputs, findings: &[Reported]) -> String {
    let mut hints = String::new();
    let mut excerpts = String::new();
    for &Reported { file, finding, .. } in findings {
        if finding.level == Level::Hint {
            hints += &one_line(inputs, file, finding);
        } else {
            excerpts += &excerpt(inputs, file, finding);
        }
    }
    if !hints.is_empty() {
        hints.push('\n');
    }
    hints + &excerpts
}

fn one_line(inputs: &Inputs, file: File, finding: &Finding) -> String {
    let Position { line, column } = Position::of(inputs.db(), file, finding.range.start());
    format!(
        "{}:{line}:{column}: {FAINT}hint[{}]:{FAINT:#} {}\n",
        inputs.name(file),
        finding.rule.code(),
        finding.message
    )
}

fn excerpt(inputs: &Inputs, file: File, finding: &Finding) -> String {
    let label = finding.label.as_deref();
    let primary = Mark { kind: AnnotationKind::Primary, range: finding.range, label };
    let mut marks_by_file = vec![(file, vec![primary])];
    for (file, range, message) in &finding.related {
        let mark = Mark { kind: AnnotationKind::Context, range: *range, label: Some(message) };
        match marks_by_file.iter_mut().find(|(marked, _)| marked == file) {
            Some((_, marks)) => marks.push(mark),
            None => marks_by_file.push((*file, vec![mark])),
        }
    }
    let level = match finding.level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        quieter => annotate_snippets::Level::INFO.with_name(quieter.name()),
    };
    let group = Group::with_title(level.primary_title(&finding.message).id(finding.rule.code()))
        .elements(marks_by_file.iter().map(|(file, marks)| snippet(inputs, *file, marks)))
        .elements(finding.help.iter().map(|help| annotate_snippets::Level::HELP.message(help)));
    Renderer::styled().render(&[group]) + "\n\n"
}

/// Holds only the lines that the marks span, since the renderer reads all that it is given.
fn snippet<'a>(inputs: &'a Inputs, file: File, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let index = ide::line_index(inputs.db(), file);
    let marked = marks.iter().map(|mark| mark.range).reduce(TextRange::cover).unwrap_or_default();
    let first_line = index.line_col(marked.start()).line;
    let last_line = index.line_col(marked.end()).line;
    let whole_lines = [first_line, last_line]
        .into_iter()
        .filter_map(|line| index.line(line))
        .fold(marked, TextRange::cover);
    let annotations = marks
        .iter()
        .map(|mark| mark.kind.span((mark.range - whole_lines.start()).into()).label(mark.label));
    Snippet::source(&file.text(inputs.db())[whole_lines])
        .line_start(first_line as usize + 1)
        .path(inputs.name(file))
        .annotations(annotations)
}
