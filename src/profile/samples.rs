//! The samples of a run, kept in bounded memory however long the run is.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

/// At this many samples every other one is dropped, so a long run keeps at least half as many.
const MAX_SAMPLES: usize = 256;
/// The most bands that are kept of one sample. The others count only in its total.
const MAX_BANDS: usize = 4096;

/// The address of an info table in the running program.
pub type Address = u64;

pub struct Sample {
    /// In nanoseconds from the start of the run.
    pub time: u64,
    pub total: u64,
    bands: Vec<(Address, u64)>,
}

pub struct Samples {
    kept: Vec<Sample>,
    /// The sample that is being read, unless it is one to skip.
    open: Option<Sample>,
    /// How many samples have begun.
    count: usize,
    /// One sample in this many is kept.
    stride: usize,
}

impl Samples {
    pub fn new() -> Self {
        Samples { kept: Vec::new(), open: None, count: 0, stride: 1 }
    }

    pub fn begin(&mut self, time: u64) {
        self.end();
        if self.count.is_multiple_of(self.stride) {
            self.open = Some(Sample { time, total: 0, bands: Vec::new() });
        }
        self.count += 1;
    }

    /// Whether [`Self::add`] would keep a band now.
    pub fn is_collecting(&self) -> bool {
        self.open.is_some()
    }

    pub fn add(&mut self, address: Address, bytes: u64) {
        let Some(sample) = &mut self.open else { return };
        sample.total = sample.total.saturating_add(bytes);
        sample.bands.push((address, bytes));
        if sample.bands.len() == 2 * MAX_BANDS {
            sample.keep_largest_bands();
        }
    }

    pub fn end(&mut self) {
        let Some(mut sample) = self.open.take() else { return };
        // Some versions of GHC open and close a profile with an empty sample.
        if sample.total == 0 {
            return;
        }
        sample.keep_largest_bands();
        sample.bands.shrink_to_fit();
        self.kept.push(sample);
        if self.kept.len() == MAX_SAMPLES {
            self.kept = std::mem::take(&mut self.kept).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
    }

    /// The complete samples. One that is still open is dropped: the log was cut inside it, and it
    /// would look like a sudden fall.
    pub fn finish(self) -> Vec<Sample> {
        self.kept
    }
}

impl Sample {
    fn keep_largest_bands(&mut self) {
        if self.bands.len() > MAX_BANDS {
            self.bands.select_nth_unstable_by_key(MAX_BANDS, |&(_, bytes)| Reverse(bytes));
            self.bands.truncate(MAX_BANDS);
        }
    }
}

/// The bytes in each sample of the [`MAX_BANDS`] info tables with the highest peaks, highest first.
pub fn bands(samples: &[Sample]) -> Vec<(Address, Vec<u64>)> {
    let mut peaks = FxHashMap::<Address, u64>::default();
    for &(address, bytes) in samples.iter().flat_map(|sample| &sample.bands) {
        let peak = peaks.entry(address).or_default();
        *peak = bytes.max(*peak);
    }
    let mut largest: Vec<_> = peaks.into_iter().collect();
    largest.sort_unstable_by_key(|&(address, peak)| (Reverse(peak), address));
    largest.truncate(MAX_BANDS);

    let ranks: FxHashMap<_, _> =
        largest.iter().enumerate().map(|(rank, &(address, _))| (address, rank)).collect();
    let mut bands: Vec<_> =
        largest.iter().map(|&(address, _)| (address, vec![0; samples.len()])).collect();
    for (index, sample) in samples.iter().enumerate() {
        for (address, bytes) in &sample.bands {
            if let Some(&rank) = ranks.get(address) {
                bands[rank].1[index] = *bytes;
            }
        }
    }
    bands
}
