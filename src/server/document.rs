//! A file that is open in the editor, and the way from the protocol's names to ours.

use std::path::{Path, PathBuf};

use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::encoding::Encoding;
use crate::workspace::{is_source, normalize};

pub struct Document {
    pub uri: Url,
    pub version: i32,
    /// As the client has it, line ends included.
    pub text: String,
    /// The name that the workspace knows it by.
    pub path: PathBuf,
}

impl Document {
    /// `None` unless it is Haskell. A `.hs-boot` file is not, whatever the editor says.
    pub fn open(item: TextDocumentItem) -> Option<Self> {
        let TextDocumentItem { uri, language_id, version, text } = item;
        let language = language_id.to_lowercase();
        let name = Path::new(uri.path());
        let is_haskell =
            if name.extension().is_some() { is_source(name) } else { language.contains("haskell") };
        if !is_haskell {
            return None;
        }
        let path = match path_on_disk(&uri) {
            // Neovim calls an unnamed buffer `file://`, which reads as the root folder.
            Some(path) if !uri.path().ends_with('/') => path,
            _ => stand_in_path(&uri, &language),
        };
        Some(Self { uri, version, text, path })
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };
        let start = encoding.offset(&self.text, range.start);
        let end = encoding.offset(&self.text, range.end);
        self.text.replace_range(start.min(end)..start.max(end), &change.text);
    }
}

/// `None` for an address that names no local file.
pub fn path_on_disk(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    uri.to_file_path().ok().map(|path| normalize(&path))
}

/// A name for a document that has no file. It is relative, so it clashes with no real one.
fn stand_in_path(uri: &Url, language: &str) -> PathBuf {
    // Editors call the language `lhaskell` or `literate haskell`.
    let is_literate = language.starts_with('l') || uri.path().ends_with(".lhs");
    let extension = if is_literate { "lhs" } else { "hs" };
    format!("{}.{extension}", uri.as_str().replace('/', "%2F")).into()
}
