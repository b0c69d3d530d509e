//! Fixes, shown as the source that they leave.

use expect_test::expect;

use crate::ide::{findings, fixes, fixture};

fn fixed(source: &str) -> Vec<String> {
    fixture::with(source, |it| {
        let finding = findings(it.db(), it.file).into_iter().next().expect("a finding");
        fixes(it.db(), Some(&it.files), it.file, &finding).iter().map(|fix| it.fixed(fix)).collect()
    })
}

#[test]
fn a_parameter_goes_from_clauses_signatures_and_calls() {
    let source = "--- A.hs\nmodule A where\nf :: Int -> Bool -> Int -> Int\nf 0 _ y = y\nf n b y = f (n - 1) (not b) y\n--- B.hs\nmodule B where\nimport qualified A\nz = map (A.f 1 True) []\n";
    expect![[r#"
        --- A.hs
        module A where
        f :: Int -> Int -> Int
        f 0 y = y
        f n y = f (n - 1) y
        --- B.hs
        module B where
        import qualified A
        z = map (A.f 1) []
    "#]]
    .assert_eq(&fixed(source).concat());
    expect![[r#"
        f n = go n
          where
            go :: Int -> Int
            go 0 = 1
            go k = go (k - 1)"#]].assert_eq(&fixed("f n = go n 0\n  where\n    go :: Int -> Int -> Int\n    go 0 _ = 1\n    go k d = go (k - 1) d").concat());
}

#[test]
fn a_parameter_stays_where_its_removal_is_not_known_to_be_safe() {
    let function = "f :: Int -> Int -> Int\nf x y = x\n";
    for source in [
        format!("{function}z = f"),
        format!("{function}z = 1 `f` 2"),
        format!("{function}z = f 1 $ 2"),
        format!("{{-# LANGUAGE CPP #-}}\n{function}\n\n#if 0\nz = f 1 2\n#endif"),
        format!("{{-# LANGUAGE TemplateHaskell #-}}\n{function}z = [| f 1 2 |]"),
        format!("--- A.hs exposed\nmodule A where\n{function}"),
        format!(
            "--- A.hs\nmodule A where\n{function}--- B.hs exposed\nmodule B (f) where\nimport A\n"
        ),
        "f, g :: Int -> Int -> Int\nf x y = x\ng = (+)".to_owned(),
    ] {
        assert_eq!(fixed(&source), [""; 0], "{source}");
    }
}

#[test]
fn a_leak_has_the_fixes_that_would_work() {
    let looping = |action: &str| {
        format!(
            "import Data.IORef\nf :: IORef Int -> [Int] -> IO ()\nf r = mapM_ (\\i -> {action})"
        )
    };
    let last_lines = |source: String| {
        fixed(&source)
            .iter()
            .map(|it| it.lines().last().unwrap().to_owned() + "\n")
            .collect::<String>()
    };
    expect![[r#"
        f r = mapM_ (\i -> modifyIORef' r (\n -> n + i))
    "#]]
    .assert_eq(&last_lines(looping("modifyIORef r (\\n -> n + i)")));
    expect![[r#"
        f r = mapM_ (\i -> readIORef r >>= \ !n -> writeIORef r (n + i))
        f r = mapM_ (\i -> readIORef r >>= \n -> writeIORef r $! n + i)
    "#]]
    .assert_eq(&last_lines(looping("readIORef r >>= \\n -> writeIORef r (n + i)")));
    let record = "data S = S {n :: Maybe Int}\nf :: S -> [Int] -> S\nf s [] = s\nf (S m) (x : xs) = f (S (fmap (+ x) m)) xs";
    expect![[r#"
        data S = S {n :: !(Maybe Int)}
        f :: S -> [Int] -> S
        f s [] = s
        f (S m) (x : xs) = f (S (fmap (+ x) m)) xs

        data S = S {n :: Maybe Int}
        f :: S -> [Int] -> S
        f s [] = s
        f (S m) (x : xs) = f (S $! fmap (+ x) m) xs"#]]
    .assert_eq(&fixed(record).join("\n\n"));
}

#[test]
fn a_shadowed_parameter_is_said_to_be_hidden() {
    let messages =
        fixture::with("f x = x where x = ()", |it| findings(it.db(), it.file).remove(0).message);
    assert_eq!(
        messages,
        "`f` never uses its argument `x`: it is never mentioned, since another `x` hides it"
    );
}
