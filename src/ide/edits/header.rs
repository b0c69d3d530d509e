//! Where a new pragma or import goes.

use rowan::{TextLen, TextRange, TextSize};

use super::{Edit, is_indentation, line_before};
use crate::project::{Db, File, parse};
use crate::syntax::{Extension, SyntaxKind, SyntaxToken, has_directive, is_conditional};

/// Whether `extension` is on however the file is built. A file that names no language is read as
/// `GHC2021`, which an older compiler would not do.
pub(super) fn is_enabled(db: &Db, file: File, extension: Extension) -> bool {
    if !parse(db, file).extensions().has(extension) || may_be_switched_off(db, file, extension) {
        return false;
    }
    // It must be asked for, by its name or through a language such as `GHC2021`.
    let is_cause = |switch: &str| switch.contains(extension.name()) || switch.contains("GHC20");
    let component = file.component(db);
    let is_on_in_package = !component.has_conditional_dialect(db)
        && !file.has_other_readings(db)
        && component.dialect(db).extensions.iter().any(|switch| is_cause(switch));
    let is_on_in_file = leading_trivia(db, file).any(|token| {
        token.kind() == SyntaxKind::Pragma
            && is_cause(token.text())
            && !is_conditional(file.text(db), token.text_range().start())
    });
    is_on_in_package || is_on_in_file
}

/// Adds a `LANGUAGE` pragma at the top. `None` if the file switches the extension off, since that
/// later pragma would win.
pub(super) fn pragma(db: &Db, file: File, extension: Extension) -> Option<Edit> {
    if may_be_switched_off(db, file, extension) {
        return None;
    }
    let text = file.text(db);
    let pragma = format!("{{-# LANGUAGE {} #-}}", extension.name());
    let is_literate = file.path(db).extension().is_some_and(|extension| extension == "lhs");
    let is_script = ["#!", "-- stack", "{- stack"].iter().any(|start| text.starts_with(start));
    if !is_literate && !is_script {
        return Some((TextRange::default(), pragma + "\n"));
    }
    // The first line must stay first, or is prose, so the pragma goes above the first code.
    let mut elements = parse(db, file).syntax().children_with_tokens();
    let first = elements.find(|it| it.kind() == SyntaxKind::Pragma || !it.kind().is_trivia())?;
    line_above(text, first.text_range().start(), &pragma)
}

/// Puts `declaration` after the last import that is there under all CPP flags.
pub(super) fn import(db: &Db, file: File, declaration: &str) -> Option<Edit> {
    let text = file.text(db);
    let module = parse(db, file).syntax();
    // A module with explicit braces or semicolons would need a separator too.
    let is_separator = |kind| matches!(kind, SyntaxKind::OpenBrace | SyntaxKind::Semicolon);
    if module.children_with_tokens().any(|element| is_separator(element.kind())) {
        return None;
    }
    let first = module.children().find(|item| item.kind() != SyntaxKind::Header)?.text_range();
    let indentation = line_before(text, first.start());
    if !is_indentation(indentation) {
        return None;
    }
    let preamble = module.children().filter(|item| {
        matches!(item.kind(), SyntaxKind::Header | SyntaxKind::Import)
            && !is_conditional(text, item.text_range().end())
    });
    let Some(last) = preamble.last() else { return line_above(text, first.start(), declaration) };
    let end = last.text_range().end();
    // Inactive code that follows may be the rest of that import, such as a `hiding` list.
    let next = last.next_sibling().map_or(text.text_len(), |it| it.text_range().start());
    let gap = &text[TextRange::new(end, next)];
    let may_continue_import = |line: &str| line.trim_start().starts_with(['(', 'h']);
    if has_directive(gap) && gap.lines().any(may_continue_import) {
        return None;
    }
    let rest_of_line = gap.lines().next().unwrap_or_default();
    // A block comment that starts on this line may not end on it.
    let offset = if rest_of_line.contains("{-") { end } else { end + rest_of_line.text_len() };
    let is_spaced = last.kind() == SyntaxKind::Header && !indentation.starts_with('>');
    let blank_line = if is_spaced { "\n" } else { "" };
    Some((TextRange::empty(offset), format!("\n{blank_line}{indentation}{declaration}")))
}

/// Whether a pragma has the `No` form of `extension`, even one in inactive code.
fn may_be_switched_off(db: &Db, file: File, extension: Extension) -> bool {
    let switch = format!("No{}", extension.name());
    leading_trivia(db, file)
        .any(|it| it.kind() != SyntaxKind::Comment && it.text().contains(&switch))
}

/// The pragmas, comments and directives before the first word of code.
fn leading_trivia(db: &Db, file: File) -> impl Iterator<Item = SyntaxToken> + use<> {
    parse(db, file).syntax().children_with_tokens().map_while(|element| element.into_token())
}

/// Inserts `line` above the token at the offset `token`, indented as that is. `None` if the token
/// does not start its line, or is there only under some CPP flags.
fn line_above(text: &str, token: TextSize, line: &str) -> Option<Edit> {
    let indentation = line_before(text, token);
    if !is_indentation(indentation) || is_conditional(text, token) {
        return None;
    }
    Some((TextRange::empty(token - indentation.text_len()), format!("{indentation}{line}\n")))
}
