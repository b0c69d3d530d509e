//! Hovers, hints and highlights, each on the least source that shows it.

use expect_test::{Expect, expect};
use rowan::{TextLen, TextRange};

use super::*;

fn check_hover(source: &str, expected: Expect) {
    let text = fixture::with(source, |it| {
        hover(it.db(), it.file, it.cursor(), &Style::default())
            .map(|it| it.page.to_markdown(&|_, _| None))
    });
    expected.assert_eq(
        &text
            .unwrap_or_default()
            .replace("\n\n", "\n")
            .replace("```text\n", "")
            .replace("\n```", ""),
    );
}

/// The source, with each hint in angle brackets.
fn hinted(source: &str, style: Style) -> String {
    fixture::with(source, |it| {
        let mut text = it.file.text(it.db()).to_owned();
        for hint in hints(it.db(), it.file, TextRange::up_to(text.text_len()), &style).iter().rev()
        {
            text.insert_str(hint.offset.into(), &format!("‹{}›", hint.label));
        }
        text
    })
}

#[test]
fn hover_on_a_definition_its_signature_and_its_uses() {
    let source = "first :: a -> b -> a\nfirst a b = a\nx = first 1 2";
    for start in ["first ::", "first a", "first 1"] {
        let text = fixture::with(&source.replace(start, &format!("$0{start}")), |it| {
            hover(it.db(), it.file, it.cursor(), &Style::default()).unwrap().page.to_text()
        });
        let words = "- a is strict: returned (line 2)\n- b is absent, never used";
        assert_eq!(text, format!("first <S,_><L,_>\n\nGHC: <S,1*U><L,A>\n\n{words}"));
    }
}

#[test]
fn hover_says_why_an_argument_is_lazy() {
    check_hover(
        "$0f :: Int -> [Int] -> Int\nf y xs = case xs of\n  [] -> 0\n  x : _ -> x + y",
        expect![[r#"
        f <L,_><S,_>
        GHC: `<L,1*U><S,1*U>`
        - `y` is lazy, used at most once: not forced when `xs` is `[]` (line 3)
        - `xs` is strict: matched (line 3)"#]],
    );
    check_hover(
        "$0f :: Int -> Int -> IO Int\nf x y = print x >> (pure $! y)",
        expect![[r#"
            f <L,_><L,_>
            GHC: `<L,U><L,U>`
            - `x` is lazy: `print` may not force it (line 2)
            - `y` is lazy: forced only after the effects of `print x` (line 2)"#]],
    );
    check_hover(
        "import Data.Vector\n$0f g x y = g x `seq` cons y",
        expect![[r#"
        f <C(S),_><L,_><L,_>
        GHC: `<C(S),1*C1(H)><L,U><L,U>`
        - `g` is strict, and called: applied in `g x` (line 2)
        - `x` is lazy: left unevaluated in `g x` (line 2); strict if `g` is
        - `y` is lazy: left unevaluated in `cons y` (line 2)
        This answer may be weak: `cons` comes from `Data.Vector`, which whnf does not know. `whnf index` reads installed packages."#]],
    );
    check_hover(
        "$0f x = Just x",
        expect![[r#"
        f <L,_>
        GHC: `<L,U>`
        - `x` is lazy: left unevaluated in `Just x` (line 1)"#]],
    );
}

#[test]
fn hover_sharpens_at_an_instance_and_when_run() {
    check_hover(
        "$0add :: Num a => a -> a -> a\nadd a b = a + b",
        expect![[r#"
        add <L,_><L,_>
        GHC: `<L,U><L,U>`
        - `a` is lazy: left unevaluated in `a + b` (line 2); strict when `a` is `Int`
        - `b` is lazy: left unevaluated in `a + b` (line 2); strict when `a` is `Int`"#]],
    );
    check_hover(
        "add a b = a + b\nx = $0add 1 (2 :: Int)",
        expect![[r#"
        add <S,_><S,_>
        GHC: `<S,1*U><S,1*U>`
        - `a` is strict: passed to `+` (line 1)
        - `b` is strict: passed to `+` (line 1)"#]],
    );
    check_hover(
        "import Control.Monad.State.Strict\n$0bump :: Int -> State Int ()\nbump n = modify' (+ n)",
        expect![[r#"
        bump <L,_>
        GHC: `<L,U>`
        - `n` is lazy: left unevaluated in `(+ n)` (line 3)
        Running the `StateT` forces `n` and its input."#]],
    );
}

#[test]
fn hover_on_library_functions_methods_and_operators() {
    check_hover(
        "x = $0sum [1 :: Int]",
        expect![[r#"
        sum <S,_>
        GHC: `<S,1*U>`
        - argument 1 is strict; walks the whole spine and forces each element"#]],
    );
    check_hover(
        "f a = a $0+ 1",
        expect![[r#"
        (+) <L,_><L,_>
        GHC: `<L,U><L,U>`
        - argument 1 is lazy
        - argument 2 is lazy
        A class method, whose instance is not known here."#]],
    );
    check_hover(
        "data T = T\ninstance Semigroup T where\n  _a $0<> b = b",
        expect![[r#"
        (<>) <L,_><S,_>
        GHC: `<L,A><S,1*U>`
        - `_a` is absent, never used
        - `b` is strict: returned (line 3)"#]],
    );
    check_hover(
        "import qualified Data.Map.Strict as M\nf = M.$0insert",
        expect![[r#"
        insert <S,_><S,_><S,_>
        GHC: `<S,U><S,U><S,U>`
        - argument 1 is strict
        - argument 2 is strict
        - argument 3 is strict"#]],
    );
}

#[test]
fn hover_on_local_functions_and_variables() {
    check_hover(
        "f :: [Int] -> Int\nf = go 0\n where\n  go n [] = n\n  $0go n (x : xs) = go (n + x) xs",
        expect![[r#"
        go <S,_><S,_>
        GHC: `<S,1*U><S,1*U>`
        - `n` is strict: returned (line 4)
        - argument 2 is strict: matched (line 4)"#]],
    );
    check_hover(
        "f :: Int -> Int\nf x = let $0y = x + 1 in y * y",
        expect![[r#"
        y <S,_>
        GHC: `<S,U>`
        `y` is strict"#]],
    );
    check_hover(
        "g :: Int -> Int\ng z = z + 1\nf $0x = g x",
        expect![[r#"
        x <S,_>
        GHC: `<S,1*U>`
        `x` is strict: passed to `g` (line 3), then passed to `+` (line 2)"#]],
    );
}

#[test]
fn hover_tells_of_depth_fields_and_paths() {
    let tree = "data Tree = Leaf | Node Tree Int Tree\n";
    check_hover(
        &format!(
            "{tree}$0leftmost :: Tree -> Int\nleftmost Leaf = 0\nleftmost (Node l _ _) = 1 + leftmost l"
        ),
        expect![[r#"
        leftmost <S,_>
        GHC: `<S,1*U>`
        - argument 1 is strict: matched (line 3); walks the left spine only"#]],
    );
    check_hover(
        "data P = P {x, y :: Int}\n$0f p = x p",
        expect![[r#"
        f <S(SL),_>
        GHC: `<S(SL),1*U(1*U,A)>`
        - `p` is strict: matched (line 2); forces field `x`; never uses field `y`"#]],
    );
    let choose = "choose :: Int -> Int -> Int -> Int\nchoose c t e = if c == 0 then t else e\n";
    check_hover(
        &format!("{choose}f c x = $0choose c x (x + 1)"),
        expect![[r#"
        choose <S,_><L,_><L,_>
        GHC: `<S,1*U><L,1*U><L,1*U>`
        - `c` is strict: passed to `==` (line 2)
        - `t` is lazy, used at most once: not forced when `c == 0` is `False` (line 2)
        - `e` is lazy, used at most once: not forced when `c == 0` is `True` (line 2)
        At this call, inlining `choose` would show that `x` is always forced."#]],
    );
    check_hover(
        &format!("{choose}f x = $0choose x (x + 1) 0"),
        expect![[r#"
        choose <S,_><L,_><L,_>
        GHC: `<S,1*U><L,1*U><L,1*U>`
        - `c` is strict: passed to `==` (line 2)
        - `t` is lazy, used at most once: not forced when `c == 0` is `False` (line 2)
        - `e` is lazy, used at most once: not forced when `c == 0` is `True` (line 2)
        At this call, argument 2 finds `x` already evaluated by argument 1."#]],
    );
}

#[test]
fn hints_show_what_the_source_does_not() {
    let source =
        "f :: Int -> Int -> (Int, Int) -> Int -> Int\nf !a b (c, d) _e = let t = a + c; u = b in t";
    expect![[r#"
        f :: Int -> Int -> (Int, Int) -> Int -> Int
        f !a b‹unused› (c‹strict›, d‹unused›) _e = let t‹strict› = a + c; u‹unused› = b in t"#]]
    .assert_eq(&hinted(source, Style::default()));
    let mut style = Style::default();
    style.hints.show = Show::All;
    style.hints.labels = HintLabels::Notation;
    style.hints.bindings = false;
    expect![[r#"
        f :: Int -> Int -> (Int, Int) -> Int -> Int
        f !a‹<S,_>› b‹<L,_>› (c‹<S,_>›, d‹<L,_>›) _e‹<L,_>› = let t = a + c; u = b in t"#]]
    .assert_eq(&hinted(source, style));
}

/// See Note [Hints and bangs].
#[test]
fn a_parameter_is_hinted_for_the_whole_function() {
    let source = "f y True = y\nf _ False = ()";
    assert_eq!(hinted(source, Style::default()), source);
}

#[test]
fn highlights_mark_where_a_variable_is_forced() {
    let source = "f :: Bool -> Int -> Maybe Int\nf b $0x = if b then Just x else if x > 0 then Nothing else x `seq` Nothing";
    let starts = fixture::with(source, |it| {
        highlights(it.db(), it.file, it.cursor())
            .iter()
            .map(|it| u32::from(it.start()) - 30)
            .collect::<Vec<_>>()
    });
    assert_eq!(starts, [4, 33, 57]);
}
