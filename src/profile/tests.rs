//! The reader on whole, cut and damaged logs, and the shapes that count as growth.

#[path = "../../tests/product/eventlog.rs"]
mod writer;

use std::io::Cursor;

use super::closure::Span;
use super::*;
use writer::{Eventlog, THUNK};

const MB: u64 = 1 << 20;

fn read(bytes: &[u8]) -> Result<Profile, ReadError> {
    reader::read(Cursor::new(bytes), &|_| {})
}

/// A thunk's band grows by a megabyte in each sample, beside one that stays as it is.
fn leak(overstatement: u16, samples: u64) -> Vec<u8> {
    let mut log = Eventlog::new();
    log.overstatement = overstatement;
    log.info_table(0x10, THUNK, "Int", "main.go", "C:\\app\\Main.hs:14:31-42");
    log.info_table(0x20, 3, "Config", "load", "Main.hs:(7,1)-(10,72)");
    log.begin_profile();
    for step in 1..=samples {
        log.sample([(0x10, step * MB), (0x20, 5 * MB)]);
    }
    log.finish()
}

fn span(start: (u32, u32), end: (u32, u32)) -> Option<Span> {
    let [start, end] = [start, end].map(|(line, column)| LineColumn { line, column });
    Some(Span { start, end })
}

/// See Note [The length of an info table's event].
#[test]
fn an_info_table_is_read_with_either_length() {
    for overstatement in [0, 1] {
        let profile = read(&leak(overstatement, 20)).unwrap();
        let [growing, steady] = &profile.bands[..] else { panic!("{profile:?}") };
        let closure = Closure {
            kind: ClosureKind::Thunk,
            ty: "Int".into(),
            label: "main.go".into(),
            source: closure::Source { module: "Main".into(), path: "C:/app/Main.hs".into() },
            span: span((14, 31), (14, 42)),
        };
        assert_eq!(growing.closure, Some(closure));
        assert_eq!(growing.growth.unwrap().ending, Ending::Rising);
        assert_eq!(steady.closure.as_ref().unwrap().span, span((7, 1), (10, 72)));
        assert_eq!(steady.growth, None);
        assert_eq!(profile.totals.last(), Some(&(25 * MB)));
        assert!(!profile.is_cut_short);
    }
}

#[test]
fn a_long_run_is_thinned_evenly() {
    let profile = read(&leak(1, 50_000)).unwrap();
    assert!((128..256).contains(&profile.times.len()));
    let steps: Vec<_> = profile.totals.windows(2).map(|pair| pair[1] - pair[0]).collect();
    assert!(steps.iter().all(|step| *step == steps[0]));
    assert!(profile.bands[0].peak() > 49_500 * MB);
}

#[test]
fn a_log_that_is_cut_anywhere_keeps_its_whole_samples() {
    let whole = leak(1, 12);
    let mut most = 0;
    for length in 0..whole.len() {
        match read(&whole[..length]) {
            Ok(profile) => {
                assert!(profile.is_cut_short && profile.totals.len() >= most);
                most = profile.totals.len();
                assert_eq!(profile.totals.last(), Some(&((most as u64 + 5) * MB)));
            }
            Err(error) => assert_eq!(most, 0, "{error} at {length}"),
        }
    }
    assert_eq!(most, 12);
}

/// `FUZZ_ROUNDS` sets how many logs are tried.
#[test]
fn a_damaged_log_gives_a_consistent_profile_or_an_error() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(500, |rounds| rounds.parse().unwrap());
    let whole = leak(1, 12);
    let mut readable = 0;
    for seed in 0..rounds {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = whole.clone();
        for _ in 0..random.usize(1..6) {
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes.insert(at, random.u8(..)),
                1 => drop(bytes.remove(at)),
                2 => bytes[at] = 0xff,
                _ => bytes[at] = random.u8(..),
            }
        }
        if let Ok(profile) = read(&bytes) {
            assert!(profile.bands.iter().all(|band| band.sizes.len() == profile.times.len()));
            readable += 1;
        }
    }
    assert!(readable > 0 && readable < rounds);
}

#[test]
fn only_a_lasting_rise_is_growth() {
    let ending = |megabytes: &[u64]| {
        let sizes: Vec<_> = megabytes.iter().map(|size| size * MB).collect();
        Growth::of(&sizes).map(|growth| growth.ending)
    };
    assert_eq!(ending(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 0]), Some(Ending::Rising));
    assert_eq!(ending(&[1, 2, 4, 6, 9, 9, 9, 9, 9, 9]), Some(Ending::Level));
    assert_eq!(ending(&[1, 9, 8, 7, 5, 4, 3, 2, 1, 0]), Some(Ending::Freed));
    assert_eq!(ending(&[9, 9, 9, 9, 9, 9, 9, 9, 9, 0]), None);
    assert_eq!(ending(&[4, 9, 9, 9, 9, 9, 9, 9, 9, 9]), None);
    assert_eq!(ending(&[1, 5, 9, 1, 5, 9, 1, 5, 9, 1]), None);
    assert_eq!(ending(&[9]), None);
}
