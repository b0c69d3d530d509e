//! Snapshots of inferred types. `UPDATE_EXPECT=1` rewrites them.

use expect_test::{Expect, expect};

use super::{inference, scheme};
use crate::ide::fixture;
use crate::names::{body, outline};
use crate::vocabulary::Module;

/// Compares the type of each definition in the first file of `source`, and the types inside it.
fn check(source: &str, expected: Expect) {
    let found = fixture::with(source, |fixture| {
        let db = fixture.db();
        let mut text = String::new();
        for def in &outline(db, Module::Source(fixture.file).key(db)).defs {
            let key = def.key(db);
            text += &format!("{} :: {}\n", def.name, scheme(db, key));
            text += &inference(db, key).unwrap().text(body(db, key).unwrap());
        }
        text
    });
    expected.assert_eq(&found);
}

#[test]
fn definitions_without_signatures_are_generalised() {
    check(
        "
twice f = f . f
evens (x : xs) = x : odds xs
odds (_ : xs) = evens xs
",
        expect![[r#"
            twice :: forall a. (a -> a) -> a -> a
              f%0 :: function of 1
            evens :: forall a. [a] -> [a]
              x%0 :: _
              xs%1 :: []
            odds :: forall a. [a] -> [a]
              xs%0 :: []
        "#]],
    );
}

/// See Note [Types instead of dictionaries].
#[test]
fn each_use_of_an_overloaded_name_gets_type_arguments() {
    check(
        "
f :: Int -> Double -> (Int, Double)
f i d = (double i, double d) where double x = x + x
",
        expect![[r#"
            f :: Int -> Double -> (Int, Double)
              i%0 :: Int
              d%1 :: Double
              double%2 :: overloaded function of 1
              x%3 :: _
              GHC.Num.+ @12
              double%2 @Int
              double%2 @Double
        "#]],
    );
}

#[test]
fn synonyms_are_expanded_and_quantifiers_hoisted() {
    check(
        "
{-# LANGUAGE RankNTypes #-}
type Printer = forall a. Show a => a -> String
f :: Int -> Printer
f _ = show
",
        expect![[r#"
            f :: forall a. Show a => Int -> a -> [Char]
              GHC.Show.show @a
        "#]],
    );
}

#[test]
fn a_functional_dependency_fixes_the_state() {
    check(
        "
import Control.Monad.State
f :: StateT Int IO String
f = fmap show get
",
        expect![[r#"
            f :: StateT Int IO [Char]
              GHC.Base.fmap @(StateT Int IO)
              GHC.Show.show @Int
              Control.Monad.State.Class.get @Int @(StateT Int IO)
        "#]],
    );
}

/// See Note [Defaulting].
#[test]
fn a_number_is_defaulted_only_where_all_is_known() {
    check(
        "
known, unsure :: Int -> String
known n = show (fromIntegral n + 1)
unsure n = mystery (fromIntegral n + 1)
",
        expect![[r#"
            known :: Int -> [Char]
              n%0 :: Int
              GHC.Show.show @Integer
              GHC.Real.fromIntegral @Int @Integer
              GHC.Num.+ @Integer
              1 @Integer
            unsure :: Int -> [Char]
              n%0 :: Int
              GHC.Real.fromIntegral @Int @_
              GHC.Num.+ @_
              1 @_
        "#]],
    );
}

/// See Note [Refinement].
#[test]
fn a_refinement_holds_in_its_own_clause_alone() {
    check(
        "
{-# LANGUAGE GADTs #-}
data Tag a where { IntTag :: Tag Int; Other :: Tag a }
f :: Num a => Tag a -> a -> a
f IntTag n = negate n
f Other n = abs n
",
        expect![[r#"
            f :: forall a. Num a => Tag a -> a -> a
              n%0 :: _
              n%1 :: _
              GHC.Num.negate @Int
              GHC.Num.abs @a
        "#]],
    );
}

/// See Note [Conflicts].
#[test]
fn both_sides_of_a_conflict_become_unknown() {
    check(
        "f :: Int -> Bool\nf n = negate n",
        expect![[r#"
        f :: Int -> Bool
          n%0 :: _
          GHC.Num.negate @_
    "#]],
    );
}

#[test]
fn primitive_values_are_unlifted() {
    check(
        "
{-# LANGUAGE MagicHash #-}
import GHC.Exts
f (I# n) = let { m = n +# 1#; k = mystery } in I# m
",
        expect![[r#"
            f :: Int -> Int
              n%0 :: Int# (Unlifted)
              m%1 :: Int# (Unlifted)
              k%2 :: _ (Unsure)
        "#]],
    );
}
