//! Literate Haskell: bird tracks, `\begin{code}`, or Markdown as `markdown-unlit` reads it.

use super::cpp::Directive;
use super::source::push_blank;

/// What `markdown-unlit` extracts unless it is told otherwise.
pub const DEFAULT_SELECTOR: &str = "haskell+!ignore";

/// Replaces prose and bird tracks with spaces, so that all code keeps its offset and its column.
/// With `selectors`, the text is Markdown. Without, it is read as Markdown only if that finds
/// a module and the usual reading does not.
pub fn blank_prose(text: &str, selectors: Option<&[String]>) -> String {
    if let Some(selectors) = selectors {
        return blank_markdown(text, selectors);
    }
    let code = blank_plain(text);
    if !has_module_keyword(&code) && (text.contains("```") || text.contains("~~~")) {
        let fenced = blank_markdown(text, &[DEFAULT_SELECTOR.to_owned()]);
        if has_module_keyword(&fenced) {
            return fenced;
        }
    }
    code
}

/// Whether a line starts with `module`, `import` or `main`, which shows that `code` is Haskell.
fn has_module_keyword(code: &str) -> bool {
    let mut first_words = code.lines().filter_map(|line| line.split_whitespace().next());
    first_words.any(|word| matches!(word, "module" | "import" | "main"))
}

/// Keeps the lines with bird tracks, the `\begin{code}` blocks and the CPP directives.
fn blank_plain(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut in_block = false;
    let mut has_directives = false;
    let mut directive_continues = false;
    for line in text.split_inclusive('\n') {
        // With a space after the `#`, a line such as `# if` is taken for a Markdown heading, unless
        // the file has had a directive before.
        let is_directive = directive_continues
            || Directive::at_start(line).is_some() && (has_directives || !line.starts_with("# "));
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

/// Keeps the fenced blocks whose classes one of `selectors` accepts.
fn blank_markdown(text: &str, selectors: &[String]) -> String {
    let mut code = String::with_capacity(text.len());
    let mut in_block = false;
    let mut is_selected = false;
    for line in text.split_inclusive('\n') {
        let unindented = line.trim_start();
        let is_fence = unindented.starts_with("```") || unindented.starts_with("~~~");
        if is_fence {
            in_block = !in_block;
            is_selected = in_block && selectors.iter().any(|it| selects(it, unindented));
        }
        if is_selected && !is_fence {
            code.push_str(line);
        } else {
            push_blank(&mut code, line);
        }
    }
    code
}

/// Whether a selector such as `haskell+!ignore` accepts the block that `fence` opens.
fn selects(selector: &str, fence: &str) -> bool {
    let classes = fence.split(|c: char| c.is_whitespace() || "`~{}.".contains(c));
    let has = |wanted: &str| classes.clone().any(|class| class == wanted);
    selector.split('+').all(|part| match part.strip_prefix('!') {
        Some(unwanted) => !has(unwanted),
        None => has(part),
    })
}
