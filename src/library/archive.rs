//! The container that facts are kept in: a table of contents, then the sections that it lists.
//!
//! Opening an archive reads the table alone. `docs/library.md` describes the format.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// Goes up whenever the format changes, or what the generator makes of an interface.
pub const VERSION: u32 = 1;

const MAGIC: &str = "whnf library";

/// Pieces of text, found by their titles.
pub struct Archive {
    source: Source,
    sections: FxHashMap<Box<str>, Section>,
    /// Where the first section starts.
    body: usize,
}

enum Source {
    Embedded(&'static str),
    /// Held open, so that it stays the same file when a new index takes its name.
    File(Mutex<File>),
}

struct Section {
    number: usize,
    start: usize,
    length: usize,
    checksum: u32,
}

impl Archive {
    pub fn embedded(text: &'static str) -> io::Result<Archive> {
        let (sections, body) = read_contents(text.as_bytes(), text.len())?;
        Ok(Archive { source: Source::Embedded(text), sections, body })
    }

    pub fn open(path: &Path) -> io::Result<Archive> {
        let file = File::open(path)?;
        let size = usize::try_from(file.metadata()?.len()).map_err(io::Error::other)?;
        let (sections, body) = read_contents(BufReader::new(&file), size)?;
        Ok(Archive { source: Source::File(Mutex::new(file)), sections, body })
    }

    /// The text of an archive with these sections.
    pub fn write(sections: &BTreeMap<String, String>) -> String {
        let mut text = format!("{MAGIC} {VERSION}\n");
        for (title, section) in sections {
            text += &format!("{title}\t{}\t{:08x}\n", section.len(), checksum(section.as_bytes()));
        }
        text.push('\n');
        text.extend(sections.values().map(String::as_str));
        text
    }

    pub fn titles(&self) -> impl ExactSizeIterator<Item = &str> {
        self.sections.keys().map(|title| &**title)
    }

    /// The section's position in the table.
    pub fn number(&self, title: &str) -> Option<usize> {
        Some(self.sections.get(title)?.number)
    }

    /// `None` if there is no such section, or it is damaged.
    pub fn read(&self, title: &str) -> Option<Cow<'static, str>> {
        let section = self.sections.get(title)?;
        let start = self.body + section.start;
        match &self.source {
            Source::Embedded(text) => text.get(start..start + section.length).map(Cow::Borrowed),
            Source::File(file) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                read_section(&mut file, start, section)
                    .inspect_err(|error| log::warn!("ignoring `{title}` in the index: {error}"))
                    .ok()
                    .map(Cow::Owned)
            }
        }
    }
}

/// The sections of an archive of `size` bytes, and the size of the table itself.
fn read_contents(
    input: impl BufRead,
    size: usize,
) -> io::Result<(FxHashMap<Box<str>, Section>, usize)> {
    let mut lines = input.lines();
    let first = lines.next().transpose()?.unwrap_or_default();
    let version = first.strip_prefix(MAGIC).ok_or_else(damaged)?.trim();
    if version != VERSION.to_string() {
        return Err(io::Error::other(format!(
            "it has format {version}, and this whnf reads {VERSION}"
        )));
    }
    let mut sections = FxHashMap::default();
    let (mut table, mut start) = (first.len() + 1, 0_usize);
    loop {
        let line = lines.next().ok_or_else(damaged)??;
        table += line.len() + 1;
        if line.is_empty() {
            let is_whole = size.checked_sub(table) == Some(start);
            return if is_whole { Ok((sections, table)) } else { Err(damaged()) };
        }
        let (title, length, checksum) = read_row(&line).ok_or_else(damaged)?;
        let section = Section { number: sections.len(), start, length, checksum };
        start = start.saturating_add(length);
        if sections.insert(title.into(), section).is_some() {
            return Err(damaged());
        }
    }
}

fn read_row(line: &str) -> Option<(&str, usize, u32)> {
    let (title, rest) = line.split_once('\t')?;
    let (length, checksum) = rest.split_once('\t')?;
    Some((title, length.parse().ok()?, u32::from_str_radix(checksum, 16).ok()?))
}

fn read_section(file: &mut File, start: usize, section: &Section) -> io::Result<String> {
    let mut bytes = vec![0; section.length];
    file.seek(SeekFrom::Start(start as u64))?;
    file.read_exact(&mut bytes)?;
    // One changed letter could turn a lazy argument into a strict one.
    if checksum(&bytes) != section.checksum {
        return Err(damaged());
    }
    String::from_utf8(bytes).map_err(|_| damaged())
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "it is damaged")
}

/// 32-bit FNV-1a.
fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193))
}
