//! What whnf writes must compile and behave, and what GHC has compiled must be readable.

use rayon::prelude::*;

use crate::project::{Project, files_in};

fn succeed(project: &Project, program: &str, args: &[&str]) -> (String, String) {
    let output = project.command(program).args(args).output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{program} {args:?}: {errors}\n{}", project.read("Main.hs"));
    (out, errors)
}

/// What the program prints for an input size, and its peak of live bytes.
fn measure(project: &Project, size: &str) -> (String, u64) {
    succeed(
        project,
        "ghc",
        &["-O", "-v0", "-w", "-rtsopts", "-package-env=-", "Main.hs", "-o", "main"],
    );
    let (out, report) = succeed(project, "./main", &[size, "+RTS", "-t", "--machine-readable"]);
    let line = report.lines().find(|line| line.contains("max_bytes_used")).unwrap();
    (out, line.split('"').nth(3).unwrap().parse().unwrap())
}

/// Fixes a module with findings, and says whether that changed it. It must then compile. A library
/// must have fewer findings. A program must have none, and if it leaked it must print the same in
/// flat memory.
fn is_mended(name: &str, text: &str) -> bool {
    let project = Project::new(&[("Main.hs", text)]);
    let found_before = project.rows(&["check", "Main.hs"]).len();
    let is_program = text.contains("\nmain ");
    project.stdout(&["check", "--fix", "--add-strictness", "Main.hs"]);
    if project.read("Main.hs") == text {
        return false;
    }
    let findings = project.rows(&["check", "Main.hs"]);
    let most_left = if is_program { 0 } else { found_before - 1 };
    assert!(findings.len() <= most_left, "{name}: {findings:?}");
    if is_program && text.contains("-- warn: lazy-") {
        let (output, peak) = measure(&Project::new(&[("Main.hs", text)]), "1000000");
        let (fixed_output, fixed_peak) = measure(&project, "1000000");
        assert_eq!(fixed_output, output, "{name}");
        assert!(
            peak > 4_000_000 && fixed_peak < 200_000,
            "{name}: from {peak} to {fixed_peak} bytes"
        );
    } else {
        succeed(&project, "ghc", &["-fno-code", "-v0", "-package-env=-", "Main.hs"]);
    }
    true
}

#[test]
#[ignore = "needs GHC"]
fn fixed_code_compiles_and_fixed_leaks_run_in_flat_memory() {
    let mut faulty = files_in("tests/cases/warnings");
    faulty.retain(|(_, text)| {
        text.contains("-- warn: ") && !text.contains("-- warn: always-diverges")
    });
    let unfixed = faulty.par_iter().filter(|(name, text)| !is_mended(name, text));
    let unfixed: Vec<_> = unfixed.map(|(name, _)| name.trim_end_matches(".hs")).collect();
    // These need another algorithm, monad or library function, or a change to an exposed function.
    let without_fix = [
        "ApplicativeMaybe",
        "CollectThenSum",
        "DeepRecursions",
        "GivenToConst",
        "OneCause",
        "PassedThroughBindings",
        "ProxyName",
        "RightFoldMap",
        "SequenceAdjust",
        "StrictRefLazyPair",
        "TracedAfterUse",
        "TwoPassSpread",
        "TwoPasses",
        "UnusedWriterLog",
        "WriterTally",
    ];
    assert_eq!(unfixed, without_fix);
}

#[test]
#[ignore = "needs GHC"]
fn a_worker_and_its_wrapper_behave_as_the_original() {
    let source = include_str!("../cases/Splits.hs");
    let project = Project::new(&[("Main.hs", source)]);
    let run = || {
        succeed(&project, "ghc", &["-v0", "-w", "-package-env=-", "Main.hs", "-o", "main"]);
        succeed(&project, "./main", &[]).0
    };
    let original = run();
    let mut split = source.to_owned();
    let mut count = 0;
    for row in project.rows(&["explain", "Main.hs"]) {
        let Some(replacement) = row["worker_wrapper"].as_str() else { continue };
        let lines_above =
            source.split_inclusive('\n').take(row["line"].as_u64().unwrap() as usize - 1);
        let start: usize = lines_above.map(str::len).sum();
        let clauses = source[start..].split("\n\n").next().unwrap();
        split = split.replace(clauses, replacement);
        count += 1;
    }
    project.write("Main.hs", split);
    assert_eq!((count, run()), (11, original));
}
