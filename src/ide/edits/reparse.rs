//! Checks edits by parsing their result.
//!
//! Deleting ` [1]` from `f x [1]then` makes one token of two, and a `!` after `:` makes a new
//! operator. Such accidents are too many to foresee one by one, but all of them show here.

use rowan::{TextLen, TextRange, TextSize};

use super::{Edit, apply};
use crate::project::{Db, File, parse, parse_as};
use crate::syntax::{SyntaxKind, SyntaxNode, ast};

/// Whether all that `edits` leave alone is still the same tokens, in the same blocks.
pub(super) fn keeps_the_rest(db: &Db, file: File, edits: &[Edit]) -> bool {
    let old = parse(db, file);
    let text = apply(file.text(db), edits.iter().map(|(range, new)| (*range, new.as_str())));
    let new = parse_as(db, file, &text);
    let removed: Vec<_> = edits.iter().map(|(range, _)| *range).collect();
    new.errors().len() <= old.errors().len()
        && Skeleton::of(&old.syntax(), &removed) == Skeleton::of(&new.syntax(), &inserted(edits))
}

/// Where the new text of each edit stands, once all are made.
fn inserted(edits: &[Edit]) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    let mut added = TextSize::default();
    let mut removed = TextSize::default();
    for (range, text) in edits {
        ranges.push(TextRange::at(range.start() + added - removed, text.text_len()));
        added += text.text_len();
        removed += range.len();
    }
    ranges
}

/// How a file is read, apart from the text that is edited.
#[derive(PartialEq, Eq)]
struct Skeleton {
    /// The kind and the length of each token.
    tokens: Vec<(SyntaxKind, TextSize)>,
    /// The kind of each construct with a block, and how many parts it has.
    blocks: Vec<(SyntaxKind, usize)>,
    declarations: usize,
}

impl Skeleton {
    /// `edited` is in order.
    fn of(root: &SyntaxNode, edited: &[TextRange]) -> Skeleton {
        use SyntaxKind::*;
        let is_edited = |range: TextRange| {
            let first = edited.partition_point(|it| it.end() < range.end());
            edited.get(first).is_some_and(|it| it.contains_range(range))
        };
        let declarations = root.children().filter(|it| it.kind() != Import).count();
        let mut skeleton = Skeleton { tokens: Vec::new(), blocks: Vec::new(), declarations };
        for element in root.descendants_with_tokens() {
            let range = element.text_range();
            let kind = element.kind();
            match element {
                ast::Element::Token(_) => {
                    if !matches!(kind, Whitespace | Preprocessed) && !is_edited(range) {
                        skeleton.tokens.push((kind, range.len()));
                    }
                }
                ast::Element::Node(node) => {
                    if has_block(kind)
                        && let Some(keyword) = node.first_token()
                        && !is_edited(keyword.text_range())
                    {
                        skeleton.blocks.push((kind, ast::parts(&node).count()));
                    }
                }
            }
        }
        skeleton
    }
}

/// Whether the parts of a node of this kind are delimited by layout.
fn has_block(kind: SyntaxKind) -> bool {
    use SyntaxKind::*;
    matches!(
        kind,
        Do | RecStmt
            | Case
            | LambdaCase
            | MultiIf
            | Let
            | LetStmt
            | Where
            | ClassDecl
            | InstanceDecl
    )
}
