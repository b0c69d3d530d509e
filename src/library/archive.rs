//! The container that facts are kept in: pieces of text with titles, in compressed blocks.
//!
//! Opening an archive inflates only its table of contents. `docs/library.md` describes the format.

use std::collections::BTreeMap;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::sync::OnceLock;

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;

const FIRST_LINE: &str = "whnf library 2\n";

/// A block ends once it has this many bytes of text. Larger blocks compress better, and make it
/// slower to read one section.
const BLOCK_SIZE: usize = 128 << 10;

/// Pieces of text, found by their titles.
pub trait Sections: Send + Sync {
    /// In no particular order.
    fn titles(&self) -> Vec<&str>;

    /// `None` if there is no such section, or it is damaged.
    fn read(&self, title: &str) -> Option<String>;
}

/// Sections that have not been written yet.
pub type Draft = BTreeMap<String, String>;

impl Sections for Draft {
    fn titles(&self) -> Vec<&str> {
        self.keys().map(String::as_str).collect()
    }

    fn read(&self, title: &str) -> Option<String> {
        self.get(title).cloned()
    }
}

pub struct Archive {
    bytes: Vec<u8>,
    /// The first is the table of contents.
    blocks: Vec<Block>,
    /// The text of the table of contents.
    table: String,
    /// In the order of their titles.
    places: Vec<Place>,
}

struct Block {
    compressed: Range<usize>,
    /// `None` once it is found to be damaged.
    text: OnceLock<Option<String>>,
}

/// Where a section is.
struct Place {
    /// In the table of contents.
    title: Range<usize>,
    block: usize,
    /// In the text of the block.
    range: Range<usize>,
}

impl Archive {
    pub fn open(bytes: Vec<u8>) -> io::Result<Archive> {
        let blocks = read_blocks(&bytes).ok_or_else(damaged)?;
        let table = blocks.first().ok_or_else(damaged)?;
        let table = inflate(&bytes[table.compressed.clone()])?;
        let places = read_table(&table).ok_or_else(damaged)?;
        Ok(Archive { bytes, blocks, table, places })
    }

    /// The bytes of an archive with these sections.
    pub fn write(sections: &Draft) -> Vec<u8> {
        let mut table = String::new();
        let mut blocks: Vec<String> = Vec::new();
        for (title, section) in sections {
            match blocks.last_mut() {
                Some(block) if block.len() < BLOCK_SIZE => block.push_str(section),
                _ => blocks.push(section.clone()),
            }
            table += &format!("{title}\t{}\t{}\n", blocks.len(), section.len());
        }
        blocks.insert(0, table);
        let compressed: Vec<Vec<u8>> = blocks.iter().map(|block| deflate(block)).collect();
        let lengths: Vec<String> = compressed.iter().map(|it| it.len().to_string()).collect();
        let header = format!("{FIRST_LINE}{}\n", lengths.join(" "));
        [header.into_bytes(), compressed.concat()].concat()
    }

    /// Whether every section can be read.
    pub fn is_whole(&self) -> bool {
        (1..self.blocks.len()).all(|number| self.block(number).is_some())
    }

    fn title(&self, place: &Place) -> &str {
        &self.table[place.title.clone()]
    }

    fn block(&self, number: usize) -> Option<&str> {
        let block = self.blocks.get(number)?;
        let text =
            block.text.get_or_init(|| match inflate(&self.bytes[block.compressed.clone()]) {
                Ok(text) => Some(text),
                Err(error) => {
                    log::warn!("ignoring a part of the index: {error}. `whnf index` rebuilds it");
                    None
                }
            });
        text.as_deref()
    }
}

impl Sections for Archive {
    fn titles(&self) -> Vec<&str> {
        self.places.iter().map(|place| self.title(place)).collect()
    }

    fn read(&self, title: &str) -> Option<String> {
        let position = self.places.binary_search_by(|place| self.title(place).cmp(title)).ok()?;
        let place = &self.places[position];
        Some(self.block(place.block)?.get(place.range.clone())?.to_owned())
    }
}

/// The blocks that the header lists. `None` unless they fill the rest of `bytes` exactly.
fn read_blocks(bytes: &[u8]) -> Option<Vec<Block>> {
    let rest = bytes.strip_prefix(FIRST_LINE.as_bytes())?;
    let line_length = rest.iter().position(|byte| *byte == b'\n')?;
    let mut start = FIRST_LINE.len() + line_length + 1;
    let mut blocks = Vec::new();
    for length in str::from_utf8(&rest[..line_length]).ok()?.split(' ') {
        let end = start.checked_add(length.parse().ok()?)?;
        blocks.push(Block { compressed: start..end, text: OnceLock::new() });
        start = end;
    }
    if start == bytes.len() { Some(blocks) } else { None }
}

/// Each line has a section's title, block and length. A block's sections follow one another.
fn read_table(table: &str) -> Option<Vec<Place>> {
    let mut places = Vec::with_capacity(table.bytes().filter(|byte| *byte == b'\n').count());
    let mut current_block = 0;
    let mut start = 0_usize;
    let mut line_start = 0;
    for line in table.split_terminator('\n') {
        // The numbers are short, so the tabs are soonest found from the end.
        let mut fields = line.rsplitn(3, ['\t']);
        let length = fields.next()?;
        let block = fields.next()?;
        let title = line_start..line_start + fields.next()?.len();
        line_start += line.len() + 1;
        let block = block.parse().ok()?;
        if block != current_block {
            current_block = block;
            start = 0;
        }
        let end = start.checked_add(length.parse().ok()?)?;
        places.push(Place { title, block, range: start..end });
        start = end;
    }
    Some(places)
}

fn deflate(text: &str) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::best());
    let written = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    written.expect("writing to memory cannot fail")
}

/// zlib verifies a checksum, without which one changed letter could make a lazy argument strict.
fn inflate(compressed: &[u8]) -> io::Result<String> {
    // Most blocks end a little past their size, and growing a string would copy it many times.
    let mut text = String::with_capacity(BLOCK_SIZE + BLOCK_SIZE / 4);
    ZlibDecoder::new(compressed).read_to_string(&mut text).map_err(|_| damaged())?;
    text.shrink_to_fit();
    Ok(text)
}

pub(super) fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "it is damaged")
}
