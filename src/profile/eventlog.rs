//! The framing of an eventlog: a header that declares the kinds of event, and then the events.
//!
//! The format is in GHC's users guide, under "Eventlog encodings". All numbers are big-endian.

use std::io::{self, Read, Seek, SeekFrom};

use super::ReadError;

pub const HEAP_PROFILE_BEGIN: u16 = 160;
pub const SAMPLE_BEGIN: u16 = 162;
pub const SAMPLE_COST_CENTRE: u16 = 163;
pub const SAMPLE_BAND: u16 = 164;
pub const SAMPLE_END: u16 = 165;
pub const INFO_TABLE: u16 = 169;
const END_OF_DATA: u16 = 0xffff;

/// An event starts with its kind, in two bytes, and its time, in eight.
const EVENT_HEAD: usize = 10;
/// The head of an event of variable size also has that size, in two bytes.
const VARIABLE_EVENT_HEAD: usize = EVENT_HEAD + 2;
/// An info table's event has an address, and then this many strings, each ended by a zero byte.
pub const INFO_TABLE_STRINGS: usize = 6;
/// Room for many events, since none is longer than 64 KiB.
const BUFFER_SIZE: usize = 1 << 20;

pub struct Event<'a> {
    pub kind: u16,
    /// In nanoseconds from the start of the run.
    pub time: u64,
    pub payload: &'a [u8],
}

pub enum Next<'a> {
    Event(Event<'a>),
    End,
    /// The file ends, or stops making sense, before the mark that ends the data.
    Cut,
}

#[derive(Clone, Copy)]
enum PayloadSize {
    Undeclared,
    Fixed(usize),
    /// Each event gives its own, in two bytes.
    Variable,
}

pub struct Eventlog<R> {
    input: Window<R>,
    /// By the kind of event.
    sizes: Vec<PayloadSize>,
}

impl<R: Read + Seek> Eventlog<R> {
    /// Reads the header, and stops before the first event.
    pub fn open(input: R) -> Result<Self, ReadError> {
        let mut input = Window::new(input);
        match input.peek(4)? {
            b"hdrb" => {}
            b"JOB " => return Err(ReadError::HpFile),
            _ => return Err(ReadError::NotAnEventlog),
        }
        let sizes = vec![PayloadSize::Undeclared; usize::from(u16::MAX) + 1];
        let mut log = Eventlog { input, sizes };
        // The marks abbreviate "header begin" and "header event types begin". After the types come
        // the two matching ends, and "data begin".
        log.expect(b"hdrbhetb")?;
        while log.input.peek(4)? == b"etb\0" {
            log.read_declaration()?;
        }
        log.expect(b"hetehdredatb")?;
        Ok(log)
    }

    /// The offset of the next event in the file.
    pub fn position(&self) -> u64 {
        self.input.position
    }

    /// Goes back to an earlier [`Self::position`].
    pub fn rewind_to(&mut self, position: u64) -> io::Result<()> {
        self.input.seek(position)
    }

    pub fn next(&mut self) -> io::Result<Next<'_>> {
        let head = self.input.peek(VARIABLE_EVENT_HEAD)?;
        let Some(kind) = head.first_chunk().copied().map(u16::from_be_bytes) else {
            return Ok(Next::Cut);
        };
        if kind == END_OF_DATA {
            return Ok(Next::End);
        }
        let (start, mut size) = match (self.sizes[usize::from(kind)], head.get(EVENT_HEAD..)) {
            (PayloadSize::Fixed(size), _) => (EVENT_HEAD, size),
            (PayloadSize::Variable, Some(&[high, low])) => {
                (VARIABLE_EVENT_HEAD, usize::from(u16::from_be_bytes([high, low])))
            }
            _ => return Ok(Next::Cut),
        };
        if kind == INFO_TABLE {
            let payload = self.input.peek(start + size)?.get(start..).unwrap_or_default();
            size = info_table_size(payload, size);
        }
        let Some(event) = self.input.take(start + size)? else { return Ok(Next::Cut) };
        let time = read_u64(&event[2..]).expect("an event is longer than its head");
        Ok(Next::Event(Event { kind, time, payload: &event[start..] }))
    }

    /// A declaration has a kind of event, its size, and two texts that whnf has no use for.
    fn read_declaration(&mut self) -> Result<(), ReadError> {
        self.expect(b"etb\0")?;
        let kind = u16::from_be_bytes(self.header_bytes()?);
        self.sizes[usize::from(kind)] = match u16::from_be_bytes(self.header_bytes()?) {
            u16::MAX => PayloadSize::Variable,
            size => PayloadSize::Fixed(size.into()),
        };
        for _ in 0..2 {
            let length = u32::from_be_bytes(self.header_bytes()?);
            self.input.take(length as usize)?.ok_or(ReadError::DamagedHeader)?;
        }
        self.expect(b"ete\0")
    }

    fn expect<const N: usize>(&mut self, mark: &[u8; N]) -> Result<(), ReadError> {
        if self.header_bytes()? == *mark { Ok(()) } else { Err(ReadError::DamagedHeader) }
    }

    fn header_bytes<const N: usize>(&mut self) -> Result<[u8; N], ReadError> {
        let bytes = self.input.take(N)?.and_then(|bytes| bytes.try_into().ok());
        bytes.ok_or(ReadError::DamagedHeader)
    }
}

/// Note [The length of an info table's event]
/// GHC 9.6.6 and 9.10.3 declare this event one byte longer than they write it, so a reader that
/// trusts the length eats the first byte of the next event. The strings show where it really ends.
/// Any other surplus is taken for fields that a later GHC has added.
fn info_table_size(payload: &[u8], declared: usize) -> usize {
    let mut written = size_of::<u64>();
    for _ in 0..INFO_TABLE_STRINGS {
        let rest = payload.get(written..).unwrap_or_default();
        let Ok(string) = std::ffi::CStr::from_bytes_until_nul(rest) else { return declared };
        written += string.count_bytes() + 1;
    }
    if written + 1 == declared { written } else { declared }
}

/// The number at the start of `bytes`.
pub fn read_u64(bytes: &[u8]) -> Option<u64> {
    bytes.first_chunk().copied().map(u64::from_be_bytes)
}

/// A buffered reader that can look ahead by any amount up to [`BUFFER_SIZE`].
struct Window<R> {
    input: R,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read from the input and not yet taken.
    start: usize,
    end: usize,
    /// The offset in the input of `buffer[start]`.
    position: u64,
}

impl<R: Read + Seek> Window<R> {
    fn new(input: R) -> Self {
        Window { input, buffer: vec![0; BUFFER_SIZE], start: 0, end: 0, position: 0 }
    }

    /// The next `length` bytes, or fewer if the input ends.
    fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        if self.end - self.start < length {
            self.refill()?;
        }
        Ok(&self.buffer[self.start..self.end.min(self.start.saturating_add(length))])
    }

    /// The next `length` bytes, or `None` if the input ends first.
    fn take(&mut self, length: usize) -> io::Result<Option<&[u8]>> {
        if self.peek(length)?.len() < length {
            return Ok(None);
        }
        self.start += length;
        self.position += length as u64;
        Ok(Some(&self.buffer[self.start - length..self.start]))
    }

    fn seek(&mut self, position: u64) -> io::Result<()> {
        self.position = self.input.seek(SeekFrom::Start(position))?;
        self.start = 0;
        self.end = 0;
        Ok(())
    }

    /// Moves what is left to the front of the buffer, and fills the rest.
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        self.end -= self.start;
        self.start = 0;
        while self.end < self.buffer.len() {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
