//! Reads `index-1.txt`, the one uncompressed index that the first release of whnf wrote.
//!
//! After its first line comes a table with each section's title, length and checksum, then an empty
//! line, and then the sections.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::archive::{Sections, damaged};

const FIRST_LINE: &str = "whnf library 1";

pub struct PlainArchive {
    /// Held open, so that it stays the same file if another takes its name.
    file: Mutex<File>,
    rows: FxHashMap<Box<str>, Row>,
    table_size: u64,
}

/// One line of the table.
struct Row {
    /// Counted from the end of the table.
    start: u64,
    length: u32,
    checksum: u32,
}

impl PlainArchive {
    pub fn open(path: &Path) -> io::Result<PlainArchive> {
        let file = File::open(path)?;
        let mut lines = BufReader::new(&file).lines();
        if lines.next().transpose()?.as_deref() != Some(FIRST_LINE) {
            return Err(damaged());
        }
        let mut rows = FxHashMap::default();
        let mut table_size = FIRST_LINE.len() as u64 + 1;
        let mut body_size = 0;
        loop {
            let line = lines.next().ok_or_else(damaged)??;
            table_size += line.len() as u64 + 1;
            if line.is_empty() {
                break;
            }
            let (title, row) = read_row(&line, body_size).ok_or_else(damaged)?;
            body_size += u64::from(row.length);
            rows.insert(title.into(), row);
        }
        if table_size + body_size != file.metadata()?.len() {
            return Err(damaged());
        }
        Ok(PlainArchive { file: Mutex::new(file), rows, table_size })
    }

    fn read_section(&self, row: &Row) -> io::Result<String> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; row.length as usize];
        file.seek(SeekFrom::Start(self.table_size + row.start))?;
        file.read_exact(&mut bytes)?;
        if checksum(&bytes) != row.checksum {
            return Err(damaged());
        }
        String::from_utf8(bytes).map_err(|_| damaged())
    }
}

impl Sections for PlainArchive {
    fn titles(&self) -> Vec<&str> {
        self.rows.keys().map(|title| &**title).collect()
    }

    fn read(&self, title: &str) -> Option<String> {
        let section = self.read_section(self.rows.get(title)?);
        section.inspect_err(|error| log::warn!("ignoring `{title}` in the index: {error}")).ok()
    }
}

fn read_row(line: &str, start: u64) -> Option<(&str, Row)> {
    let (title, rest) = line.split_once('\t')?;
    let (length, checksum) = rest.split_once('\t')?;
    let checksum = u32::from_str_radix(checksum, 16).ok()?;
    Some((title, Row { start, length: length.parse().ok()?, checksum }))
}

/// 32-bit FNV-1a.
fn checksum(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193))
}
