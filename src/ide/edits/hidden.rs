//! Text that the parser does not see: CPP directives, inactive code, macro calls and literate prose.

use rowan::{TextRange, TextSize};

use crate::project::{Db, File, parse};
use crate::syntax::{SyntaxKind, SyntaxToken, ast, has_directive, is_conditional};

/// Whether an edit of `range` would change hidden text, or stand right before a macro call.
pub(super) fn is_touched_by(db: &Db, file: File, range: TextRange) -> bool {
    let root = parse(db, file).syntax();
    let end = (range.end() + TextSize::of(' ')).min(root.text_range().end());
    ast::tokens_in(&root, TextRange::new(range.start(), end)).iter().any(is_hidden)
}

/// Whether some of `range` is hidden.
pub fn is_within(db: &Db, file: File, range: TextRange) -> bool {
    ast::tokens_in(&parse(db, file).syntax(), range).iter().any(is_hidden)
}

/// The `>` that starts a line of literate Haskell is preprocessed too, but does not count.
fn is_hidden(token: &SyntaxToken) -> bool {
    token.kind() == SyntaxKind::Preprocessed
        && token.text().contains(|it: char| it != '>' && !it.is_whitespace())
}

/// Whether the code in `range` may read otherwise, or be left out, under other CPP flags. A
/// directive on the next line counts, since it may hide more of the same declaration.
pub fn may_vary(db: &Db, file: File, range: TextRange) -> bool {
    let text = file.text(db);
    if !has_directive(text) {
        return is_in_macro_call(db, file, range);
    }
    let mut following = text[range.end().into()..].lines().skip(1);
    let next_line = following.find(|line| !line.trim().is_empty());
    is_conditional(text, range.start())
        || is_within(db, file, range)
        || next_line.is_some_and(|line| line.starts_with('#'))
}

/// Whether `range` has code that a macro expands to, whose tokens have no text. A file can call
/// macros without having any directive, since its package file can define them.
fn is_in_macro_call(db: &Db, file: File, range: TextRange) -> bool {
    let tokens = ast::tokens_in(&parse(db, file).syntax(), range);
    tokens.iter().any(|token| token.text().is_empty())
}
