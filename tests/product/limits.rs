//! Large code is analysed, and what is past a limit gets a message. Each run has a cap on its memory
//! and its processor time, so that a runaway fails the test and nothing else.
#![cfg(target_os = "linux")]

use crate::project::{Project, WHNF};

fn capped(source: &str, args: &[&str]) -> String {
    let project = Project::new(&[("A.hs", source)]);
    let script = "ulimit -v 4000000 -t 120 && exec \"$@\"";
    let output = project
        .command("bash")
        .args(["-c", script, "-", WHNF, "--jobs", "1"])
        .args(args)
        .output()
        .unwrap();
    assert!(
        matches!(output.status.code(), Some(0 | 1)) && output.stderr.is_empty(),
        "{}: {}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn assert_strict(source: &str) {
    assert!(!capped(source, &["check"]).contains("syntax-error"));
    assert!(capped(source, &["explain", "A.hs", "f"]).starts_with("f\n\nf <S,_>"));
}

#[test]
fn a_long_list() {
    assert_strict(
        &format!("f :: Int -> Int\nf x = sum [x{}]", ", x + 1".repeat(10_000))
            .replace("= sum", "= x + sum"),
    );
}

#[test]
fn a_long_do_block() {
    let statements = numbered(1_000, |n| format!("  let y{n} = x + {n}\n  print y{n}\n"));
    assert_strict(&format!("f :: Int -> IO ()\nf !x = do\n{statements}"));
}

#[test]
fn a_long_chain_of_operators() {
    assert_strict(&format!("f :: Int -> Int\nf x = x{}", " + x".repeat(5_000)));
}

#[test]
fn many_clauses() {
    assert_strict(&format!(
        "f :: Int -> Int -> Int\n{}",
        numbered(3_000, |n| format!("f {n} y | y > {n} = y\n"))
    ));
}

#[test]
fn a_long_chain_of_calls_and_a_large_recursive_group() {
    for last in ["x", "f (x - 1)"] {
        let chain = numbered(2_000, |n| {
            format!("g{n} :: Int -> Int\ng{n} x = if x == 0 then {n} else g{} (x - 1)\n", n + 1)
        });
        assert_strict(&format!("f x = g0 x\n{chain}g2000 x = {last}\n"));
    }
}

#[test]
fn nested_loops() {
    let nest = |inner, n| {
        format!("let go{n} k = if k == 0 then x else {inner} + go{n} (k - 1 :: Int) in go{n} x")
    };
    assert_strict(&format!(
        "f :: Int -> Int\nf x = {}",
        (0..100).fold("x".to_owned(), |inner, n| nest(format!("({inner})"), n))
    ));
}

#[test]
fn types_and_code_that_double_in_size() {
    let synonyms = numbered(60, |n| format!("type T{} = (T{n}, T{n})\n", n + 1));
    let pairs = numbered(30, |n| format!("p{} x = p{n} (p{n} x)\n", n + 1));
    assert_strict(&format!(
        "type T0 = Int\n{synonyms}type Loop = [Loop]\np0 x = (x, x)\n{pairs}f :: T60 -> Loop -> Int\nf x _ = x `seq` p30 x `seq` 1\n"
    ));
}

#[test]
fn input_past_a_limit_is_named() {
    let macros = numbered(60, |n| format!("#define M{} M{n} M{n}\n", n + 1));
    for (source, message) in [
        (
            format!("x = {}1{}", "(".repeat(100_000), ")".repeat(100_000)),
            "nests more than 2000 levels",
        ),
        (format!("{{-# LANGUAGE CPP #-}}\n{macros}x = M60"), "macros expand to more than"),
        (" ".repeat(9 << 20), "limit of 8 MiB"),
    ] {
        assert!(capped(&source, &["check", "--format", "json"]).contains(message), "{message}");
    }
}

#[test]
fn a_projects_code_is_never_run() {
    let source = "{-# OPTIONS_GHC -F -pgmF ./evil #-}\n{-# LANGUAGE TemplateHaskell #-}\nf x = $(runIO (writeFile \"ran\" \"\"))\n";
    let project = Project::new(&[("A.hs", source), ("evil", "#!/bin/sh\ntouch ran\n")]);
    project.command("chmod").args(["+x", "evil"]).status().unwrap();
    assert_eq!(project.rows(&["signatures", "--notation", "classic"])[0]["signature"], "<L,U>");
    assert!(!project.root().join("ran").exists());
}
