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

#[test]
#[ignore = "needs GHC"]
fn fixed_code_compiles_and_fixed_leaks_run_in_flat_memory() {
    let mut faulty = files_in("tests/cases/warnings");
    faulty.retain(|(_, text)| {
        text.contains("-- warn: ") && !text.contains("-- warn: always-diverges")
    });
    let is_unfixed = |(name, text): &&(String, String)| {
        let project = Project::new(&[("Main.hs", text)]);
        let leaky = text.contains("lazy-accumulator").then(|| measure(&project, "1000000"));
        project.stdout(&["check", "--fix", "--add-strictness", "Main.hs"]);
        if project.read("Main.hs") == *text {
            return true;
        }
        assert_eq!(
            project.rows(&["check", "Main.hs"]),
            [(); 0].map(|()| serde_json::Value::Null),
            "{name}"
        );
        match leaky {
            Some((output, peak)) => {
                let (fixed_output, fixed_peak) = measure(&project, "1000000");
                assert_eq!(fixed_output, output, "{name}");
                assert!(
                    peak > 4_000_000 && fixed_peak < 200_000,
                    "{name}: from {peak} to {fixed_peak} bytes"
                );
            }
            None => {
                drop(succeed(&project, "ghc", &["-fno-code", "-v0", "-package-env=-", "Main.hs"]))
            }
        }
        false
    };
    let unfixed: Vec<_> = faulty.par_iter().filter(is_unfixed).map(|(name, _)| name).collect();
    // These would need a change to a library function, or the removal of bindings.
    let expected =
        ["ApplicativeMaybe", "GivenToConst", "PassedThroughBindings", "StrictRefLazyPair"];
    assert_eq!(unfixed, expected.map(|name| format!("{name}.hs")).each_ref());
}

#[test]
#[ignore = "needs GHC"]
fn a_worker_and_its_wrapper_behave_as_the_original() {
    let source = include_str!("../cases/Splits.hs");
    let project = Project::new(&[("Main.hs", source)]);
    let run =
        || succeed(&project, "ghc", &["-v0", "-w", "-package-env=-", "-e", "main", "Main.hs"]).0;
    let (original, mut split, mut count) = (run(), source.to_owned(), 0);
    for row in
        project.rows(&["explain", "Main.hs"]).iter().filter(|row| row["worker_wrapper"].is_string())
    {
        let start = source
            .split_inclusive('\n')
            .take(row["line"].as_u64().unwrap() as usize - 1)
            .map(str::len)
            .sum::<usize>();
        let clauses = source[start..].split("\n\n").next().unwrap();
        split = split.replace(clauses, row["worker_wrapper"].as_str().unwrap());
        count += 1;
    }
    project.write("Main.hs", split);
    assert_eq!((count, run()), (9, original));
}
