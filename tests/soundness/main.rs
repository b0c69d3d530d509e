//! Tests whnf's claims by running functions under GHC. `docs/testing.md` describes the method.

mod claims;
mod generator;
mod ghc;
mod program;
mod trial;

use std::path::Path;
use std::{env, fs};

use generator::{Generator, Language};
use program::{Batch, Program};
use rayon::prelude::*;
use trial::{Reading, judge, judge_batches};

const BATCH_SIZE: usize = 250;
const FAITHFUL: Reading = str::to_owned;

fn setting(variable: &str, default: u64) -> u64 {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{variable} is no number"));
    env::var(variable).map_or(default, parse)
}

/// Each batch has its own seed, so a short run is the start of a long one.
fn random_batch(seed: u64) -> Batch {
    let language = match seed % 8 {
        1 => Language::Rebound,
        3 => Language::Strict,
        6 => Language::Unrestricted,
        _ => Language::Plain,
    };
    let mut generator = Generator::new(seed).in_language(language);
    let functions = (0..BATCH_SIZE).map(|_| generator.function()).collect();
    Batch { language, functions }
}

fn assert_none(failures: &[String]) {
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn a_seed_always_gives_the_same_program() {
    let source = |seed| random_batch(seed).program().source;
    assert_eq!(source(1), source(1));
    assert_ne!(source(1), source(2));
}

#[test]
#[ignore = "needs GHC"]
fn random_functions_have_no_false_claim() {
    let first = setting("SOUNDNESS_SEED", 0);
    let count = setting("SOUNDNESS_FUNCTIONS", 1000).div_ceil(BATCH_SIZE as u64);
    let batches: Vec<Batch> = (first..first + count).map(random_batch).collect();
    assert_none(&judge_batches("random", &batches, FAITHFUL));
}

#[test]
#[ignore = "needs GHC"]
fn library_probes_have_no_false_claim() {
    let first = setting("SOUNDNESS_SEED", 0);
    let mut batches = Vec::new();
    for seed in first..first + setting("SOUNDNESS_PROBE_ROUNDS", 1) {
        let probes = Generator::new(seed).probes();
        let chunks = probes.chunks(BATCH_SIZE);
        batches
            .extend(chunks.map(|it| Batch { language: Language::Plain, functions: it.to_vec() }));
    }
    assert_none(&judge_batches("probes", &batches, FAITHFUL));
}

#[test]
#[ignore = "needs GHC"]
fn traps_have_no_false_claim() {
    judge_written_programs("traps");
}

#[test]
#[ignore = "needs GHC 9.6 and the popular packages"]
fn popular_packages_have_no_false_claim_with_modern_ghc() {
    judge_written_programs("popular");
}

fn judge_written_programs(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/soundness").join(folder);
    let mut failures = Vec::new();
    for entry in fs::read_dir(folder).expect("the folder of traps") {
        let path = entry.expect("a file of traps").path();
        let program = Program::of_traps(fs::read_to_string(&path).expect("a readable file"));
        let verdict = judge(&program, FAITHFUL);
        println!(
            "{}: {} traps; claims {:?}",
            path.display(),
            program.subjects.len(),
            verdict.tested
        );
        failures.extend(verdict.failures.into_iter().map(|failure| failure.evidence));
    }
    assert_none(&failures);
}

/// Each misreading stands for a broken rule: whnf is shown code that forces more than GHC runs.
#[test]
#[ignore = "needs GHC"]
fn a_broken_rule_is_caught() {
    let lazy_patterns_force: Reading = |source| source.replace("~(", "!(");
    let effects_are_unseen: Reading = |source| {
        let pure = [
            ("print ", "return "),
            ("putStr ", "return "),
            ("throwIO ", "throw "),
            ("evaluate ", "(return $!) "),
        ];
        pure.iter().fold(source.to_owned(), |source, (old, new)| source.replace(old, new))
    };
    let batches = [0, 1, 2, 3].map(random_batch);
    for reading in [lazy_patterns_force, effects_are_unseen] {
        let verdicts: Vec<_> = batches.par_iter().map(|it| judge(&it.program(), reading)).collect();
        let mut failures = verdicts.iter().flat_map(|verdict| &verdict.failures);
        assert!(failures.any(|failure| failure.evidence.starts_with("whnf claims")));
    }
}

#[test]
#[ignore = "needs GHC"]
fn a_false_use_count_is_caught() {
    let contexts_are_unseen: Reading = |source| source.replace("twiceOver (", "(\\x -> (x, x)) (");
    let traps = Program::of_traps(include_str!("traps/Program.hs").into());
    let failures = judge(&traps, contexts_are_unseen).failures;
    assert!(failures.iter().any(|it| it.evidence.starts_with("whnf claims `called once")));
}
