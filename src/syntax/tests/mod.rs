//! Case files, properties and limits.
//!
//! A case in `tests/syntax` is a line `=== title`, the source, a line `---`, and what it lowers to.
//! `UPDATE_EXPECT=1 cargo test` rewrites the last part.

mod limits;
mod print;
mod properties;

use std::{fs, path::Path};

use super::{Dialect, Format, Parse, lower, parse};
use crate::syntax::Extension;

#[test]
fn layout() {
    check_cases("layout");
}

#[test]
fn cpp() {
    check_cases("cpp");
}

#[test]
fn hsc() {
    check_cases("hsc");
}

#[test]
fn literate() {
    check_cases("literate");
}

#[test]
fn declarations() {
    check_cases("declarations");
}

#[test]
fn extensions() {
    check_cases("extensions");
}

#[test]
fn recovery() {
    check_cases("recovery");
}

#[test]
fn extensions_come_from_language_then_package_then_file() {
    let enabled = |package: &[&str], text: &str| {
        let extensions = package.iter().map(|&name| name.into()).collect();
        let parse = parse(text, &Dialect { extensions, ..Dialect::default() });
        let asked = ["ImplicitPrelude", "BangPatterns", "StrictData", "MonoLocalBinds"];
        asked
            .into_iter()
            .filter(|name| parse.extensions().has(Extension::from_name(name).unwrap()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(enabled(&[], ""), "ImplicitPrelude BangPatterns");
    assert_eq!(enabled(&["Strict", "Haskell2010"], ""), "ImplicitPrelude StrictData");
    assert_eq!(
        enabled(&["Haskell98", "Strict"], "{-# language NoStrictData #-}"),
        "ImplicitPrelude"
    );
    assert_eq!(enabled(&[], "{-# OPTIONS_GHC -Wall -XRebindableSyntax #-}"), "BangPatterns");
    assert_eq!(enabled(&["Haskell98"], "x = 1\n{-# LANGUAGE Strict #-}"), "ImplicitPrelude");
    let conditional = "#if 0\n{-# LANGUAGE Strict #-}\n#else\n{-# LANGUAGE GADTs #-}\n#endif";
    assert_eq!(enabled(&["Haskell98"], conditional), "ImplicitPrelude MonoLocalBinds");
}

#[test]
fn package_defines_macros() {
    let dialect = Dialect { defines: vec![("LEVEL".into(), "2".into())], ..Dialect::default() };
    let text = "#if LEVEL > 1\nx = LEVEL\n#endif";
    assert_eq!(print::module(&lower(&parse(text, &dialect))), "x = 2\n");
}

#[test]
fn nodes_lead_back_to_their_text() {
    let text = "\u{feff}#define TWICE(x) x + x\né !y = (M.g) (TWICE(y)) -- done\n";
    let (_, code) = lower(&parse_plain(text));
    let spans = code[0].spans();
    let mut nodes: Vec<_> = spans.nodes.iter().map(|&range| &text[range]).collect();
    nodes.dedup();
    let clause = "é !y = (M.g) (TWICE(y))";
    assert_eq!(nodes, ["é", "!y", "y", clause, "(M.g) (TWICE(y))", "M.g", "TWICE(y)"]);
    assert_eq!(&text[spans.whole], clause);
}

fn parse_plain(text: &str) -> Parse {
    parse(text, &Dialect::default())
}

fn check_cases(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/syntax/{name}.txt"));
    let format = match name {
        "literate" => Format::Literate,
        "hsc" => Format::Hsc,
        _ => Format::Plain,
    };
    let dialect = Dialect { format, ..Dialect::default() };
    let mut actual = String::new();
    for case in fs::read_to_string(&path).unwrap().split("=== ").skip(1) {
        let (title, rest) = case.split_once('\n').unwrap();
        let (source, _) = rest.split_once("\n---\n").unwrap();
        let outcome = outcome(source, &dialect);
        let from_windows = format!("\u{feff}{}\r\n", source.replace('\n', "\r\n"));
        assert_eq!(self::outcome(&from_windows, &dialect), outcome, "{title}");
        actual += &format!("=== {title}\n{source}\n---\n{outcome}\n");
    }
    expect_test::expect_file![path].assert_eq(&format!("{}\n", actual.trim_end()));
}

fn outcome(source: &str, dialect: &Dialect) -> String {
    let parse = parse(source, dialect);
    assert_eq!(parse.syntax().to_string(), source);
    let errors = parse.errors().iter().map(|error| {
        let line = 1 + source[..error.range.start().into()].matches('\n').count();
        format!("line {line}: {}\n", error.message)
    });
    print::module(&lower(&parse)) + &errors.collect::<String>()
}
