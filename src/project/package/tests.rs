//! Package descriptions in, targets out.

use expect_test::{Expect, expect};
use proptest::prelude::*;

use super::*;

const CABAL: &str = "\
Name: shop
description: Uses {braces} and colons: freely
  if this were: a condition
flag Fast
  default: False
flag safe
common base
  default-language: GHC2021
  build-depends: base >= 4 && < 5
common strict
  import: base
  default-extensions:
    -- a comment: with a colon
    , Strict

    , CPP
executable till {
  main-is: Till.hs
  build-depends: shop:{shop, parts} ^>= 1, text == {1.2, 2.0}
  if flag(fast) { cpp-options: -DFAST } else { cpp-options: -DSLOW=2 }
}
Library
\timport: strict
\tHS-Source-Dirs: src, \"my lib\"
\texposed-modules: A.B C
\tif flag(fast) || impl(ghcjs)
\t\tghc-options: -XNo
\telif !os(plan9) && (impl(ghc >= 8.2 && < 99) || true && !false)
\t\tghc-options: -Wall -XMagicHash
\telse
\t\tghc-options: -XNo
library parts
  if flag(safe)
    hs-source-dirs: parts
";

const YAML: &str = "\
name: shop
flags: { fast: { default: false } }
_shared: &shared
  ghc-options: -Wall -XMagicHash
default-extensions: [Strict]
dependencies:
  - base >= 4
tests:
  spec:
    <<: *shared
    main: Spec.hs
    language: GHC2021
    dependencies: { shop: '>= 1' }
library:
  source-dirs: my lib
  when:
    - condition: flag(fast)
      then: { cpp-options: -DFAST }
      else: { cpp-options: -DSLOW }
    - condition: true
      default-extensions: CPP
";

fn read(file_name: &str, text: &str) -> Result<Package, Mistake> {
    let description = match file_name {
        Description::HPACK_FILE => Description::of_hpack(text, &mut |_| Some(text.into()))?,
        _ => Description::of_cabal(text)?,
    };
    description.configure(&Settings::default())
}

fn check(file_name: &str, text: &str, expected: Expect) {
    let describe = |target: &Target| {
        let extensions: Vec<&str> = target.dialect.extensions.iter().map(Name::as_str).collect();
        let libraries: Vec<&str> =
            target.requirements.iter().flatten().map(|it| it.library.as_str()).collect();
        let Target { kind, name, source_dirs, main_files, dialect, .. } = target;
        format!(
            "{kind:?} {name:?} {source_dirs:?} {main_files:?} {libraries:?}\n  {extensions:?} {:?}\n",
            dialect.defines
        )
    };
    let package = read(file_name, text).unwrap();
    assert_eq!(package.name, "shop");
    assert_eq!(package.warnings, []);
    expected.assert_eq(&package.targets.iter().map(describe).collect::<String>());
}

#[test]
fn reads_cabal() {
    check(
        "shop.cabal",
        CABAL,
        expect![[r#"
            Library "" ["src", "my lib"] [] ["base"]
              ["Haskell98", "GHC2021", "Strict", "CPP", "MagicHash"] []
            Library "parts" ["parts"] [] []
              ["Haskell98"] []
            Executable "till" ["."] ["Till.hs"] ["shop", "shop:parts", "text"]
              ["Haskell98"] [("SLOW", "2")]
        "#]],
    );
}

#[test]
fn reads_hpack() {
    check(
        "package.yaml",
        YAML,
        expect![[r#"
            Library "" ["my lib"] [] ["base"]
              ["Haskell98", "Haskell2010", "Strict", "CPP"] [("SLOW", "1")]
            Test "spec" ["."] ["Spec.hs"] ["base", "shop"]
              ["Haskell98", "Haskell2010", "Strict", "MagicHash", "GHC2021"] []
        "#]],
    );
}

#[test]
fn a_mistake_has_its_line_and_cause() {
    let aliases = (1..30).map(|n| format!("k{n}: &a{n} [*a{0}, *a{0}]\n", n - 1));
    let doubling = format!("k0: &a0 [x]\n{}", aliases.collect::<String>());
    for (file_name, text, line, cause) in [
        ("a.cabal", "library\n  import: none", 2, "no common stanza `none`"),
        ("a.cabal", "common a\n  import: a\nlibrary\n  import: a", 2, "nests more than"),
        ("package.yaml", "a: !include package.yaml", 1, "files are included"),
        ("package.yaml", "defaults: {local: package.yaml}", 1, "files of defaults"),
        ("a.cabal", "name: a\nlibrary {\n  ghc-options: -O", 2, "never closed"),
        ("a.cabal", &"if true {".repeat(5000), 1, "nested more than"),
        ("package.yaml", "name: a\nlibrary: b: c", 2, "not allowed"),
        ("package.yaml", &doubling, 14, "more than 100000 values"),
    ] {
        let mistake = read(file_name, text).unwrap_err();
        assert!(mistake.line == line && mistake.message.contains(cause), "{mistake:?}");
    }
}

#[test]
fn a_condition_that_cannot_be_read_is_undecided() {
    let package = read("a.cabal", "library\n\n  if flag(a) &&\n    cpp-options: -DX").unwrap();
    assert_eq!(package.warnings[0].line, 3);
    assert_eq!(package.targets[0].dialect.undecided_defines, ["X"]);
}

proptest! {
    #[test]
    fn any_text_is_read_or_refused_at_one_of_its_lines(text in "(library|if|a|[:{}()! \n\t,]|--){0,40}") {
        for file_name in ["a.cabal", "package.yaml"] {
            if let Err(mistake) = read(file_name, &text) {
                prop_assert!((1..=text.split('\n').count() + 1).contains(&mistake.line));
            }
        }
    }
}
