//! Where a new pragma or import goes.

use rowan::{TextLen, TextRange, TextSize};

use super::{Edit, is_indentation, line_before};
use crate::ide::places::is_conditional;
use crate::project::{Db, File, parse};
use crate::syntax::{Extension, SyntaxKind};

/// A file that names no language is read as `GHC2021`, which an older compiler would not do.
pub(super) fn is_enabled(db: &Db, file: File, extension: Extension) -> bool {
    let is_cause = |switch: &str| switch.contains(extension.name()) || switch.contains("GHC20");
    let parse = parse(db, file);
    let elements = parse.syntax().children_with_tokens();
    let mut header = elements.map_while(|element| element.into_token());
    parse.extensions().has(extension)
        && (file.component(db).dialect(db).extensions.iter().any(|switch| is_cause(switch))
            || header.any(|token| token.kind() == SyntaxKind::Pragma && is_cause(token.text())))
}

pub(super) fn pragma(db: &Db, file: File, extension: Extension) -> Option<Edit> {
    let (text, pragma) = (file.text(db), format!("{{-# LANGUAGE {} #-}}", extension.name()));
    let is_literate = file.path(db).extension().is_some_and(|extension| extension == "lhs");
    if !is_literate && !text.starts_with("#!") {
        return Some((TextRange::default(), pragma + "\n"));
    }
    let mut elements = parse(db, file).syntax().children_with_tokens();
    let first = elements.find(|it| it.kind() == SyntaxKind::Pragma || !it.kind().is_trivia())?;
    line_above(text, first.text_range().start(), &pragma)
}

pub(super) fn import(db: &Db, file: File, declaration: &str) -> Option<Edit> {
    let (text, module) = (file.text(db), parse(db, file).syntax());
    let is_separator = |kind| matches!(kind, SyntaxKind::OpenBrace | SyntaxKind::Semicolon);
    if module.children_with_tokens().any(|element| is_separator(element.kind())) {
        return None;
    }
    let first = module.children().find(|item| item.kind() != SyntaxKind::Header)?.text_range();
    let indentation = Some(line_before(text, first.start())).filter(|it| is_indentation(it))?;
    let preamble = module.children().filter(|item| {
        matches!(item.kind(), SyntaxKind::Header | SyntaxKind::Import)
            && !is_conditional(text, item.text_range().end())
    });
    let Some(last) = preamble.last() else { return line_above(text, first.start(), declaration) };
    let end = last.text_range().end();
    let rest = text[end.into()..].lines().next().unwrap_or_default();
    // A block comment that starts on this line may not end on it.
    let offset = if rest.contains("{-") { end } else { end + rest.text_len() };
    let is_spaced = last.kind() == SyntaxKind::Header && !indentation.starts_with('>');
    let gap = if is_spaced { "\n" } else { "" };
    Some((TextRange::empty(offset), format!("\n{gap}{indentation}{declaration}")))
}

fn line_above(text: &str, token: TextSize, line: &str) -> Option<Edit> {
    let indentation = line_before(text, token);
    let start = TextRange::empty(token - indentation.text_len());
    (is_indentation(indentation) && !is_conditional(text, token))
        .then(|| (start, format!("{indentation}{line}\n")))
}
