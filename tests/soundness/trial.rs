//! Holds whnf's claims against GHC's sightings, and shrinks a function that has a false one.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::claims::{Claim, ask_whnf};
use crate::ghc;
use crate::program::{Batch, Program};

/// How many failures are shrunk and shown. The shortest are taken.
const FAILURES_SHOWN: usize = 5;
/// How many variants of a function are tried at once.
const VARIANTS: usize = 120;

/// Changes the source that whnf reads, while GHC runs the original.
pub type Reading = fn(&str) -> String;

#[derive(Default)]
pub struct Verdict {
    /// How many claims of each kind were tested.
    pub tested: BTreeMap<&'static str, usize>,
    pub failures: Vec<Failure>,
}

#[derive(Clone)]
pub struct Failure {
    pub function: String,
    /// `None` if whnf gave no answer.
    pub claim: Option<Claim>,
    pub evidence: String,
}

/// Reports the first false claim of each function.
pub fn judge(program: &Program, reading: Reading) -> Verdict {
    let observed = ghc::observe(program);
    let rows = ask_whnf(&reading(&program.source));
    let mut verdict = Verdict::default();
    for (name, sightings) in &observed {
        let mut fail = |claim: Option<&Claim>, evidence: String| {
            let (function, claim) = (name.clone(), claim.cloned());
            verdict.failures.push(Failure { function, claim, evidence });
        };
        let own: Vec<_> = rows.iter().flatten().filter(|row| row.name == *name).collect();
        if own.is_empty() {
            fail(None, rows.as_ref().err().cloned().unwrap_or(format!("{name} has no row")));
            break;
        }
        let claims: BTreeSet<Claim> = own.iter().flat_map(|row| row.claims()).collect();
        let refuted = claims.iter().find_map(|claim| {
            Some((claim, sightings.iter().find(|(sighting, _)| claim.is_refuted_by(sighting))?))
        });
        if let Some((claim, (sighting, call))) = refuted {
            fail(Some(claim), format!("whnf claims `{claim}`, but `{call}` shows `{sighting}`"));
        }
        for claim in &claims {
            *verdict.tested.entry(claim.kind()).or_default() += 1;
        }
    }
    verdict
}

/// Judges all batches, prints the counts, and describes the smallest failures.
pub fn judge_batches(title: &str, batches: &[Batch], reading: Reading) -> Vec<String> {
    let verdicts: Vec<Verdict> =
        batches.par_iter().map(|it| judge(&it.program(), reading)).collect();
    let mut tested = BTreeMap::<_, usize>::new();
    let mut failures = Vec::new();
    for (batch, verdict) in batches.iter().zip(verdicts) {
        for (kind, count) in verdict.tested {
            *tested.entry(kind).or_default() += count;
        }
        failures.extend(verdict.failures.into_iter().map(|it| (batch.slice(&it.function), it)));
    }
    let functions: usize = batches.iter().map(|batch| batch.functions.len()).sum();
    println!("{title}: {functions} functions, {} failed; claims {tested:?}", failures.len());

    failures.sort_by_cached_key(|(batch, _)| batch.excerpt().len());
    let describe = |(batch, failure)| {
        let (batch, failure) = shrink(batch, failure, reading);
        format!("{}\n{}", failure.evidence, batch.excerpt())
    };
    failures.into_iter().take(FAILURES_SHOWN).map(describe).collect()
}

/// Simplifies the last function of the batch for as long as the same claim stays false.
fn shrink(mut batch: Batch, mut failure: Failure, reading: Reading) -> (Batch, Failure) {
    while failure.claim.is_some() {
        let mut trial = batch.clone();
        let culprit = trial.functions.pop().expect("the function that failed");
        let first = trial.functions.len();
        trial.functions.extend(culprit.simplifications().into_iter().take(VARIANTS));
        for (variant, number) in trial.functions[first..].iter_mut().zip(0..) {
            variant.name = format!("shrunk{number}");
        }
        let failures = judge(&trial.program(), reading).failures;
        let shortest = trial.functions[first..].iter().find_map(|variant| {
            failures.iter().find(|it| it.function == variant.name && it.claim == failure.claim)
        });
        let Some(shortest) = shortest else { break };
        (batch, failure) = (trial.slice(&shortest.function), shortest.clone());
    }
    (batch, failure)
}
