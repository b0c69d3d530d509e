//! Snapshots of simplified code. `UPDATE_EXPECT=1` rewrites them.

use expect_test::{Expect, expect};

use super::{Unit, core, folded_core, traced_core};
use crate::ide::fixture;
use crate::names::Def;
use crate::project::Db;
use crate::vocabulary::{Module, Symbol};

/// Compares what `print` gives for the function `f` of `source`.
fn check_with(source: &str, print: fn(&Db, Unit) -> String, expected: Expect) {
    let found = fixture::with(source, |fixture| {
        let def = Def::top(Symbol { module: Module::Source(fixture.file), name: "f".into() });
        print(fixture.db(), Unit::general(fixture.db(), def))
    });
    expected.assert_eq(&found);
}

fn check(source: &str, expected: Expect) {
    check_with(source, |db, unit| core(db, unit.key(db)).to_string(), expected);
}

#[test]
fn combinators_are_unfolded_and_methods_picked() {
    check(
        "f :: (Int, Int) -> Int\nf = negate . fst",
        expect![[r#"
        (\a%1 ->
          (negate case a%1 of
              (,) a%2 %3 -> a%2))"#]],
    );
}

#[test]
fn a_method_at_an_unknown_type_stays_unknown() {
    check(
        "f :: Num a => a -> a\nf x = x + x",
        expect![[r#"
        (\x%1 ->
          (?+ x%1 x%1))"#]],
    );
}

#[test]
fn a_constructor_that_meets_a_match_is_reduced() {
    check(
        "f x y = case (Just x, y) of { (Just a, _) -> a; _ -> y }",
        expect![[r#"
        (\x%1 y%2 ->
          x%1)"#]],
    );
}

#[test]
fn a_second_match_on_a_variable_knows_the_outcome_of_the_first() {
    check(
        "f m = case m of { Just _ -> maybe 'a' id m; Nothing -> 'b' }",
        expect![[r#"
        (\m%1 ->
          case m%1 of
            Just a%2 -> a%2
            Nothing -> Char('b'))"#]],
    );
}

#[test]
fn the_alternatives_of_an_outer_match_become_join_points() {
    check(
        "f a b x y = if a && b then x else y",
        expect![[r#"
        (\a%1 b%2 x%3 y%4 ->
          join %6 = y%4
          join %5 = x%3
          case a%1 of
            True -> case b%2 of
              True -> jump %5
              _ -> jump %6
            False -> jump %6)"#]],
    );
}

#[test]
fn a_thunk_stays_shared_and_outside_a_lambda() {
    check(
        "f g x = let { once = g x; twice = g x } in (twice, twice, Just (\\_ -> once))",
        expect![[r#"
            (\g%1 x%2 ->
              let once%5 = (g%1 x%2)
              let twice%3 = (g%1 x%2)
              ((,,) twice%3 twice%3 (Just (\%4 ->
                    once%5))))"#]],
    );
}

#[test]
fn a_monad_becomes_plain_matches() {
    check(
        "
import Control.Monad.State.Strict
f :: Int -> (Int, Int)
f = runState (do { n <- get; put $! n + 1; pure n })
",
        expect![[r#"
            (\n%1 ->
              let a%2 = (+ n%1 Integer(1))
              case a%2 of
                _ -> ((,) n%1 a%2))"#]],
    );
}

/// See Note [Eta expansion].
#[test]
fn a_local_action_takes_its_token() {
    check(
        "f :: String -> IO ()\nf s = go where go = putStr s >> go",
        expect![[r#"
        (\s%1 %2 ->
          rec go%3 = (\%4 ->
              let handle%5 = unknown
              case handle%5 of
                _ -> case (unknown handle%5 World) of
                  (#,#) %6 %7 -> case (unknown handle%5 s%1 World) of
                    (#,#) %8 %9 -> (go%3 World))
          (go%3 %2))"#]],
    );
}

#[test]
fn an_overloaded_local_function_is_copied_for_each_type() {
    check(
        "
f :: Int -> Double -> (Int, Double)
f i d = (go i, go d)
  where
    go :: Num a => a -> a
    go x = go (abs x)
",
        expect![[r#"
            (\i%1 d%2 ->
              rec go%4 = (\x%6 ->
                  (go%4 (abs x%6)))
              rec go%3 = (\x%5 ->
                  (go%3 (abs x%5)))
              ((,) (go%3 i%1) (go%4 d%2)))"#]],
    );
}

/// See Note [Specialisation].
#[test]
fn a_call_to_another_module_keeps_plain_types_and_forgets_monads() {
    let callee_types = |db: &Db, unit: Unit| {
        let core = core(db, unit.key(db));
        let (_, body) = core.function(core.root);
        let Some(super::Callee::Unit(callee)) = core.callee(body) else { panic!("{core}") };
        callee.types.iter().map(|ty| format!("{ty}; ")).collect()
    };
    check_with(
        "
import Lib
f :: Int -> Maybe Int
f n = spin n
--- Lib.hs
module Lib where
spin :: (Num a, Monad m) => a -> m a
spin n = pure (n + 1) >>= spin
",
        callee_types,
        expect!["Int; _; "],
    );
}

/// See Note [Tracing binders].
#[test]
fn traced_code_marks_the_variables_that_were_simplified_away() {
    check_with(
        "f x = let y = x in Just y",
        |db, unit| traced_core(db, &unit).to_string(),
        expect![[r#"
            (\x%1 ->
              watch x%2; watch y%3; (Just touch y%3; touch x%2; x%1))"#]],
    );
}

#[test]
fn folded_code_keeps_its_calls() {
    check_with(
        "f pair = id (fst pair)",
        |db, unit| folded_core(db, &unit).unwrap().to_string(),
        expect![[r#"
            (\pair%1 ->
              (id/1 (fst/1 pair%1)))"#]],
    );
}
