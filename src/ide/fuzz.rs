//! Damages Haskell at random, and asks every question of the result. `docs/testing.md` has the command.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use fastrand::Rng;
use rowan::{TextLen, TextRange, TextSize};

use super::*;
use crate::project::parse;

/// Pieces of syntax to insert, separated by `·`.
const FRAGMENTS: &str = "(·)·[·]·{·}·{-·-}·{-#·#-}·(#·#)·,·;·`·\"·'·\\·->·<-·=>·::·=·|·@·!·~·..·$·_·-·.·\t·\n·\n  ·é·😀·0x·1e·\
    let ·in ·where ·do ·mdo ·rec ·of ·case ·if ·then ·else ·data ·newtype ·class ·instance ·type ·pattern ·deriving ·\
    import ·forall ·\n#if 0\n·\n#else\n·\n#endif\n·\n#define x(a) a x\n·[|·|]·[q|·$(· `seq` ·undefined ";

/// Put before a damaged text. Half of the texts get none.
const PRAGMAS: [&str; 4] =
    ["", "", "{-# LANGUAGE CPP, MagicHash, TemplateHaskell #-}\n", "{-# LANGUAGE Strict #-}\n"];

/// Larger files make a round slow, and find nothing more.
const MAX_SAMPLE_SIZE: usize = 20_000;

const DEFAULT_ROUNDS: u64 = 100;

/// Adds the text of each Haskell file under `folder`, in the order of their paths.
fn collect_samples(folder: &Path, samples: &mut Vec<String>) {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        if path.is_dir() {
            collect_samples(&path, samples);
        } else if path.extension().is_some_and(|it| it == "hs")
            && let Ok(text) = fs::read_to_string(path)
            && (1..MAX_SAMPLE_SIZE).contains(&text.len())
        {
            samples.push(text);
        }
    }
}

/// One of the samples, cut into words.
fn random_words(random: &mut Rng, samples: &[String]) -> Vec<String> {
    let sample = &samples[random.usize(..samples.len())];
    sample.split_inclusive([' ', '\n', '(', ')']).map(str::to_owned).collect()
}

/// A sample with some words removed, moved or copied, or added from another sample or `FRAGMENTS`.
fn damaged(random: &mut Rng, samples: &[String]) -> String {
    let mut words = random_words(random, samples);
    let donor = random_words(random, samples);
    let fragments: Vec<_> = FRAGMENTS.split('·').collect();
    for _ in 0..random.usize(1..12) {
        let at = random.usize(..words.len());
        let other = random.usize(..words.len());
        match random.usize(..6) {
            0 => words[at].clear(),
            1 => words.swap(at, other),
            2 => words[at] = words[other].clone(),
            3 => {
                let start = random.usize(..donor.len());
                words[at] = donor[start..].iter().take(random.usize(1..30)).cloned().collect();
            }
            _ => words[at].push_str(fragments[random.usize(..fragments.len())]),
        }
    }
    let text = PRAGMAS[random.usize(..PRAGMAS.len())].to_owned() + &words.concat();
    // The fixture must not find its own marks in the text, nor an empty text.
    let text = text.replace("\n--- ", "\n").replace("$0", "");
    format!("{}\n;", text.trim_start_matches(['\n', '-']))
}

fn ask_everything(source: &str, random: &mut Rng) {
    fixture::with(source, |fixture| {
        let db = fixture.db();
        let file = fixture.file;
        let style = Style::default();
        let text = file.text(db);
        assert!(parse(db, file).syntax().text() == text);
        for finding in findings(db, file) {
            for fix in fixes(db, Some(&fixture.files), file, &finding) {
                fixture.fixed(&fix);
            }
        }
        hints(db, file, TextRange::up_to(text.text_len()), &style);
        for row in signatures(db, file, &style) {
            explain(db, file, Subject::At(row.range.start()), &style);
        }
        for _ in 0..30 {
            let offset =
                TextSize::new(text.floor_char_boundary(random.usize(..=text.len())) as u32);
            hover(db, file, offset, &style);
            highlights(db, file, offset);
        }
    });
}

fn number_from_environment(variable: &str) -> Option<u64> {
    env::var(variable).ok().map(|text| text.parse().unwrap())
}

/// Without `FUZZ_SECONDS`, this is a fixed number of rounds from a fixed seed.
#[test]
fn damaged_code_never_panics() {
    let mut samples = Vec::new();
    collect_samples(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests"), &mut samples);
    if let Some(folders) = env::var_os("FUZZ_CORPUS") {
        for folder in env::split_paths(&folders) {
            collect_samples(&folder, &mut samples);
        }
    }
    let first_seed = number_from_environment("FUZZ_SEED").unwrap_or(0);
    let time_limit = number_from_environment("FUZZ_SECONDS").map(Duration::from_secs);

    let started = Instant::now();
    let mut failed = Vec::new();
    let mut timings = Vec::new();
    for seed in first_seed.. {
        let is_done = match time_limit {
            Some(limit) => started.elapsed() >= limit,
            None => seed - first_seed == DEFAULT_ROUNDS,
        };
        if is_done {
            break;
        }
        let round_started = Instant::now();
        let mut random = Rng::with_seed(seed);
        let source = damaged(&mut random, &samples);
        if std::panic::catch_unwind(|| ask_everything(&source, &mut random.clone())).is_err() {
            let path = env::temp_dir().join(format!("whnf-fuzz-{seed}.hs"));
            fs::write(&path, source).unwrap();
            failed.push(path);
        }
        timings.push((round_started.elapsed(), seed));
    }
    if let Some((time, seed)) = timings.iter().max() {
        println!("{} inputs; the slowest took {time:?}, with seed {seed}", timings.len());
    }
    assert!(failed.is_empty(), "these inputs panic: {failed:#?}");
}
