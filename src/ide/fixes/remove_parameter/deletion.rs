//! The text that goes from a clause, a call or a signature.

use rowan::{TextRange, TextSize};

use super::occurrences::{Call, Occurrence, Role};
use crate::ide::edits::{is_indentation, line_before};
use crate::project::Db;
use crate::syntax::ast::{self, Application, Signature};
use crate::syntax::{SyntaxKind, SyntaxNode, SyntaxToken};

/// `None` if the parameter at `position` is not written there, or a comment would be lost.
pub(super) fn ranges(db: &Db, occurrence: &Occurrence, position: usize) -> Option<Vec<TextRange>> {
    let text = occurrence.file.text(db);
    match &occurrence.role {
        Role::Signature(signature) => Some(vec![parameter_type(text, signature, position)?]),
        Role::Clause(left_side) => Some(vec![argument(text, left_side, position)?]),
        Role::Call(Call { syntax, .. }) => {
            let mut ranges = vec![argument(text, syntax, position)?];
            ranges.extend(needless_parentheses(text, syntax));
            Some(ranges)
        }
    }
}

/// The argument with the space before it, unless that is needed to keep its neighbours apart.
fn argument(text: &str, application: &Application, position: usize) -> Option<TextRange> {
    let argument = application.arguments().into_iter().nth(position)?;
    let own = argument.text_range();
    let with_space = TextRange::new(application.before(&argument)?.text_range().end(), own.end());
    if !comments(&application.0, with_space).is_empty() {
        return None;
    }
    Some(if is_followed_by_gap(text, own.end()) { with_space } else { own })
}

/// The ranges of the two parentheses of `(f x)`, which would otherwise become `(f)`.
fn needless_parentheses(text: &str, call: &Application) -> Vec<TextRange> {
    let Some(parent) = call.0.parent() else { return Vec::new() };
    let outer = parent.text_range();
    let inner = call.0.text_range();
    let is_needless = parent.kind() == SyntaxKind::Paren
        && ast::parts(&call.0).count() == 2
        && outer.len() == inner.len() + TextSize::of("()")
        && text[..outer.start().into()].ends_with(' ')
        && is_followed_by_gap(text, outer.end());
    if !is_needless {
        return Vec::new();
    }
    vec![TextRange::new(outer.start(), inner.start()), TextRange::new(inner.end(), outer.end())]
}

fn is_followed_by_gap(text: &str, offset: TextSize) -> bool {
    text[offset.into()..].chars().next().is_none_or(|it| it.is_whitespace() || ")],;}".contains(it))
}

/// The type of a parameter, with its arrow and its Haddock comment, be that before or after it.
fn parameter_type(text: &str, signature: &Signature, position: usize) -> Option<TextRange> {
    let arrows = signature.arrows();
    let own = arrows.get(position)?.parameter()?.text_range();
    let next = arrows[position].result()?.text_range();
    let previous_end = match position.checked_sub(1) {
        Some(previous) => arrows[previous].parameter()?.text_range().end(),
        None => signature.annotation_range()?.start(),
    };

    // A `-- |` comment is about the type after it. So the parameter's own is deleted, and that of the
    // next type is kept.
    let before = comments(&signature.0, TextRange::new(previous_end, own.start()));
    let after = comments(&signature.0, TextRange::new(own.end(), next.start()));
    let start = leading_documentation(&before).unwrap_or(own.start());
    let end = leading_documentation(&after).unwrap_or(next.start());

    // Any other comment on a line of its own may be about either neighbour.
    let is_unclaimed = |comments: &[SyntaxToken], until: TextSize| {
        comments.first().is_some_and(|first| {
            let offset = first.text_range().start();
            offset < until
                && is_indentation(line_before(text, offset))
                && haddock_mark(first) != Some('^')
        })
    };
    // As in `-- | doc` on the line above `-> Int`, where the arrow must not go with the comment.
    let holds_arrow =
        |range| ast::tokens_in(&signature.0, range).iter().any(|it| it.kind() == SyntaxKind::Arrow);
    if is_unclaimed(&before, start)
        || is_unclaimed(&after, end)
        || (start < own.start() && holds_arrow(TextRange::new(start, own.start())))
        || (end < next.start() && holds_arrow(TextRange::new(end, next.start())))
    {
        return None;
    }
    Some(TextRange::new(start, end))
}

/// Where the `-- |` comment starts, among those between two types.
fn leading_documentation(comments: &[SyntaxToken]) -> Option<TextSize> {
    comments.iter().find(|it| haddock_mark(it) == Some('|')).map(|it| it.text_range().start())
}

/// The first character inside a comment.
fn haddock_mark(comment: &SyntaxToken) -> Option<char> {
    comment.text().get("--".len()..)?.trim_start().chars().next()
}

fn comments(node: &SyntaxNode, range: TextRange) -> Vec<SyntaxToken> {
    let is_comment =
        |it: &SyntaxToken| matches!(it.kind(), SyntaxKind::Comment | SyntaxKind::Pragma);
    ast::tokens(node).filter(|it| is_comment(it) && range.contains_range(it.text_range())).collect()
}
