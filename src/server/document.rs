//! A file that is open in the editor, and the way from the protocol's names and places to ours.

use std::path::PathBuf;

use line_index::WideEncoding;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::workspace::{is_source, normalize};

pub struct Document {
    /// As the client spells it.
    pub uri: Url,
    pub version: i32,
    /// As the client has it, line ends included.
    pub text: String,
    /// The name that the workspace knows it by.
    pub path: PathBuf,
}

impl Document {
    /// `None` unless it is Haskell. A `.hsc` or `.hs-boot` file is not, whatever the editor says.
    pub fn open(item: TextDocumentItem) -> Option<Self> {
        let TextDocumentItem { uri, language_id, version, text } = item;
        let language = language_id.to_lowercase();
        let path = path_on_disk(&uri).unwrap_or_else(|| {
            let is_literate = language.starts_with('l') || uri.path().ends_with(".lhs");
            let extension = if is_literate { "lhs" } else { "hs" };
            format!("{}.{extension}", uri.as_str().replace('/', "%2F")).into()
        });
        let is_haskell = match std::path::Path::new(uri.path()) {
            named if named.extension().is_some() => is_source(named),
            _ => language.contains("haskell"),
        };
        is_haskell.then_some(Self { uri, version, text, path })
    }

    pub fn apply(
        &mut self,
        change: TextDocumentContentChangeEvent,
        encoding: Option<WideEncoding>,
    ) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };
        let [start, end] = [range.start, range.end].map(|it| offset(&self.text, it, encoding));
        self.text.replace_range(start.min(end)..start.max(end), &change.text);
    }
}

pub fn path_on_disk(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file").map(|path| normalize(&path))
}

/// A position past the end of its line or of the text means that end. One inside a character means
/// the character's start.
pub fn offset(text: &str, position: Position, encoding: Option<WideEncoding>) -> usize {
    let start = line_start(text, position.line);
    let mut column = 0;
    let end = text[start..].find(|character: char| {
        column += match encoding {
            None => character.len_utf8(),
            Some(WideEncoding::Utf32) => 1,
            Some(_) => character.len_utf16(),
        };
        column > position.character as usize || character == '\r' || character == '\n'
    });
    end.map_or(text.len(), |end| start + end)
}

fn line_start(text: &str, line: u32) -> usize {
    let bytes = text.as_bytes();
    let ends_line =
        |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
    let Some(previous) = (line as usize).checked_sub(1) else { return 0 };
    (0..bytes.len()).filter(ends_line).nth(previous).map_or(text.len(), |end| end + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_are_clamped_to_characters_lines_and_the_text() {
        let text = "a\r\n😀é!\rb\n";
        let (utf16, utf32) = (Some(WideEncoding::Utf16), Some(WideEncoding::Utf32));
        for (line, column, encoding, rest) in [
            (0, 9, utf16, "\r\n😀é!\rb\n"),
            (1, 1, utf16, "😀é!\rb\n"),
            (1, 3, utf16, "!\rb\n"),
            (1, 2, utf32, "!\rb\n"),
            (1, 5, None, "é!\rb\n"),
            (2, 0, None, "b\n"),
            (u32::MAX, u32::MAX, utf16, ""),
        ] {
            assert_eq!(&text[offset(text, Position::new(line, column), encoding)..], rest);
        }
    }
}
