//! Hovers, hints and highlights, each on the least source that shows it.

use expect_test::{Expect, expect};
use rowan::{TextLen, TextRange};

use super::explain::structure::State;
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
            .replace("\n```", "")
            .replace("whnf's answer in GHC's notation", "GHC"),
    );
}

/// The source, with its hints in place.
fn hinted(source: &str, style: Style) -> String {
    fixture::with(source, |it| {
        let mut text = it.file.text(it.db()).to_owned();
        for hint in hints(it.db(), it.file, TextRange::up_to(text.text_len()), &style).iter().rev()
        {
            text.insert_str(hint.offset.into(), &hint.label);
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
        assert_eq!(
            text,
            format!("first <S,_><L,_>\n\nwhnf's answer in GHC's notation: <1L><A>\n\n{words}")
        );
    }
}

#[test]
fn hover_says_why_an_argument_is_lazy() {
    check_hover(
        "$0f :: Int -> [Int] -> Int\nf y xs = case xs of\n  [] -> 0\n  x : _ -> x + y",
        expect![[r#"
            f <L,_><S,_>
            GHC: `<ML><1L>`
            - `y` is lazy, used at most once: not forced when `xs` is `[]` (line 3)
            - `xs` is strict: matched (line 3)
            The result comes back unboxed."#]],
    );
    check_hover(
        "$0f :: Int -> Int -> IO Int\nf x y = print x >> (pure $! y)",
        expect![[r#"
            f <L,_><L,_>
            GHC: `<L><ML>`
            - `x` is unknown, perhaps strict: whnf cannot tell whether `print` forces it (line 2)
            - `y` is not strict: forced only after the effects of `print x` (line 2)"#]],
    );
    check_hover(
        "import Missing\n$0f g x y = g x `seq` cons y",
        expect![[r#"
            f <C(S),_><L,_><L,_>
            GHC: `<1C(1,A)><L><L>`
            - `g` is strict, and called: applied in `g x` (line 2)
            - `x` is unknown, perhaps strict: it depends on the function `g` (line 2); strict if `g` is
            - `y` is unknown, perhaps strict: whnf does not know `cons` (line 2)
            This answer may be weak: `cons` comes from `Missing`, which whnf does not know. `whnf index` reads installed packages."#]],
    );
    check_hover(
        "$0f x = Just x",
        expect![[r#"
            f <L,_>
            GHC: `<L>`
            - `x` is lazy: left unevaluated in `Just x` (line 1)
            The result comes back unboxed: a worker need not allocate the `Just`."#]],
    );
}

#[test]
fn hover_sharpens_at_an_instance_and_when_run() {
    check_hover(
        "$0add :: Num a => a -> a -> a\nadd a b = a + b",
        expect![[r#"
            add <L,_><L,_>
            GHC: `<L><L>`
            - `a` is unknown, perhaps strict: it depends on the instance of `+` (line 2); strict when `a` is `Int`
            - `b` is unknown, perhaps strict: it depends on the instance of `+` (line 2); strict when `a` is `Int`"#]],
    );
    check_hover(
        "add a b = a + b\nx = $0add 1 (2 :: Int)",
        expect![[r#"
            add <S,_><S,_>
            GHC: `<1L><1L>`
            - `a` is strict: passed to `+` (line 1)
            - `b` is strict: passed to `+` (line 1)
            The result comes back unboxed."#]],
    );
    check_hover(
        "import Control.Monad.State.Strict\n$0bump :: Int -> State Int ()\nbump n = modify' (+ n)",
        expect![[r#"
            bump <L,_>
            GHC: `<L>`
            - `n` is lazy: `+` may not force it (line 3)
            Running the `StateT` forces `n` and its input."#]],
    );
}

#[test]
fn hover_on_library_functions_methods_and_operators() {
    check_hover(
        "x = $0sum [1 :: Int]",
        expect![[r#"
            sum <S,_>
            GHC: `<1L>`
            - argument 1 is strict; walks the whole spine and forces each element"#]],
    );
    check_hover(
        "f a = a $0+ 1",
        expect![[r#"
            (+) <L,_><L,_>
            GHC: `<L><L>`
            - argument 1 is unknown, perhaps strict
            - argument 2 is unknown, perhaps strict
            A class method, whose instance is not known here."#]],
    );
    check_hover(
        "data T = T\ninstance Semigroup T where\n  _a $0<> b = b",
        expect![[r#"
            (<>) <L,_><S,_>
            GHC: `<A><1L>`
            - `_a` is absent, never used
            - `b` is strict: returned (line 3)"#]],
    );
    check_hover(
        "import qualified Data.Map.Strict as M\nf = M.$0insert",
        expect![[r#"
            insert <S,_><S,_><S,_>
            GHC: `<1L><1L><1L>`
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
            GHC: `<1L><1L>`
            - `n` is strict: returned (line 4)
            - argument 2 is strict: matched (line 4)"#]],
    );
    check_hover(
        "f :: Int -> Int\nf x = let $0y = x + 1 in y * y",
        expect![[r#"
            y <S,_>
            GHC: `<SL>`
            `y` is strict"#]],
    );
    check_hover(
        "g :: Int -> Int\ng z = z + 1\nf $0x = g x",
        expect![[r#"
            x <S,_>
            GHC: `<1L>`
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
            GHC: `<1L>`
            - argument 1 is strict: matched (line 3); walks the left spine only
            The result comes back unboxed."#]],
    );
    check_hover(
        "data P = P {x, y :: Int}\n$0f p = x p",
        expect![[r#"
            f <S(SL),_>
            GHC: `<1P(1L,A)>`
            - `p` is strict: matched (line 2); forces field `x`; never uses field `y`
            The result comes back unboxed."#]],
    );
    let choose = "choose :: Int -> Int -> Int -> Int\nchoose c t e = if c == 0 then t else e\n";
    check_hover(
        &format!("{choose}f c x = $0choose c x (x + 1)"),
        expect![[r#"
            choose <S,_><L,_><L,_>
            GHC: `<1L><ML><ML>`
            - `c` is strict: passed to `==` (line 2)
            - `t` is lazy, used at most once: not forced when `c == 0` is `False` (line 2)
            - `e` is lazy, used at most once: not forced when `c == 0` is `True` (line 2)
            At this call, inlining `choose` would show that `x` is always forced."#]],
    );
    check_hover(
        &format!("{choose}f x = $0choose x (x + 1) 0"),
        expect![[r#"
            choose <S,_><L,_><L,_>
            GHC: `<1L><ML><ML>`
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
        f !a<S,_> b<L,_> (c<S,_>, d<L,_>) _e<L,_> = let t = a + c; u = b in t"#]]
    .assert_eq(&hinted(source, style));
}

/// See Note [Evaluated is not strict].
#[test]
fn a_variable_is_not_strict_just_because_its_value_is_evaluated() {
    let source = "\
data P = P !Int !Int
a, b, c :: Int -> Maybe Int
a !n = (\\u -> Nothing) n
b !n = let u = n in Just u
c !n = case n of u -> if n > 0 then Just u else Nothing
d :: P -> Maybe Int
d (P u v) = Just u";
    expect![[r#"
        data P = P !Int !Int
        a, b, c :: Int -> Maybe Int
        a !n = (\u‹unused› -> Nothing) n
        b !n = let u = n in Just u
        c !n = case n of u -> if n > 0 then Just u else Nothing
        d :: P -> Maybe Int
        d (P u v‹unused›) = Just u"#]]
    .assert_eq(&hinted(source, Style::default()));
    check_hover(
        &source.replace("let u", "let $0u"),
        expect!["`u` is already evaluated where it is bound."],
    );
}

#[test]
fn hints_tell_lazy_from_unknown() {
    let source = "import Missing\nf x y = let a = x; b = y in if hidden a then Just b else Nothing";
    let mut style = Style::default();
    style.hints.show = Show::All;
    expect![[r#"
        import Missing
        f x‹unknown› y‹lazy› = let a‹unknown› = x; b‹lazy› = y in if hidden a then Just b else Nothing"#]]
    .assert_eq(&hinted(source, style));
}

#[test]
fn the_thunk_view_adds_the_innermost_thunk_to_the_hover() {
    let source = "f :: [Int] -> Int -> Maybe (Int, Int)\nf xs n = Just (n, sum xs `div` $02)";
    let hover_text = |style: Style| {
        fixture::with(source, |it| {
            Some(hover(it.db(), it.file, it.cursor(), &style)?.page.to_text())
        })
    };
    let mut style = Style::default();
    assert_eq!(hover_text(style.clone()), None);
    style.thunks.enabled = true;
    expect!["sum xs `div` 2 is left as a thunk: a tuple does not force its components. Until it is forced, it keeps xs alive."]
    .assert_eq(&hover_text(style).unwrap());
}

#[test]
fn the_order_of_evaluation_is_left_out_when_nothing_is_known_of_it() {
    let has_order = |source: &str| {
        let page = fixture::with(source, |it| {
            explain(it.db(), it.file, Subject::Named("f"), &Style::default()).unwrap().page()
        });
        page.to_text().contains("Order of evaluation")
    };
    assert!(has_order("f c x y = if c then x else y"));
    assert!(!has_order("import Missing\nf v w = hidden v w"));
}

/// `!` marks what is forced, and `-` what is never used.
fn sketch(cell: &Cell) -> String {
    let mark = match cell.state {
        State::Forced => "!",
        State::Unforced => "",
        State::Unused => "-",
    };
    let parts: Vec<_> = cell.parts.iter().chain(cell.next.as_deref()).map(sketch).collect();
    let inside = if parts.is_empty() { String::new() } else { format!("{{{}}}", parts.join(" ")) };
    format!("{mark}{}{inside}", cell.label)
}

#[test]
fn the_structure_of_an_argument_marks_just_what_is_forced() {
    let source = "\
data Tree = Leaf | Node Tree Int Tree
leftmost :: Tree -> Int
leftmost Leaf = 0
leftmost (Node l _ _) = 1 + leftmost l
f :: [Int] -> [a] -> [b] -> (Int, c, Int) -> Tree -> Int -> Int
f xs ys zs (a, _, c) t n = sum xs + length ys + a + leftmost t + if null zs then c else n";
    let explanation = fixture::with(source, |it| {
        explain(it.db(), it.file, Subject::Named("f"), &Style::default()).unwrap()
    });
    let sketches: Vec<_> = explanation.arguments.iter().map(|it| sketch(&it.structure)).collect();
    expect![[r#"
        !:{!Int !:{!Int !:{!Int !…}}}
        !:{a !:{a !:{a !…}}}
        !:{b [b]}
        !(,,){!Int -c Int}
        !Node{!Node{!… Int Tree} Int Tree}
        Int"#]]
    .assert_eq(&sketches.join("\n"));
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

#[test]
fn a_parameter_is_not_hinted_strict_for_being_given_an_evaluated_value() {
    let source = "ignored :: Int -> Int\nignored n = n `seq` (\\u -> 0) n";
    expect![[r#"
        ignored :: Int -> Int
        ignored n‹strict› = n `seq` (\u‹unused› -> 0) n"#]]
    .assert_eq(&hinted(source, Style::default()));
}
