//! `whnf check --fix`.
//!
//! Fixes are applied in memory, a round at a time: those that get in each other's way wait for the
//! next round, which also sees the findings that the last one uncovered. A fix that adds strictness
//! is taken back if its finding is still there afterwards. Files are written once, at the end.

mod drafts;
mod round;
mod write;

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use self::drafts::Drafts;
use self::round::Round;
use super::inputs::Inputs;
use super::output::{self, counted};
use crate::ide::{self, Finding, Fix, Safety};
use crate::project::{Db, File};

/// Ends the work if fixes keep undoing each other.
const MAX_ROUNDS: usize = 1000;

/// A finding, with the fixes that are still to be tried on it, best first.
struct Candidate {
    file: File,
    finding: Finding,
    fixes: VecDeque<Fix>,
}

/// Applies every fix that is no bolder than `boldest`.
pub fn run(inputs: &mut Inputs, boldest: Safety) -> Result<(), String> {
    let mut drafts = Drafts::default();
    let mut applied = 0;
    for _ in 0..MAX_ROUNDS {
        match apply_round(inputs, &mut drafts, boldest)? {
            0 => break,
            count => applied += count,
        }
    }
    let files = drafts.save(inputs)?;
    output::remark(&format!("Applied {} to {}.", counted(applied, "fix"), counted(files, "file")));
    Ok(())
}

/// Applies the best fix of each finding, as far as they go together, and says how many that was.
/// If some do not work, the round is undone and tried again without them.
fn apply_round(inputs: &mut Inputs, drafts: &mut Drafts, boldest: Safety) -> Result<usize, String> {
    let mut candidates = candidates(inputs, boldest);
    loop {
        let mut round = Round::default();
        let mut admitted = Vec::new();
        for (index, candidate) in candidates.iter().enumerate() {
            if candidate.fixes.front().is_some_and(|fix| round.admit(fix)) {
                admitted.push(index);
            }
        }
        let before = drafts.clone();
        for (file, edits) in round.edits() {
            drafts.edit(inputs, file, edits)?;
        }
        let failed = failures(inputs, &round, &candidates, &admitted);
        if failed.is_empty() {
            return Ok(admitted.len());
        }
        drafts.restore(inputs, before);
        for index in failed {
            candidates[index].fixes.pop_front();
        }
    }
}

/// The findings of all files, each with those of its fixes that may be applied.
fn candidates(inputs: &Inputs, boldest: Safety) -> Vec<Candidate> {
    let files = inputs.workspace.files();
    let has_importers_loaded: FxHashSet<File> =
        files.iter().copied().filter(|file| inputs.workspace.holds_importers_of(*file)).collect();
    let by_file = inputs.each_file(|db, file| {
        let workspace = if has_importers_loaded.contains(&file) { Some(&files[..]) } else { None };
        candidates_in(db, workspace, file, boldest)
    });
    by_file.into_iter().flat_map(|(_, candidates)| candidates).collect()
}

fn candidates_in(
    db: &Db,
    workspace: Option<&[File]>,
    file: File,
    boldest: Safety,
) -> Vec<Candidate> {
    let is_allowed = |fix: &Fix| {
        fix.safety <= boldest && fix.edits.iter().all(|(file, ..)| !file.policy(db).excluded)
    };
    let mut candidates = Vec::new();
    for finding in ide::findings(db, file) {
        // Every fix of a leak adds strictness, so there is no need to work them out.
        if finding.rule.is_leak() && boldest == Safety::KeepsMeaning {
            continue;
        }
        let fixes =
            ide::fixes(db, workspace, file, &finding).into_iter().filter(is_allowed).collect();
        candidates.push(Candidate { file, finding, fixes });
    }
    candidates
}

/// Those of the `admitted` candidates whose leak is still reported, now that `round` is applied.
fn failures(
    inputs: &Inputs,
    round: &Round<'_>,
    candidates: &[Candidate],
    admitted: &[usize],
) -> Vec<usize> {
    let leaks: Vec<usize> =
        admitted.iter().copied().filter(|it| candidates[*it].finding.rule.is_leak()).collect();
    let by_file = inputs.each_file(|db, file| {
        let mut failed: Vec<usize> =
            leaks.iter().copied().filter(|it| candidates[*it].file == file).collect();
        if !failed.is_empty() {
            let findings = ide::findings(db, file);
            failed.retain(|index| is_still_reported(db, round, &candidates[*index], &findings));
        }
        failed
    });
    by_file.into_iter().flat_map(|(_, failed)| failed).collect()
}

/// Whether the leak of `candidate` is among `findings`, which are those of its file after `round`.
/// A different leak at the same place counts too, unless it has a fix for a later round to try.
fn is_still_reported(
    db: &Db,
    round: &Round<'_>,
    candidate: &Candidate,
    findings: &[Finding],
) -> bool {
    let Candidate { file, finding: old, .. } = candidate;
    let range = round.moved(*file, old.range);
    findings.iter().any(|new| {
        let is_same_rule_here = new.rule == old.rule && new.range.intersect(range).is_some();
        let is_leak_inside = new.rule.is_leak() && range.contains_range(new.range);
        if !is_same_rule_here && !is_leak_inside {
            return false;
        }
        new.message == old.message || ide::fixes(db, None, *file, new).is_empty()
    })
}
