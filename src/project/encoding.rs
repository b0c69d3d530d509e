//! From the bytes that people save to the text that whnf reads, and back.
//!
//! The text has no byte-order mark, and every line of it ends in `\n`. A rewrite copies the bytes
//! that it does not replace, so a file keeps its encoding and line ends even if it mixes them.

use std::borrow::Cow;

use rowan::{TextRange, TextSize};

/// Decodes UTF-8 or UTF-16. A byte that is not UTF-8 is read as Latin-1.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::detect(bytes);
    let text = match std::str::from_utf8(&bytes[mark..]) {
        Ok(text) if encoding == Encoding::Utf8 => text.to_owned(),
        _ => encoding.characters(&bytes[mark..]).into_iter().map(|(c, _)| c).collect(),
    };
    if text.contains('\r') { unix_lines(&text).into_owned() } else { text }
}

/// Turns `\r\n` and `\r` into `\n`, which moves nothing to another line or column.
pub fn unix_lines(text: &str) -> Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

/// What ends the first line, and so should end new ones.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// Applies `edits` to `bytes`. Their ranges are in the decoded text, in order and disjoint.
pub fn rewrite(bytes: &[u8], edits: &[(TextRange, &str)]) -> Vec<u8> {
    let (encoding, mark) = Encoding::detect(bytes);
    let characters = encoding.characters(&bytes[mark..]);
    let line_end = line_end(&characters.iter().map(|(c, _)| c).collect::<String>());
    let positions = byte_positions(&characters, mark);
    let position = |offset: TextSize| *positions.get(usize::from(offset)).unwrap_or(&bytes.len());

    let mut rewritten = Vec::new();
    let mut copied = 0;
    for (range, replacement) in edits {
        rewritten.extend(&bytes[copied..position(range.start())]);
        encoding.write(&replacement.replace('\n', line_end), &mut rewritten);
        copied = position(range.end());
    }
    rewritten.extend(&bytes[copied..]);
    rewritten
}

/// For each byte of the decoded text, where its character starts in the file.
fn byte_positions(characters: &[(char, usize)], start: usize) -> Vec<usize> {
    let mut positions = Vec::new();
    let mut position = start;
    let mut previous = ' ';
    for &(character, width) in characters {
        // The two characters of `\r\n` are one in the decoded text.
        if (previous, character) != ('\r', '\n') {
            positions.extend(std::iter::repeat_n(position, character.len_utf8()));
        }
        position += width;
        previous = character;
    }
    positions
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Utf8,
    Utf16 { big_endian: bool },
}

impl Encoding {
    /// The encoding, and the length of the byte-order mark.
    fn detect(bytes: &[u8]) -> (Self, usize) {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            [0xFF, 0xFE, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xFE, 0xFF, ..] => (Self::Utf16 { big_endian: true }, 2),
            // With no mark, UTF-16 shows in the zero bytes of its first two characters.
            [1..=255, 0, 1..=255, 0, ..] => (Self::Utf16 { big_endian: false }, 0),
            [0, 1..=255, 0, 1..=255, ..] => (Self::Utf16 { big_endian: true }, 0),
            _ => (Self::Utf8, 0),
        }
    }

    /// Each character with the number of bytes that it takes.
    fn characters(self, bytes: &[u8]) -> Vec<(char, usize)> {
        match self {
            Self::Utf8 => {
                let mut characters = Vec::new();
                for chunk in bytes.utf8_chunks() {
                    characters.extend(chunk.valid().chars().map(|c| (c, c.len_utf8())));
                    // The bytes that are not UTF-8 are read as Latin-1.
                    characters.extend(chunk.invalid().iter().map(|&byte| (char::from(byte), 1)));
                }
                characters
            }
            Self::Utf16 { big_endian } => {
                let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                let (pairs, _) = bytes.as_chunks();
                char::decode_utf16(pairs.iter().copied().map(unit))
                    .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
                    .map(|c| (c, 2 * c.len_utf16()))
                    .collect()
            }
        }
    }

    /// Appends `text` in this encoding. GHC allows Latin-1 only in comments, so new code in
    /// such a file is UTF-8.
    fn write(self, text: &str, bytes: &mut Vec<u8>) {
        match self {
            Self::Utf8 => bytes.extend(text.bytes()),
            Self::Utf16 { big_endian } => {
                let pair = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                bytes.extend(text.encode_utf16().flat_map(pair));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// `text` in each of the forms that it may be saved in.
    fn saved(text: &str) -> Vec<Vec<u8>> {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        vec![
            text.into(),
            text.replace('\n', "\r").into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into(),
        ]
    }

    #[test]
    fn every_form_reads_alike_and_is_kept_by_a_rewrite() {
        let before = "-- é 😀\nf x = x\n";
        let after = "-- é 😀\nf\n  !é = x\n";
        let range = TextRange::at(12.into(), 2.into());
        for (bytes, expected) in saved(before).into_iter().zip(saved(after)) {
            assert_eq!(decode(&bytes), before);
            assert_eq!(rewrite(&bytes, &[(range, "\n  !é")]), expected);
        }
    }

    #[test]
    fn latin1_and_mixed_line_ends_survive_a_rewrite() {
        let bytes = b"-- caf\xe9\r\n\nf x\r\n";
        assert_eq!(decode(bytes), "-- café\n\nf x\n");
        let edit = (TextRange::empty(12.into()), "!");
        assert_eq!(rewrite(bytes, &[edit]), b"-- caf\xe9\r\n\nf !x\r\n");
    }

    proptest! {
        #[test]
        fn no_edit_changes_no_byte(bytes: Vec<u8>, offset in 0..200u32) {
            let nothing = (TextRange::empty(offset.into()), "");
            prop_assert_eq!(rewrite(&bytes, &[nothing]), bytes);
        }
    }
}
