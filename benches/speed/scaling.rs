//! How the cost of `whnf check` grows when there is ten times as much of one thing.

use std::fs;

use crate::measure;

/// The modules of a project of some size.
type Project = fn(usize) -> Vec<String>;

const PROJECTS: [(&str, usize, Project); 5] = [
    ("modules", 100, |size| {
        (0..size).map(|n| format!("import M{} as Earlier\n{}", n / 2, bindings(20, n))).collect()
    }),
    ("bindings", 1_000, |size| vec![bindings(size, 0)]),
    ("clauses", 1_000, |size| {
        vec![format!(
            "f :: Int -> Int -> Int\n{}",
            lines(size, |n| format!("f {n} y | y > {n} = f (y - 1) (y + {n})"))
        )]
    }),
    ("instances", 500, |size| {
        let instance = |n| {
            format!(
                "data T{n} = T{n} Int\ninstance C T{n} where m (T{n} x) = x + {n}\nuse{n} x = m (T{n} x)"
            )
        };
        vec![format!("class C a where m :: a -> Int\n{}", lines(size, instance))]
    }),
    ("nested loops", 30, |size| {
        vec![format!("f :: Int -> Int\nf x = {}", (0..size).fold("x".to_owned(), nest))]
    }),
];

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

/// Each calls the one before it, and the first calls into an earlier module.
fn bindings(count: usize, module: usize) -> String {
    let callee = |n: usize| match (n, module) {
        (0, 0) => "const".to_owned(),
        (0, _) => format!("f{}_{}", module / 2, count - 1),
        _ => format!("f{module}_{}", n - 1),
    };
    lines(count, |n| {
        format!(
            "f{module}_{n} :: Int -> [Int] -> Int\nf{module}_{n} a xs = if a > {n} then foldr (+) a xs else {} (a + 1) (map (* 2) xs)",
            callee(n)
        )
    })
}

fn nest(inner: String, n: usize) -> String {
    format!("let go{n} k = if k == (0 :: Int) then x else ({inner}) + go{n} (k - 1) in go{n} x")
}

pub fn run() {
    for (title, size, project) in PROJECTS {
        let [small, large] = [size, size * 10].map(|size| {
            let folder = tempfile::tempdir().unwrap();
            for (n, text) in project(size).iter().enumerate() {
                fs::write(
                    folder.path().join(format!("M{n}.hs")),
                    format!("module M{n} where\n{text}"),
                )
                .unwrap();
            }
            let report = measure::whnf().arg("check").arg(folder.path()).output().unwrap().stdout;
            assert!(
                !String::from_utf8_lossy(&report).contains("syntax-error"),
                "{title} is past a limit"
            );
            measure::check(folder.path(), 5)
        });
        let time = large.time;
        let slower = time.div_duration_f64(small.time);
        let larger = large.megabytes as f64 / small.megabytes as f64;
        println!(
            "{size} to {} {title}: {slower:.1} times the time ({time:.0?}), {larger:.1} times the memory",
            size * 10
        );
    }
}
