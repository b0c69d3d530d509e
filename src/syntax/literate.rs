//! Literate Haskell, with bird tracks or `\begin{code}`.

use super::{cpp, source::push_blank};

/// Replaces prose and bird tracks with spaces, so that all code keeps its offset and its column.
pub fn blank_prose(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let (mut in_block, mut has_directives, mut directive_continues) = (false, false, false);
    for line in text.split_inclusive('\n') {
        // `# if` alone is more likely a Markdown heading.
        let is_directive = directive_continues
            || cpp::directive(line).is_some() && (has_directives || !line.starts_with("# "));
        has_directives |= is_directive;
        directive_continues = is_directive && line.trim_end().ends_with('\\');

        in_block &= !line.trim_start().starts_with("\\end{code}");
        if in_block || is_directive {
            code.push_str(line);
        } else if let Some(rest) = line.strip_prefix('>') {
            code.push(' ');
            code.push_str(rest);
        } else {
            in_block = line.trim_start().starts_with("\\begin{code}");
            push_blank(&mut code, line);
        }
    }
    code
}
