//! Snapshots of resolved bodies. `UPDATE_EXPECT=1` rewrites them.

use expect_test::{Expect, expect};

use super::{body, outline};
use crate::ide::fixture;
use crate::vocabulary::Module;

/// Compares the body of each definition in the first file of `source`.
fn check(source: &str, expected: Expect) {
    let found = fixture::with(source, |fixture| {
        let db = fixture.db();
        let mut text = String::new();
        for def in &outline(db, Module::Source(fixture.file).key(db)).defs {
            text += &format!("{} = {}\n", def.name, body(db, def.key(db)).unwrap());
        }
        text
    });
    expected.assert_eq(&found);
}

#[test]
fn a_local_shadows_a_library_name_and_an_outer_local() {
    check(
        "f negate x = negate (\\x -> x) x\ng x = negate x",
        expect![[r#"
        f = (\negate%0 x%1 -> (negate%0 (\x%2 -> x%2) x%1))
        g = (\x%0 -> (GHC.Num.negate x%0))
    "#]],
    );
}

#[test]
fn names_come_through_imports_or_stay_unresolved() {
    check(
        "
import qualified Data.Map as M
import Shapes (area)
import Missing
f m = M.size m + area + hidden + elsewhere
--- Shapes.hs
module Shapes where
area = 1
hidden = 2
",
        expect![[r#"
            f = (\m%0 -> (GHC.Num.+ (GHC.Num.+ (GHC.Num.+ (Data.Map.Internal.size m%0) area) ?hidden) ?elsewhere))
        "#]],
    );
}

#[test]
fn operators_group_by_their_fixities() {
    check(
        "
f a b c = - a + b * c : []
g a b c = a % b % c where { infixr 5 %; x % _ = x }
",
        expect![[r#"
            f = (\a%0 b%1 c%2 -> (: (GHC.Num.+ (GHC.Num.negate a%0) (GHC.Num.* b%1 c%2)) []))
            g = (\a%0 b%1 c%2 -> (%%3 a%0 (%%3 b%1 c%2)) where
              %%3 = (\x%4 _ -> x%4))
        "#]],
    );
}

/// See Note [Unknown fixities].
#[test]
fn a_chain_with_an_unknown_operator_is_opaque_up_to_a_dollar() {
    check(
        "f a b c = a * b <?> c\ng h b c = h $ b <?> c",
        expect![[r#"
        f = (\a%0 b%1 c%2 -> (unknown a%0 GHC.Num.* b%1 ?<?> c%2))
        g = (\h%0 b%1 c%2 -> (h%0 (?<?> b%1 c%2)))
    "#]],
    );
}

#[test]
fn bindings_are_split_into_recursive_groups() {
    check(
        "f n = odd' n where { odd' = even'; even' k = odd' step; step = 1 }",
        expect![[r#"
        f = (\n%0 -> (odd'%1 n%0) where
          step%3 = 1
          rec odd'%1 = even'%2
          rec even'%2 = (\k%4 -> (odd'%1 step%3)))
    "#]],
    );
}

#[test]
fn statements_become_calls() {
    check(
        "
f m = do { Just x <- m; let { y = x }; print y; m }
g xs = [x | (x, True) <- xs, x]
",
        expect![[r#"
            f = (\m%0 -> (GHC.Base.>>= m%0 (\cases
              (GHC.Maybe.Just x%1) -> (let
                y%2 = x%1
              in (GHC.Base.>> (System.IO.print y%2) m%0))
              _ -> (Control.Monad.Fail.fail "..."))))
            g = (\xs%0 -> (GHC.Base.foldr (\cases
              ((,) x%1 GHC.Types.True) %2 -> (if | GHC.Types.True <- x%1 -> (: x%1 %2) | _ -> %2)
              _ %3 -> %3) [] xs%0))
        "#]],
    );
}

#[test]
fn records_become_positional() {
    check(
        "
{-# LANGUAGE RecordWildCards #-}
data P = P { a :: Int, b :: Int }
build n = P { b = n }
update p = p { a = 1 }
match P { b = 0, .. } = a
",
        expect![[r#"
            build = (\n%0 -> (P missing n%0))
            update = (\p%0 -> (case p%0 of
              (P _ %1) -> (P 1 %1)))
            match = (\(P a%0 0) -> a%0)
        "#]],
    );
}

/// See Note [What is not understood].
#[test]
fn a_splice_may_use_any_local_and_an_unknown_wildcard_may_bind_any() {
    check(
        "{-# LANGUAGE RecordWildCards, TemplateHaskell #-}\nf x = $(splice)\ng x C{..} = x",
        expect![[r#"
            f = (\x%0 -> (unknown x%0))
            g = (\x%0 (?C -> (GHC.Maybe.Just ((#_#) %1))) -> (unknown %1 x%0))
        "#]],
    );
}

/// See Note [Patterns that may not force].
#[test]
fn an_unresolved_constructor_is_a_view() {
    check(
        "f (C x) = 0",
        expect![[r#"
        f = (\(?C -> (GHC.Maybe.Just ((#_#) x%0))) -> 0)
    "#]],
    );
}

#[test]
fn a_pattern_synonym_is_a_matcher_and_a_builder() {
    check(
        "{-# LANGUAGE PatternSynonyms #-}\npattern One x = [x]\nf (One x) = One x",
        expect![[r#"
            One = (\cases
              (: x%0 []) -> (GHC.Maybe.Just ((#_#) x%0))
              _ -> GHC.Maybe.Nothing)
            One = (\x%0 -> (: x%0 []))
            f = (\(match:One -> (GHC.Maybe.Just ((#_#) x%0))) -> (One x%0))
        "#]],
    );
}

#[test]
fn strict_bangs_outer_patterns_only() {
    check(
        "{-# LANGUAGE Strict #-}\nf (x, _) ~y = let z = x in z",
        expect![[r#"
        f = (\!((,) x%0 _) y%1 -> (let
          !z%2 = x%0
        in z%2))
    "#]],
    );
}
