//! Damages Haskell at random, and asks every question of the result. `docs/testing.md` has the command.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs};

use fastrand::Rng;
use rowan::{TextLen, TextRange, TextSize};

use super::*;
use crate::project::parse;

/// Separated by `·`.
const FRAGMENTS: &str = "(·)·[·]·{·}·{-·-}·{-#·#-}·(#·#)·,·;·`·\"·'·\\·->·<-·=>·::·=·|·@·!·~·..·$·_·-·.·\t·\n·\n  ·é·😀·0x·1e·\
    let ·in ·where ·do ·mdo ·rec ·of ·case ·if ·then ·else ·data ·newtype ·class ·instance ·type ·pattern ·deriving ·\
    import ·forall ·\n#if 0\n·\n#else\n·\n#endif\n·\n#define x(a) a x\n·[|·|]·[q|·$(· `seq` ·undefined ";

fn samples(folder: &Path, found: &mut Vec<String>) {
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for path in paths {
        if path.is_dir() {
            samples(&path, found);
        } else if path.extension().is_some_and(|it| it == "hs") {
            found.extend(
                fs::read_to_string(path).ok().filter(|text| (1..20_000).contains(&text.len())),
            );
        }
    }
}

fn damaged(random: &mut Rng, samples: &[String]) -> String {
    let pieces = |text: &str| -> Vec<String> {
        text.split_inclusive([' ', '\n', '(', ')']).map(str::to_owned).collect()
    };
    let [mut text, donor] = [(); 2].map(|()| pieces(&samples[random.usize(..samples.len())]));
    let fragments: Vec<_> = FRAGMENTS.split('·').collect();
    for _ in 0..random.usize(1..12) {
        let (at, other) = (random.usize(..text.len()), random.usize(..text.len()));
        match random.usize(..6) {
            0 => text[at].clear(),
            1 => text.swap(at, other),
            2 => text[at] = text[other].clone(),
            3 => {
                text[at] = donor
                    .iter()
                    .skip(random.usize(..donor.len()))
                    .take(random.usize(1..30))
                    .cloned()
                    .collect()
            }
            _ => text[at].push_str(fragments[random.usize(..fragments.len())]),
        }
    }
    let pragma =
        ["", "", "{-# LANGUAGE CPP, MagicHash, TemplateHaskell #-}\n", "{-# LANGUAGE Strict #-}\n"]
            [random.usize(..4)];
    format!("{pragma}{}", text.concat())
        .replace("\n--- ", "\n")
        .replace("$0", "")
        .trim_start_matches(['\n', '-'])
        .to_owned()
        + "\n;"
}

fn ask_everything(source: &str, random: &mut Rng) {
    fixture::with(source, |it| {
        let (db, file, style) = (it.db(), it.file, Style::default());
        let text = file.text(db);
        assert!(parse(db, file).syntax().text() == text);
        for finding in findings(db, file) {
            fixes(db, Some(&it.files), file, &finding).iter().for_each(|fix| drop(it.fixed(fix)));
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

/// Without `FUZZ_SECONDS`, this is a fixed number of rounds from a fixed seed.
#[test]
fn damaged_code_never_panics() {
    let number = |variable| env::var(variable).ok().map(|text| text.parse::<u64>().unwrap());
    let (mut all, started) = (Vec::new(), Instant::now());
    samples(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests"), &mut all);
    env::var_os("FUZZ_CORPUS")
        .iter()
        .flat_map(env::split_paths)
        .for_each(|folder| samples(&folder, &mut all));
    let first = number("FUZZ_SEED").unwrap_or(0);
    let goes_on = |seed: &u64| {
        number("FUZZ_SECONDS")
            .map_or(seed - first < 100, |limit| started.elapsed().as_secs() < limit)
    };
    let (mut failed, mut count, mut slowest) = (Vec::new(), 0, (Duration::ZERO, 0));
    for seed in (first..).take_while(goes_on) {
        let (mut random, round) = (Rng::with_seed(seed), Instant::now());
        let source = damaged(&mut random, &all);
        if std::panic::catch_unwind(|| ask_everything(&source, &mut random.clone())).is_err() {
            let path = env::temp_dir().join(format!("whnf-fuzz-{seed}.hs"));
            fs::write(&path, source).unwrap();
            failed.push(path);
        }
        (count, slowest) = (count + 1, slowest.max((round.elapsed(), seed)));
    }
    println!("{count} inputs; the slowest took {:?}, with seed {}", slowest.0, slowest.1);
    assert!(failed.is_empty(), "these inputs panic: {failed:#?}");
}
