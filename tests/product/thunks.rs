//! The thunks that `explain` lists, and the evidence behind the verdict `lazy`.

use crate::project::Project;

/// Each thunk of `f` as `code: reason [variables that it keeps alive]`. All code is on one line.
fn thunks_of(source: &str) -> Vec<String> {
    let rows = Project::new(&[("A.hs", source)]).rows(&["explain", "A.hs", "f"]);
    let describe = |thunk: &serde_json::Value| {
        let offset = |key: &str| thunk[key].as_u64().unwrap() as usize - 1;
        let line = source.lines().nth(offset("line")).unwrap();
        let held = thunk["keeps_alive"].as_array().unwrap().iter();
        let mut held: Vec<_> = held.map(|name| name.as_str().unwrap()).collect();
        held.sort_unstable();
        let code = &line[offset("column")..offset("end_column")];
        format!("{code}: {} [{}]", thunk["reason"].as_str().unwrap(), held.join(" "))
    };
    rows[0]["thunks"].as_array().unwrap().iter().map(describe).collect()
}

/// The verdict on each argument of `f`.
fn verdicts_of(source: &str) -> String {
    let rows = Project::new(&[("A.hs", source)]).rows(&["explain", "A.hs", "f"]);
    let args = rows[0]["args"].as_array().unwrap().iter();
    args.map(|arg| arg["verdict"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_lazy_field_is_a_thunk_and_a_strict_one_is_not() {
    let source = "data P = P !Int Int\nf :: [Int] -> [Int] -> P\nf a b = P (sum a) (sum b)";
    assert_eq!(thunks_of(source), ["sum b: field [b]"]);
}

#[test]
fn an_argument_is_a_thunk_unless_the_callee_is_strict() {
    let source = "f :: (Int -> Int) -> [Int] -> Int\nf g xs = g (sum xs) + length xs";
    assert_eq!(thunks_of(source), ["sum xs: argument [xs]"]);
}

#[test]
fn a_binding_is_a_thunk_unless_every_path_forces_it() {
    let source = "f :: [Int] -> (Int, Int)\n\
                  f xs = let { n = length xs; s = sum xs } in if n > n * n then (s, s) else (n, s)";
    assert_eq!(thunks_of(source), ["sum xs: binding [xs]"]);
}

#[test]
fn a_pattern_binding_is_a_thunk() {
    let source = "f :: [Int] -> [[Int]]\nf xs = let (a, b) = span even xs in [a, b]";
    assert_eq!(thunks_of(source), ["span even xs: binding [xs]"]);
}

#[test]
fn what_an_action_returns_or_stores_is_a_thunk() {
    let source = "import Data.IORef\nf :: IORef Int -> [Int] -> IO Int\n\
                  f ref xs = writeIORef ref (sum xs) >> return (length xs)";
    assert_eq!(thunks_of(source), ["sum xs: stored [xs]", "length xs: returned [xs]"]);
}

#[test]
fn values_constants_and_cheap_arithmetic_are_no_thunks() {
    let source = "f :: Int -> (Maybe Int, Int -> Int, Int, Int)\n\
                  f n = n `seq` (Just n, \\m -> m * n, sum [1 .. 9], n + 1)";
    assert_eq!(thunks_of(source), [""; 0]);
}

#[test]
fn a_thunk_of_an_unfolded_function_is_not_its_callers() {
    let source =
        "g :: [Int] -> Maybe Int\ng xs = Just (sum xs)\nf :: [Int] -> Maybe Int\nf ys = g ys";
    assert_eq!(thunks_of(source), [""; 0]);
}

#[test]
fn lazy_needs_a_path_that_returns_without_the_argument() {
    let typed = |code| format!("f :: Bool -> Int -> Int\n{code}");
    assert_eq!(verdicts_of(&typed("f c x = if c then x else 0")), "strict lazy");
    assert_eq!(verdicts_of(&typed("f c x = 1 + (if c then x else 0)")), "strict lazy");
    assert_eq!(verdicts_of("f :: a -> Maybe a\nf x = Just x"), "lazy");
    assert_eq!(verdicts_of("import Mystery\nf v = total v"), "unknown");
    assert_eq!(
        verdicts_of("import Mystery\nf c v = if c then total v else mean v"),
        "strict unknown"
    );
}

/// See Note [Lazy or unknown].
#[test]
fn a_value_built_from_an_argument_counts_as_the_argument() {
    let wrap = "wrap :: [b] -> a -> Maybe a\nwrap [] x = Just x\nwrap (_ : r) x = wrap r x\n";
    assert_eq!(verdicts_of(&format!("{wrap}f n x = wrap n x")), "strict lazy");
    let unwrapped = format!("import Mystery\n{wrap}f n x = case wrap n x of Just y -> total y");
    assert_eq!(verdicts_of(&unwrapped), "strict unknown");
    assert_eq!(verdicts_of("import Mystery\nf x = total (Just x)"), "unknown");
}

#[test]
fn an_argument_in_a_reference_may_be_forced_by_a_later_action() {
    let typed = |code| format!("import Data.IORef\nf :: IORef Int -> Int -> IO ()\n{code}");
    assert_eq!(verdicts_of(&typed("f r x = writeIORef r x")), "strict lazy");
    assert_eq!(
        verdicts_of(&typed("f r x = writeIORef r x >> readIORef r >>= print")),
        "strict unknown"
    );
}
