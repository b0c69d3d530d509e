//! One self-contained web page: the chart, its legend, and the findings with their source.
//!
//! The page has no script and loads nothing. Every text from the source or the profile is escaped.

use std::cmp::Reverse;

use rowan::TextRange;

use super::chart::{self, Layer};
use super::describe::size;
use super::{MeasuredLeak, Report};
use crate::ide::{line_and_column, line_index};
use crate::profile::Profile;
use crate::project::{Db, File};

const STYLE: &str = include_str!("page.css");
/// Colours that tell apart on light and dark backgrounds, one for each band that is drawn.
const COLOURS: [&str; 8] =
    ["#e4572e", "#2e86de", "#f0a202", "#17a398", "#9b5de5", "#76b041", "#e573b5", "#a9714b"];
const OTHER_COLOUR: &str = "#9aa0a6";
/// A band that leads no finding is drawn only if it reaches one part in this many of the heap's peak.
const MIN_DRAWN_SHARE: u64 = 100;
/// How many lines are shown above and below a finding.
const CONTEXT_LINES: u32 = 2;

/// `name_of` gives a file's name as the reader should see it.
pub fn html(
    db: &Db,
    profile: &Profile,
    report: &Report,
    name_of: &dyn Fn(File) -> String,
) -> String {
    let mut body = format!("<h1>Heap profile</h1>\n<p>{}</p>\n", prose(&report.summary));
    body += &figure(profile, report);
    for (index, leak) in report.leaks.iter().enumerate() {
        body += &section(db, index + 1, leak, name_of);
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Heap profile</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{body}</body>\n</html>\n"
    )
}

/// The chart and its legend. Each finding's first band is drawn, and then the largest of the rest.
fn figure(profile: &Profile, report: &Report) -> String {
    let mut by_size: Vec<usize> = (0..profile.bands.len()).collect();
    by_size.sort_by_key(|&band| Reverse(profile.bands[band].peak()));
    by_size.retain(|&band| profile.bands[band].peak() >= profile.peak() / MIN_DRAWN_SHARE);
    let mut drawn: Vec<usize> = report.leaks.iter().map(|leak| leak.bands[0]).collect();
    by_size.retain(|band| !drawn.contains(band));
    drawn.extend(by_size);

    let mut layers = Vec::new();
    let mut legend = String::new();
    let mut rest = profile.totals.clone();
    for (&index, colour) in drawn.iter().zip(COLOURS) {
        let band = &profile.bands[index];
        let name = &report.band_names[index];
        let finding = report.leaks.iter().position(|leak| leak.bands.contains(&index));
        let number = finding.map(|position| position + 1);
        legend += &legend_row(colour, &prose(name), band.peak(), number);
        for (left, size) in rest.iter_mut().zip(&band.sizes) {
            *left = left.saturating_sub(*size);
        }
        layers.push(Layer {
            sizes: band.sizes.clone(),
            colour,
            tooltip: escape(&name.replace('`', "")),
            link: number.map(|number| format!("#finding-{number}")),
        });
    }
    let other = "everything else";
    legend += &legend_row(OTHER_COLOUR, other, rest.iter().copied().max().unwrap_or(0), None);
    layers.push(Layer { sizes: rest, colour: OTHER_COLOUR, tooltip: other.into(), link: None });
    format!(
        "{}<table>\n<tr><th>Band</th><th class=\"size\">Peak</th><th></th></tr>\n{legend}</table>\n",
        chart::svg(profile, &layers)
    )
}

fn legend_row(colour: &str, name: &str, peak: u64, finding: Option<usize>) -> String {
    let swatch =
        format!("<svg class=\"swatch\"><rect width=\"12\" height=\"12\" fill=\"{colour}\"/></svg>");
    let link = match finding {
        Some(number) => format!("<a href=\"#finding-{number}\">finding {number}</a>"),
        None => String::new(),
    };
    format!(
        "<tr><td>{swatch}{name}</td><td class=\"size\">{}</td><td>{link}</td></tr>\n",
        size(peak)
    )
}

fn section(
    db: &Db,
    number: usize,
    leak: &MeasuredLeak,
    name_of: &dyn Fn(File) -> String,
) -> String {
    let MeasuredLeak { file, finding, bytes, .. } = leak;
    let mut html = format!(
        "<section id=\"finding-{number}\">\n<h2>{number}. {} at {}</h2>\n<p>{}.</p>\n{}",
        size(*bytes),
        place(db, *file, finding.range, name_of),
        prose(&finding.message),
        excerpt(db, *file, finding.range)
    );
    for paragraph in finding.help.iter().flat_map(|help| help.lines()) {
        html += &format!("<p>{}</p>\n", prose(paragraph));
    }
    if !finding.related.is_empty() {
        html += "<ul>\n";
        for (file, range, note) in &finding.related {
            html += &format!("<li>{}: {}</li>\n", place(db, *file, *range, name_of), prose(note));
        }
        html += "</ul>\n";
    }
    html + "</section>\n"
}

/// An editor that shows the page reads the `data-` attributes to follow a click. They count from 1.
fn place(db: &Db, file: File, range: TextRange, name_of: &dyn Fn(File) -> String) -> String {
    let (line, column) = line_and_column(db, file, range.start());
    format!(
        "<span class=\"place\" data-file=\"{}\" data-line=\"{line}\" data-column=\"{column}\">{}:{line}</span>",
        escape(&file.path(db).to_string_lossy()),
        escape(&name_of(file))
    )
}

/// The numbered lines around `range`, with the range marked.
fn excerpt(db: &Db, file: File, range: TextRange) -> String {
    let index = line_index(db, file);
    let text = file.text(db);
    let first = index.line_col(range.start()).line.saturating_sub(CONTEXT_LINES);
    let last = index.line_col(range.end()).line + CONTEXT_LINES;
    let mut html = String::from("<pre>");
    for number in first..=last {
        let Some(line) = index.line(number).filter(|line| !line.is_empty()) else { break };
        html += &format!("<span class=\"number\">{:>4}</span>  ", number + 1);
        match line.intersect(range).filter(|marked| !marked.is_empty()) {
            Some(marked) => {
                let before = escape(&text[TextRange::new(line.start(), marked.start())]);
                let after = escape(&text[TextRange::new(marked.end(), line.end())]);
                html += &format!("{before}<mark>{}</mark>{after}", escape(&text[marked]));
            }
            None => html += &escape(&text[line]),
        }
    }
    html + "</pre>\n"
}

/// A message, whose only markup is code between backticks.
fn prose(message: &str) -> String {
    let mut html = String::new();
    for (index, piece) in message.split('`').enumerate() {
        let piece = escape(piece).replace('\n', "<br>");
        let is_code = index % 2 == 1;
        html += &if is_code { format!("<code>{piece}</code>") } else { piece };
    }
    html
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture;

    #[test]
    fn the_column_of_a_place_counts_characters() {
        let html = fixture::with("größe = $0()", |it| {
            place(it.db(), it.file, TextRange::empty(it.cursor()), &|_| "Main.hs".to_owned())
        });
        assert!(html.contains(r#"data-line="1" data-column="9""#), "{html}");
    }
}
