//! Moves the lines that hang from a token when an edit moves that token.
//!
//! In `f x = do a`, the statements below must stay in line with `a`, wherever `a` goes.

use rowan::{TextLen, TextRange, TextSize};

use super::{Edit, is_indentation, line_before};
use crate::project::{Db, File, parse};
use crate::syntax::{SyntaxKind, SyntaxNode, SyntaxToken, TAB_WIDTH, ast};

/// The changes of indentation that `edits`, which are in order, call for. `None` if no change of
/// indentation keeps the blocks as they are.
pub(super) fn reindent(db: &Db, file: File, edits: &[Edit]) -> Option<Vec<Edit>> {
    let text = file.text(db);
    let mut moves = Vec::new();
    let is_edited = |item: &SyntaxNode| {
        edits.iter().any(|(range, _)| range.intersect(item.text_range()).is_some())
    };
    for item in parse(db, file).syntax().children().filter(is_edited) {
        let start = item.text_range().start();
        let offset = start - line_before(text, start).text_len();
        let edits = &edits[edits.partition_point(|(range, _)| range.end() < offset)..];
        let mut walk =
            Walk { text, edits, offset, column: 0, anchors: Vec::new(), moves: &mut moves };
        walk.item(&item).ok()?;
    }
    Some(moves)
}

/// A token that later lines are lined up with.
struct Anchor {
    /// Its column before the edits.
    old: usize,
    /// Its column after them.
    new: usize,
    /// Whether the meaning depends on it, and not just the looks.
    opens_block: bool,
}

/// The edits would change which block some line belongs to.
struct BrokenLayout;

/// Goes through one top-level declaration, and tracks the column that each token will have.
struct Walk<'a> {
    text: &'a str,
    /// The edits that lie at or after `offset`.
    edits: &'a [Edit],
    offset: TextSize,
    /// The column of `offset` after the edits.
    column: usize,
    /// Those that a line could still hang from, outermost first.
    anchors: Vec<Anchor>,
    /// The changes of indentation found so far.
    moves: &'a mut Vec<Edit>,
}

impl Walk<'_> {
    fn item(&mut self, item: &SyntaxNode) -> Result<(), BrokenLayout> {
        let mut follows_keyword = false;
        for token in ast::tokens(item) {
            let kind = token.kind();
            let start = token.text_range().start();
            let has_directive = kind == SyntaxKind::Preprocessed && token.text().contains('#');
            if has_directive && self.anchors.iter().any(|it| it.opens_block && it.old != it.new) {
                // Inactive code would have to move as well.
                return Err(BrokenLayout);
            }
            if matches!(kind, SyntaxKind::Whitespace | SyntaxKind::Preprocessed) {
                continue;
            }

            // Work out the token's new column, unless an edit replaces the token.
            let before = line_before(self.text, start);
            let is_line_start_edited = self.advance(start) > start - before.text_len();
            let is_replaced = self.offset > start;
            if is_replaced {
                follows_keyword = false;
                continue;
            }

            // The first token of a line moves as far as the anchor that the line hangs from.
            if !is_line_start_edited && !token.text().is_empty() && is_indentation(before) {
                self.move_line(before, kind)?;
            }

            // Later lines may hang from this token.
            if !kind.is_trivia() {
                let opens_block = follows_keyword && kind != SyntaxKind::OpenBrace;
                if opens_block || is_lined_up_with(&token) {
                    let old = column_after(0, before);
                    self.anchors.push(Anchor { old, new: self.column, opens_block });
                }
                follows_keyword = precedes_block(&token);
            }
        }
        Ok(())
    }

    /// Goes to `offset`, or past it if it is replaced. Gives the end of the last edit on the way.
    fn advance(&mut self, offset: TextSize) -> TextSize {
        let mut edited_until = TextSize::default();
        while let [(range, new), rest @ ..] = self.edits
            && range.start() < offset
        {
            self.keep_until(range.start());
            self.column = column_after(self.column, new);
            self.offset = range.end();
            self.edits = rest;
            edited_until = range.end();
        }
        self.keep_until(offset);
        edited_until
    }

    fn keep_until(&mut self, offset: TextSize) {
        if self.offset < offset {
            self.column =
                column_after(self.column, &self.text[TextRange::new(self.offset, offset)]);
            self.offset = offset;
        }
    }

    /// Moves a line as far as its anchor moved. Fails if it would land in a block that it ended.
    fn move_line(&mut self, indentation: &str, first: SyntaxKind) -> Result<(), BrokenLayout> {
        let old = column_after(0, indentation);
        // The line hangs from the innermost anchor that is not to its right, and ends those after it.
        let open = self.anchors.iter().rposition(|it| it.old <= old).map_or(0, |last| last + 1);
        let new = match self.anchors[..open].last() {
            Some(anchor) => old - anchor.old + anchor.new,
            None => old,
        };
        // A comment ends no block, wherever it stands.
        if !first.is_trivia() {
            let mut ended = self.anchors.drain(open..);
            if ended.any(|it| it.opens_block && it.new <= new) {
                return Err(BrokenLayout);
            }
        }
        self.column = new;
        if new != old {
            // All the white space is replaced, so that two fixes that move the same line overlap and
            // are not applied together. The `>` of a literate file stays.
            let bird_track = indentation.trim_end().len();
            let blanks =
                TextRange::new(self.offset - indentation[bird_track..].text_len(), self.offset);
            self.moves.push((blanks, " ".repeat(new.saturating_sub(bird_track))));
        }
        Ok(())
    }
}

fn precedes_block(token: &SyntaxToken) -> bool {
    use SyntaxKind::*;
    let is_in = |kind| token.parent().is_some_and(|parent| parent.kind() == kind);
    match token.kind() {
        WhereKw | LetKw | DoKw | MdoKw | RecKw | OfKw | CasesKw => true,
        CaseKw => is_in(LambdaCase),
        IfKw => is_in(MultiIf),
        _ => false,
    }
}

/// Whether authors line later lines up with `token`, though the layout rule does not ask for it:
/// `in` under `let`, `else` under `if`, guard under guard, and a body under its start.
fn is_lined_up_with(token: &SyntaxToken) -> bool {
    use SyntaxKind::*;
    matches!(token.kind(), LetKw | IfKw | CaseKw | Bar | Equals | DoubleColon)
}

/// The column that is reached by writing `text` from `column`. Columns count from 0.
fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, character| match character {
        '\n' => 0,
        '\t' => (column + 1).next_multiple_of(TAB_WIDTH as usize),
        _ => column + 1,
    })
}
