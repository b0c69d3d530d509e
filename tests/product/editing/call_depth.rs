//! In an editor, a function that leads to much of a large program has only its nearest calls
//! followed. See Note [Call depth].

use serde_json::json;

use super::serve;
use crate::project::Project;

/// Functions from numbers to numbers are never unfolded, so each of these calls is a step.
const A: &str = "\
module A where
import Bulk

shallow, deep, light, loop, throughInstance, ping, pong, third, second, first :: Int -> Int
shallow x = second x + heavy
deep x = third x + heavy
light x = third x
loop x = if heavy > 0 then x else loop (x + 1)
throughInstance x = third x + weigh Heavy
ping x = if heavy > 0 then x else pong x
pong x = ping x

third x = second x
second x = first x
first x = x + 1
";

const NOTE: &str = "only the nearest calls were followed";

/// `Bulk` has one function of very many expressions, and a comment of `padding` bytes.
fn project(padding: usize) -> Project {
    let bulk = format!(
        "module Bulk where\n-- {}\nheavy :: Int\nheavy = length [0{}]\n\
         class Weigh a where weigh :: a -> Int\ndata Heavy = Heavy\n\
         instance Weigh Heavy where weigh _ = heavy\n",
        "x".repeat(padding),
        ",0".repeat(15_000)
    );
    Project::new(&[("A.hs", A), ("Bulk.hs", &bulk)])
}

/// The hover on each of the functions, in plain text.
fn hovers<const N: usize>(project: &Project, functions: [&str; N]) -> [String; N] {
    let (mut client, a) = serve(project, json!({}));
    client.open(&a, A);
    functions.map(|name| client.hover(&a, A, &format!("{name} x =")))
}

#[test]
fn near_calls_and_loops_are_followed_and_light_functions_have_no_limit() {
    for hover in hovers(&project(200_000), ["shallow", "loop", "light"]) {
        assert!(hover.contains(" <S,_>") && !hover.contains(NOTE), "{hover}");
    }
}

#[test]
fn nothing_is_claimed_of_a_distant_call_and_the_hover_says_so() {
    for hover in hovers(&project(200_000), ["deep", "throughInstance", "ping"]) {
        assert!(hover.contains(" <L,_>") && hover.contains("x is unknown"), "{hover}");
        assert!(hover.contains(NOTE), "{hover}");
    }
}

#[test]
fn a_small_program_and_the_terminal_have_no_limit() {
    let [hover] = hovers(&project(0), ["deep"]);
    assert!(hover.contains("deep <S,_>"), "{hover}");
    assert!(project(200_000).stdout(&["explain", "A.hs", "deep"]).contains("deep <S,_>"));
}

#[test]
fn the_rules_have_no_limit() {
    let source = "\
module A (outer) where
import Bulk

outer, third, second, first :: Int -> Int
outer n = go n n + heavy where go kept dead = kept + third dead
third x = second x
second x = first x
first x = 1
";
    let project = project(200_000);
    let (mut client, a) = serve(&project, json!({}));
    client.open(&a, source);
    let diagnostics = client.diagnostics(&a).to_string();
    assert!(diagnostics.contains("`go` never uses its argument `dead`"), "{diagnostics}");
}
