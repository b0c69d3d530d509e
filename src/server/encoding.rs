//! The protocol's lines and columns, in whichever unit the client counts columns.

use line_index::{LineIndex, WideEncoding};
use rowan::TextSize;
use tower_lsp::lsp_types::{Position, PositionEncodingKind};

/// What columns count.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        match name {
            "utf-8" => Some(Encoding::Utf8),
            "utf-16" => Some(Encoding::Utf16),
            "utf-32" => Some(Encoding::Utf32),
            _ => None,
        }
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    /// A position past the end of its line or of the text means that end. One inside a character
    /// means the character's start.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let start = line_start(text, position.line);
        let mut column = 0;
        for (at, character) in text[start..].char_indices() {
            column += self.width(character);
            if column > position.character as usize || character == '\r' || character == '\n' {
                return start + at;
            }
        }
        text.len()
    }

    pub fn position(self, lines: &LineIndex, offset: TextSize) -> Position {
        let in_bytes = lines.line_col(offset);
        let wide = match self {
            Encoding::Utf8 => None,
            Encoding::Utf16 => lines.to_wide(WideEncoding::Utf16, in_bytes),
            Encoding::Utf32 => lines.to_wide(WideEncoding::Utf32, in_bytes),
        };
        Position::new(in_bytes.line, wide.map_or(in_bytes.col, |wide| wide.col))
    }

    fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// The protocol ends a line with `\n`, `\r\n` or a lone `\r`.
fn line_start(text: &str, line: u32) -> usize {
    let Some(previous) = (line as usize).checked_sub(1) else { return 0 };
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    (0..bytes.len()).filter(ends_line).nth(previous).map_or(text.len(), |end| end + 1)
}

#[cfg(test)]
mod tests {
    use super::Encoding::{Utf8, Utf16, Utf32};
    use super::*;

    #[test]
    fn positions_are_clamped_to_characters_lines_and_the_text() {
        let text = "a\r\n😀é!\rb\n";
        for (line, column, encoding, rest) in [
            (0, 9, Utf16, "\r\n😀é!\rb\n"),
            (1, 1, Utf16, "😀é!\rb\n"),
            (1, 3, Utf16, "!\rb\n"),
            (1, 2, Utf32, "!\rb\n"),
            (1, 5, Utf8, "é!\rb\n"),
            (2, 0, Utf8, "b\n"),
            (u32::MAX, u32::MAX, Utf16, ""),
        ] {
            assert_eq!(&text[encoding.offset(text, Position::new(line, column))..], rest);
        }
    }
}
