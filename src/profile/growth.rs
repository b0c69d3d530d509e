//! Whether a band grows, and how.
//!
//! Time is counted in samples. The runtime takes them at even steps of the program's own work,
//! whereas their timestamps also count the collector's, which swells with the heap.

/// A band that never holds this many bytes is not looked at.
const MIN_PEAK: u64 = 2048;
/// A band that reaches its height this many times, with a fall between each two, is in steady use.
const CYCLES: usize = 3;
/// A size within `peak / TOLERANCE` of zero counts as empty, and of the peak as full.
const TOLERANCE: u64 = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Growth {
    /// The last sample before the rise, or `None` if it had begun by the first.
    pub start: Option<usize>,
    /// The sample in which the band first comes close to its peak.
    pub top: usize,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// It is still growing when the profile ends.
    Rising,
    /// It stops growing, and is kept.
    Level,
    /// Most of it is freed before the end, as when a chain of thunks is forced at last.
    Freed,
}

impl Growth {
    /// `None` for a band that is small, that comes and goes, or that is built early and then kept.
    pub fn of(sizes: &[u64]) -> Option<Growth> {
        let peak = sizes.iter().copied().max()?;
        if peak < MIN_PEAK || times_at_height(sizes, peak) >= CYCLES {
            return None;
        }
        // The rise runs from the last empty sample to the first full one.
        let margin = peak / TOLERANCE;
        let top = sizes.iter().position(|&size| size >= peak - margin)?;
        let start = sizes[..top].iter().rposition(|&size| size <= margin);
        let growth = Growth { start, top, ending: Ending::of(sizes, top, peak) };

        // Data that is loaded in one go and then kept is what a program needs, not a leak.
        let fifth_of_run = sizes.len() / 5;
        let is_sudden = growth.samples_rising() <= fifth_of_run.max(2);
        let is_in_first_half = top <= sizes.len() / 2;
        if growth.ending == Ending::Level && is_sudden && is_in_first_half {
            return None;
        }
        Some(growth)
    }

    /// How much `sizes`, which may be another band's or the whole heap's, gains during this rise.
    pub fn gain(&self, sizes: &[u64]) -> u64 {
        let before = self.start.map_or(0, |start| sizes[start]);
        sizes[self.top].saturating_sub(before)
    }

    fn samples_rising(&self) -> usize {
        self.start.map_or(self.top + 1, |start| self.top - start)
    }
}

impl Ending {
    /// What becomes of a band after the sample `top`, in which it comes close to its `peak`.
    fn of(sizes: &[u64], top: usize, peak: u64) -> Ending {
        let is_in_last_fifth = top > 0 && top >= sizes.len() * 4 / 5;
        // Skip the last sample, which is often taken as the program exits, when all has been freed.
        let near_end = sizes.len().saturating_sub(2).max(top);
        if is_in_last_fifth {
            Ending::Rising
        } else if is_near_peak(sizes[near_end], peak) {
            Ending::Level
        } else {
            Ending::Freed
        }
    }
}

/// Whether `size` is at least three quarters of `peak`.
fn is_near_peak(size: u64, peak: u64) -> bool {
    size >= peak - peak / 4
}

/// How often the band climbs from under half of its peak to three quarters of it.
fn times_at_height(sizes: &[u64], peak: u64) -> usize {
    let mut count = 0;
    let mut is_high = false;
    for &size in sizes {
        if !is_high && is_near_peak(size, peak) {
            count += 1;
            is_high = true;
        } else if size < peak / 2 {
            is_high = false;
        }
    }
    count
}

/// Pearson's correlation of two bands: 1 if they rise and fall together, and 0 if one is constant.
pub fn correlation(one: &[u64], other: &[u64]) -> f64 {
    let deviations = |sizes: &[u64]| -> Vec<f64> {
        let mean = sizes.iter().map(|&size| size as f64).sum::<f64>() / sizes.len() as f64;
        sizes.iter().map(|&size| size as f64 - mean).collect()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let one = deviations(one);
    let other = deviations(other);
    let scale = (dot(&one, &one) * dot(&other, &other)).sqrt();
    if scale > 0.0 { dot(&one, &other) / scale } else { 0.0 }
}
