//! Makes a profile of an eventlog's events, in two passes.
//!
//! A large program has millions of info tables, and the log lists them before any sample shows which
//! of them matter. So the first pass reads the samples, and the second goes back for the tables of
//! the bands that were kept.

use std::io::{Read, Seek};
use std::ops::Range;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::eventlog::{self, Eventlog, Next, read_u64};
use super::samples::{self, Address, Sample, Samples};
use super::{Band, Closure, Growth, Profile, ReadError};

/// How many bands that do not grow are kept, to be drawn.
const MAX_STEADY_BANDS: usize = 16;
/// How many bytes are read between two reports of progress.
const PROGRESS_STEP: u64 = 16 << 20;

/// What the first pass finds.
struct Survey {
    samples: Vec<Sample>,
    /// The part of the file that has all the info tables.
    info_tables: Range<u64>,
    is_cut_short: bool,
}

pub fn read(input: impl Read + Seek, progress: &dyn Fn(u64)) -> Result<Profile, ReadError> {
    let mut log = Eventlog::open(input)?;
    let Survey { samples, info_tables, is_cut_short } = survey(&mut log, progress)?;

    let mut growing = Vec::new();
    let mut steady = Vec::new();
    for (address, sizes) in samples::bands(&samples) {
        match Growth::of(&sizes) {
            Some(growth) => growing.push((address, sizes, Some(growth))),
            None if steady.len() < MAX_STEADY_BANDS => steady.push((address, sizes, None)),
            None => {}
        }
    }
    let kept: Vec<_> = growing.into_iter().chain(steady).collect();

    let mut closures = read_closures(&mut log, info_tables, kept.iter().map(|band| band.0))?;
    let bands = kept.into_iter().map(|(address, sizes, growth)| Band {
        closure: closures.remove(&address).flatten(),
        sizes,
        growth,
    });
    Ok(Profile {
        times: samples.iter().map(|sample| Duration::from_nanos(sample.time)).collect(),
        totals: samples.iter().map(|sample| sample.total).collect(),
        bands: bands.collect(),
        is_cut_short,
        written: None,
    })
}

/// The first pass: collects the samples, and notes where the info tables are.
fn survey<R: Read + Seek>(
    log: &mut Eventlog<R>,
    progress: &dyn Fn(u64),
) -> Result<Survey, ReadError> {
    let mut samples = Samples::new();
    let mut info_tables: Option<Range<u64>> = None;
    let mut is_heap_profile = false;
    let mut has_other_labels = false;
    let mut next_report = PROGRESS_STEP;
    let is_cut_short = loop {
        let position = log.position();
        if position >= next_report {
            progress(position);
            next_report += PROGRESS_STEP;
        }
        let event = match log.next()? {
            Next::Event(event) => event,
            Next::End => break false,
            Next::Cut => break true,
        };
        match event.kind {
            eventlog::HEAP_PROFILE_BEGIN => is_heap_profile = true,
            eventlog::SAMPLE_BEGIN => samples.begin(event.time),
            eventlog::SAMPLE_END => samples.end(),
            eventlog::SAMPLE_BAND if samples.is_collecting() => match read_band(event.payload) {
                Some((address, bytes)) => samples.add(address, bytes),
                None => has_other_labels = true,
            },
            eventlog::SAMPLE_COST_CENTRE => has_other_labels = true,
            eventlog::INFO_TABLE => {
                let start = info_tables.map_or(position, |tables| tables.start);
                info_tables = Some(start..log.position());
            }
            _ => {}
        }
    };

    let samples = samples.finish();
    if samples.is_empty() {
        return Err(if has_other_labels {
            ReadError::NotByInfoTable
        } else if is_heap_profile || is_cut_short {
            ReadError::NoSamples
        } else {
            ReadError::NoHeapProfile
        });
    }
    Ok(Survey { samples, info_tables: info_tables.ok_or(ReadError::NoInfoTables)?, is_cut_short })
}

/// The event has a profile's number in one byte, the band's size, and a label such as `0x40a1c8`.
fn read_band(payload: &[u8]) -> Option<(Address, u64)> {
    let (_profile, rest) = payload.split_first()?;
    let bytes = read_u64(rest)?;
    let label = rest[size_of::<u64>()..].split(|&byte| byte == 0).next()?;
    // C's `%p` writes the prefix on most systems, but not on Windows.
    let digits = label.strip_prefix(b"0x").unwrap_or(label);
    Some((Address::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?, bytes))
}

/// What the info tables in `part` of the file say of each of the `wanted` addresses.
fn read_closures<R: Read + Seek>(
    log: &mut Eventlog<R>,
    part: Range<u64>,
    wanted: impl Iterator<Item = Address>,
) -> Result<FxHashMap<Address, Option<Closure>>, ReadError> {
    let mut closures: FxHashMap<_, _> = wanted.map(|address| (address, None)).collect();
    log.rewind_to(part.start)?;
    while log.position() < part.end {
        let Next::Event(event) = log.next()? else { break };
        if event.kind == eventlog::INFO_TABLE
            && let Some(address) = read_u64(event.payload)
            && let Some(closure) = closures.get_mut(&address)
        {
            *closure = Closure::read(&event.payload[size_of::<Address>()..]);
        }
    }
    Ok(closures)
}
