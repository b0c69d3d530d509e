//! Pages written to files, since a link or `window/showDocument` needs an address.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;

use tempfile::{NamedTempFile, TempPath};
use tower_lsp::lsp_types::Url;

use crate::ide::Rule;
use crate::library::index_dir;

/// The rule's page in the cache folder, where it needs no network and matches this binary.
pub fn rule_page(rule: Rule) -> Option<Url> {
    static ADDRESSES: [OnceLock<Option<Url>>; Rule::ALL.len()] =
        [const { OnceLock::new() }; Rule::ALL.len()];
    let write = || {
        let folder = std::path::absolute(index_dir()?.join("rules")).ok()?;
        let path = folder.join(format!("{}.md", rule.code()));
        if !fs::read(&path).is_ok_and(|bytes| bytes == rule.page().as_bytes()) {
            write_atomically(&folder, &path, rule.page()).ok()?;
        }
        Url::from_file_path(path).ok()
    };
    ADDRESSES[rule as usize].get_or_init(write).clone()
}

/// A file that is deleted when the result is dropped.
pub fn temporary(markdown: &str) -> io::Result<TempPath> {
    let mut file = tempfile::Builder::new().prefix("whnf-").suffix(".md").tempfile()?;
    file.write_all(markdown.as_bytes())?;
    Ok(file.into_temp_path())
}

/// Writes a draft and renames it, since another server may be writing the same page.
fn write_atomically(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut draft = NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    draft.persist(path)?;
    Ok(())
}
