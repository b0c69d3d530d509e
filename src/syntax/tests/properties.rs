//! What holds of every input.

use proptest::{prelude::*, sample};

use super::{parse_plain, print};
use crate::syntax::{Dialect, Format, lower, parse};

const SAMPLE: &str = include_str!("../../../tests/syntax/Sample.hs");

/// Bits of syntax that interact. `␣` is a space.
const FRAGMENTS: &str = "( ) { } [ ] [| |] [q| (# #) \" \"\"\" ' \\ ; , | = -> <- :: => ` {- -} {-# #-} \
    -- # @ ! ~ - . .. $ ? % _ x f F M. 1 0x 1e λ → ∀ \u{feff} \t \r \n \n␣␣ ␣ \n>␣ /* */ /**/ ## \
    where␣ let␣ in␣ do␣ case␣ of␣ if␣ then␣ else␣ data␣ type␣ class␣ instance␣ pattern␣ forall␣ \
    module␣ import␣ deriving␣ \n#if␣ \n#else\n \n#endif\n \n#define␣x␣ \n#define␣f(x)␣ \
    \n#if␣__A\n \n#elif␣__B\n \n#include␣<a.h>\n \\\n #{ #const␣ #{enum␣";

const EXTENSIONS: &[&str] = &[
    "Arrows",
    "BlockArguments",
    "CPP",
    "ImplicitParams",
    "LambdaCase",
    "LexicalNegation",
    "LinearTypes",
    "MagicHash",
    "MultilineStrings",
    "NegativeLiterals",
    "OrPatterns",
    "OverloadedLabels",
    "OverloadedRecordDot",
    "PatternSynonyms",
    "QuasiQuotes",
    "RecursiveDo",
    "TemplateHaskell",
    "UnboxedTuples",
];

/// The tree prints back, lowering returns, and every range is a slice of the text.
fn check_total(text: &str, dialect: &Dialect) {
    let parse = parse(text, dialect);
    assert_eq!(parse.syntax().to_string(), text);
    let (_, code) = lower(&parse);
    let nodes = code.iter().map(|it| it.spans()).flat_map(|it| it.nodes.iter().chain([&it.whole]));
    for range in nodes.chain(parse.errors().iter().map(|error| &error.range)) {
        assert!(text.get(range.start().into()..range.end().into()).is_some(), "{range:?}");
    }
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let extensions = sample::subsequence(EXTENSIONS, 0..EXTENSIONS.len());
    let formats =
        prop_oneof![8 => Just(Format::Plain), 1 => Just(Format::Literate), 1 => Just(Format::Hsc)];
    (extensions, formats).prop_map(|(extensions, format)| Dialect {
        extensions: extensions.into_iter().map(Into::into).collect(),
        format,
        ..Dialect::default()
    })
}

fn jumbles(most: usize) -> impl Strategy<Value = String> {
    let fragment = sample::select(FRAGMENTS.split(' ').collect::<Vec<_>>());
    prop::collection::vec(fragment, 0..most).prop_map(|all| all.concat().replace('␣', " "))
}

proptest! {
    #[test]
    fn any_text_prints_back(text in any::<String>(), dialect in dialects()) {
        check_total(&text, &dialect);
    }

    #[test]
    fn any_jumble_of_syntax_prints_back(text in jumbles(60), dialect in dialects()) {
        check_total(&text, &dialect);
    }

    #[test]
    fn any_edit_of_the_sample_prints_back(at in 0..SAMPLE.len(), cut in 0..20_usize, new in jumbles(4)) {
        let start = SAMPLE.floor_char_boundary(at);
        let end = SAMPLE.floor_char_boundary(at + cut);
        check_total(&[&SAMPLE[..start], &new, &SAMPLE[end..]].concat(), &Dialect::default());
    }
}

#[test]
fn every_prefix_of_the_sample_prints_back() {
    assert_eq!(parse_plain(SAMPLE).errors(), []);
    for (end, _) in SAMPLE.char_indices() {
        check_total(&SAMPLE[..end], &Dialect::default());
    }
}

#[test]
fn comments_and_blank_lines_leave_the_module_equal() {
    let spaced = SAMPLE.replace("\n\n", "\n\n-- A remark.\n{- And {- another -}. -}\n\n");
    let [spaced, plain] = [&spaced, SAMPLE].map(|text| {
        let (module, code) = lower(&parse_plain(text));
        (module, code.iter().map(|it| it.definition()).collect::<Vec<_>>())
    });
    assert_eq!(spaced, plain);
}

/// Types a clause between two others, one character at a time.
#[test]
fn a_half_typed_clause_is_never_lost_and_costs_no_other_function() {
    let clause = "f (T {a = b}) [x, 'c'] | Just y <- g \"s\" = let z = (y, do x) in z where w = 1";
    for end in 1..=clause.len() {
        let text = format!("before = 1\nf _ _ = 2\n{}\nafter = 3\n", &clause[..end]);
        let parse = parse_plain(&text);
        let printed = print::module(&lower(&parse));
        let lines: Vec<_> = printed.lines().filter(|line| !line.starts_with("Broken")).collect();
        let ["before = 1", f, "after = 3"] = lines[..] else { panic!("{text}\n{printed}") };
        assert!(f.starts_with("f {_ _ = 2; "), "{text}\n{printed}");
        assert_eq!(f.contains('?'), !parse.errors().is_empty(), "{text}\n{printed}");
    }
}
