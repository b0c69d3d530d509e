//! The CPP directives in a text, whichever of its branches are taken.

use rowan::TextSize;

/// Whether `text` has a line that starts as a CPP directive does.
pub fn has_directive(text: &str) -> bool {
    text.starts_with('#') && !text.starts_with("#!") || text.contains("\n#")
}

/// Whether `offset` is between `#if` and `#endif`.
pub fn is_conditional(text: &str, offset: TextSize) -> bool {
    let mut depth = 0;
    for directive in directives(&text[..offset.into()]) {
        if directive.starts_with("if") {
            depth += 1;
        } else if directive.starts_with("endif") {
            depth -= 1;
        }
    }
    depth > 0
}

/// Each directive of `text`, without its `#`.
fn directives(text: &str) -> impl Iterator<Item = &str> {
    // Searching for `#` is quicker than splitting the text into lines.
    let starts_line = |at: &usize| *at == 0 || text.as_bytes()[at - 1] == b'\n';
    let signs = text.match_indices('#').map(|(at, _)| at).filter(starts_line);
    signs.filter_map(|at| text[at + 1..].lines().next()).map(str::trim_start)
}
