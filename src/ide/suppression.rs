//! Comments that silence rules: `-- whnf: ignore CODE, CODE` and `-- whnf: ignore-file CODE`.

use std::ops::Range;

use super::{Finding, Rule};
use crate::syntax::{Parse, SyntaxKind, ast};

const MARK: &str = "whnf:";

/// The suppressing comments of one file.
pub struct Suppressions {
    /// Each rule with the bytes in which its findings may start.
    silenced: Vec<(Rule, Range<usize>)>,
}

impl Suppressions {
    pub fn new(text: &str, parse: &Parse) -> Self {
        let mut silenced = Vec::new();
        if !text.contains(MARK) {
            return Self { silenced };
        }
        let tokens = ast::tokens(&parse.syntax());
        for comment in tokens.filter(|token| token.kind() == SyntaxKind::Comment) {
            let body =
                comment.text().trim_matches(|c: char| "{-}".contains(c) || c.is_whitespace());
            let Some(directive) = body.strip_prefix(MARK) else { continue };
            let mut words = directive.split(',').flat_map(str::split_whitespace);
            let extent = match words.next() {
                Some("ignore") => lines_meant(text, comment.text_range().into()),
                Some("ignore-file") => 0..usize::MAX,
                _ => continue,
            };
            // What follows the codes is the author's reason.
            for rule in words.map_while(Rule::from_code) {
                silenced.push((rule, extent.clone()));
            }
        }
        Self { silenced }
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        let start = usize::from(finding.range.start());
        // An update that a loop repeats may be reported under either name.
        let names_it = |rule: Rule| {
            rule == finding.rule
                || (rule == Rule::LazyAccumulator && finding.rule == Rule::LazyUpdate)
        };
        self.silenced.iter().any(|(rule, extent)| names_it(*rule) && extent.contains(&start))
    }
}

/// A comment beside code means its own line. One that stands alone means the next line of code.
fn lines_meant(text: &str, comment: Range<usize>) -> Range<usize> {
    let start = text[..comment.start].rfind('\n').map_or(0, |at| at + 1);
    let mut lines = text[comment.end..].split_inclusive('\n');
    let rest_of_line = lines.next().unwrap_or_default();
    let mut end = comment.end + rest_of_line.len();
    let stands_alone =
        unmarked(&text[start..comment.start]).is_empty() && rest_of_line.trim().is_empty();
    if stands_alone {
        for line in lines {
            end += line.len();
            let code = unmarked(line);
            if !code.is_empty() && !code.starts_with("--") {
                break;
            }
        }
    }
    start..end
}

/// A line without its indentation, or the `>` of literate Haskell.
fn unmarked(line: &str) -> &str {
    line.strip_prefix('>').unwrap_or(line).trim()
}
